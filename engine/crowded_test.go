package engine_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/floorgate/floorgate/engine"
)

// A crowd makes books in which one order has many others left out: a few owners, many minimums, and large takers.
type crowd struct {
	*rand.Rand
	mts, own, discretion, ccs int // percentages
	lot                       engine.Shares
	prices                    int
}

func (c *crowd) chance(percent int) bool { return c.IntN(100) < percent }

func (c *crowd) shares(lots int) engine.Shares {
	return engine.Shares(1+c.IntN(lots))*c.lot - engine.Shares(c.IntN(2)*c.IntN(int(c.lot)))
}

func (c *crowd) price() engine.Price {
	return 20*engine.Dollar + engine.Price(c.IntN(c.prices))*engine.Cent
}

func (c *crowd) owned(o engine.Order) engine.Order {
	who := c.IntN(7) % 5
	o.Owner = []engine.Party{"FB1", "CUST1", "FB2", "CUST2", "DMM"}[who]
	o.Role = []engine.Role{engine.FloorBroker, engine.Customer, engine.FloorBroker, engine.Customer, engine.DMM}[who]
	return o
}

func (c *crowd) bid(id engine.OrderID) engine.Order {
	o := c.owned(engine.Order{ID: id, Side: engine.Buy, Qty: c.shares(6), Price: c.price(), DoNotShip: true})
	switch broker := o.Role == engine.FloorBroker; {
	case broker && c.chance(c.mts):
		o.MinQty = min(o.Qty, c.shares(6))
		o.Qty += engine.Shares(c.IntN(2)) * c.shares(30)
	case o.Role == engine.DMM && c.chance(c.ccs):
		o.Kind, o.DoNotShip = engine.CCS+engine.Kind(c.IntN(2)), false
	case o.Role == engine.Customer && c.chance(c.ccs/20):
		o.Kind, o.DoNotShip = engine.Tracking, false
	case c.chance(20):
		o.Dark = true
	case c.chance(25):
		o.MaxFloor, o.Qty = c.lot, o.Qty+c.lot
	}
	if o.Role == engine.FloorBroker && c.chance(c.discretion) {
		o.Discretion, o.DiscretionQty = engine.Price(1+c.IntN(3))*engine.Cent, engine.Shares(c.IntN(4)/3)*min(o.Qty, c.shares(3))
	}
	if c.chance(c.own / 20) {
		o.SelfTrade = engine.SelfTrade(1 + c.IntN(3))
	}
	return o
}

func (c *crowd) offer(id engine.OrderID) engine.Order {
	o := c.owned(engine.Order{ID: id, Side: engine.Sell, Qty: c.shares(1 + c.IntN(40)), Price: 20 * engine.Dollar})
	if o.TimeInForce = []engine.TimeInForce{engine.IOC, engine.IOC, engine.FOK, engine.Day}[c.IntN(4)]; c.chance(c.own) {
		o.SelfTrade = engine.CancelOldest
	}
	if o.TimeInForce != engine.FOK && c.chance(10) {
		o.Kind = engine.PNPLight
	}
	return o
}

// A watched book takes no shortcut, so it is the reference for books too large for the model.
func TestShortcutsChangeNothingOnCrowdedBooks(t *testing.T) {
	t.Parallel()
	shortened := 0
	for seed := *flowSeed; seed < *flowSeed+*flowCount; seed++ {
		r := rand.New(rand.NewPCG(seed, 13))
		some := func() int { return []int{0, 10, 90}[r.IntN(3)] }
		c := &crowd{Rand: r, mts: some(), own: some(), discretion: some(), ccs: some(), lot: engine.Shares(1 + 99*min(1, r.IntN(4))), prices: 1 + r.IntN(12)}
		symbol := engine.Symbol{RoundLot: c.lot, Allocation: engine.Allocation(r.IntN(4) / 3)}
		slow, quick := newBook(t, symbol), newBook(t, symbol)
		slow.Watch(func(*engine.Plan) {})
		for id := engine.OrderID(1); id <= 150; id++ {
			command := flowCommand{method: "Submit", order: c.bid(id)}
			switch {
			case id%50 == 39 && c.chance(50):
				command = flowCommand{method: "Quote", quote: engine.Quote{Market: "AWAY", Bid: engine.Level{Price: c.price(), Shares: c.shares(3)}}}
			case id%50 >= 44:
				command.order = c.offer(id)
			}
			lead := int64(slow.Steps() - quick.Steps())
			want, _ := command.applyTo(slow)
			if got, _ := command.applyTo(quick); !slices.Equal(got, want) {
				t.Fatalf("seed %d, %v:\n got %v\nwant %v", seed, command, got, want)
			}
			if int64(slow.Steps()-quick.Steps()) > lead && command.order.TimeInForce != engine.FOK {
				shortened++
			}
		}
		if got, want := stored(t, quick), stored(t, slow); !slices.Equal(got, want) {
			t.Fatalf("seed %d: the books differ", seed)
		}
	}
	if *flowCount >= defaultFlowCount && shortened < 100 {
		t.Errorf("a shortcut saved steps for only %d orders", shortened)
	}
}

func stored(t *testing.T, b *engine.Book) []byte {
	data, err := b.AppendBinary(nil)
	if err != nil {
		t.Fatal(err)
	}
	return data
}
