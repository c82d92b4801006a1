package engine

import (
	"cmp"
	"slices"
)

// A line is the resting orders that may be able to trade, by stamp. Trades only
// take shares away, so it holds good while a book settles, until a peg moves or an order comes to need fewer shares.
type line struct {
	places  []place
	first   int // those before it have gone
	isStale bool
	failed  map[attempt]bool // since the last trade
}

// A place is void once its order has a new stamp, or has left the book.
type place struct {
	stamp stamp
	order *order
}

func (p place) isVoid() bool { return p.order.stamp != p.stamp || !p.order.strikes() }

func byPlace(a, b place) int { return cmp.Compare(a.stamp, b.stamp) }

// An attempt is all that decides whether a strike trades, when no self-trade is in question.
type attempt struct {
	side            Side
	limit           rank
	shares, minimum Shares
}

func (l *line) noteFailure(a attempt) {
	if l.failed == nil {
		l.failed = map[attempt]bool{}
	}
	l.failed[a] = true
}

// strikes reports whether o is a resting d-Quote, dark order or peg.
func (o *order) strikes() bool {
	return o.ladder == &o.side.dark || o.ladder == &o.side.displayed && (o.Kind == Pegged || o.isDQuote())
}

// strikeFirst lets the first d-Quote, dark order or peg that can trade do so.
func (b *Book) strikeFirst(arrived *order) bool {
	if b.phase != Open || b.sides[0].keenest() < -b.sides[1].keenest() {
		return false
	}
	l := &b.line
	clear(l.failed)
	b.sides[0].supply.forget()
	b.sides[1].supply.forget()
	if arrived != nil && arrived.strikes() && b.strike(arrived) {
		return true
	}
	if l.isStale {
		b.lineUp()
	}
	for i := l.first; i < len(l.places); i++ {
		b.steps++
		switch p := l.places[i]; {
		case p.isVoid() || !b.mayStrike(p.order):
			copy(l.places[l.first+1:], l.places[l.first:i]) // those before it that stay
			l.first++
		case p.order != arrived && b.strike(p.order):
			return true
		}
	}
	return false
}

// lineUp finds the d-Quotes, dark orders and pegs that are priced to meet enough.
func (b *Book) lineUp() {
	l := &b.line
	l.places, l.first, l.isStale = l.places[:0], 0, false
	consider := func(o *order) {
		if b.steps++; o.reach >= -o.side.contra.keenest() && o.strikes() && b.mayStrike(o) {
			l.places = append(l.places, place{o.stamp, o})
		}
	}
	pegsMeet := false
	for i := range b.sides {
		s := &b.sides[i]
		floor := -s.contra.keenest()
		pegsMeet = pegsMeet || s.anchor >= floor
		for _, d := range [...]*ladder{&s.reaches, &s.dark} {
			for o := range d.downTo(floor) {
				consider(o)
			}
		}
	}
	for k := b.pegs.head; k != nil && pegsMeet; k = k.next {
		consider(k.order)
	}
	for k := b.spent.head; k != nil; k = k.next {
		consider(k.order)
	}
	slices.SortFunc(l.places, byPlace)
	l.places = slices.Compact(l.places)
}

// noteTraded is for a resting order that needed this many shares before it traded.
func (b *Book) noteTraded(o *order, needed Shares) {
	if o.open > 0 {
		b.line.isStale = b.line.isStale || o.needs() < needed
		b.wake(o)
	}
}

// wake gives a place in line to an order whose size or stamp has changed.
func (b *Book) wake(o *order) {
	l := &b.line
	if l.isStale || !o.strikes() {
		return
	}
	if i, found := slices.BinarySearchFunc(l.places[l.first:], place{stamp: o.stamp}, byPlace); !found {
		l.places = slices.Insert(l.places, l.first+i, place{o.stamp, o})
	}
}

// strikeReach returns how far o may go by discretion, if that is beyond its price.
func (o *order) strikeReach() (rank, bool) {
	reach := min(o.reach, -o.side.contra.bestAway())
	return reach, reach > o.rank && o.discretionary() > 0
}

// mayStrike is false only of an order that cannot trade, now or after other orders have.
func (b *Book) mayStrike(o *order) bool {
	if reach, has := o.strikeReach(); has && b.mayTake(o, reach, o.discretionary(), o.MinContra) {
		return true
	}
	return b.mayTake(o, o.rank, o.open, 0)
}

func (b *Book) mayTake(o *order, limit rank, shares, minContra Shares) bool {
	contra := o.side.contra
	if -limit > contra.keenest() {
		return false
	}
	within := contra.supplyWithin(-limit, shares, max(minContra, o.needs()))
	most := within.most(shares)
	return most >= max(1, minContra) && within.leastNeeded <= shares && (most >= o.needs() || contra.mayHoldOwn(o, -limit))
}

// strike plays a resting order as an incoming one, first at its reach and then
// at its own price, and reports whether it traded.
func (b *Book) strike(o *order) bool {
	s := &o.side.contra.sweep
	if reach, has := o.strikeReach(); has && b.mayTake(o, reach, o.discretionary(), o.MinContra) {
		s.start(taker{order: o, shares: o.discretionary(), limit: -reach, minimum: o.needs(), resting: true, atReach: true})
		if s.isTriggered() && s.tradeIfAble() {
			return true
		}
	}
	if !b.mayTake(o, o.rank, o.open, 0) {
		return false
	}
	s.start(taker{order: o, shares: o.open, limit: -o.rank, minimum: o.needs(), resting: true, displayedOnly: o.Kind == PNPLight})
	return s.tradeIfAble()
}

// isTriggered reports whether the shares within a striking d-Quote's reach meet its contra sizes.
func (s *sweep) isTriggered() bool {
	o := s.order
	enough := max(o.MinContra, o.MaxContra+1)
	within := s.bids.supplyWithin(s.limit, s.size, enough)
	least := within.displayed
	if s.nbo >= s.limit {
		least += within.dark
	}
	switch {
	case o.MaxContra > 0 && least > o.MaxContra:
		return false
	case least >= o.MinContra && (o.MaxContra == 0 || within.most(s.size) <= o.MaxContra):
		return true
	case least < o.MinContra && s.mostOnOffer(everything) < o.MinContra:
		return false
	}
	return o.triggeredBy(s.count(s.limit, enough))
}

func (s *sweep) tradeIfAble() bool {
	l, this := &s.book.line, attempt{s.bids.Side, s.limit, s.shares, s.minimum}
	isTypical := func() bool { return !s.displayedOnly && !s.bids.mayHoldOwn(s.order, s.limit) }
	if l.failed[this] && isTypical() {
		return false
	}
	if s.minimum > 0 && s.bids.supplyWithin(s.limit, s.size, s.minimum).displayed < s.minimum && isTypical() && s.mostOnOffer(s.shares) < s.minimum {
		l.noteFailure(this)
		return false
	}
	s.plan()
	prevents := s.stopped || len(s.ownMakers) > 0
	if planned := s.planned(); planned < s.minimum && planned > 0 || planned == 0 && !prevents {
		if s.abandon(); isTypical() {
			l.noteFailure(this)
		}
		return false
	}
	if s.isWatched() {
		s.describe()
	}
	needed := s.order.needs()
	s.commit()
	s.book.noteTraded(s.order, needed)
	return true
}
