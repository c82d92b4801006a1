package engine

import (
	"cmp"
	"slices"
)

// discretionary returns the shares of o that may use discretion.
func (o *order) discretionary() Shares {
	switch {
	case !o.isDQuote():
		return 0
	case o.DiscretionQty == 0:
		return o.open
	default:
		return max(0, min(o.open, o.DiscretionQty-o.discretionSpent))
	}
}

// triggeredBy reports whether a contra size is within o's minimum and maximum.
func (o *order) triggeredBy(contra Shares) bool {
	return contra >= o.MinContra && (o.MaxContra == 0 || contra <= o.MaxContra)
}

// priceDiscretion moves each discretionary fill from the reach at which it was
// allocated to the price at which it trades.
func (s *sweep) priceDiscretion() {
	if s.bids.reaches.best.rank < s.bound {
		return
	}
	bid := s.bids.bestQuoted()
	if s.book.before(correctedRules) { // it was measured from the national best bid
		bid = s.bids.national()
	}
	floor := max(s.bound, bid, s.awayBidLeft())

	clear(s.toBeat)
	for i := range s.fills {
		if f := &s.fills[i]; f.liquidity == ByDiscretion && f.price > bid {
			f.price = min(f.price, max(floor, s.workingPrice(f.maker), s.priceToBeatRivals(f.maker, floor)))
		}
	}
	s.shareWithinBrokers()
}

// awayBidLeft returns the best away bid that the sweep leaves with shares, and so must not trade through.
func (s *sweep) awayBidLeft() rank {
	if s.ignoresAway {
		return noPrice
	}
	var routed Shares
	for i := range s.rungs {
		routed += s.rungs[i].routed
	}
	for _, q := range s.bids.away {
		if routed < q.shares {
			return q.rank
		}
		routed -= q.shares
	}
	return noPrice
}

// rivals are the best orders, one from each ladder, that a sweep leaves with shares, and the price that beats them.
type rivals struct {
	orders [3]*order
	price  rank
}

// priceToBeatRivals returns the least that the winner must pay because of the
// other orders, at or above floor, that the sweep leaves with shares. It is the same for all
// of one broker's d-Quotes without an MTS, and for all with one that are not rivals themselves.
func (s *sweep) priceToBeatRivals(winner *order, floor rank) rank {
	broker := winner.seat
	if winner.hasMTS() {
		broker = nil
	}
	r, known := s.toBeat[broker]
	if !known {
		r = s.findRivals(broker, nil, floor)
		s.toBeat[broker] = r
	}
	if broker == nil && slices.Contains(r.orders[:], winner) {
		r = s.findRivals(nil, winner, floor)
	}
	return r.price
}

// findRivals overlooks one order, or counts one broker's d-Quotes only at their own prices.
func (s *sweep) findRivals(broker *seat, but *order, floor rank) rivals {
	isOwn := func(o *order) bool { return broker != nil && o.seat == broker && o.isDQuote() }
	r := rivals{price: noPrice}

	// Each ladder runs from best to worst, so the first true rival ends its search.
	for i, d := range [...]*ladder{&s.bids.displayed, &s.bids.dark} {
		for o := range d.downTo(floor) {
			at := s.workingPrice(o)
			if s.book.steps++; o == but || o.leftOut || at < floor {
				continue
			}
			if isOwn(o) {
				if o.wonAtPrice+o.wonAtReach < o.open {
					r.price = max(r.price, at)
				}
			} else if o.wonAtPrice < o.open-s.offered(o, reachShares) {
				r.orders[i], r.price = o, max(r.price, s.book.symbol.tickAbove(at))
				break
			}
		}
	}
	for o := range s.bids.reaches.downTo(floor) {
		s.book.steps++
		if at := s.reachOf(o); o != but && !isOwn(o) && at >= floor && o.wonAtReach < s.offered(o, reachShares) {
			r.orders[2], r.price = o, max(r.price, s.book.symbol.tickAbove(at))
			break
		}
	}
	return r
}

// shareWithinBrokers deals again what each broker's d-Quotes without an MTS
// won by discretion, so that they do not compete with each other.
func (s *sweep) shareWithinBrokers() {
	s.wins = s.wins[:0]
	s.fills = slices.DeleteFunc(s.fills, func(f fill) bool {
		shared := f.liquidity == ByDiscretion && !f.maker.hasMTS()
		if shared {
			s.wins = append(s.wins, f)
		}
		return shared
	})
	slices.SortFunc(s.wins, func(a, b fill) int {
		return cmp.Or(cmp.Compare(a.maker.seat.place, b.maker.seat.place), cmp.Compare(b.price, a.price))
	})
	for wins := s.wins; len(wins) > 0; {
		n := 1
		for n < len(wins) && wins[n].maker.seat == wins[0].maker.seat {
			n++
		}
		s.shareWithinBroker(wins[:n])
		wins = wins[n:]
	}
}

// shareWithinBroker deals one broker's wins, which come highest price first.
func (s *sweep) shareWithinBroker(wins []fill) {
	s.findCandidates(wins)
	s.playing = s.playing[:0]
	for next := 0; len(wins) > 0; {
		price, shares := wins[0].price, Shares(0)
		for ; len(wins) > 0 && wins[0].price == price; wins = wins[1:] {
			shares += wins[0].shares
		}
		for ; next < len(s.candidates) && s.reachOf(s.candidates[next].order) >= price; next++ {
			s.playing = append(s.playing, &s.candidates[next])
		}
		slices.SortFunc(s.playing, func(a, b *interest) int { return byStamp(a.order, b.order) })
		s.hands = s.hands[:0]
		for _, c := range s.playing {
			s.hands = append(s.hands, hand{has: c.left()})
		}
		dealLots(s.hands, shares, s.book.symbol.RoundLot)
		for i, c := range s.playing {
			if got := s.hands[i].got; got > 0 {
				c.won += got
				s.fills = append(s.fills, fill{maker: c.order, price: price, shares: got, liquidity: ByDiscretion})
			}
		}
		s.book.steps += uint64(len(s.playing))
		s.playing = slices.DeleteFunc(s.playing, func(c *interest) bool { return c.left() == 0 })
	}
}

// findCandidates lists, highest reach first, the broker's d-Quotes that may share its wins.
func (s *sweep) findCandidates(wins []fill) {
	broker, lowest := wins[0].maker.seat, wins[len(wins)-1].price
	var total Shares
	for i := range wins {
		total += wins[i].shares
	}
	s.candidates = s.candidates[:0]
	for lv := s.bids.reaches.best; lv.rank >= lowest; lv = lv.worse {
		for q := lv.queues; q != nil; q = q.next {
			for l, covered := q.head, Shares(0); q.seat == broker && l != nil && covered < total; l = l.next {
				if shares := s.offered(l.order, reachShares); shares > 0 && !l.order.hasMTS() {
					s.candidates = append(s.candidates, interest{order: l.order, shares: shares})
					covered += min(shares, s.book.symbol.RoundLot)
				}
			}
		}
	}
}
