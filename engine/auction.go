package engine

import (
	"cmp"
	"slices"
)

// A call is a kind of auction, named by the time in force of the orders that
// may be entered for it alone.
type call TimeInForce

const (
	reopeningCall = call(Day)
	openingCall   = call(AtOpen)
	closingCall   = call(AtClose)
)

// Indication is what an auction would do if it were held now.
type Indication struct {
	Price     Price // zero if nothing would trade
	Paired    Shares
	Imbalance Shares // left unfilled at Price: buys if above zero, sells if below
}

// Indication describes the next auction: the close while trading is automatic,
// and otherwise the one that will start trading.
func (b *Book) Indication() Indication { return b.indicate(b.nextCall()) }

func (b *Book) indicate(c call) Indication {
	held, keenest := b.heldFor(c)
	return b.uncrossingPrice(b.sides[0].sumForAuction(c, held[0], -keenest[1]), b.sides[1].sumForAuction(c, held[1], -keenest[0]))
}

// sumForAuction gives the shares of the rungs that gatherForAuction would, without a visit to each order.
func (s *side) sumForAuction(c call, held []*order, floor rank) (rungs []rung) {
	b, shares := s.sweep.book, map[rank]Shares{}
	for _, d := range [...]*ladder{&s.displayed, &s.dark} {
		for lv := d.best; lv.rank >= floor && lv.rank != noPrice; lv = lv.worse {
			b.steps++
			shares[lv.rank] += lv.open
		}
	}
	for l := b.pegs.head; l != nil; l = l.next {
		if o := l.order; o.side == s && o.ladder != nil {
			shares[o.rank] -= o.open
		}
	}
	stretch := func(o *order) {
		if b.steps++; o.Kind != Pegged && o.isDQuote() && call(o.TimeInForce) == c {
			shares[o.rank] -= o.discretionary()
			shares[o.reach] += o.discretionary()
		}
	}
	for _, o := range held {
		shares[o.rank] += o.open
		stretch(o)
	}
	for o := range s.reaches.downTo(floor) {
		stretch(o)
	}
	for at, here := range shares {
		if here > 0 && at >= floor {
			rungs = append(rungs, rung{rank: at, here: here})
		}
	}
	slices.SortFunc(rungs, func(a, b rung) int { return cmp.Compare(b.rank, a.rank) })
	return rungs
}

// auction trades everything that can trade at one price.
func (b *Book) auction(c call) {
	if in := b.callAuction(c); in.Paired > 0 {
		bids, offers := &b.side(Buy).sweep, &b.side(Sell).sweep
		for _, s := range [...]*sweep{bids, offers} {
			s.allocate(in.Paired)
			if s.listFills(); s.isWatched() {
				s.describeAuction(in)
			}
			s.bids.wheel.keepTurns()
			s.clearWins()
		}
		b.pairOff(bids.fills, offers.fills, in.Price)
	}
	for l := b.held.head; l != nil; {
		o := l.order
		if l = l.next; o.isForAuction() && call(o.TimeInForce) == c {
			b.cancel(o, AuctionOver)
		}
	}
	b.takeLastSale()
}

func (b *Book) pairOff(buys, sells []fill, price Price) {
	for len(buys) > 0 {
		buy, sell := buys[0], sells[0]
		shares := min(buy.shares, sell.shares)
		buy.shares, sell.shares = shares, shares
		b.trade(buy.maker, sell.maker, price, shares, InAuction, InAuction)
		b.executeMaker(&buy)
		b.executeMaker(&sell)
		if buys[0].shares -= shares; buys[0].shares == 0 {
			buys = buys[1:]
		}
		if sells[0].shares -= shares; sells[0].shares == 0 {
			sells = sells[1:]
		}
	}
}

// heldFor returns each side's orders that wait for an auction, and the highest price of any that takes part.
func (b *Book) heldFor(c call) (held [2][]*order, keenest [2]rank) {
	keenest = [2]rank{b.sides[0].keenest(), b.sides[1].keenest()}
	for l := b.held.head; l != nil; l = l.next {
		if o, i := l.order, l.order.Side-Buy; !o.isForAuction() || call(o.TimeInForce) == c {
			held[i], keenest[i] = append(held[i], o), max(keenest[i], o.reach)
		}
	}
	return held, keenest
}

// callAuction gathers each side's interest into its sweep and finds the price.
func (b *Book) callAuction(c call) Indication {
	held, keenest := b.heldFor(c)
	for i := range b.sides {
		b.sides[i].sweep.gatherForAuction(c, held[i], -keenest[1-i])
	}
	return b.uncrossingPrice(b.side(Buy).sweep.rungs, b.side(Sell).sweep.rungs)
}

// gatherForAuction lists all the interest at or above floor that takes part in an auction.
func (s *sweep) gatherForAuction(c call, held []*order, floor rank) {
	orders := held
	for _, d := range [...]*ladder{&s.bids.displayed, &s.bids.dark, &s.bids.reaches} {
		orders = slices.AppendSeq(orders, d.downTo(floor))
	}
	slices.SortFunc(orders, byStamp)
	s.book.steps += uint64(len(orders))

	type tiers struct{ displayed, hidden []interest }
	byPrice := map[rank]tiers{}
	add := func(o *order, at rank, t tier, shares Shares) {
		if shares == 0 || at < floor {
			return
		}
		here, in := byPrice[at], interest{order: o, shares: shares, byDiscretion: t == reachShares}
		if t == displayedShares {
			here.displayed = append(here.displayed, in)
		} else {
			here.hidden = append(here.hidden, in)
		}
		byPrice[at] = here
	}
	for _, o := range slices.Compact(orders) {
		if o.isPeg() {
			continue
		}
		shown, atReach := o.shown, Shares(0)
		if o.ladder == nil {
			shown = o.fullDisplay()
		}
		if call(o.TimeInForce) == c {
			atReach = o.discretionary()
		}
		add(o, o.rank, displayedShares, o.sharesIn(displayedShares, shown, atReach))
		add(o, o.rank, hiddenShares, o.sharesIn(hiddenShares, shown, atReach))
		add(o, o.reach, reachShares, atReach)
	}

	s.interest, s.rungs = s.interest[:0], s.rungs[:0]
	for at := range byPrice {
		s.rungs = append(s.rungs, rung{rank: at})
	}
	slices.SortFunc(s.rungs, func(a, b rung) int { return cmp.Compare(b.rank, a.rank) })
	for i := range s.rungs {
		r := &s.rungs[i]
		here := byPrice[r.rank]
		s.sortTier(here.displayed)
		s.sortTier(here.hidden)
		r.displayed = len(s.interest)
		r.hidden = r.displayed + len(here.displayed)
		s.interest = append(append(s.interest, here.displayed...), here.hidden...)
		r.end = len(s.interest)
		for _, in := range s.interest[r.displayed:] {
			r.here += in.shares
		}
	}
}

// uncrossingPrice picks the price that trades the most shares, then leaves the
// least imbalance, then lies nearest to the reference price.
func (b *Book) uncrossingPrice(bids, offers []rung) (best Indication) {
	// Supply and demand change only at a limit, so the best price is a limit,
	// a tick to either side of one, or the reference price. Any of those may lie between ticks.
	var prices []Price
	var demand, supply Shares
	for _, r := range slices.Concat(bids, offers) {
		if r.rank != anyPrice {
			at := rank(r.rank.price())
			prices = append(prices, b.symbol.tickAtOrBelow(at).price(), b.symbol.tickAbove(at).price(), b.symbol.tickAbove(-at).price())
		}
	}
	reference := cmp.Or(b.reference, b.lastSale, b.middleOf(bids, offers))
	prices = append(prices, b.symbol.tickAtOrBelow(rank(reference)).price(), b.symbol.tickAtOrBelow(-rank(reference)).price())
	slices.Sort(prices)

	for _, r := range bids {
		demand += r.here
	}
	for _, p := range prices {
		for n := len(bids) - 1; n >= 0 && bids[n].rank < Buy.rank(p); n-- {
			demand, bids = demand-bids[n].here, bids[:n]
		}
		for ; len(offers) > 0 && offers[0].rank >= Sell.rank(p); offers = offers[1:] {
			supply += offers[0].here
		}
		in := Indication{Price: p, Paired: min(demand, supply), Imbalance: demand - supply}
		if p > 0 && in.Paired > 0 && cmp.Or(
			cmp.Compare(best.Paired, in.Paired),
			cmp.Compare(abs(in.Imbalance), abs(best.Imbalance)),
			cmp.Compare(abs(p-reference), abs(best.Price-reference)),
		) < 0 {
			best = in
		}
	}
	return best
}

// middleOf stands in for the reference price of a symbol that has never had
// one. It is the tick at or below the middle of the limits that cross.
func (b *Book) middleOf(bids, offers []rung) Price {
	var low, high Price
	for _, pair := range [...][2][]rung{{bids, offers}, {offers, bids}} {
		// A rung may have been gathered only for a peg or a reach that takes no part.
		own, contra := pair[0], pair[1]
		for _, r := range own {
			if p := r.rank.price(); r.rank != anyPrice && len(contra) > 0 && r.rank >= -contra[0].rank {
				low, high = min(cmp.Or(low, p), p), max(high, p)
			}
		}
	}
	return b.symbol.tickAtOrBelow(rank(low+high) / 2).price()
}

func abs[T ~int64](v T) T { return max(v, -v) }
