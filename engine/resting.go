package engine

import "cmp"

// A stamp is an order's or a quote's place in time.
type stamp uint64

// An order is an Order that the book has accepted, and what has become of it.
type order struct {
	stamp stamp
	open  Shares // shares that may trade here
	shown Shares // the part of open that is displayed; the rest is reserve
	rank  rank   // its limit; for a peg its current price, or noPrice while it is parked
	reach rank   // a d-Quote's price plus its discretion, held to its peg limit

	side   *side
	seat   *seat   // set while it counts toward its participant's place on the wheel
	ladder *ladder // the ladder that byRank is in; nil if it is parked, held or not resting
	byRank link

	// Scratch for the sweep being planned; zero between sweeps.
	wonAtPrice, wonAtReach Shares
	leftOut                bool

	blind    bool // a PNP Blind that has not been displayed
	unveiled bool // one that has, and so never goes blind again
	usedCCS  bool
	election election

	filled          Shares
	discretionSpent Shares

	inFlight Shares
	withheld Shares // cancelled, for the reason in ending, once nothing is in flight
	ending   Reason
	returns  uint8

	Order

	byReach link // in side.reaches
	onList  link // in one of the book's lists
}

func byStamp(a, b *order) int { return cmp.Compare(a.stamp, b.stamp) }

func (b *Book) nextStamp() stamp {
	b.stamps++
	return b.stamps
}

// setRank gives o a price, and the reach that follows from it.
func (b *Book) setRank(o *order, r rank) {
	o.rank, o.reach = r, r
	if !o.isDQuote() || r == noPrice {
		return
	}
	o.reach += rank(o.Discretion)
	if o.Kind == Pegged {
		// A peg that drifts into a range of coarser ticks, or toward zero, must
		// still trade at a valid price.
		if o.Side == Sell {
			o.reach = min(o.reach, -1)
		}
		o.reach = b.symbol.tickAtOrBelow(min(o.reach, o.Side.rankOr(o.Price, anyPrice)))
	}
}

// rest puts o on the book.
func (b *Book) rest(o *order) {
	if !o.isCCS() && o.Kind != Tracking {
		o.side.wheel.join(o)
	}
	switch {
	case o.isForAuction() || o.rank == anyPrice:
		b.held.insert(&o.onList, o)
		return
	case o.isPeg():
		b.pegs.insert(&o.onList, o)
	case o.blind:
		b.blinds.insert(&o.onList, o)
	case o.isDQuote() && o.discretionary() == 0:
		b.spent.insert(&o.onList, o)
	}
	if o.rank != noPrice {
		o.shown = o.fullDisplay()
		b.post(o)
	}
}

// lift takes o off the book, if it is on it.
func (b *Book) lift(o *order) {
	if o.election != notHeld {
		b.releaseStop(o)
	}
	b.unpost(o)
	if o.onList.queue != nil {
		o.onList.unlink()
	}
	if o.seat != nil {
		o.side.wheel.leave(o)
	}
}

// fullDisplay returns the shares that o shows when it is posted or refilled.
func (o *order) fullDisplay() Shares {
	switch {
	case o.isDark() || o.blind || o.isCCS() || o.Kind == Tracking:
		return 0
	case o.MaxFloor > 0:
		return min(o.MaxFloor, o.open)
	default:
		return o.open
	}
}

// post enters o in the ladders at its price.
func (b *Book) post(o *order) {
	s := o.side
	switch {
	case o.shown > 0:
		o.ladder = &s.displayed
	case o.isCCS():
		o.ladder = &s.ccs
	case o.Kind == Tracking:
		o.ladder = &s.tracking
	default:
		o.ladder = &s.dark
	}
	o.unveiled = o.unveiled || !o.blind
	whose := o.seat
	if b.symbol.Allocation == PriceTime {
		whose = nil
	}
	lv := o.ladder.add(&o.byRank, o, o.rank, whose)
	s.show(lv, o.shown)
	if lv.open += o.open; o.Kind == Pegged {
		lv.pegs++
	}
	if o.SelfTrade != AllowSelfTrade {
		s.guarded++
	}
	if o.reach > o.rank && o.discretionary() > 0 {
		s.reaches.add(&o.byReach, o, o.reach, o.seat)
	}
	b.stir(o)
}

func (b *Book) unpost(o *order) {
	if o.ladder == nil {
		return
	}
	b.stir(o)
	lv := o.byRank.queue.level
	o.side.show(lv, -o.shown)
	if lv.open -= o.open; o.Kind == Pegged {
		lv.pegs--
	}
	if o.SelfTrade != AllowSelfTrade {
		o.side.guarded--
	}
	if lv.setter == o {
		lv.setter = nil
	}
	o.ladder.remove(&o.byRank)
	o.ladder, o.shown = nil, 0
	if o.byReach.queue != nil {
		o.side.reaches.remove(&o.byReach)
	}
}

// restamp sends o to the back of the line at price r, with its display refilled.
func (b *Book) restamp(o *order, r rank) {
	b.unpost(o)
	o.stamp = b.nextStamp()
	if list := o.onList.queue; list != nil {
		o.onList.unlink()
		list.insert(&o.onList, o)
	}
	b.setRank(o, r)
	o.shown = o.fullDisplay()
	b.post(o)
	b.wake(o)
}

// spending says which of an order's shares go first.
type spending bool

const (
	displayedFirst spending = false
	reserveFirst   spending = true
)

// reduce takes shares out of o where it stands.
func (b *Book) reduce(o *order, shares Shares, first spending) {
	if o.open -= shares; o.ladder != nil {
		o.byRank.queue.level.open -= shares
	}
	if o.shown == 0 {
		return
	}
	spent := min(shares, o.shown)
	if first == reserveFirst {
		spent = max(0, o.shown-o.open)
	}
	o.shown -= spent
	o.side.show(o.byRank.queue.level, -spent)
	if o.shown == 0 && o.open > 0 {
		b.toRefill = append(b.toRefill, o)
	}
}

// execute books a fill to o.
func (b *Book) execute(o *order, shares Shares, first spending, byDiscretion bool) {
	b.reduce(o, shares, first)
	o.filled += shares
	if byDiscretion {
		o.discretionSpent += shares
		if o.byReach.queue != nil && o.discretionary() == 0 {
			o.side.reaches.remove(&o.byReach)
			if o.Kind != Pegged && o.open > 0 {
				b.spent.insert(&o.onList, o)
			}
		}
	}
	if o.open == 0 {
		b.retire(o)
	}
}

func (b *Book) cancel(o *order, why Reason) {
	if !o.isWithdrawn() {
		o.ending = why
	}
	b.lift(o)
	o.withheld, o.open = o.withheld+o.open, 0
	b.retire(o)
}

// retire takes an order with no shares here off the book, and forgets it unless
// some are in flight. Its memory is reused only once the command is over, since
// the command's work lists may still point to it.
func (b *Book) retire(o *order) {
	if b.lift(o); o.inFlight > 0 {
		return
	}
	if o.withheld > 0 {
		b.events = append(b.events, Event{Kind: Cancelled, Order: o.ID, Shares: o.withheld, Reason: o.ending})
	}
	b.orders.remove(o.ID)
	b.finished = append(b.finished, o)
}
