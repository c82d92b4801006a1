package venue

import (
	"cmp"
	"fmt"

	"github.com/floorgate/floorgate/engine"
)

// checkPrimary applies the rules of a Primary Until 9:45 order, at whatever time it comes.
func (v *Venue) checkPrimary(o *Order) Refusal {
	const field, name = "RoutingInst", "a Primary Until 9:45 order"
	primary := v.members[o.market.primary]
	switch t := &o.Terms; {
	case t.TimeInForce != engine.Day || t.ISO:
		return Refuse(BreaksRule, "TimeInForce", "%s is good for the day only", name)
	case t.Kind != engine.Plain || t.Discretion != 0 || t.MinQty != 0 || t.StopPrice != 0:
		return Refuse(BreaksRule, field, "%s is a plain limit or market order, with MaxFloor if need be", name)
	case o.market.book.Symbol().ImprovementTick != 0 && OnTick(o.market.book.Symbol(), t.Side, t.Price) != t.Price:
		return Refuse(BreaksRule, field, "%s cannot be a Price Improving order", name)
	case primary == nil:
		return Refuse(BreaksRule, field, "%s needs a primary market, and %s has none", name, o.Symbol)
	case !primary.loggedOn:
		return Refuse(BreaksRule, field, "%s needs its primary market, and %s is not connected", name, primary.CompID)
	}
	return Refusal{}
}

func (v *Venue) sendToPrimary(o *Order) {
	v.launch(&flight{order: o, to: v.members[o.market.primary], shares: o.Terms.Qty, price: o.Terms.Price, atPrimary: true})
	v.wakeAt(v.day.PrimaryUntil)
}

// atPrimary returns the order's flight if it is at its primary market, and so not on the book.
func (o *Order) atPrimary() *flight {
	if len(o.flights) > 0 && o.flights[0].atPrimary {
		return o.flights[0]
	}
	return nil
}

func (f *flight) waitsAtPrimary() bool { return f.atPrimary && !f.recalled }

// recall asks the primary market to cancel the order. Fills may still come until it confirms.
func (v *Venue) recall(f *flight) {
	if !f.recalled {
		f.recalled = true
		v.timers.atPrimary--
		v.ask(f, CancelOrder)
	}
}

// returnFromPrimary deals with the true remainder of an order that has left its primary market.
func (v *Venue) returnFromPrimary(f *flight, why string) {
	o := f.order
	switch {
	case o.cancelling != nil:
		v.reportCancel(o, StatusCancelled, "")
	case f.expired:
		v.reportCancel(o, StatusExpired, engine.Expired.String())
	case !f.recalled:
		v.reportCancel(o, StatusCancelled, fmt.Sprintf("ended at the primary market, %s: %s", f.to.CompID, cmp.Or(why, "it gave no reason")))
	default:
		events, err := v.bookOf(o.market).Submit(o.onBook(o.Terms))
		if err != nil {
			v.reportCancel(o, StatusCancelled, "the remainder cannot enter here: "+err.Error())
			return
		}
		v.report(o.market, events)
	}
}

// onBook returns the order's terms as the book must see them, which knows nothing of fills at the primary market or by the house.
func (o *Order) onBook(terms engine.Order) engine.Order {
	terms.Qty -= o.filledOffBook
	return terms
}

func (o *Order) replaceOnBook(book *engine.Book, terms engine.Order) ([]engine.Event, error) {
	if o.market.isTest() {
		return nil, nil
	}
	if terms.Qty < 1 || terms.Qty > o.filledOffBook {
		return book.Replace(o.onBook(terms))
	}
	// The cut leaves the book no order at all, and the replace's own report will say that it is done.
	events, err := book.Cancel(terms.ID)
	return events[min(1, len(events)):], err
}
