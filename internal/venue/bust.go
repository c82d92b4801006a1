package venue

import (
	"cmp"
	"math"
	"time"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/codec"
)

// A trade is kept for the day, so that it can be busted or corrected. A busted one has no shares.
type trade struct {
	engine.Level
	market CompID
	sides  [2]tradeSide // the second is empty if that side is another market's, or the house's
}

type tradeSide struct {
	owner     CompID
	order     engine.OrderID
	exec      ExecID // of the fill, or of its latest correction
	liquidity engine.Liquidity
	previous  TradeID // the order's trade before this
}

func (t *trade) code(c *codec.Codec) {
	codeLevel(c, &t.Level)
	codec.String(c, &t.market)
	for i := range t.sides {
		s := &t.sides[i]
		codec.String(c, &s.owner)
		codec.Int(c, &s.order)
		codec.Int(c, &s.exec)
		codec.Int(c, &s.liquidity)
		codec.Int(c, &s.previous)
	}
}

// A revision is how a finished order stands after a bust or a correction.
type revision struct {
	status      Status
	cum, busted engine.Shares
	notional    Notional
}

func (b *blotter) codeAmendments(c *codec.Codec) {
	codec.Map(c, b.amended, codec.Int, func(c *codec.Codec, t **trade) {
		*t = cmp.Or(*t, new(trade))
		(*t).code(c)
	})
	codec.Map(c, b.revised, codec.Int, func(c *codec.Codec, at **revision) {
		r := cmp.Or(*at, new(revision))
		codec.Enum(c, &r.status, StatusDoneForDay)
		codec.Ints(c, &r.cum, &r.busted)
		codec.Ints(c, &r.notional.High, &r.notional.Low)
		*at = r
	})
}

func (v *Venue) fileTrade(id TradeID, t *trade) {
	if v.rules < BustRules {
		return
	}
	b := &v.blotter
	c := codec.Writer(b.scratch[:0])
	t.code(&c)
	b.scratch = c.Bytes()
	v.file(byTradeID.page(uint64(id)), &entry{number: uint64(id), body: b.scratch})
}

// findTrade returns a copy of one of today's trades, or nil.
func (v *Venue) findTrade(id TradeID) *trade {
	if t := v.blotter.amended[id]; t != nil {
		return new(*t)
	}
	if id == 0 || id > v.tradeIDs { // the archive can be ahead of a replay
		return nil
	}
	var t *trade
	v.search(byTradeID.page(uint64(id)), math.MaxUint64, func(e entry, body codec.Codec) bool {
		if TradeID(e.number) == id {
			t = new(trade)
			t.code(&body)
			v.fail(body.Finish())
		}
		return t != nil
	})
	if t == nil && v.blotter.archive.hasUnpaged {
		return v.findUnpagedTrade(id)
	}
	return t
}

// amendLatest busts or corrects the latest of an order's fills that still stands.
func (v *Venue) amendLatest(o *Order, a *Act) Refusal {
	for id := o.lastTrade; ; {
		t := v.findTrade(id)
		switch {
		case t == nil:
			return Refuse(UnknownOrder, "", "%s has no fill today that still stands", o.ClOrdID)
		case t.Shares > 0 && a.Better:
			return v.amend(id, a, v.tickBetter(o, t.Price))
		case t.Shares > 0:
			return v.amend(id, a, 0)
		case t.sides[0].order == o.Terms.ID:
			id = t.sides[0].previous
		default:
			id = t.sides[1].previous
		}
	}
}

// amend busts or corrects a trade, and tells both sides. price, if it is set, stands for the act's own.
func (v *Venue) amend(id TradeID, a *Act, price engine.Price) Refusal {
	t := v.findTrade(id)
	if t == nil {
		return Refuse(UnknownOrder, "", "%d is not the TradeID of one of today's trades", id)
	}
	was, kind := t.Level, TradeBusted
	if t.Level = (engine.Level{}); a.Verb == CorrectTrade {
		t.Level, kind = engine.Level{Price: cmp.Or(price, a.Price, was.Price), Shares: cmp.Or(a.Shares, was.Shares)}, TradeCorrected
	}
	switch {
	case was.Shares == 0:
		return Refuse(TooLate, "", "%d has been busted already", id)
	case t.Shares > was.Shares:
		return Refuse(BreaksRule, "", "%d is more than the trade's %d shares, and a correction cannot raise the quantity", t.Shares, was.Shares)
	case t.Level == was:
		return Refuse(BreaksRule, "", "correct: the trade is already %d @%v", was.Shares, was.Price)
	}
	for i := range t.sides {
		side := &t.sides[i]
		if owner := v.members[side.owner]; owner != nil {
			if o := v.findByIDAsOf(owner, side.order, v.requests); o != nil {
				v.bookAmendment(o, id, was, t.Level)
				x := v.execute(kind, v.revise(o, was, t.Level))
				x.Fill = Fill{TradeID: id, Shares: t.Shares, Price: t.Price, Liquidity: side.liquidity, Market: t.market}
				x.RefID, x.Was, side.exec = side.exec, was, x.ID
				v.send(owner, x)
			}
		}
	}
	v.blotter.amended[id] = t
	return Refusal{}
}

// revise changes one of an order's fills. Shares that are taken from it do not return to the book.
func (v *Venue) revise(o *Order, was, now engine.Level) *Order {
	o.Notional.subtract(was.Price, was.Shares)
	o.Notional.add(now.Price, now.Shares)
	o.Cum, o.Busted = o.Cum-was.Shares+now.Shares, o.Busted+was.Shares-now.Shares
	switch {
	case o.Status == StatusFilled:
		o.Status = o.statusWithNoneLeft()
	case o.IsOpen() && o.Cum == 0:
		o.Status = StatusNew
	}
	if !o.IsOpen() {
		v.blotter.revised[o.Terms.ID] = &revision{o.Status, o.Cum, o.Busted, o.Notional}
		for _, shown := range o.owner.latest.values {
			if shown.Terms.ID == o.Terms.ID {
				shown.Status, shown.Cum, shown.Busted, shown.Notional = o.Status, o.Cum, o.Busted, o.Notional
			}
		}
	}
	return o
}

// DontKnow is a client's word that it does not recognise a fill. It is not answered.
type DontKnow struct {
	OrderID, ExecID, Reason, Text string // as the client wrote them
}

// Dispute is a DontKnow that has been received.
type Dispute struct {
	DontKnow
	Time time.Time
}

func (d *DontKnow) code(c *codec.Codec) {
	for _, text := range [...]*string{&d.OrderID, &d.ExecID, &d.Reason, &d.Text} {
		codec.String(c, text)
	}
}

func (d *DontKnow) apply(v *Venue, from *member) {
	if from.disputes.add(Dispute{*d, v.now}); from.disputes.added <= ringSize {
		v.alert("%s does not know ExecID %q of OrderID %q (DKReason %q): %q", from.CompID, d.ExecID, d.OrderID, d.Reason, d.Text)
	}
}

// Disputes returns a session's latest, oldest first.
func (v *Venue) Disputes(id CompID) []Dispute { return v.members[id].disputes.oldestFirst() }
