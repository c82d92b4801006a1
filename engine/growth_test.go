package engine_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/floorgate/floorgate/engine"
)

// A hostile book is built at some size, and then given commands that a careless engine would spend the square of that on.
type hostile struct {
	tb     testing.TB
	book   *engine.Book
	random *rand.Rand
	n      int
	ids    engine.OrderID
	events int
}

const (
	high = 3000 * engine.Dollar
	low  = 1000 * engine.Dollar
	huge = 500_000_000
)

func (h *hostile) add(owner engine.Party, o engine.Order) {
	h.ids++
	if o.ID, o.Owner = h.ids, owner; owner[0] == 'F' {
		o.Role = engine.FloorBroker
	} else if owner == "DMM" {
		o.Role = engine.DMM
	}
	h.events += len(submit(h.tb, h.book, o))
}

// rest adds n orders, of several sizes from the one given upward. Each is a step away in price from the last.
func (h *hostile) rest(owner engine.Party, o engine.Order, step engine.Price) {
	for range h.n {
		varied, more := o, engine.Shares(100*h.random.IntN(3))
		if varied.Qty += more; o.MinQty > 0 {
			varied.MinQty += more
		}
		h.add(owner, varied)
		o.Price += step
	}
}

func (h *hostile) quote(bid, offer engine.Price) {
	events, err := h.book.Quote(engine.Quote{Market: "AWAY", Bid: engine.Level{Price: bid, Shares: 100}, Offer: engine.Level{Price: offer, Shares: 100}})
	if h.events += len(events); err != nil {
		h.tb.Fatal(err)
	}
}

func (h *hostile) lots(each engine.Shares) engine.Shares { return engine.Shares(h.n) * 100 * each }

// Each case builds its book, and returns the commands to be measured. step is zero or a tick.
var hostileBooks = map[string]func(h *hostile, step engine.Price) func(){
	"own bids, and sells that cancel them": func(h *hostile, step engine.Price) func() {
		h.rest("CUST2", engine.Order{Side: engine.Buy, Qty: 100, Price: high}, 0)
		h.add("FB2", engine.Order{Side: engine.Buy, Qty: huge, MinQty: huge, Price: low})
		h.add("DMM", engine.Order{Side: engine.Buy, Qty: 1, Price: high - engine.Cent, Kind: engine.CCS})
		h.rest("CUST1", engine.Order{Side: engine.Buy, Qty: 100, Price: high - 2*engine.Cent}, -step)
		return func() {
			for _, o := range []engine.Order{{Qty: h.lots(3), TimeInForce: engine.FOK}, {Qty: h.lots(3), TimeInForce: engine.IOC}} {
				o.Side, o.Price, o.SelfTrade = engine.Sell, low+engine.Cent, engine.CancelOldest
				h.add("CUST1", o)
			}
		}
	},
	"a broker's own reserves, and a small sell that cancels them": func(h *hostile, step engine.Price) func() {
		h.rest("FB1", engine.Order{Side: engine.Buy, Qty: 500, MaxFloor: 100, Price: high}, -step)
		return func() {
			h.add("FB1", engine.Order{Side: engine.Sell, Qty: 100, Price: low, Kind: engine.PNPLight, SelfTrade: engine.CancelOldest})
		}
	},
	"unfillable minimums against pegs": func(h *hostile, step engine.Price) func() {
		h.rest("FB1", engine.Order{Side: engine.Buy, Qty: huge, MinQty: huge, Price: high, SelfTrade: engine.CancelNewest}, -step)
		h.rest("FB2", engine.Order{Side: engine.Sell, Qty: 100, Kind: engine.Pegged}, 0)
		return func() {
			h.add("CUST1", engine.Order{Side: engine.Sell, Qty: 100, Price: low})
			h.add("CUST1", engine.Order{Side: engine.Buy, Qty: 100, Price: engine.Dollar})
			h.add("CUST1", engine.Order{Side: engine.Sell, Qty: h.lots(1), Price: low, TimeInForce: engine.IOC})
		}
	},
	"unfillable minimums behind CCS and many small bids": func(h *hostile, step engine.Price) func() {
		h.rest("CUST2", engine.Order{Side: engine.Buy, Qty: 100, Price: high + 2*engine.Cent}, 0)
		h.add("DMM", engine.Order{Side: engine.Buy, Qty: 100, Price: high + engine.Cent, Kind: engine.CCS})
		h.rest("FB1", engine.Order{Side: engine.Buy, Qty: huge, MinQty: huge, Price: high}, -step)
		return func() {
			h.add("CUST1", engine.Order{Side: engine.Sell, Qty: h.lots(4), Price: low, TimeInForce: engine.FOK})
		}
	},
	"minimums that an equal share does not meet": func(h *hostile, step engine.Price) func() {
		h.rest("FB1", engine.Order{Side: engine.Buy, Qty: 1000, MinQty: 1000, Price: high}, -step)
		h.rest("FB2", engine.Order{Side: engine.Buy, Qty: 900, MinQty: 500, Price: high}, -step)
		return func() {
			h.add("CUST1", engine.Order{Side: engine.Sell, Qty: h.lots(2), Price: low, TimeInForce: engine.IOC})
		}
	},
	"minimums on both sides that never add up": func(h *hostile, _ engine.Price) func() {
		h.quote(high+engine.Cent, high+2*engine.Cent)
		for range h.n {
			h.add("FB1", engine.Order{Side: engine.Buy, Qty: 1000, MinQty: 1000, Price: high})
			h.add("FB2", engine.Order{Side: engine.Sell, Qty: 1500, MinQty: 1500, Price: high})
		}
		return func() { h.quote(low, high+engine.Cent) }
	},
	"contra sizes that two d-Quotes only seem to meet": func(h *hostile, step engine.Price) func() {
		h.rest("CUST1", engine.Order{Side: engine.Sell, Qty: 100, Price: low + 100*engine.Dollar}, step)
		h.rest("FB1", engine.Order{Side: engine.Buy, Qty: 100, Price: low, Discretion: low, MinContra: huge}, 0)
		h.add("FB2", engine.Order{Side: engine.Sell, Qty: huge, Price: high, Discretion: 1500 * engine.Dollar, MaxContra: 50})
		h.add("FB2", engine.Order{Side: engine.Sell, Qty: 100, Price: high, Discretion: 1500 * engine.Dollar, MinContra: 5000})
		return func() { h.add("CUST1", engine.Order{Side: engine.Sell, Qty: 100, Price: low + 99*engine.Dollar}) }
	},
	"minimums of many sizes that one huge minimum only seems to meet": func(h *hostile, step engine.Price) func() {
		h.rest("CUST1", engine.Order{Side: engine.Sell, Qty: 100, Price: low}, step)
		for i := range engine.Shares(h.n) {
			h.add("FB1", engine.Order{Side: engine.Buy, Qty: h.lots(3) + 100*i, MinQty: h.lots(3) + 100*i, Price: high})
		}
		h.add("FB2", engine.Order{Side: engine.Sell, Qty: huge, MinQty: huge, Price: low})
		return func() { h.add("CUST1", engine.Order{Side: engine.Sell, Qty: 100, Price: low}) }
	},
	"contra sizes that are never met": func(h *hostile, step engine.Price) func() {
		h.rest("CUST1", engine.Order{Side: engine.Sell, Qty: 200, Price: low + engine.Cent}, step)
		h.quote(engine.Cent, engine.Dollar)
		h.rest("FB1", engine.Order{Side: engine.Buy, Qty: 100, Price: 2 * engine.Cent, Discretion: high, MinContra: huge}, 0)
		h.rest("FB2", engine.Order{Side: engine.Buy, Qty: 100, Price: 2 * engine.Cent, Discretion: high, MaxContra: 100}, 0)
		return func() {
			h.quote(engine.Cent, high)
			h.add("CUST1", engine.Order{Side: engine.Sell, Qty: 200, Price: low})
		}
	},
	"d-Quotes that reach each other and are never triggered": func(h *hostile, step engine.Price) func() {
		h.quote(2*high, 3*high)
		h.rest("FB1", engine.Order{Side: engine.Buy, Qty: 200, Price: low, Discretion: low + low/2, MaxContra: 100}, -step)
		h.quote(engine.Cent, 3*high)
		h.rest("FB2", engine.Order{Side: engine.Sell, Qty: 200, Price: high, Discretion: low + low/2, MaxContra: 100}, step)
		return func() { h.quote(engine.Cent, 2*high) }
	},
	"pegs that all move onto one dark order": func(h *hostile, _ engine.Price) func() {
		h.quote(low, high)
		h.rest("FB1", engine.Order{Side: engine.Buy, Qty: 100, Kind: engine.Pegged}, 0)
		h.add("CUST1", engine.Order{Side: engine.Sell, Qty: huge, Price: low + engine.Cent, Dark: true})
		return func() { h.quote(low+engine.Cent, high) }
	},
	"d-Quotes that all come within reach of a reserve": func(h *hostile, step engine.Price) func() {
		h.quote(engine.Cent, low+engine.Cent)
		h.rest("FB1", engine.Order{Side: engine.Buy, Qty: 100, Price: low, Discretion: high}, -step)
		h.add("CUST1", engine.Order{Side: engine.Sell, Qty: huge, MaxFloor: 100, Price: 2 * low})
		return func() { h.quote(engine.Cent, high) }
	},
	"d-Quotes that all trade in one sweep": func(h *hostile, step engine.Price) func() {
		h.rest("FB1", engine.Order{Side: engine.Buy, Qty: 100, Price: low, Discretion: low, Dark: true}, -step)
		h.rest("FB2", engine.Order{Side: engine.Buy, Qty: 100, MinQty: 100, Price: low, Discretion: low}, -step)
		h.rest("FB3", engine.Order{Side: engine.Buy, Qty: 100, Price: low, Discretion: low}, -step)
		return func() {
			h.add("CUST1", engine.Order{Side: engine.Sell, Qty: h.lots(5), Price: low / 2, TimeInForce: engine.IOC})
		}
	},
	"blind orders that are all displayed at once": func(h *hostile, step engine.Price) func() {
		h.quote(engine.Cent, low)
		h.rest("CUST1", engine.Order{Side: engine.Buy, Qty: 100, Price: low, Kind: engine.PNPBlind}, step)
		return func() { h.quote(engine.Cent, high) }
	},
}

// These cost nothing like the size of a book that has all its orders at one price.
var deepQueues = map[string]func(h *hostile){
	"a FOK that is too large": func(h *hostile) {
		h.add("CUST2", engine.Order{Side: engine.Buy, Qty: huge, Price: high, TimeInForce: engine.FOK})
	},
	"a minimum that is too large": func(h *hostile) { h.add("FB1", engine.Order{Side: engine.Buy, Qty: huge, MinQty: huge, Price: high}) },
	"an indication": func(h *hostile) {
		h.add("CUST2", engine.Order{Side: engine.Buy, Qty: huge, TimeInForce: engine.AtClose})
		if in := h.book.Indication(); in.Paired < h.lots(1) {
			h.tb.Errorf("the indication is %+v", in)
		}
	},
}

func newHostile(tb testing.TB, allocation engine.Allocation, n int) *hostile {
	return &hostile{tb: tb, book: newBook(tb, engine.Symbol{Allocation: allocation}), random: rand.New(rand.NewPCG(13, 13)), n: n}
}

func (h *hostile) steps(commands func()) uint64 {
	before := h.book.Steps()
	commands()
	return h.book.Steps() - before
}

func TestTenTimesTheOrdersCostAboutTenTimesTheSteps(t *testing.T) {
	t.Parallel()
	for name, build := range hostileBooks {
		for variant := range 4 {
			allocation, step := engine.Allocation(variant/2), engine.Price(variant%2)*engine.Cent
			small, large := newHostile(t, allocation, 100), newHostile(t, allocation, 1000)
			if few, many := small.steps(build(small, step)), large.steps(build(large, step)); few < 100 || many > 15*few {
				t.Errorf("%s (allocation %d, %v apart): %d steps at 100, and %d at 1,000", name, allocation, step, few, many)
			}
		}
	}
}

func TestADeepQueueIsNotWalkedForAnOrderThatLeavesItAlone(t *testing.T) {
	for name, commands := range deepQueues {
		h := newHostile(t, engine.Parity, 1000)
		h.rest("CUST1", engine.Order{Side: engine.Sell, Qty: 100, Price: low}, 0)
		if steps := h.steps(func() { commands(h) }); steps > 20 {
			t.Errorf("%s: %d steps", name, steps)
		}
	}
}

func BenchmarkHostile(b *testing.B) {
	for name, build := range hostileBooks {
		for _, step := range []engine.Price{0, engine.Cent} {
			b.Run(fmt.Sprintf("%s/%v apart", name, step), func(b *testing.B) {
				for b.Loop() {
					b.StopTimer()
					commands := build(newHostile(b, engine.Parity, 2000), step)
					b.StartTimer()
					commands()
				}
			})
		}
	}
}
