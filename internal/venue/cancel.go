package venue

import (
	"cmp"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/codec"
)

// Cancel asks to cancel an order. Symbol and Side are optional, and must match if given.
type Cancel struct {
	ClOrdID, OrigClOrdID ClOrdID
	OrderID              engine.OrderID // names the order if OrigClOrdID does not
	Symbol               Ticker
	Side                 engine.Side
	Route                Route
	PossResend           bool
}

func (x *Cancel) code(c *codec.Codec) {
	codec.String(c, &x.ClOrdID)
	codec.String(c, &x.OrigClOrdID)
	codec.String(c, &x.Symbol)
	codec.Int(c, &x.Side)
	x.Route.code(c)
	if codec.Flags(c, &x.PossResend); c.Has(codec.SecondDay) {
		codec.Int(c, &x.OrderID)
	}
}

// A cancellation is what the report of a requested cancel will say.
type cancellation struct {
	clOrdID   ClOrdID // empty if the venue is cancelling of its own accord
	route     Route
	text      string
	forTheDay bool // it is reported as done for day
}

func (x *cancellation) code(c *codec.Codec) {
	codec.String(c, &x.clOrdID)
	x.route.code(c)
	codec.String(c, &x.text)
	if c.Has(codec.Rehearsed) {
		codec.Flags(c, &x.forTheDay)
	}
}

func (x *Cancel) apply(v *Venue, from *member) {
	if !x.answerResend(v, from) {
		x.carryOut(v, from)
	}
}

// carryOut works on a copy, since a command is journaled as it was given.
func (x Cancel) carryOut(v *Venue, from *member) {
	o := x.resolve(v, from)
	if refusal := x.check(v, from, o); refusal.Code != 0 {
		v.rejectChange(from, &CancelReject{
			ClOrdID: x.ClOrdID, OrigClOrdID: x.OrigClOrdID, Route: x.Route, Order: o, Time: v.now, Refusal: refusal,
		})
		return
	}
	from.orders[x.ClOrdID] = o // in use from now on, even if the cancel must wait
	v.cancel(o, &cancellation{clOrdID: x.ClOrdID, route: cmp.Or(x.Route, o.Route), text: engine.Requested.String()})
}

func (v *Venue) rejectChange(to *member, r *CancelReject) {
	if r.Order != nil {
		r.Pending = to.pendingFor(r.Order.Terms.ID)
	}
	v.tell(to, r)
}

// resolve returns the order that x names, or nil. If it is the OrderID that names it, x gets its ClOrdID.
func (x *Cancel) resolve(v *Venue, from *member) *Order {
	o := v.find(from, x.OrigClOrdID)
	if o == nil {
		if o = v.findByID(from, x.OrderID); o != nil {
			x.OrigClOrdID = o.ClOrdID
		}
	}
	return o
}

// Target returns the order that a session's cancel would name, or nil.
func (v *Venue) Target(owner CompID, x *Cancel) *Order {
	if o := v.Find(owner, x.OrigClOrdID); o != nil {
		return o
	}
	if o := v.open[x.OrderID]; o != nil && o.Session() == owner {
		return o
	}
	return nil
}

// answerResend gives a status report for a request that has been carried out already.
func (x *Cancel) answerResend(v *Venue, from *member) bool {
	if !x.PossResend || v.find(from, x.ClOrdID) == nil {
		return false
	}
	(&StatusRequest{ClOrdID: x.ClOrdID, Route: x.Route}).apply(v, from)
	return true
}

// answerLateCancel refuses a cancel that waited for shares in flight, if the order has ended in some other way.
func (v *Venue) answerLateCancel(o *Order) {
	if x := o.cancelling; x != nil && x.clOrdID != "" {
		delete(o.owner.orders, x.clOrdID)
		v.rejectChange(o.owner, &CancelReject{ClOrdID: x.clOrdID, OrigClOrdID: o.ClOrdID, Route: x.route, Order: o, Time: v.now, Refusal: tooLate(o.ClOrdID)})
	}
}

func tooLate(id ClOrdID) Refusal {
	return Refuse(TooLate, "OrigClOrdID", "too late: order %s is already done", id)
}

// check says why x may not act on o.
func (x *Cancel) check(v *Venue, from *member, o *Order) Refusal {
	switch other := v.open[x.OrderID]; {
	case o == nil:
		return unknownOrder("OrigClOrdID", x.OrigClOrdID, x.OrderID)
	case other != nil && other.owner == from && other.Terms.ID != o.Terms.ID:
		return Refuse(BreaksRule, "OrderID", "%d is order %s, and OrigClOrdID (41) names order %s", x.OrderID, other.ClOrdID, x.OrigClOrdID)
	case !o.IsOpen():
		return tooLate(x.OrigClOrdID)
	case o.cancelling != nil:
		return Refuse(AlreadyPending, "OrigClOrdID", "order %s is already being cancelled, and waits for shares at another market", x.OrigClOrdID)
	case v.find(from, x.ClOrdID) != nil:
		return duplicate(x.ClOrdID)
	case x.OrigClOrdID != o.ClOrdID:
		return Refuse(BreaksRule, "OrigClOrdID", "order %s has been replaced, and is now %s", x.OrigClOrdID, o.ClOrdID)
	case x.Symbol != "" && x.Symbol != o.Symbol:
		return Refuse(BreaksRule, "Symbol", "must match the order's, %s", o.Symbol)
	case x.Side != 0 && x.Side != o.Terms.Side:
		return Refuse(BreaksRule, "Side", "must match the order's, %v", o.Terms.Side)
	}
	return o.checkCutoff()
}

func unknownOrder(field engine.Field, id ClOrdID, orderID engine.OrderID) Refusal {
	if id == "" {
		return Refuse(UnknownOrder, "OrderID", "unknown order: this session has none today with OrderID %d", orderID)
	}
	return Refuse(UnknownOrder, field, "unknown order: this session has no order %s", id)
}

func (v *Venue) cancel(o *Order, request *cancellation) {
	o.cancelling = request
	if f := o.atPrimary(); f != nil {
		v.recall(f)
		return
	}
	if o.market.isTest() {
		v.reportCancel(o, StatusCancelled, "")
		return
	}
	events, err := v.bookOf(o.market).Cancel(o.Terms.ID)
	v.fail(err)
	v.report(o.market, events)
}

// cancelAll cancels each of the orders that is still open when its turn comes.
func (v *Venue) cancelAll(orders []*Order, text string) {
	for _, o := range orders {
		if o.IsOpen() && o.cancelling == nil {
			v.cancel(o, &cancellation{route: o.Route, text: text})
		}
	}
}
