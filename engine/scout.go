package engine

// The rules leave out one order at a time, for its MTS or to prevent a
// self-trade, and plan again after each. A shortcut finds a long run of those
// orders in one walk down the book. It sets aside only what the rules would, and
// stops wherever that is not certain, so the plan that follows is the same.
// A watched book takes no shortcut, because it must account for each step.

// A pace says when a shortcut is worth trying: less often, the less it finds.
type pace struct{ steps, patience int }

func (p *pace) isDue(s *sweep) bool {
	p.steps++
	return p.steps > p.patience+1 && !s.isWatched()
}

func (p *pace) try(s *sweep, shortcut func()) {
	before := len(s.leftOut)
	shortcut()
	s.undo()
	if p.steps = 0; len(s.leftOut)-before <= p.patience {
		p.patience = 2*p.patience + 1
	}
}

// A scout goes down the book a rung at a time, listing each in full, for as
// long as it knows how many shares a plan would bring there.
type scout struct {
	descent
	schedule *level // the next CCS
	left     Shares
	better   Shares // the CCS at the last price passed
}

func (s *sweep) newScout() scout {
	sc := scout{descent: s.descend(), schedule: s.bids.ccs.best, left: s.shares}
	for sc.schedule.rank != noPrice && (!s.meetsCCS || sc.schedule.rank >= s.nbo) {
		sc.schedule = sc.schedule.worse
	}
	return sc
}

// scout returns the next rung, or nil if CCS or a Tracking order may come first.
func (s *sweep) scout(sc *scout) *rung {
	r, ok := s.gatherRung(&sc.descent, s.bound, everything)
	if !ok || s.mayTrack() && r.rank < s.bids.bestAway() {
		return nil
	}
	for ; sc.schedule.rank > r.rank; sc.schedule = sc.schedule.worse {
		for o := range sc.schedule.each {
			if s.isOwn(o) {
				return nil
			}
		}
		if sc.better = s.scheduled(sc.schedule); sc.better >= sc.left {
			return nil
		}
	}
	return &r
}

func (s *sweep) scheduled(lv *level) Shares {
	return (&ccsShare{level: lv, liquidity: CCSCompletion}).available(s.shares)
}

// brought returns the shares that come to a rung: all that are left, unless CCS takes some at a better price.
func (s *sweep) brought(sc *scout, r *rung) Shares {
	needed := max(0, sc.left-r.here-r.away)
	if sc.better > needed && s.hasBetterPrice(sc.left < s.shares, needed) &&
		(needed == 0 || sc.schedule.rank == r.rank && s.scheduled(sc.schedule) >= needed) {
		return sc.left - sc.better
	}
	return sc.left
}

// pass reports whether a plan takes all of a rung and goes on, and if so moves past it.
func (s *sweep) pass(sc *scout, r *rung) bool {
	if r.here+r.away >= sc.left || s.brought(sc, r) < sc.left {
		return false
	}
	if r.here+r.away > 0 {
		sc.left, sc.better = sc.left-r.here-r.away, 0
	}
	return true
}
