package venue

import (
	"cmp"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/codec"
)

// NewOrder enters an order.
type NewOrder struct {
	Ticket
	// Refusal is set if the message held an instruction that a Ticket cannot express.
	Refusal    Refusal
	PossResend bool
	ForDate    Date // the trading session that it names, if any
}

func (n *NewOrder) code(c *codec.Codec) {
	n.Ticket.code(c)
	n.Refusal.code(c)
	if codec.Flags(c, &n.PossResend); c.Has(codec.SecondDay) {
		codec.Int(c, &n.ForDate)
	}
}

func (n *NewOrder) apply(v *Venue, from *member) { n.carryOut(v, from, 0) }

// carryOut is given the OrderID that the order had while it was pending, if it was.
func (n *NewOrder) carryOut(v *Venue, from *member, pendingID engine.OrderID) {
	if known := v.find(from, n.ClOrdID); known != nil && pendingID == 0 {
		n.answerDuplicate(v, from, known)
		return
	} else if known != nil {
		n.refuse(v, from, pendingID, duplicate(n.ClOrdID))
		return
	}
	o := n.order(v, from, cmp.Or(pendingID, v.orderIDs+1))
	refusal := v.admit(o, n)
	if refusal.Code == 0 {
		err := v.enter(o)
		if err == nil {
			return
		}
		refusal = RefusalOf(err)
	}
	n.refuse(v, from, pendingID, refusal)
}

func (n *NewOrder) order(v *Venue, from *member, id engine.OrderID) *Order {
	o := &Order{Ticket: n.Ticket, owner: from, market: v.markets[n.Symbol]}
	o.sign(id)
	return o
}

func (n *NewOrder) refuse(v *Venue, from *member, pendingID engine.OrderID, why Refusal) {
	o := n.order(v, from, pendingID)
	o.Status = StatusRejected
	x := v.execute(Rejected, o)
	x.Refusal = why
	v.send(from, x)
}

// sign fills in the terms that come from the venue and the session.
func (o *Order) sign(id engine.OrderID) {
	t, from := &o.Terms, o.owner
	t.ID, t.Owner, t.SelfTrade = id, engine.Party(from.CompID), cmp.Or(t.SelfTrade, from.SelfTrade)
	if from.Role.trades() {
		t.Role = from.Role.onFloor()
	}
}

// admit applies the rules that are the venue's and not the book's.
func (v *Venue) admit(o *Order, n *NewOrder) Refusal {
	switch from := o.owner; {
	case !from.Role.trades():
		return wrongRole(from, "enter orders")
	case o.market == nil:
		return unknownSymbol(o.Symbol)
	case from.Role == DMM && !from.Covers(o.Symbol):
		return notTheDMM(from, o.Symbol)
	case n.Refusal.Code != 0:
		return n.Refusal
	case n.ForDate != 0 && n.ForDate != v.day.Date:
		return v.checkDate(n.ForDate)
	case !v.stage.takesOrders():
		return Refuse(MarketClosed, "", "the market is closed; orders are taken again from %s", v.day.Begin.Format("2006-01-02 15:04 MST"))
	case o.PrimaryFirst:
		return cmp.Or(v.checkPrimary(o), v.checkControls(o))
	}
	return cmp.Or(v.checkExpiry(&o.Ticket), v.checkControls(o))
}

func (v *Venue) checkDate(named Date) Refusal {
	if named == 0 || named == v.day.Date {
		return Refusal{}
	}
	return Refuse(BreaksRule, "TradingSessionID", "%d is not the trading date, %d", named, v.day.Date)
}

func (v *Venue) enter(o *Order) error {
	book := v.bookOf(o.market)
	if o.market.isTest() || o.PrimaryFirst && v.now.Before(v.day.PrimaryUntil) {
		if err := book.Check(o.Terms); err != nil {
			return err
		}
		if v.accept(o); !o.market.isTest() {
			v.sendToPrimary(o)
		}
		return nil
	}
	events, err := book.Submit(o.Terms)
	if err == nil {
		v.accept(o)
		v.report(o.market, events)
	}
	return err
}

func (v *Venue) accept(o *Order) {
	v.orderIDs = max(v.orderIDs, o.Terms.ID)
	o.hold()
	o.Symbol = o.market.ticker // one copy of the string for all its orders
	v.watchExpiry(o)
	if o.entered = v.now.UnixNano(); !o.owner.Unseen {
		o.owner.latest.add(o)
	}
	v.open[o.Terms.ID], o.owner.orders[o.ClOrdID] = o, o
	v.send(o.owner, v.execute(Accepted, o))
}

// answerDuplicate reports on the order that already has the ClOrdID.
func (n *NewOrder) answerDuplicate(v *Venue, from *member, known *Order) {
	x := v.statusOf(known)
	x.ClOrdID, x.Route = n.ClOrdID, n.Route
	if !n.PossResend {
		x.Type, x.Refusal = Rejected, duplicate(n.ClOrdID)
	}
	v.send(from, x)
}

func duplicate(id ClOrdID) Refusal {
	return Refuse(DuplicateID, "ClOrdID", "%s is a duplicate: this session has already used it today", id)
}
