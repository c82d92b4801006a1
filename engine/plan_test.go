package engine_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/floorgate/floorgate/engine"
)

// floorOrder returns an order of any kind near 20.00. Some break a rule.
func floorOrder(random *rand.Rand, id engine.OrderID) engine.Order {
	o := engine.Order{
		ID: id, Side: engine.Buy + engine.Side(random.IntN(2)), Qty: engine.Shares(100 * (1 + random.IntN(9))),
		Price: 20*engine.Dollar + engine.Price(random.IntN(9))*engine.Cent, Role: engine.Role(random.IntN(3)), Owner: brokers[random.IntN(3)],
	}
	switch random.IntN(10) {
	case 0, 1, 2:
		o.Kind = engine.Kind(random.IntN(8))
	case 3, 4:
		o.Discretion, o.MinContra = 3*engine.Cent, engine.Shares(random.IntN(2)*500)
	case 5:
		o.MinQty, o.TimeInForce = o.Qty/2, engine.TimeInForce(random.IntN(4))
	case 6:
		o.MaxFloor, o.SelfTrade = 100, engine.SelfTrade(random.IntN(4))
	}
	return o
}

func TestWatchingChangesNothingAndThePlansAreTheTrades(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 7))
	watched, plain := newBook(t, engine.Symbol{}), newBook(t, engine.Symbol{})
	var planned []engine.Event
	outcomes := map[engine.CCSOutcome]bool{}
	watched.Watch(func(p *engine.Plan) {
		var shares engine.Shares
		var trades []engine.Event
		for _, f := range p.Fills {
			shares += f.Shares
			trades = append(trades, engine.Event{Order: p.Order, Contra: f.Maker, Market: f.Market, Price: f.Price, Shares: f.Shares})
		}
		if outcomes[p.CCS.Outcome] = true; shares >= p.Minimum {
			planned = append(planned, trades...)
		}
	})
	for id := engine.OrderID(1); id < 20_000; id++ {
		o, stale := floorOrder(random, id), id-min(id-1, 40)
		quote := engine.Quote{Market: "AWAY", Bid: engine.Level{Price: o.Price - 2*engine.Cent, Shares: 300}, Offer: engine.Level{Price: o.Price + 2*engine.Cent, Shares: 300}}
		for _, command := range []func(*engine.Book) ([]engine.Event, error){
			func(b *engine.Book) ([]engine.Event, error) { return b.Submit(o) },
			func(b *engine.Book) ([]engine.Event, error) { return b.Cancel(stale) },
			func(b *engine.Book) ([]engine.Event, error) { return b.Quote(quote) },
		}[:2+id%10/9] { // a quote with every tenth order
			planned = nil
			events, _ := command(watched)
			if want, _ := command(plain); !slices.Equal(events, want) {
				t.Fatalf("at order %d a watched book gave %v, and another %v", id, events, want)
			}
			var traded []engine.Event
			for _, e := range events {
				if e.Kind == engine.Traded {
					traded = append(traded, engine.Event{Order: e.Order, Contra: e.Contra, Market: e.Market, Price: e.Price, Shares: e.Shares})
				}
			}
			if !slices.Equal(planned, traded) {
				t.Fatalf("at order %d the plans were %v, and the trades %v", id, planned, traded)
			}
		}
	}
	for outcome := engine.NoCCS; outcome <= engine.RemainderNotQuoted; outcome++ {
		if !outcomes[outcome] {
			t.Errorf("the flow never reached CCS outcome %d", outcome)
		}
	}
}
