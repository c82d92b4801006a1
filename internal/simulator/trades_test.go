package simulator

import (
	"fmt"
	"slices"

	"github.com/quickfixgo/tag"
	"github.com/shopspring/decimal"

	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

// A fill is one side of a trade, as its reports leave it.
type fill struct {
	order   *order
	outside bool   // the other side is another market's, or the house's
	execID  string // of its latest report
	shares  int64
	price   decimal.Decimal
	story   []string // what each report said, which the other side must have heard too
}

// set gives the fill the shares and the price of a report, and its order their effect.
func (f *fill) set(m wire.Fields) {
	o, shares, at := f.order, number(m, tag.LastShares), price(m, tag.LastPx)
	o.cum += shares - f.shares
	o.notional = o.notional.Add(at.Mul(decimal.NewFromInt(shares))).Sub(f.price.Mul(decimal.NewFromInt(f.shares)))
	f.execID, f.shares, f.price = m.String(tag.ExecID), shares, at
	f.story = append(f.story, fmt.Sprintf("%d @%v", shares, at))
}

func (a *auditor) fill(o *order, m wire.Fields) {
	liquidity, tradeID, byHouse := m.String(9730), m.String(21010), m.Is(tag.LastMkt, string(venue.House))
	f := &fill{order: o, outside: byHouse || liquidity == "X"}
	f.set(m)
	if a.fills[f.execID], a.trades[tradeID] = f, append(a.trades[tradeID], f); len(a.trades[tradeID]) == 1 {
		a.tradeIDs = append(a.tradeIDs, tradeID)
	}
	a.seen["liquidity "+liquidity]++
	a.noteLaterTypes(f, m)
	beyond := f.price.Sub(price(o.terms, tag.Price))
	if o.terms.Is(tag.Side, "2") {
		beyond = beyond.Neg()
	}
	allowed := price(o.terms, tag.DiscretionOffset)
	if o.terms.Is(tag.ExecInst, "R") || byHouse {
		allowed = decimal.Zero
	}
	forAuction := o.terms.Is(tag.TimeInForce, "2") || o.terms.Is(tag.TimeInForce, "7")
	neverRoutes := o.terms.Has(tag.ExecInst) || o.terms.Has(tag.MinQty) || o.terms.Has(9303) && !o.terms.Is(9303, "1") || o.terms.Is(tag.TimeInForce, "4")
	switch {
	case f.shares < 1 || o.cum+o.busted > o.qty:
		fail("an overfill: %s", m.Printable())
	case o.terms.Has(tag.Price) && beyond.GreaterThan(allowed):
		fail("%s breaks the limit of %s", m.Printable(), o.terms.Printable())
	case byHouse:
		a.seen["house fill"]++
	case forAuction && liquidity != "O", neverRoutes && liquidity == "X", o.terms.Is(tag.ExecInst, "6") && liquidity == "R",
		o.terms.Is(tag.ExecInst, "d") != (liquidity == "T"), o.terms.Has(21005) && liquidity != "C" && liquidity != "P":
		fail("%s is not how %s may trade", m.Printable(), o.terms.Printable())
	case m.Is(tag.LastMkt, "LINK"):
		a.linked += f.shares
	}
}

// amendment returns "bust" or "correction" if a report is one, as its version spells it.
func amendment(version venue.Version, m wire.Fields) string {
	if version == venue.FIX42 {
		return map[string]string{"1": "bust", "2": "correction"}[m.String(tag.ExecTransType)]
	}
	return map[string]string{"H": "bust", "G": "correction"}[m.String(tag.ExecType)]
}

func (a *auditor) amend(to *venue.Member, o *order, m wire.Fields) {
	kind, f, shares := amendment(to.Version, m), a.fills[m.String(tag.ExecRefID)], number(m, tag.LastShares)
	switch {
	case f == nil || f.order != o || f.execID != m.String(tag.ExecRefID) || !slices.Contains(a.trades[m.String(21010)], f):
		fail("ExecRefID is not the latest report on this side of the trade: %s", m.Printable())
	case f.shares == 0:
		fail("the trade has been busted already: %s", m.Printable())
	case (kind == "bust") != (shares == 0) || shares > f.shares || shares == f.shares && price(m, tag.LastPx).Equal(f.price):
		fail("%s is not a %s of %d @%v", m.Printable(), kind, f.shares, f.price)
	}
	a.seen[kind+" in "+string(to.Version)]++
	if len(f.story) > 1 {
		a.seen[kind+" of a correction"]++
	}
	if o.done {
		a.seen[kind+" of a finished order"]++
	}
	o.busted += f.shares - shares
	f.set(m)
	a.fills[f.execID] = f
}

func (o *order) sign() int64 { return 3 - 2*number(o.terms, tag.Side) }

// concludeTrades checks that both sides of each trade heard the same, and that the clients' positions net to what they traded outside.
func (a *auditor) concludeTrades(w *world) {
	a.checkStops()
	net, told := map[string]int64{}, map[venue.Verb]int{venue.FillOrder: a.seen["house fill"], venue.RestateOrder: a.seen["150=D"]}
	for id, sides := range a.trades {
		first, last := sides[0], sides[len(sides)-1]
		symbol := first.order.terms.String(tag.Symbol)
		switch {
		case first.outside && len(sides) == 1:
			net[symbol] -= first.order.sign() * first.shares
		case len(sides) != 2 || first.outside || last.outside || first.order.sign() == last.order.sign() || !last.order.terms.Is(tag.Symbol, symbol):
			fail("the %d reports of trade %s are not a matching buy and sell", len(sides), id)
		case !slices.Equal(first.story, last.story):
			fail("one side of trade %s heard %q, and the other %q", id, first.story, last.story)
		}
		if told[venue.CorrectTrade] += len(first.story) - 1; first.shares == 0 {
			told[venue.CorrectTrade]--
			told[venue.BustTrade]++
		}
	}
	for _, o := range a.orders {
		net[o.terms.String(tag.Symbol)] += o.sign() * o.cum
	}
	for symbol, shares := range net {
		if shares != 0 {
			fail("the positions in %s are out by %d shares", symbol, shares)
		}
	}
	for _, verb := range []venue.Verb{venue.FillOrder, venue.RestateOrder, venue.BustTrade, venue.CorrectTrade} {
		if !w.hasty && told[verb] != a.confirmed[verb] {
			fail("the console had %d interventions with verb %d confirmed, and the clients heard of %d", a.confirmed[verb], verb, told[verb])
		}
	}
}
