package venue

import (
	"math/bits"
	"time"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/codec"
)

// ClOrdID is a session's own name for an order.
type ClOrdID string

// Spelling is how the client wrote the fields that FIX can say in several
// ways, so that reports echo them. A zero byte is a field not to echo.
type Spelling struct {
	Side, OrdType, TimeInForce byte
}

// Ticket is an order as its session sent it.
type Ticket struct {
	ClOrdID ClOrdID
	Symbol  Ticker
	Account string
	Route   Route
	Terms   engine.Order // the venue sets ID, Owner and Role
	Spelled Spelling

	// A good-till-date order is GTC on the book, and has one of these.
	ExpireDate Date
	ExpireTime time.Time
	// PrimaryFirst makes it a Primary Until 9:45 order.
	PrimaryFirst bool
	ByDeputy     bool // the venue sets it
}

func (t *Ticket) code(c *codec.Codec) {
	codec.String(c, &t.ClOrdID)
	codec.String(c, &t.Symbol)
	codec.String(c, &t.Account)
	t.Route.code(c)
	codec.Binary(c, &t.Terms)
	codec.Ints(c, &t.Spelled.Side, &t.Spelled.OrdType, &t.Spelled.TimeInForce)
	codec.Int(c, &t.ExpireDate)
	codec.Time(c, &t.ExpireTime)
	codec.Flags(c, &t.PrimaryFirst, &t.ByDeputy)
}

// Status is where an order is in its life.
type Status uint8

// The statuses.
const (
	StatusNew Status = iota
	StatusPartlyFilled
	StatusFilled
	StatusCancelled
	StatusExpired
	StatusRejected
	StatusDoneForDay
)

// Order is a ticket and what has become of it.
type Order struct {
	Ticket
	Status   Status
	Cum      engine.Shares
	Notional Notional
	Busted   engine.Shares // have left Cum, and do not return to the book

	entered       int64 // in nanoseconds since 1970
	lastTrade     TradeID
	formerIDs     []ClOrdID     // see Venue.rename
	heldAt        [2]int32      // its index in each of its holdings
	finishedAt    uint64        // the request that finished it
	cancelling    *cancellation // set while a cancel waits for shares in flight
	flights       []*flight
	filledOffBook engine.Shares // at its primary market, or by the house
	owner         *member
	market        *market
}

// IsOpen reports whether the order can still trade.
func (o *Order) IsOpen() bool { return o.Status <= StatusPartlyFilled }

// Leaves returns the shares that may still trade.
func (o *Order) Leaves() engine.Shares {
	if !o.IsOpen() {
		return 0
	}
	return o.Terms.Qty - o.Cum - o.Busted
}

// statusWithNoneLeft is that of an order whose shares have all traded.
func (o *Order) statusWithNoneLeft() Status {
	if o.Busted > 0 {
		return StatusCancelled
	}
	return StatusFilled
}

func (o *Order) code(c *codec.Codec) {
	o.Ticket.code(c)
	codec.Enum(c, &o.Status, StatusDoneForDay)
	codec.Int(c, &o.Cum)
	if codec.Ints(c, &o.Notional.High, &o.Notional.Low, &o.finishedAt); c.Has(codec.Rehearsed) {
		codec.Int(c, &o.Busted)
		codec.Int(c, &o.lastTrade)
	}
}

// Notional is a sum of price times shares, in units of engine.Price. The
// largest order needs more than 64 bits.
type Notional struct{ High, Low uint64 }

func (n *Notional) add(price engine.Price, shares engine.Shares) {
	high, low := bits.Mul64(uint64(price), uint64(shares))
	var carry uint64
	n.Low, carry = bits.Add64(n.Low, low, 0)
	n.High += high + carry
}

func (n *Notional) subtract(price engine.Price, shares engine.Shares) {
	high, low := bits.Mul64(uint64(price), uint64(shares))
	var borrow uint64
	n.Low, borrow = bits.Sub64(n.Low, low, 0)
	n.High -= high + borrow
}
