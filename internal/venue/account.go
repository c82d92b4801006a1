package venue

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/codec"
)

// An account is what a trader's screen shows of a session. No rule of the market reads it.
type account struct {
	latest    ring[*Order]
	fills     ring[Booking]
	positions map[Ticker]*Position
}

// Booking is one of a session's fills, as it now stands. A busted one has no shares.
type Booking struct {
	Fill
	Time    time.Time
	Order   engine.OrderID
	ClOrdID ClOrdID
	Symbol  Ticker
	Side    engine.Side
	Was     engine.Level // as first reported, if it has been busted or corrected
}

func (b *Booking) code(c *codec.Codec) {
	codec.Int(c, &b.TradeID)
	codec.Int(c, &b.Shares)
	codec.Int(c, &b.Price)
	codec.Enum(c, &b.Liquidity, engine.CCSPartialFill)
	codec.String(c, &b.Market)
	codec.Time(c, &b.Time)
	codec.Int(c, &b.Order)
	codec.String(c, &b.ClOrdID)
	codec.String(c, &b.Symbol)
	codec.Enum(c, &b.Side, engine.Sell)
	codeLevel(c, &b.Was)
}

// Position is all that a session has traded in a symbol. It runs on from day to day.
type Position struct {
	Symbol       Ticker
	Bought, Sold Turnover
	Latest       engine.Price // of its own fills
}

// Turnover is the fills on one side, added up.
type Turnover struct {
	Shares engine.Shares
	Notional
}

func (p *Position) side(s engine.Side) *Turnover {
	if s == engine.Buy {
		return &p.Bought
	}
	return &p.Sold
}

func (a *account) position(t Ticker) *Position {
	p := a.positions[t]
	if p == nil {
		if p = (&Position{Symbol: t}); a.positions == nil {
			a.positions = map[Ticker]*Position{}
		}
		a.positions[t] = p
	}
	return p
}

func (v *Venue) bookFill(o *Order, f Fill) {
	if o.owner.Unseen {
		return
	}
	o.owner.fills.add(Booking{Fill: f, Time: v.now, Order: o.Terms.ID, ClOrdID: o.ClOrdID, Symbol: o.Symbol, Side: o.Terms.Side})
	p := o.owner.position(o.Symbol)
	p.Latest = f.Price
	p.side(o.Terms.Side).Shares += f.Shares
	p.side(o.Terms.Side).add(f.Price, f.Shares)
}

// bookAmendment changes a fill that has been busted or corrected.
func (v *Venue) bookAmendment(o *Order, id TradeID, was, now engine.Level) {
	if o.owner.Unseen || id <= v.unbooked {
		return
	}
	for i := range o.owner.fills.values {
		if b := &o.owner.fills.values[i]; b.TradeID == id && b.Order == o.Terms.ID {
			b.Was, b.Price, b.Shares = cmp.Or(b.Was, was), now.Price, now.Shares
		}
	}
	side := o.owner.position(o.Symbol).side(o.Terms.Side)
	if side.Shares < was.Shares { // the session has been removed and added again since the trade
		return
	}
	side.Shares += now.Shares - was.Shares
	side.subtract(was.Price, was.Shares)
	side.add(now.Price, now.Shares)
}

// openAccounts starts every account and every tape afresh. Before [AccountRules] these were not
// stored, so what each node of a cluster has of them depends on where its replay began.
func (v *Venue) openAccounts() {
	v.unbooked = v.tradeIDs
	for _, m := range v.seated {
		m.account = account{}
	}
	for _, m := range v.listed {
		m.tape = tape{}
	}
	for _, o := range v.open {
		o.entered = 0
	}
}

// codeAccount comes after the open orders, which it shares.
func (v *Venue) codeAccount(c *codec.Codec, m *member) {
	m.latest.code(c, func(c *codec.Codec, at **Order) {
		o := cmp.Or(*at, &Order{owner: m})
		isOpen, id := o.IsOpen(), o.Terms.ID
		if codec.Flags(c, &isOpen); !isOpen {
			o.code(c)
			codec.Int(c, &o.entered)
		} else if codec.Int(c, &id); v.open[id] != nil {
			o = v.open[id]
		} else {
			c.Fail(codec.ErrDamaged)
		}
		*at = o
	})
	m.fills.code(c, func(c *codec.Codec, b *Booking) { b.code(c) })
	symbols := slices.Sorted(maps.Keys(m.positions))
	codec.Slice(c, &symbols, func(c *codec.Codec, t *Ticker) {
		codec.String(c, t)
		p := m.position(*t)
		codec.Ints(c, &p.Bought.Shares, &p.Sold.Shares)
		codec.Ints(c, &p.Bought.High, &p.Bought.Low, &p.Sold.High, &p.Sold.Low)
		codec.Int(c, &p.Latest)
	})
}

// Blotter returns a session's latest orders, newest first, and its older open
// ones too unless they are too many to list without holding up trading.
func (v *Venue) Blotter(id CompID) (orders []*Order, complete bool) {
	m := v.members[id]
	orders = m.latest.oldestFirst()
	if complete = m.openCount <= 5*ringSize; complete {
		orders = slices.AppendSeq(orders, maps.Values(m.orders))
	}
	slices.SortFunc(orders, func(a, b *Order) int { return byID(b, a) })
	return slices.Compact(orders), complete
}

// Fills returns a session's latest, oldest first.
func (v *Venue) Fills(id CompID) []Booking { return v.members[id].fills.oldestFirst() }

// Positions returns a session's, in no order.
func (v *Venue) Positions(id CompID) (all []Position) {
	for _, p := range v.members[id].positions {
		all = append(all, *p)
	}
	return all
}

// Entered returns when the order was accepted. It is zero for one from before [AccountRules], and in the archive.
func (o *Order) Entered() time.Time {
	if o.entered == 0 {
		return time.Time{}
	}
	return time.Unix(0, o.entered).UTC()
}
