package engine

import (
	"cmp"
	"slices"
)

// A supply is running totals of one side's shares, from its best price down. It
// lets many orders learn at little cost that they cannot trade. It goes only as
// deep as it has been asked to, and must be forgotten when the side changes.
type supply struct {
	totals []total
	next   descent
	falls  map[rank]Shares // at each price, the shares of d-Quotes that have been counted at their reach
	owners map[Party]rank  // the highest price at which each has an order that a resting one could meet; nil until needed
}

// A total is what works at or above a price, were nothing held to the NBO.
type total struct {
	rank                 rank
	displayed, dark      Shares // all the shares of such orders
	atReach              Shares // of d-Quotes whose own price is lower
	minContra, maxContra Shares // no size outside these triggers any of those
	leastNeeded          Shares // by any one order
}

// most returns no fewer than the shares that a taker of this size could meet.
func (t *total) most(size Shares) Shares {
	if size < t.minContra || size > t.maxContra {
		return t.displayed + t.dark
	}
	return t.displayed + t.dark + t.atReach
}

func (y *supply) forget() {
	y.totals, y.owners = y.totals[:0], nil
	clear(y.falls)
}

// supplyWithin returns the total down to floor, or only as far as holds enough shares that a taker of this size is not too small for.
func (s *side) supplyWithin(floor rank, size, enough Shares) *total {
	y := &s.supply
	if len(y.totals) == 0 {
		y.next = descent{lit: s.displayed.best, dark: s.dark.best, reach: s.reaches.best}
		y.totals = append(y.totals, total{rank: anyPrice, minContra: everything, leastNeeded: everything})
	}
	for t := &y.totals[len(y.totals)-1]; t.displayed+t.dark < max(1, enough) || t.leastNeeded > size; t = &y.totals[len(y.totals)-1] {
		at := max(y.next.lit.rank, y.next.dark.rank, y.next.reach.rank)
		if at < floor || at == noPrice {
			break
		}
		s.sweep.book.steps += y.extend(*t, at)
	}
	i, found := slices.BinarySearchFunc(y.totals, floor, func(t total, floor rank) int { return cmp.Compare(floor, t.rank) })
	if !found {
		i--
	}
	return &y.totals[i]
}

func (y *supply) extend(t total, at rank) (steps uint64) {
	d := &y.next
	t.rank, t.atReach = at, t.atReach-y.falls[at]
	if d.lit.rank == at {
		t.displayed, t.leastNeeded, d.lit = t.displayed+d.lit.open, 0, d.lit.worse
	}
	if lv := d.dark; lv.rank == at {
		t.dark, d.dark = t.dark+lv.open, lv.worse
		for o := range lv.each {
			if steps, t.leastNeeded = steps+1, min(t.leastNeeded, o.needs()); t.leastNeeded == 0 {
				break
			}
		}
	}
	if lv := d.reach; lv.rank == at {
		if d.reach = lv.worse; y.falls == nil {
			y.falls = map[rank]Shares{}
		}
		for o := range lv.each {
			y.falls[o.rank] += o.discretionary()
			steps, t.atReach, t.leastNeeded = steps+1, t.atReach+o.discretionary(), min(t.leastNeeded, o.needs())
			t.minContra, t.maxContra = min(t.minContra, o.MinContra), max(t.maxContra, cmp.Or(o.MaxContra, everything))
		}
	}
	y.totals = append(y.totals, t)
	return steps + 1
}

// mostOnOffer is total.most to the letter, for a sweep that is about to be counted or planned. It leaves out each d-Quote that
// this size does not trigger and each order that needs more than mostNeeded, and never looks at a plain displayed order.
func (s *sweep) mostOnOffer(mostNeeded Shares) Shares {
	most := s.bids.supplyWithin(s.limit, s.size, everything).displayed
	for o := range s.bids.dark.downTo(s.limit) {
		if s.book.steps++; o.needs() <= mostNeeded {
			most += o.open
		}
	}
	for o := range s.bids.reaches.downTo(s.limit) {
		if s.book.steps++; o.rank < s.limit && o.needs() <= mostNeeded && o.triggeredBy(s.size) {
			most += o.discretionary()
		}
	}
	return most
}

// mayHoldOwn is false only if nothing at or above floor could be a self-trade that a resting order must prevent.
func (s *side) mayHoldOwn(o *order, floor rank) bool {
	if o.Owner == "" || o.SelfTrade == AllowSelfTrade && s.guarded == 0 {
		return false
	}
	y := &s.supply
	if y.owners == nil {
		y.owners = map[Party]rank{}
		for _, d := range [...]*ladder{&s.displayed, &s.dark, &s.reaches} {
			for maker := range d.downTo(-s.contra.keenest()) {
				s.sweep.book.steps++
				if best, known := y.owners[maker.Owner]; !known || maker.reach > best {
					y.owners[maker.Owner] = maker.reach
				}
			}
		}
	}
	best, known := y.owners[o.Owner]
	return known && best >= floor
}

// fallsShort reports whether an incoming order that must trade some shares or none cannot, so that it needs no plan.
func (s *sweep) fallsShort() bool {
	s.bids.supply.forget()
	most := s.bids.supplyWithin(s.bound, everything, s.minimum).most(s.size)
	for lv := s.bids.ccs.best; lv.rank >= s.bound && lv.rank != noPrice && most < s.minimum; lv = lv.worse {
		most += lv.open
	}
	return most < s.minimum
}
