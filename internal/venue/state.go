package venue

import (
	"maps"
	"slices"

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
	v.blotter.code(c)
	if v.reference.code(c); c.Reading() {
		v.adopt(&v.reference)
	}
	for _, m := range v.reference.Members {
		v.members[m.CompID].codeState(c)
	}
	for _, m := range v.listed {
		if c.Reading() {
			m.book = new(engine.Book)
		}
		codec.Binary(c, m.book)
	}
	orders := v.openOrders(func(*Order) bool { return true })
	codec.Slice(c, &orders, v.codeOpenOrder)
}

func (m *member) codeState(c *codec.Codec) {
	codec.Flags(c, &m.loggedOn)
}

func (b *blotter) code(c *codec.Codec) {
	codec.Int(c, &b.day)
	owners := slices.Sorted(maps.Keys(b.highest))
	codec.Slice(c, &owners, func(c *codec.Codec, owner *CompID) {
		codec.String(c, owner)
		id := b.highest[*owner]
		codec.String(c, &id)
		b.highest[*owner] = id
	})
}

func (v *Venue) codeOpenOrder(c *codec.Codec, at **Order) {
	if c.Reading() {
		*at = new(Order)
	}
	o := *at
	o.code(c)
	codec.Slice(c, &o.formerIDs, codec.String)
	if !c.Reading() {
		return
	}
	o.owner, o.market = v.members[CompID(o.Terms.Owner)], v.markets[o.Symbol]
	if o.owner == nil || o.market == nil {
		c.Fail(codec.ErrDamaged)
		return
	}
	// Share the strings that every order repeats.
	o.Terms.Owner, o.Symbol = engine.Party(o.owner.CompID), o.market.ticker
	v.open[o.Terms.ID], o.owner.orders[o.ClOrdID] = o, o
	for _, id := range o.formerIDs {
		o.owner.orders[id] = o
	}
}
