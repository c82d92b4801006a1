package venue

import (
	"cmp"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/codec"
)

// Replace gives an order a new ticket, which states all its terms afresh.
type Replace struct {
	NewOrder
	OrigClOrdID ClOrdID
	OrderID     engine.OrderID
}

func (r *Replace) code(c *codec.Codec) {
	r.NewOrder.code(c)
	if codec.String(c, &r.OrigClOrdID); c.Has(codec.SecondDay) {
		codec.Int(c, &r.OrderID)
	}
}

// naming returns the part of a replace that is like a cancel.
func (r *Replace) naming() Cancel {
	return Cancel{
		ClOrdID: r.ClOrdID, OrigClOrdID: r.OrigClOrdID, OrderID: r.OrderID, Symbol: r.Symbol, Side: r.Terms.Side, Route: r.Route, PossResend: r.PossResend,
	}
}

func (r *Replace) apply(v *Venue, from *member) {
	request := r.naming()
	if request.answerResend(v, from) {
		return
	}
	o := request.resolve(v, from)
	refusal := request.check(v, from, o)
	if refusal.Code == 0 {
		refusal = r.try(v, o)
	}
	if refusal.Code != 0 {
		v.rejectChange(from, &CancelReject{
			ClOrdID: r.ClOrdID, OrigClOrdID: request.OrigClOrdID, Route: r.Route, Order: o, Time: v.now,
			OfReplace: true, Kind: r.Terms.Kind, Refusal: refusal,
		})
	}
}

func (r *Replace) try(v *Venue, o *Order) Refusal {
	switch routed, _ := o.away(); {
	case routed > 0:
		return Refuse(AlreadyPending, "OrigClOrdID", "%d of the order's shares are at another market; cancel it, or replace it once they are settled", routed)
	case r.PrimaryFirst && !o.PrimaryFirst:
		return Refuse(BreaksRule, "RoutingInst", "an order cannot become a Primary Until 9:45 order")
	}
	next := Order{Ticket: r.Ticket, owner: o.owner, market: o.market}
	next.Symbol, next.PrimaryFirst, next.ByDeputy = o.Symbol, false, o.ByDeputy
	next.Account, next.Route = cmp.Or(next.Account, o.Account), cmp.Or(next.Route, o.Route)
	next.sign(o.Terms.ID)
	if refusal := v.admit(&next, &r.NewOrder); refusal.Code != 0 {
		return refusal
	}
	if o.market.isTest() { // no book will see the new terms
		if err := o.market.book.Check(next.Terms); err != nil {
			return RefusalOf(err)
		}
	}
	events, err := o.replaceOnBook(v.bookOf(o.market), next.Terms)
	if err != nil {
		return RefusalOf(err)
	}

	v.forgetExpiry(o)
	was := o.ClOrdID
	v.rename(o, r.ClOrdID)
	next.PrimaryFirst = o.PrimaryFirst
	o.release()
	o.Ticket = next.Ticket
	o.hold()
	v.watchExpiry(o)
	if o.Leaves() <= 0 {
		o.Terms.Qty = o.Cum + o.Busted
		v.finish(o, o.statusWithNoneLeft())
	}
	x := v.execute(Replaced, o)
	x.OrigClOrdID = was
	v.send(o.owner, x)
	v.report(o.market, events)
	return Refusal{}
}
