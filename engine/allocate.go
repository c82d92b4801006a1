package engine

// allocate deals shares down the rungs: at each price to displayed shares, then
// to hidden shares, then to away bids.
func (s *sweep) allocate(shares Shares) {
	s.notes.wheels, s.notes.asSetter = s.notes.wheels[:0], 0
	for i := 0; i < len(s.rungs) && shares > 0; i++ {
		r := &s.rungs[i]
		shares -= s.dealDisplayed(r, shares)
		shares -= s.deal(r.rank, HiddenTier, s.interest[r.hidden:r.end], shares)
		r.routed = min(shares, r.away)
		shares -= r.routed
	}
}

func (s *sweep) dealDisplayed(r *rung, shares Shares) Shares {
	displayed := s.interest[r.displayed:r.hidden]
	priority := s.giveSetterPriority(r.rank, displayed, shares)
	return priority + s.deal(r.rank, DisplayedTier, displayed, shares-priority)
}

// deal shares out one tier and returns the shares that it took.
func (s *sweep) deal(at rank, which Tier, tier []interest, shares Shares) Shares {
	switch {
	case len(tier) == 0 || shares == 0:
		return 0
	case s.book.symbol.Allocation == PriceTime:
		return dealByStamp(tier, shares)
	default:
		return s.dealOnParity(at, which, tier, shares)
	}
}

func dealByStamp(tier []interest, shares Shares) (dealt Shares) {
	for i := 0; i < len(tier) && dealt < shares; i++ {
		won := min(shares-dealt, tier[i].left())
		tier[i].win(won)
		dealt += won
	}
	return dealt
}

// dealEqually deals a lot at a time round one floor broker's orders, starting with the oldest.
func (s *sweep) dealEqually(orders []interest, shares Shares) {
	s.hands = s.hands[:0]
	for i := range orders {
		s.hands = append(s.hands, hand{has: orders[i].left()})
	}
	dealLots(s.hands, shares, s.book.symbol.RoundLot)
	for i := range orders {
		orders[i].win(s.hands[i].got)
	}
}

// A hand is one of those among whom lots are dealt in turn.
type hand struct{ has, got Shares }

// dealLots gives each hand in turn one lot, or what room it has, until the
// shares or the room run out. Each pass deals as many whole rounds as are sure
// to complete, so the work does not grow with the number of lots.
func dealLots(hands []hand, shares, lot Shares) {
	for shares > 0 {
		var playing Shares
		for _, h := range hands {
			if h.got < h.has {
				playing++
			}
		}
		if playing == 0 {
			return
		}
		portion := max(1, shares/playing/lot) * lot
		for i := range hands {
			got := min(portion, hands[i].has-hands[i].got, shares)
			hands[i].got += got
			shares -= got
		}
	}
}

func (in *interest) left() Shares { return in.shares - in.won }

func (in *interest) win(shares Shares) {
	in.won += shares
	if in.byDiscretion {
		in.order.wonAtReach += shares
	} else {
		in.order.wonAtPrice += shares
	}
}

func (s *sweep) clearWins() {
	for i := range s.interest {
		o := s.interest[i].order
		o.wonAtPrice, o.wonAtReach = 0, 0
	}
}
