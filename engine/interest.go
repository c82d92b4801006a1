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

// gather lists the interest from the best working price down, stopping at the
// floor or once it has found the shares wanted. At the last price it may list
// only the orders that could win some of them, so a deep queue costs nothing.
func (s *sweep) gather(floor rank, want Shares) {
	s.interest, s.rungs, s.metHidden = s.interest[:0], s.rungs[:0], false
	lit, dark, reach, away := s.bids.displayed.best, s.bids.dark.best, s.bids.reaches.best, 0
	if s.displayedOnly {
		reach = &s.bids.reaches.end
	}
	for want > 0 && !s.metHidden {
		at := max(lit.rank, min(max(dark.rank, reach.rank), s.nbo))
		if s.routes && away < len(s.bids.away) {
			at = max(at, s.bids.away[away].rank)
		}
		if at < floor || at == noPrice {
			return
		}
		r := rung{rank: at, displayed: len(s.interest), firstAway: away}
		if lit.rank == at {
			r.here = s.collectDisplayed(lit, want)
		}
		r.hidden = len(s.interest)
		if left := want - r.here; left > 0 {
			var hidden Shares
			if lit.rank == at {
				hidden = s.collect(lit, hiddenShares, left)
			}
			for ; min(dark.rank, s.nbo) == at; dark = dark.worse {
				hidden += s.collect(dark, hiddenShares, left)
			}
			for ; min(reach.rank, s.nbo) == at; reach = reach.worse {
				hidden += s.collect(reach, reachShares, left)
			}
			if s.displayedOnly && hidden > 0 {
				s.interest, s.metHidden, hidden = s.interest[:r.hidden], true, 0
			}
			r.here += hidden
			s.sortTier(s.interest[r.hidden:])
		}
		for ; s.routes && away < len(s.bids.away) && s.bids.away[away].rank == at; away++ {
			r.away += s.bids.away[away].shares
		}
		if lit.rank == at {
			lit = lit.worse
		}
		if r.here+r.away > 0 {
			r.end, r.endAway = len(s.interest), away
			s.rungs = append(s.rungs, r)
			want -= r.here + r.away
		}
	}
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
