package venue

import (
	"slices"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/codec"
)

// Console is the sender of the commands that the operator gives through the
// console. No configuration can spell it, and what it is told goes to no outbox.
const Console CompID = "the console"

// A ring keeps the latest values for people to look at.
type ring[T any] struct {
	values []T
	added  int
}

const ringSize = 200

func (r *ring[T]) add(v T) {
	if len(r.values) < ringSize {
		r.values = append(r.values, v)
	} else {
		r.values[r.added%ringSize] = v
	}
	r.added++
}

func (r *ring[T]) oldestFirst() []T {
	oldest := r.added % max(1, len(r.values))
	return slices.Concat(r.values[oldest:], r.values[:oldest])
}

func (r *ring[T]) code(c *codec.Codec, item func(*codec.Codec, *T)) {
	values := r.oldestFirst()
	if codec.Slice(c, &values, item); c.Reading() {
		for _, v := range values {
			r.add(v)
		}
	}
}

// Book returns a symbol's book, to be read and not changed, or nil.
func (v *Venue) Book(t Ticker) *engine.Book {
	if m := v.markets[t]; m != nil {
		return v.look(m)
	}
	return nil
}

// Seat is how a session stands.
type Seat struct {
	Member
	LoggedOn, Blocked bool
	OpenOrders        int
	Holding           bool
	Held              int
}

// Seat returns how a session stands, or false if there is no such session.
func (v *Venue) Seat(id CompID) (Seat, bool) {
	m := v.members[id]
	if m == nil {
		return Seat{}, false
	}
	return Seat{m.Member, m.loggedOn, m.blocked, m.openCount, m.holding, len(m.held)}, true
}

// Order returns an open order, or nil.
func (v *Venue) Order(id engine.OrderID) *Order { return v.open[id] }

// OpenIn returns a symbol's open orders, oldest first.
func (v *Venue) OpenIn(t Ticker) []*Order {
	return v.openOrders(func(o *Order) bool { return o.Symbol == t })
}

// LastOrderID returns the ID of the newest order.
func (v *Venue) LastOrderID() engine.OrderID { return v.orderIDs }

// Requests counts the requests that the venue has ever been given.
func (v *Venue) Requests() uint64 { return v.requests }

// Session returns whose order it is, or "" in a report on an unknown order.
func (o *Order) Session() CompID {
	if o.owner == nil {
		return ""
	}
	return o.owner.CompID
}

func (s Status) String() string {
	return [...]string{"new", "partly filled", "filled", "cancelled", "expired", "rejected", "done for day"}[s]
}

// OpenCount returns how many orders are open.
func (v *Venue) OpenCount() int { return len(v.open) }
