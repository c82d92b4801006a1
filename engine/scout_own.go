package engine

import "slices"

// skipOwnOrders is the shortcut for resting orders that the taker cancels and carries on past.
func (s *sweep) skipOwnOrders() {
	room := s.roomBeforeAnMTS()
	for sc := s.newScout(); ; {
		from, listed := sc, len(s.interest)
		r := s.scout(&sc)
		if r == nil {
			return
		}
		before, brought := len(s.leftOut), s.brought(&sc, r)
		if others := s.othersIn(r); sc.left == s.shares && others < sc.left && others >= sc.left-sc.better {
			return // CCS may take a better price once this one no longer fills the taker
		}
		if !s.skipOwnIn(r, r.displayed, r.hidden, brought, &room) || len(s.leftOut) == before && !s.skipOwnIn(r, r.hidden, r.end, brought, &room) {
			return
		}
		if len(s.leftOut) > before { // the rung is listed again without them
			sc, s.interest, s.metHidden = from, s.interest[:listed], false
			continue
		}
		if !s.pass(&sc, r) {
			return
		}
		s.dealDisplayed(r, brought)
		s.deal(r.rank, HiddenTier, s.interest[r.hidden:r.end], everything)
	}
}

func (s *sweep) othersIn(r *rung) (shares Shares) {
	for _, in := range s.interest[r.displayed:r.end] {
		if !s.isOwn(in.order) {
			shares += in.shares
		}
	}
	return shares
}

// roomBeforeAnMTS undoes the plan, and returns how many shares could be taken
// out of it before the taker came to an order that it might give too few.
func (s *sweep) roomBeforeAnMTS() (room Shares) {
	nearest, last := noPrice, anyPrice
	if len(s.rungs) > 0 {
		last = s.rungs[len(s.rungs)-1].rank
	}
	for o := range s.bids.dark.downTo(noPrice) {
		s.book.steps++
		// Another order of the wheel can cost an order a lot, unless its price is passed.
		won := o.wonAtPrice + o.wonAtReach
		isSafe := won >= o.needs()+s.book.symbol.RoundLot || won == o.open && s.workingPrice(o) > last
		if o.MinQty > 0 && !o.leftOut && !isSafe {
			nearest = max(nearest, s.reachOf(o))
		}
	}
	if s.undo(); nearest == noPrice || nearest < s.bound || s.displayedOnly {
		return everything
	}
	s.gather(nearest, everything)
	for _, r := range s.rungs {
		if r.rank > nearest {
			room += r.here
			continue
		}
		for _, in := range s.interest[r.displayed:r.hidden] {
			room += in.shares
		}
	}
	return room - s.shares
}

// skipOwnIn sets aside the own orders of one of a rung's tiers, and reports whether the walk may go on.
func (s *sweep) skipOwnIn(r *rung, from, to int, brought Shares, room *Shares) bool {
	tier := s.interest[from:to]
	first := slices.IndexFunc(tier, func(in interest) bool { return s.isOwn(in.order) })
	if first < 0 {
		return true
	}
	own, setter, isHidden := tier[first].order, s.bids.setterAt(r.rank), from == r.hidden
	var others Shares
	for _, in := range s.interest[r.displayed:to] {
		switch {
		case !s.isOwn(in.order):
			others += in.shares
		case in.byDiscretion || in.order == setter || in.order.seat != own.seat: // their fills may come in another order
			return false
		}
	}
	if others < brought { // the tier cannot fill the taker without them
		return s.cancelWinners(tier, everything, room)
	}
	if shares := brought - s.dealDisplayed(r, brought); isHidden {
		s.deal(r.rank, HiddenTier, tier, shares)
	}
	tier = slices.Clone(tier)
	var dealt Shares
	for i := range tier {
		switch in := &tier[i]; {
		case in.order.seat != own.seat && s.book.symbol.Allocation == Parity:
			in.shares = 0
		case in.order == setter && !isHidden: // it has won some out of turn, and could win more in turn
			in.shares -= in.won
		default:
			dealt += in.won
		}
	}
	s.cancelWinners(tier, dealt, room)
	return false
}

// cancelWinners goes through orders by stamp. Each own one that some of the shares come to is set aside.
func (s *sweep) cancelWinners(tier []interest, shares Shares, room *Shares) bool {
	for i := 0; i < len(tier) && shares > 0; i++ {
		o := tier[i].order
		if !s.isOwn(o) {
			shares -= tier[i].shares
			continue
		}
		if takerGoes, _ := s.whoGoes(o); takerGoes || *room < 0 {
			return false
		}
		s.setAside(o)
		s.ownMakers, *room = append(s.ownMakers, o), *room-o.open
	}
	return true
}
