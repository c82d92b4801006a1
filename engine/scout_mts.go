package engine

import (
	"slices"

	"github.com/tidwall/btree"
)

// skipShortOfMTS is the shortcut for orders that would get too few shares. They
// can be only in the tier where the taker runs out, unless an order's shares are at two prices.
func (s *sweep) skipShortOfMTS() {
	isSplit := func(in interest) bool { return in.order.MinQty > 0 && in.shares < in.order.open }
	for sc := s.newScout(); ; {
		r := s.scout(&sc)
		if r == nil || slices.ContainsFunc(s.interest[r.hidden:r.end], isSplit) {
			return
		}
		brought, hidden := s.brought(&sc, r), s.interest[r.hidden:r.end]
		shares := brought - s.dealDisplayed(r, brought)
		if shares == 0 {
			return
		}
		keep := Shares(0)
		if brought < sc.left {
			keep = sc.left // with fewer here, CCS would decide again
		}
		if s.thin(r, shares, keep); !s.pass(&sc, r) {
			return
		}
		s.deal(r.rank, HiddenTier, hidden, everything)
	}
}

// thin leaves out orders of a rung's hidden tier until the rest get what they need,
// or the rung has fewer shares than keep. No order gets less when another
// is left out, so the deal need not start again: the shares are dealt on.
func (s *sweep) thin(r *rung, shares, keep Shares) {
	tier := s.interest[r.hidden:r.end]
	if len(tier) == 0 {
		return
	}
	dealers := s.dealersFor(tier)
	winners := btree.NewBTreeGOptions(func(a, b winner) bool { return a.order.needsMoreThan(b.order) }, btree.Options{NoLocks: true})
	for r.here >= keep {
		s.hands = s.hands[:0]
		for i := range dealers {
			s.hands = append(s.hands, hand{has: dealers[i].has})
		}
		dealLots(s.hands, shares, s.book.symbol.RoundLot)
		for i := range dealers {
			s.book.steps += dealers[i].dealUpTo(s.hands[i].got, winners)
		}
		out, found := winners.PopMin()
		for found && out.won >= out.order.needs() {
			out, found = winners.PopMin()
		}
		if !found {
			break
		}
		s.setAside(out.order)
		r.here, out.from.has, out.from.got = r.here-out.shares, out.from.has-out.shares, out.from.got-out.won
		out.shares, out.won = 0, 0
	}
	for i := range tier {
		tier[i].won = 0
	}
}

// A dealer deals one participant's shares among its orders, and can go on from where it stopped.
type dealer struct {
	hand
	lot    Shares
	upTo   Shares // each order has this much by the end of the round
	hungry []*interest
	next   int
}

// A winner is an order with an MTS that has been dealt some shares.
type winner struct {
	*interest
	from *dealer
}

func (s *sweep) dealersFor(tier []interest) (dealers []dealer) {
	turns := []turn{{orders: tier}}
	if s.book.symbol.Allocation == Parity {
		turns = s.takeSeats(tier)
	}
	for _, t := range turns {
		d := dealer{lot: MaxShares, next: len(t.orders)} // by stamp, an order is filled in one turn
		if t.seat != nil && t.seat.isBroker {
			d.lot = s.book.symbol.RoundLot
		}
		for i := range t.orders {
			d.hungry, d.has = append(d.hungry, &t.orders[i]), d.has+t.orders[i].shares
		}
		dealers = append(dealers, d)
	}
	return dealers
}

func (d *dealer) dealUpTo(total Shares, winners *btree.BTreeG[winner]) (steps uint64) {
	for steps = 1; d.got < total; steps++ {
		if d.next == len(d.hungry) {
			d.hungry, d.next = slices.DeleteFunc(d.hungry, func(in *interest) bool { return in.left() == 0 }), 0
			d.upTo += max(1, (total-d.got)/Shares(len(d.hungry))/d.lot) * d.lot
		}
		in := d.hungry[d.next]
		got := min(total-d.got, min(in.shares, d.upTo)-in.won)
		if in.won == 0 && got > 0 && in.order.MinQty > 0 {
			winners.Set(winner{in, d})
		}
		if in.won, d.got = in.won+got, d.got+got; in.won == min(in.shares, d.upTo) {
			d.next++
		}
	}
	return steps
}
