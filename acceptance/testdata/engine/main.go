// This program is run in a release's checkout, and prints that release's binary forms.
package main

import (
	"encoding/json"
	"os"
	"time"

	"github.com/floorgate/floorgate/engine"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func main() {
	symbol := engine.Symbol{RoundLot: 100, Tick: engine.Cent, ReferencePrice: 20 * engine.Dollar, LRP: engine.Dollar, LRPRefresh: time.Minute, SlowPeriod: time.Second}
	order := engine.Order{
		ID: 3, Owner: "FB2", Role: engine.FloorBroker, Side: engine.Buy, Qty: 900, Price: 19 * engine.Dollar, MaxFloor: 200,
		Discretion: 2 * engine.Cent, DiscretionQty: 300, MinContra: 100, MaxContra: 5000, SelfTrade: engine.CancelBoth, DoNotShip: true,
	}
	book := must(engine.NewBook(symbol, time.Date(2009, time.July, 20, 14, 0, 0, 0, time.UTC)))
	must(book.Submit(engine.Order{ID: 1, Side: engine.Buy, Qty: 50, Price: 2005 * engine.Cent}))
	must(book.Submit(engine.Order{ID: 2, Owner: "FB1", Role: engine.FloorBroker, Side: engine.Buy, Qty: 500, Price: 2005 * engine.Cent}))
	must(book.Submit(order))
	must(book.Quote(engine.Quote{Market: "AWAY1", Offer: engine.Level{Price: 2050 * engine.Cent, Shares: 100}}))
	forms := map[string][]byte{"Book": must(book.AppendBinary(nil)), "Order": must(order.AppendBinary(nil)), "Symbol": must(symbol.AppendBinary(nil))}
	must(0, json.NewEncoder(os.Stdout).Encode(forms))
}
