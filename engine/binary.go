package engine

import (
	"maps"
	"slices"

	"github.com/floorgate/floorgate/internal/codec"
)

func writing(buf []byte) codec.Codec {
	c := codec.Writer(buf)
	codec.Label(&c)
	return c
}

func reading(data []byte) codec.Codec {
	c := codec.Reader(data)
	codec.Label(&c)
	return c
}

// AppendBinary appends a form of o that every later version can read.
func (o *Order) AppendBinary(buf []byte) ([]byte, error) {
	c := writing(buf)
	o.code(&c)
	return c.Bytes(), c.Err()
}

// UnmarshalBinary reads what AppendBinary wrote.
func (o *Order) UnmarshalBinary(data []byte) error {
	c := reading(data)
	o.code(&c)
	return c.Finish()
}

func (o *Order) code(c *codec.Codec) {
	codec.Int(c, &o.ID)
	codec.String(c, &o.Owner)
	codec.Ints(c, &o.Qty, &o.MaxFloor, &o.MinQty, &o.DiscretionQty, &o.MinContra, &o.MaxContra)
	codec.Ints(c, &o.Price, &o.Discretion, &o.PegBound)
	codec.Int(c, &o.Side)
	codec.Int(c, &o.Role)
	codec.Int(c, &o.Kind)
	codec.Int(c, &o.TimeInForce)
	codec.Int(c, &o.SelfTrade)
	if codec.Flags(c, &o.Dark, &o.DoNotShip, &o.ISO); c.Has(codec.Closing) {
		codec.Int(c, &o.StopPrice)
	}
}

// AppendBinary appends a form of s that every later version can read.
func (s *Symbol) AppendBinary(buf []byte) ([]byte, error) {
	c := writing(buf)
	s.code(&c)
	return c.Bytes(), c.Err()
}

// UnmarshalBinary reads what AppendBinary wrote.
func (s *Symbol) UnmarshalBinary(data []byte) error {
	c := reading(data)
	s.code(&c)
	return c.Finish()
}

func (s *Symbol) code(c *codec.Codec) {
	codec.Int(c, &s.RoundLot)
	codec.Ints(c, &s.Tick, &s.ReferencePrice, &s.LRP)
	codec.Int(c, &s.Allocation)
	if codec.Ints(c, &s.LRPRefresh, &s.SlowPeriod); c.Has(codec.Closing) {
		codec.Int(c, &s.ImprovementTick)
	}
}

// AppendBinary appends the book's whole state, in a form that every later
// version can read. Books that have had the same commands give the same bytes.
func (b *Book) AppendBinary(buf []byte) ([]byte, error) {
	c := writing(buf)
	b.codeMarket(&c)
	codec.Len(&c, b.orders.count)
	for _, o := range slices.SortedFunc(b.orders.each, byStamp) {
		sets := o.ladder != nil && o.byRank.queue.level.setter == o
		o.codeState(&c, &sets)
	}
	return c.Bytes(), c.Err()
}

// UnmarshalBinary makes b the book that AppendBinary wrote, in this version or
// an earlier one. It follows the latest rules. After an error b must not be used.
func (b *Book) UnmarshalBinary(data []byte) error {
	c := reading(data)
	*b = Book{rules: RulesVersion, rulesAreNew: true}
	b.side(Buy).init(b, Buy)
	b.side(Sell).init(b, Sell)
	b.codeMarket(&c)
	if b.symbol.Validate() != nil || b.symbol != b.symbol.WithDefaults() {
		c.Fail(codec.ErrDamaged)
	}
	n := codec.Len(&c, 0)
	for ; n > 0 && c.Err() == nil; n-- {
		o, sets := new(order), false
		if o.codeState(&c, &sets); c.Err() == nil && !b.restore(o, sets) {
			c.Fail(codec.ErrDamaged)
		}
	}
	if c.Finish() == nil {
		b.setReference(b.reference)
		b.sides[0].touched, b.sides[1].touched = nil, nil
	}
	return c.Err()
}

func (b *Book) codeMarket(c *codec.Codec) {
	b.symbol.code(c)
	codec.Int(c, &b.stamps)
	codec.Enum(c, &b.phase, Closed)
	if codec.Flags(c, &b.halted, &b.awaitsOpening, &b.cutoffs.OnClose, &b.cutoffs.DQuotes); c.Has(codec.Closing) {
		codec.Int(c, &b.closingImbalance)
	}
	codec.Time(c, &b.now)
	codec.Time(c, &b.slowUntil)
	codec.Time(c, &b.nextRefresh)
	codec.Ints(c, &b.reference, &b.lastSale)
	for i := range b.sides {
		s := &b.sides[i]
		codec.Int(c, &s.anchor)
		codec.Slice(c, &s.away, func(c *codec.Codec, q *awayQuote) {
			codec.String(c, &q.market)
			codec.Int(c, &q.rank)
			codec.Int(c, &q.shares)
			codec.Flags(c, &q.linked)
		})
		s.wheel.code(c)
	}
}

func (w *wheel) code(c *codec.Codec) {
	codec.Ints(c, &w.back, &w.book.place, &w.dmm.place)
	seated := slices.DeleteFunc(slices.Sorted(maps.Keys(w.brokers)), func(p Party) bool { return w.brokers[p].place == 0 })
	codec.Slice(c, &seated, func(c *codec.Codec, broker *Party) {
		codec.String(c, broker)
		codec.Int(c, &w.seatOf(FloorBroker, *broker).place)
	})
}

func (o *order) codeState(c *codec.Codec, sets *bool) {
	o.code(c)
	codec.Int(c, &o.stamp)
	codec.Ints(c, &o.open, &o.shown, &o.filled, &o.discretionSpent, &o.inFlight, &o.withheld)
	codec.Enum(c, &o.ending, lastReason)
	codec.Int(c, &o.returns)
	codec.Int(c, &o.rank)
	if codec.Flags(c, &o.blind, &o.unveiled, &o.usedCCS, sets); c.Has(codec.Closing) {
		codec.Enum(c, &o.election, elected)
	}
}

// restore puts a stored order back where it stood, and reports whether it makes sense.
func (b *Book) restore(o *order, sets bool) bool {
	shown := o.shown
	if b.checkBasics(&o.Order) != nil || b.orders.get(o.ID) != nil || o.open < 0 || o.open+o.inFlight < 1 || shown < 0 || shown > o.fullDisplay() {
		return false
	}
	o.side, o.shown = b.side(o.Side), 0
	if b.orders.add(o); o.election != notHeld {
		b.holdStop(o, o.election)
		return o.isStop() && o.inFlight == 0
	}
	if b.setRank(o, o.rank); o.open > 0 {
		b.rest(o)
	}
	if o.shown > 0 {
		lv := o.byRank.queue.level
		lv.shown += shown - o.shown
		if o.shown = shown; sets {
			lv.setter = o
		}
	}
	return true
}
