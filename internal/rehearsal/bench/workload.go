package bench

import (
	"math/rand/v2"
	"time"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/fix"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

const midPrice = 20 * engine.Dollar

// order is what the workloads' requests have in common.
type order struct {
	side  engine.Side
	qty   engine.Shares
	price engine.Price
}

// write includes every field that FIX 4.2 requires, for acceptors that insist.
func (o order) write(b *wire.Body, symbol venue.Ticker) {
	b.Char(tag.HandlInst, '1')
	o.identify(b, symbol)
	b.Char(tag.OrdType, '2')
	var price [24]byte
	b.Bytes(tag.Price, o.price.Append(price[:0]))
}

func (o order) identify(b *wire.Body, symbol venue.Ticker) {
	b.String(tag.Symbol, string(symbol))
	b.Char(tag.Side, '0'+byte(o.side))
	b.Time(tag.TransactTime, time.Now())
	b.Int(tag.OrderQty, int64(o.qty))
}

// Crossing alternates buys and sells of one lot at one price, so that half the
// orders rest and half trade. Each gets two reports.
type Crossing struct {
	Symbol venue.Ticker
	Orders int
}

// Len implements Script.
func (c Crossing) Len() int { return c.Orders }

// Write implements Script.
func (c Crossing) Write(b *wire.Body, i int, _ IDs) string {
	order{engine.Buy + engine.Side(i%2), 100, midPrice}.write(b, c.Symbol)
	return "D"
}

// MixedRole returns the role of session i in the mixed workload: one DMM, then
// a floor broker for every two customers.
func MixedRole(i int) venue.Role {
	switch {
	case i == 3:
		return venue.DMM
	case i%3 == 2:
		return venue.FloorBroker
	default:
		return venue.Customer
	}
}

// Mixed is a session's share of a busy floor. Nearly half the requests are cancels
// of the session's oldest order. Customers send limit orders, a third of them
// IOCs priced to trade; a broker's orders are e-Quotes, pegs and d-Quotes in equal
// parts; half of the DMM's are CCS.
type Mixed struct {
	symbol  venue.Ticker
	orders  int
	role    venue.Role
	random  *rand.Rand
	resting []restingOrder
}

type restingOrder struct {
	order
	request int
}

// NewMixed returns the script of session i.
func NewMixed(symbol venue.Ticker, orders, i int) *Mixed {
	return &Mixed{symbol: symbol, orders: orders, role: MixedRole(i), random: rand.New(rand.NewPCG(2009, uint64(i)))}
}

// Len implements Script.
func (m *Mixed) Len() int { return m.orders }

// Write implements Script.
func (m *Mixed) Write(b *wire.Body, i int, ids IDs) string {
	const kept = 50
	if len(m.resting) > kept {
		oldest := m.resting[0]
		m.resting = m.resting[1:]
		ids.Add(b, tag.OrigClOrdID, oldest.request)
		oldest.identify(b, m.symbol)
		return "F"
	}
	o := order{side: engine.Buy + engine.Side(m.random.IntN(2)), qty: 100 * engine.Shares(1+m.random.IntN(5))}
	ticksBack, variety := 1+m.random.IntN(10), m.random.IntN(12)
	takes := m.role == venue.Customer && variety < 4
	switch {
	case takes:
		ticksBack = -3
	case m.role == venue.FloorBroker && variety < 4:
		ticksBack = 0
		b.String(tag.ExecInst, "R")
	case m.role == venue.FloorBroker && variety < 8:
		b.String(tag.DiscretionOffset, "0.03")
	case m.role == venue.DMM && variety < 6:
		b.Char(fix.TagCCSInd, "CP"[variety%2])
	}
	if o.price = midPrice - engine.Price(ticksBack)*engine.Cent; o.side == engine.Sell {
		o.price = 2*midPrice - o.price
	}
	if o.write(b, m.symbol); takes {
		b.Char(tag.TimeInForce, '3')
	} else {
		m.resting = append(m.resting, restingOrder{o, i})
	}
	return "D"
}
