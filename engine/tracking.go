package engine

func (s *sweep) mayTrack() bool {
	at := s.bids.bestAway()
	return s.routes && at != noPrice && at >= s.bound && at <= s.nbo && s.bids.tracking.best.rank >= at
}

// offerToTracking lets a Tracking order take the whole remainder of an order
// that is about to route to the best away bid.
func (s *sweep) offerToTracking() {
	s.tracker, s.notes.trackers = fill{}, s.notes.trackers[:0]
	at := s.bids.bestAway()
	if !s.mayTrack() {
		return
	}
	remainder := s.shares
	for i := 0; i < len(s.rungs) && s.rungs[i].rank >= at; i++ {
		remainder -= s.rungs[i].here
	}
	ccsStands := s.ccs.shares > 0 && s.ccs.level.rank > at
	if ccsStands {
		remainder -= s.ccs.shares
	}
	if remainder <= 0 {
		return
	}
	for o := range s.bids.tracking.downTo(at) {
		if s.book.steps++; o.open >= remainder && !o.leftOut {
			s.tracker = fill{maker: o, price: at, shares: remainder, liquidity: ByTracking}
			if !ccsStands && s.ccs.shares > 0 {
				s.ccs, s.notes.ccs.Outcome = ccsShare{}, YieldsToTracking
			}
			return
		}
		if s.isWatched() && !o.leftOut {
			s.notes.trackers = append(s.notes.trackers, Passed{o.ID, TrackingTooSmall, remainder, o.open})
		}
	}
}
