package engine_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/floorgate/floorgate/engine"
)

// A traffic is a steady flow: of every ten commands five add an order, four
// cancel a resting one chosen at random, and one takes an order at the best price.
type traffic struct {
	tb      testing.TB
	book    *engine.Book
	random  *rand.PCG
	resting []engine.OrderID // by slot; an order's ID is its slot in the low bits, so a fill frees its slot with no lookup
	free    []uint32
	serial  engine.OrderID
	ticks   uint64 // prices on each side
	best    engine.Price
}

const slotBits = 24

var brokers = [...]engine.Party{"FB1", "FB2", "FB3"}

func newTraffic(tb testing.TB, allocation engine.Allocation, size int) *traffic {
	t := &traffic{
		tb: tb, book: newBook(tb, engine.Symbol{Allocation: allocation}), random: rand.NewPCG(1, 1),
		resting: make([]engine.OrderID, size+8), ticks: uint64(min(max(size/20, 1), 1000)), best: 100 * engine.Dollar,
	}
	for slot := range t.resting {
		t.free = append(t.free, uint32(slot))
	}
	for range size {
		t.add(engine.Buy + engine.Side(len(t.free)%2))
	}
	return t
}

// add rests an order. Half are the Book's, and the rest come from three brokers and the DMM.
func (t *traffic) add(side engine.Side) {
	bits, slot := t.random.Uint64(), t.free[len(t.free)-1]
	t.serial += 1 << slotBits
	o := engine.Order{ID: t.serial | engine.OrderID(slot), Side: side, Qty: 100}
	if away := engine.Price(1+(bits>>8)%t.ticks) * engine.Cent; side == engine.Buy {
		o.Price = t.best - away
	} else {
		o.Price = t.best + away
	}
	switch who := bits % 8; {
	case who < 3:
		o.Role, o.Owner = engine.FloorBroker, brokers[who]
	case who == 3:
		o.Role = engine.DMM
	}
	t.free, t.resting[slot] = t.free[:len(t.free)-1], o.ID
	submit(t.tb, t.book, o)
}

func (t *traffic) release(id engine.OrderID) {
	slot := uint32(id % (1 << slotBits))
	t.free, t.resting[slot] = append(t.free, slot), 0
}

func (t *traffic) cancel() {
	var id engine.OrderID
	for id == 0 {
		id = t.resting[t.random.Uint64()%uint64(len(t.resting))]
	}
	if _, err := t.book.Cancel(id); err != nil {
		t.tb.Fatal(err)
	}
	t.release(id)
}

func (t *traffic) step(i int) {
	switch side := engine.Buy + engine.Side(i/10%2); {
	case i%2 == 0:
		t.add(engine.Buy + engine.Side(i/2%2))
	case i%10 < 9:
		t.cancel()
	default:
		t.release(submit(t.tb, t.book, engine.Order{ID: 1, Side: side, Qty: 100, TimeInForce: engine.IOC})[0].Contra)
	}
}

func (t *traffic) run(b *testing.B) {
	b.ReportAllocs()
	for i := 0; b.Loop(); i++ {
		t.step(i)
	}
	b.ReportMetric(float64(b.N)/b.Elapsed().Seconds()/1e6, "Mops/s")
}

func BenchmarkTraffic(b *testing.B) {
	for allocation, name := range []string{engine.Parity: "parity", engine.PriceTime: "price-time"} {
		for _, size := range []int{1000, 1_000_000} {
			b.Run(fmt.Sprintf("%s/%d", name, size), func(b *testing.B) { newTraffic(b, engine.Allocation(allocation), size).run(b) })
		}
	}
}

// The commands here add and cancel behind the quote, which two customer orders hold still.
func BenchmarkBehindTheQuote(b *testing.B) {
	for _, special := range []int{0, 10_000} {
		b.Run(fmt.Sprintf("pegs and d-Quotes/%d", special), func(b *testing.B) {
			t := newTraffic(b, engine.Parity, 1000)
			submit(b, t.book, engine.Order{ID: 2, Side: engine.Buy, Qty: 100, Price: t.best - engine.Cent})
			submit(b, t.book, engine.Order{ID: 3, Side: engine.Sell, Qty: 100, Price: t.best + engine.Cent})
			for i := range special {
				o := broker(engine.OrderID(4+i), brokers[i%3], engine.Order{Side: engine.Buy + engine.Side(i%2), Qty: 100, Kind: engine.Pegged})
				if i%4 >= 2 {
					o.Kind, o.Discretion, o.Price = engine.Plain, 2*engine.Cent, t.best+engine.Price(i%2*2-1)*engine.Price(5+i%40)*engine.Cent
				}
				submit(b, t.book, o)
			}
			for i := 0; b.Loop(); i++ {
				if i%2 == 0 {
					t.add(engine.Buy + engine.Side(i/2%2))
				} else {
					t.cancel()
				}
			}
		})
	}
}

func TestSteadyTrafficDoesNotAllocate(t *testing.T) {
	for _, allocation := range []engine.Allocation{engine.Parity, engine.PriceTime} {
		flow := newTraffic(t, allocation, 1000)
		const commands = 100_000
		perRun := testing.AllocsPerRun(1, func() {
			for i := range commands {
				flow.step(i)
			}
		})
		// A pool or the order table may still grow once in a while, when the book reaches a new size.
		if perRun > 20 {
			t.Errorf("%v allocations in %d commands", perRun, commands)
		}
	}
}
