package engine

// needs returns the fewest shares that o may get from one sweep.
func (o *order) needs() Shares { return min(o.MinQty, o.open) }

// needsMoreThan is the order in which orders are left out: the newest first on a tie.
func (o *order) needsMoreThan(other *order) bool {
	return o.needs() > other.needs() || o.needs() == other.needs() && o.stamp > other.stamp
}

// leaveOutForMTS looks for orders that the plan gives some shares but too few.
// If there are any, it leaves out the one that needs the most,
// undoes the plan and returns true.
func (s *sweep) leaveOutForMTS() bool {
	if s.bids.dark.best.rank == noPrice {
		return false // every order with an MTS is dark
	}
	var out *order
	for i := range s.interest {
		o := s.interest[i].order
		if won := o.wonAtPrice + o.wonAtReach; won == 0 || won >= o.needs() {
			continue
		}
		if out == nil || o.needsMoreThan(out) {
			out = o
		}
	}
	if out == nil {
		return false
	}
	s.leaveOut(out, BelowMTS)
	return true
}

// leaveOut undoes the plan, and keeps o out of the next.
func (s *sweep) leaveOut(o *order, why Exclusion) {
	if s.isWatched() {
		s.notes.leftOut = append(s.notes.leftOut, Passed{o.ID, why, o.needs(), o.wonAtPrice + o.wonAtReach})
	}
	s.setAside(o)
	s.undo()
}

func (s *sweep) setAside(o *order) { o.leftOut, s.leftOut = true, append(s.leftOut, o) }

func (s *sweep) readmit() {
	for _, o := range s.leftOut {
		o.leftOut = false
	}
	s.leftOut = s.leftOut[:0]
}
