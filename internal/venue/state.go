package venue

import (
	"cmp"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/codec"
)

// Code writes the venue's state, or reads it into a new venue. Finished orders
// are not part of it; see [Venue.Flush].
func (v *Venue) Code(c *codec.Codec) {
	codec.Time(c, &v.now)
	codec.Time(c, &v.due)
	codec.Int(c, &v.requests)
	codec.Int(c, &v.orderIDs)
	codec.Int(c, &v.execIDs)
	codec.Int(c, &v.tradeIDs)
	codec.Int(c, &v.flightCount)
	codec.Time(c, &v.born)
	v.day.code(c)
	codec.Enum(c, &v.stage, Ended)
	v.blotter.code(c)
	if v.reference.code(c); c.Reading() {
		v.adopt(v.reference)
	}
	for _, m := range v.seated {
		m.codeState(c)
	}
	for _, m := range v.listed {
		v.codeMarket(c, m)
	}
	orders := v.openOrders(func(*Order) bool { return true })
	if codec.Slice(c, &orders, v.codeOpenOrder); c.Has(codec.Rehearsed) {
		v.blotter.codeAmendments(c)
		for _, m := range v.seated {
			m.codeHeld(c)
		}
		codec.Slice(c, &v.runs, v.codeRun)
	}
	if c.Has(codec.Accounted) {
		codec.Int(c, &v.unbooked)
		for _, m := range v.seated {
			v.codeAccount(c, m)
		}
		for _, m := range v.listed {
			m.tape.code(c)
		}
	}
	if c.Has(codec.Closing) {
		codec.Flags(c, &v.cutoffs.OnClose, &v.cutoffs.DQuotes)
	}
}

// codeMember codes a reference to a member. It is nil only after an error.
func (v *Venue) codeMember(c *codec.Codec, m **member) {
	var id CompID
	if !c.Reading() {
		id = (*m).CompID
	}
	codec.String(c, &id)
	if *m = v.members[id]; *m == nil {
		c.Fail(codec.ErrDamaged)
	}
}

func (v *Venue) codeMarket(c *codec.Codec, m *market) {
	if c.Reading() {
		m.book = new(engine.Book)
	}
	codec.Binary(c, v.look(m))
	codeLevel(c, &m.lastPrint)
	codec.Int(c, &m.indication.Price)
	codec.Ints(c, &m.indication.Paired, &m.indication.Imbalance)
	codec.Time(c, &m.indicateAt)
	if codec.Flags(c, &m.changed); c.Reading() && c.Err() == nil {
		v.setTimer(m)
	}
	subscriptions := m.subscriptions
	codec.Slice(c, &subscriptions, func(c *codec.Codec, at **subscription) {
		s := cmp.Or(*at, new(subscription))
		s.code(c)
		if v.codeMember(c, &s.to); c.Reading() && c.Err() == nil {
			m.depth()
			m.subscribe(s)
		}
	})
}

func (m *member) codeState(c *codec.Codec) {
	codec.Flags(c, &m.loggedOn, &m.blocked)
	if codec.Time(c, &m.paidUntil); c.Has(codec.SecondDay) {
		codec.Map(c, m.following, codec.String, codec.Int)
	}
}

func (b *blotter) code(c *codec.Codec) {
	codec.Int(c, &b.day)
	codec.Int(c, &b.date)
	if codec.Map(c, b.highest, codec.String, codec.String); c.Reading() && c.Err() == nil {
		c.Fail(b.archive.open(b.day))
	}
}

func (v *Venue) codeOpenOrder(c *codec.Codec, at **Order) {
	if c.Reading() {
		*at = new(Order)
	}
	o := *at
	if o.code(c); c.Has(codec.Accounted) {
		codec.Int(c, &o.entered)
	}
	codec.Slice(c, &o.formerIDs, codec.String)
	codec.Int(c, &o.filledOffBook)
	codec.Slice(c, &o.flights, func(c *codec.Codec, at **flight) {
		*at = cmp.Or(*at, &flight{order: o})
		(*at).code(c)
		v.codeMember(c, &(*at).to)
	})
	cancelling := o.cancelling != nil
	if codec.Flags(c, &cancelling); cancelling {
		o.cancelling = cmp.Or(o.cancelling, new(cancellation))
		o.cancelling.code(c)
	}
	if c.Reading() {
		v.reopen(c, o)
	}
}

// reopen enters a stored order in the tables that find it.
func (v *Venue) reopen(c *codec.Codec, o *Order) {
	o.owner, o.market = v.members[CompID(o.Terms.Owner)], v.markets[o.Symbol]
	if o.owner == nil || o.market == nil {
		c.Fail(codec.ErrDamaged)
		return
	}
	// Share the strings that every order repeats.
	o.Terms.Owner, o.Symbol = engine.Party(o.owner.CompID), o.market.ticker
	v.open[o.Terms.ID], o.owner.orders[o.ClOrdID] = o, o
	o.hold()
	for _, id := range o.formerIDs {
		o.owner.orders[id] = o
	}
	if o.cancelling != nil && o.cancelling.clOrdID != "" {
		o.owner.orders[o.cancelling.clOrdID] = o
	}
	for _, f := range o.flights {
		v.track(f)
	}
	if !o.ExpireTime.IsZero() {
		v.expiries.Set(expiry{o.ExpireTime, o.Terms.ID})
	}
}
