package engine

// A ccsShare is the part that the Capital Commitment Schedule plays in a
// sweep. It has one level because CCS trades at one price at most.
type ccsShare struct {
	level     *level
	shares    Shares
	liquidity Liquidity
}

// placeCCS decides where CCS trades, and how much.
func (s *sweep) placeCCS() {
	s.ccs, s.notes.ccs = ccsShare{}, CCSDecision{}
	schedule := s.bids.ccs.best
	if schedule.rank < s.bound || schedule.rank == noPrice {
		return
	}
	if !s.meetsCCS {
		s.notes.ccs.Outcome = NotForCCS
		return
	}
	for schedule.rank >= s.nbo {
		schedule = schedule.worse
	}
	if schedule.rank == noPrice || !s.marketable() {
		s.notes.ccs.Outcome = CCSNotReached
		return
	}
	if !s.completeWithCCS(schedule) {
		s.fillPartlyWithCCS(schedule)
	}
}

// completeWithCCS walks down the prices that have interest of any kind, looking
// for the completion price. It reports whether there is one.
func (s *sweep) completeWithCCS(schedule *level) bool {
	rungs, left := s.rungs, s.shares
	var better ccsShare // the CCS at the last price passed
	betterAt := noPrice
	for {
		at := schedule.rank
		if len(rungs) > 0 {
			at = max(at, rungs[0].rank)
		}
		if at < s.bound || at == noPrice {
			return false
		}
		othersAbove := left < s.shares
		if len(rungs) > 0 && rungs[0].rank == at {
			left -= min(left, rungs[0].here+rungs[0].away)
			rungs = rungs[1:]
		}
		here := ccsShare{liquidity: CCSCompletion}
		if schedule.rank == at {
			here.level, schedule = schedule, schedule.worse
			here.shares = here.available(s.shares)
		}
		if here.shares >= left {
			here.shares = left
			s.ccs, s.notes.ccs = here, CCSDecision{Outcome: AtCompletion, Completion: Level{at.price(), left}}
			if s.hasBetterPrice(othersAbove, left) {
				s.notes.ccs.Better = Level{betterAt.optional(), better.shares}
				if better.shares > here.shares {
					s.ccs, s.notes.ccs.Outcome = better, AtBetterPrice
				}
			}
			return true
		}
		better, betterAt = here, at
	}
}

// hasBetterPrice is false of an order that other interest fills at the first price it meets.
func (s *sweep) hasBetterPrice(othersAbove bool, neededFromCCS Shares) bool {
	if s.book.before(correctedRules) { // no order had one at that price, filled or not
		return othersAbove
	}
	return othersAbove || neededFromCCS > 0
}

// fillPartlyWithCCS lets CCS marked PF trade where the sweep ends, if the remainder will rest.
func (s *sweep) fillPartlyWithCCS(schedule *level) {
	if s.fate.cancel != 0 || s.fate.blind {
		s.notes.ccs.Outcome = RemainderNotQuoted
		return
	}
	at := s.limit
	if s.fate.reachesLRP {
		at = s.bids.lrp
	}
	for schedule.rank > at {
		schedule = schedule.worse
	}
	if schedule.rank == at {
		s.ccs = ccsShare{level: schedule, liquidity: CCSPartialFill}
		s.ccs.shares = s.ccs.available(s.shares)
	}
	s.notes.ccs.Outcome = PartialFill
	if s.ccs.shares == 0 {
		s.notes.ccs = CCSDecision{Outcome: NoPartialFill, Traded: Level{Price: at.optional()}}
	}
}

func (c *ccsShare) admits(o *order) bool {
	return !o.leftOut && (c.liquidity == CCSCompletion || o.Kind == CCSPartial)
}

// available returns the shares that c may use at its level, counting no further than enough.
func (c *ccsShare) available(enough Shares) (shares Shares) {
	for o := range c.level.each {
		if c.admits(o) {
			if shares += o.open; shares >= enough {
				break
			}
		}
	}
	return shares
}

// addCCSFills gives the planned CCS shares to the DMM's orders, oldest first.
func (s *sweep) addCCSFills() {
	left := s.ccs.shares
	if left == 0 {
		return
	}
	for o := range s.ccs.level.each {
		if s.ccs.admits(o) {
			shares := min(left, o.open)
			s.fills = append(s.fills, fill{maker: o, price: o.rank, shares: shares, liquidity: s.ccs.liquidity})
			if left -= shares; left == 0 {
				return
			}
		}
	}
}
