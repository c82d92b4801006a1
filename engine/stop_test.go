package engine_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/floorgate/floorgate/engine"
)

// cascade returns a book with n bids a cent apart, and the first of n sells that each take one. If
// they are stops, all but that first are on the book, and each trade elects the next.
func cascade(n int, asStops bool) (b *engine.Book, sells []engine.Order) {
	b = flow{}.newBook()
	for i := range n {
		price := engine.Dollar + engine.Price(n-i)*engine.Cent
		_, _ = b.Submit(engine.Order{ID: engine.OrderID(1 + i), Side: engine.Buy, Qty: 100, Price: price})
		sell := engine.Order{ID: engine.OrderID(1 + n + i), Side: engine.Sell, Qty: 100}
		if asStops && i > 0 {
			sell.StopPrice = price + engine.Cent
			_, _ = b.Submit(sell)
		} else {
			sells = append(sells, sell)
		}
	}
	return b, sells
}

func sellAll(b *engine.Book, sells []engine.Order) (trades int) {
	for _, o := range sells {
		events, _ := b.Submit(o)
		trades += len(events)
	}
	return trades
}

func TestACascadeOfStopsCostsWhatItsOrdersDoAndATradeThatElectsNoneLooksAtNone(t *testing.T) {
	const n = 100_000
	work := func(b *engine.Book, sells []engine.Order, want int) uint64 {
		before := b.Steps()
		if trades := sellAll(b, sells); trades != want {
			t.Fatalf("%d trades, want %d", trades, want)
		}
		return b.Steps() - before
	}
	plain, sells := cascade(n, false)
	stopped, first := cascade(n, true)
	for _, b := range []*engine.Book{plain, stopped} { // above every stop
		_, _ = b.Submit(engine.Order{ID: 3 * n, Side: engine.Buy, Qty: 100, Price: 5000 * engine.Dollar})
	}
	above := []engine.Order{{ID: 3*n + 1, Side: engine.Sell, Qty: 100}}
	if with, without := work(stopped, above, 1), work(plain, above, 1); with != without {
		t.Errorf("a trade took %d steps beside the stops, and %d without them", with, without)
	}
	if cascading, oneByOne := work(stopped, first, n), work(plain, sells, n); cascading > oneByOne+n {
		t.Errorf("the cascade took %d steps, and the orders %d", cascading, oneByOne)
	}
}

func BenchmarkCascade(b *testing.B) {
	for name, asStops := range map[string]bool{"orders": false, "stops": true} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				b.StopTimer()
				book, sells := cascade(100_000, asStops)
				b.StartTimer()
				sellAll(book, sells)
			}
		})
	}
}

func TestEachCombinationThatTheNewTypesLackIsRejectedByName(t *testing.T) {
	const price, between = 20 * engine.Dollar, 20*engine.Dollar + 50
	b, err := engine.NewBook(engine.Symbol{ImprovementTick: 10}, flowStart)
	if err != nil {
		t.Fatal(err)
	}
	extras := map[engine.Field]func(*engine.Order){
		"Kind": func(o *engine.Order) { o.Kind = engine.PNPLight }, "Discretion": func(o *engine.Order) { o.Discretion = engine.Cent },
		"MinQty": func(o *engine.Order) { o.MinQty = 100 }, "MaxFloor": func(o *engine.Order) { o.MaxFloor = 100 },
		"TimeInForce": func(o *engine.Order) { o.TimeInForce = engine.AtClose },
	}
	for name, base := range map[string]engine.Order{"stop": {Price: price, StopPrice: price}, "Price Improving": {Price: between}, "midpoint": {Kind: engine.Midpoint}} {
		base.ID, base.Side, base.Qty, base.Role, base.Owner = 1, engine.Buy, 500, engine.FloorBroker, "FB1"
		if err := b.Check(base); err != nil {
			t.Errorf("a %s order: %v", name, err)
		}
		for field, add := range extras {
			o := base
			if add(&o); name == "midpoint" && (field == "Kind" || field == "MinQty") {
				continue
			}
			if r, ok := errors.AsType[*engine.Rejection](b.Check(o)); !ok || r.Field != field || !strings.Contains(r.Rule, name) {
				t.Errorf("a %s order with %s: %v", name, field, r)
			}
		}
	}
	for _, s := range []engine.Symbol{{ImprovementTick: 30}, {Tick: 500, ImprovementTick: 200}, {ImprovementTick: -10}} {
		if s.Validate() == nil {
			t.Errorf("%+v is taken", s)
		}
	}
}
