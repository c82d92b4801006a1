// Quickfixgo is a baseline: a stock QuickFIX/Go acceptor with its file store,
// which answers each order with an acknowledgement and a fill and does nothing else.
//
// Usage: quickfixgo SETTINGS
package main

import (
	"log"
	"os"
	"strconv"
	"sync/atomic"

	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/quickfix/store/file"
	"github.com/quickfixgo/tag"
)

type filler struct{ ids atomic.Int64 }

func (*filler) OnCreate(quickfix.SessionID)                       {}
func (*filler) OnLogon(quickfix.SessionID)                        {}
func (*filler) OnLogout(quickfix.SessionID)                       {}
func (*filler) ToAdmin(*quickfix.Message, quickfix.SessionID)     {}
func (*filler) ToApp(*quickfix.Message, quickfix.SessionID) error { return nil }

func (*filler) FromAdmin(*quickfix.Message, quickfix.SessionID) quickfix.MessageRejectError {
	return nil
}

func (f *filler) FromApp(order *quickfix.Message, session quickfix.SessionID) quickfix.MessageRejectError {
	field := func(t quickfix.Tag) string {
		value, _ := order.Body.GetString(t)
		return value
	}
	orderID := strconv.FormatInt(f.ids.Add(1), 10)
	for _, state := range []struct{ status, leaves, cum, price string }{
		{"0", field(tag.OrderQty), "0", "0"}, {"2", "0", field(tag.OrderQty), field(tag.Price)},
	} {
		report := quickfix.NewMessage()
		report.Header.SetString(tag.MsgType, "8")
		for _, t := range []quickfix.Tag{tag.ClOrdID, tag.Symbol, tag.Side, tag.OrderQty} {
			report.Body.SetString(t, field(t))
		}
		report.Body.SetString(tag.OrderID, orderID).SetString(tag.ExecID, orderID+"-"+state.status).SetString(tag.ExecTransType, "0").
			SetString(tag.ExecType, state.status).SetString(tag.OrdStatus, state.status).SetString(tag.LeavesQty, state.leaves).
			SetString(tag.CumQty, state.cum).SetString(tag.AvgPx, state.price).SetString(tag.LastShares, state.cum).SetString(tag.LastPx, state.price)
		if err := quickfix.SendToTarget(report, session); err != nil {
			log.Print(err)
		}
	}
	return nil
}

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: quickfixgo SETTINGS")
	}
	text, err := os.Open(os.Args[1])
	if err != nil {
		log.Fatal(err)
	}
	settings, err := quickfix.ParseSettings(text)
	if err != nil {
		log.Fatal(err)
	}
	acceptor, err := quickfix.NewAcceptor(&filler{}, file.NewStoreFactory(settings), settings, quickfix.NewNullLogFactory())
	if err == nil {
		err = acceptor.Start()
	}
	if err != nil {
		log.Fatal(err)
	}
	select {}
}
