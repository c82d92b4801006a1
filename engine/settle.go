package engine

import "slices"

// settle brings the book to rest after a command: reserves refill, pegs move,
// and resting orders that can now trade do so.
func (b *Book) settle(arrived *order) {
	for {
		b.refillReserves()
		b.movePegs()
		bbo := [2]rank{b.sides[0].displayed.best.rank, b.sides[1].displayed.best.rank}
		if !b.stirred && bbo == b.triedAt {
			return
		}
		b.stirred, b.triedAt = false, bbo
		if !b.strikeFirst(arrived) && !b.displayBlind() {
			return
		}
	}
}

// stir notes that o came, went or changed. Orders that could not trade are
// tried again only after a trade, a move in a quote or an LRP, or a change
// where the two sides overlap; nothing else can alter their answer.
func (b *Book) stir(o *order) {
	if o.reach >= -o.side.contra.keenest() {
		b.stirred = true
	}
}

func (b *Book) refillReserves() {
	if len(b.toRefill) == 0 {
		return
	}
	slices.SortFunc(b.toRefill, byStamp)
	for _, o := range b.toRefill {
		if o.ladder != nil && o.shown == 0 {
			b.restamp(o, o.rank)
		}
	}
	b.toRefill = b.toRefill[:0]
}

// strikeFirst lets the first d-Quote, dark order or peg that can trade do so.
func (b *Book) strikeFirst(arrived *order) bool {
	if b.phase != Open || b.sides[0].keenest() < -b.sides[1].keenest() {
		return false
	}
	b.inLine = b.inLine[:0]
	b.lineUp(&b.sides[0])
	b.lineUp(&b.sides[1])
	slices.SortFunc(b.inLine, byStamp)
	b.inLine = slices.Compact(b.inLine)
	if slices.Contains(b.inLine, arrived) && b.strike(arrived) {
		return true
	}
	return slices.ContainsFunc(b.inLine, func(o *order) bool { return o != arrived && b.strike(o) })
}

// lineUp adds the side's d-Quotes, dark orders and pegs that are priced to meet something.
func (b *Book) lineUp(s *side) {
	floor := -s.contra.keenest()
	for _, d := range [...]*ladder{&s.reaches, &s.dark} {
		for o := range d.downTo(floor) {
			b.inLine = append(b.inLine, o)
		}
	}
	for o := range s.displayed.downTo(floor) {
		if o.Kind == Pegged || o.isDQuote() {
			b.inLine = append(b.inLine, o)
		}
	}
}

// strike plays a resting order as an incoming one, first at its reach and then
// at its own price, and reports whether it traded.
func (b *Book) strike(o *order) bool {
	s := &o.side.contra.sweep
	reach := min(o.reach, -o.side.contra.bestAway())
	if shares := o.discretionary(); shares > 0 && reach > o.rank {
		s.start(taker{order: o, shares: shares, limit: -reach, minimum: o.needs(), resting: true, atReach: true})
		if o.triggeredBy(s.count(-reach, max(o.MinContra, o.MaxContra+1))) && s.tradeIfAble() {
			return true
		}
	}
	s.start(taker{order: o, shares: o.open, limit: -o.rank, minimum: o.needs(), resting: true, displayedOnly: o.Kind == PNPLight})
	return s.tradeIfAble()
}

func (s *sweep) tradeIfAble() bool {
	s.plan()
	prevents := s.stopped || len(s.ownMakers) > 0
	if planned := s.planned(); planned < s.minimum && planned > 0 || planned == 0 && !prevents {
		s.abandon()
		return false
	}
	if s.isWatched() {
		s.describe()
	}
	s.commit()
	return true
}

// displayBlind displays the oldest PNP Blind that no longer locks or crosses the NBBO.
func (b *Book) displayBlind() bool {
	for l := b.blinds.head; l != nil; l = l.next {
		if o := l.order; o.rank < -o.side.contra.national() {
			l.unlink()
			o.blind, b.stirred = false, true
			b.restamp(o, o.rank)
			return true
		}
	}
	return false
}
