package engine

import (
	"cmp"
	"slices"
)

// An interest is the shares that one order offers in one tier at one price.
type interest struct {
	order        *order
	shares       Shares
	won          Shares
	byDiscretion bool
}

// A rung is the interest at one working price: a displayed tier, a hidden tier
// and away bids, each a range of indexes.
type rung struct {
	rank                   rank
	displayed, hidden, end int // into sweep.interest
	firstAway, endAway     int // into side.away
	here, away             Shares
	routed                 Shares
}

// A tier names which of an order's shares are meant.
type tier uint8

const (
	displayedShares tier = iota
	hiddenShares         // its reserve, or all of a dark order
	reachShares          // its discretionary shares
)

// A descent is a place on the way down a side: the next level of each ladder, and the next away bid.
type descent struct {
	lit, dark, reach *level
	away             int
}

// descend drops the interest gathered, and returns the top of the side.
func (s *sweep) descend() descent {
	s.interest, s.rungs, s.metHidden = s.interest[:0], s.rungs[:0], false
	d := descent{lit: s.bids.displayed.best, dark: s.bids.dark.best, reach: s.bids.reaches.best}
	if s.displayedOnly {
		d.reach = &s.bids.reaches.end
	}
	return d
}

// everything is more shares than any book holds.
const everything Shares = 1 << 60

// gather lists the interest from the best working price down, stopping at the
// floor or once it has found the shares wanted. At the last price it may list
// only the orders that could win some of them, so a deep queue costs nothing.
func (s *sweep) gather(floor rank, want Shares) {
	for d := s.descend(); want > 0; {
		r, ok := s.gatherRung(&d, floor, want)
		if !ok {
			return
		}
		if r.here+r.away > 0 {
			s.rungs, want = append(s.rungs, r), want-r.here-r.away
		}
	}
}

// gatherRung lists the interest at the next working price, which may be none.
func (s *sweep) gatherRung(d *descent, floor rank, want Shares) (r rung, ok bool) {
	at := max(d.lit.rank, min(max(d.dark.rank, d.reach.rank), s.nbo))
	if s.routes && d.away < len(s.bids.away) {
		at = max(at, s.bids.away[d.away].rank)
	}
	if at < floor || at == noPrice || s.metHidden {
		return r, false
	}
	r = rung{rank: at, displayed: len(s.interest), firstAway: d.away}
	if d.lit.rank == at {
		r.here = s.collectDisplayed(d.lit, want)
	}
	if r.hidden = len(s.interest); r.here < want {
		r.here += s.collectHidden(d, at, want-r.here)
	}
	for ; s.routes && d.away < len(s.bids.away) && s.bids.away[d.away].rank == at; d.away++ {
		r.away += s.bids.away[d.away].shares
	}
	if d.lit.rank == at {
		d.lit = d.lit.worse
	}
	r.end, r.endAway = len(s.interest), d.away
	return r, true
}

// collectHidden lists the undisplayed tier of a working price.
func (s *sweep) collectHidden(d *descent, at rank, want Shares) (total Shares) {
	first := len(s.interest)
	if d.lit.rank == at {
		total = s.collect(d.lit, hiddenShares, want)
	}
	for ; min(d.dark.rank, s.nbo) == at; d.dark = d.dark.worse {
		total += s.collect(d.dark, hiddenShares, want)
	}
	for ; min(d.reach.rank, s.nbo) == at; d.reach = d.reach.worse {
		total += s.collect(d.reach, reachShares, want)
	}
	if s.displayedOnly && total > 0 {
		s.interest, s.metHidden = s.interest[:first], true
		return 0
	}
	s.sortTier(s.interest[first:])
	return total
}

// count returns the shares that work at or above floor, or some number that is
// at least enough. It leaves no interest gathered.
func (s *sweep) count(floor rank, enough Shares) (shares Shares) {
	s.gather(floor, enough)
	for i := range s.rungs {
		shares += s.rungs[i].here
	}
	if s.metHidden {
		shares++
	}
	s.interest, s.rungs, s.metHidden = s.interest[:0], s.rungs[:0], false
	return shares
}

// collectDisplayed is collect, but never stops short of the setter.
func (s *sweep) collectDisplayed(lv *level, want Shares) Shares {
	first := len(s.interest)
	total := s.collect(lv, displayedShares, want)
	if o := lv.setter; o != nil && o.byRank.prev != nil && indexOf(s.interest[first:], o) < 0 {
		if shares := s.offered(o, displayedShares); shares > 0 {
			s.interest = append(s.interest, interest{order: o, shares: shares})
			total += shares
		}
	}
	if lv.queues.next != nil {
		// The order of a level's queues is an accident of history, which a
		// restored book does not share, so it must not show in the events.
		s.sortTier(s.interest[first:])
	}
	return total
}

func indexOf(tier []interest, o *order) int {
	return slices.IndexFunc(tier, func(in interest) bool { return in.order == o })
}

// collect lists one tier of a level and returns the shares listed.
func (s *sweep) collect(lv *level, t tier, want Shares) (total Shares) {
	for q := lv.queues; q != nil; q = q.next {
		// A floor broker's orders get a lot at a time, so more of them can win.
		perOrder := MaxShares
		if q.seat != nil && q.seat.isBroker {
			perOrder = s.book.symbol.RoundLot
		}
		// Going past want, not just up to it, tells the wheel whether the
		// participant's last turn was cut short.
		for l, covered := q.head, Shares(0); l != nil && covered <= want; l = l.next {
			s.book.steps++
			if shares := s.offered(l.order, t); shares > 0 {
				s.interest = append(s.interest, interest{order: l.order, shares: shares, byDiscretion: t == reachShares})
				covered += min(shares, perOrder)
				total += shares
			}
		}
	}
	return total
}

// offered returns the shares that o offers to this taker in a tier.
func (s *sweep) offered(o *order, t tier) Shares {
	if o.leftOut {
		return 0
	}
	var atReach Shares
	if o.byReach.queue != nil && !s.displayedOnly && s.reachOf(o) > s.workingPrice(o) && o.triggeredBy(s.size) {
		atReach = o.discretionary()
	}
	return o.sharesIn(t, o.shown, atReach)
}

// sharesIn splits o into tiers. The shares at its reach come out of its reserve first.
func (o *order) sharesIn(t tier, shown, atReach Shares) Shares {
	atPrice := o.open - atReach
	switch t {
	case displayedShares:
		return min(shown, atPrice)
	case hiddenShares:
		return max(0, atPrice-shown)
	default:
		return atReach
	}
}

// workingPrice returns the price of o's shares that use no discretion.
func (s *sweep) workingPrice(o *order) rank {
	if o.ladder == &s.bids.dark {
		return min(o.rank, s.nbo)
	}
	return o.rank
}

func (s *sweep) reachOf(o *order) rank { return min(o.reach, s.nbo) }

// sortTier orders a tier as allocate expects it: by stamp, and on parity with
// each participant's orders together.
func (s *sweep) sortTier(tier []interest) {
	if len(tier) < 2 {
		return
	}
	parity := s.book.symbol.Allocation == Parity
	slices.SortFunc(tier, func(a, b interest) int {
		if parity && a.order.seat != b.order.seat {
			return cmp.Compare(a.order.seat.place, b.order.seat.place)
		}
		return byStamp(a.order, b.order)
	})
}
