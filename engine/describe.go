package engine

import "slices"

// notes are what a sweep remembers only so that it can be described. The
// slices are filled only while the book is watched.
type notes struct {
	ccs      CCSDecision
	asSetter Shares
	wheels   []Wheel
	leftOut  []Passed
	trackers []Passed
}

func (s *sweep) isWatched() bool { return s.book.watcher != nil }

// optional returns a rank's price, or zero if it stands for none.
func (r rank) optional() Price {
	if r == noPrice || r == anyPrice {
		return 0
	}
	return r.price()
}

// describeUnswept tells the watcher of an order that needs no sweep.
func (b *Book) describeUnswept(o *order, why Occasion, f fate) {
	s := &o.side.contra.sweep
	s.start(b.takerFor(o))
	p := s.outline(why)
	if why == Incoming && s.bids.ccs.best.rank >= s.bound && s.bids.ccs.best.rank != noPrice {
		p.CCS.Outcome = CCSNotReached
	}
	p.Cancel, p.Blind = f.cancel, f.blind
	b.watcher(p)
}

func (s *sweep) outline(why Occasion) *Plan {
	p := &Plan{Occasion: why, Phase: s.book.phase, Order: s.order.ID, Side: s.order.Side, Shares: s.size, Minimum: s.minimum, Bound: s.bound.optional()}
	switch s.bound {
	case s.limit:
	case s.bids.lrp:
		p.BoundBy = AtLRP
	default:
		p.BoundBy = AtAwayQuote
	}
	return p
}

// describe tells the watcher of a planned sweep.
func (s *sweep) describe() {
	p := s.outline(Incoming)
	switch {
	case s.atReach:
		p.Occasion = StrikingReach
	case s.resting:
		p.Occasion = Striking
	case s.planned() < s.minimum:
		p.Cancel = MinimumNotMet
	case s.stopped:
		p.Cancel = SelfTradePrevented
	default:
		p.Cancel, p.Blind, p.ReachesLRP = s.fate.cancel, s.fate.blind, s.fate.reachesLRP
	}
	if p.CCS = s.notes.ccs; s.ccs.shares > 0 {
		p.CCS.Traded = Level{s.ccs.level.rank.price(), s.ccs.shares}
	}
	if s.meetsCCS {
		for o := range s.bids.ccs.downTo(s.bound) {
			p.CCS.Within = append(p.CCS.Within, o.ID)
		}
	}
	p.Passed = slices.Concat(s.notes.leftOut, s.untriggered(), s.notes.trackers)
	s.describeAllocation(p)
	s.book.watcher(p)
}

func (s *sweep) describeAuction(in Indication) {
	p := &Plan{Occasion: Auction, Phase: s.book.phase, Side: s.bids.Side, Shares: in.Paired, Bound: in.Price}
	s.describeAllocation(p)
	for i := range p.Fills {
		p.Fills[i].Price, p.Fills[i].MakerDiscretion = in.Price, 0
		if f := s.fills[i]; f.liquidity == ByDiscretion {
			p.Fills[i].MakerDiscretion = Price(max(0, s.bids.rank(in.Price)-f.maker.rank))
		}
	}
	s.book.watcher(p)
}

func (s *sweep) describeAllocation(p *Plan) {
	p.Wheels = slices.Clone(s.notes.wheels)
	for _, r := range s.rungs {
		for i := r.displayed; i < r.end; i++ {
			in := s.interest[i]
			met := Met{Order: in.order.ID, Price: r.rank.optional(), Offered: in.shares, Won: in.won}
			switch {
			case in.byDiscretion:
				met.Tier = DiscretionTier
			case i >= r.hidden:
				met.Tier = HiddenTier
			case s.bids.setterAt(r.rank) == in.order:
				met.AsSetter = s.notes.asSetter
			}
			p.Met = append(p.Met, met)
		}
		left := r.routed
		for _, q := range s.bids.away[r.firstAway:r.endAway] {
			p.Met = append(p.Met, Met{Market: q.market, Price: r.rank.price(), Tier: AwayTier, Offered: q.shares, Won: min(left, q.shares)})
			left -= min(left, q.shares)
		}
	}
	for _, f := range s.fills {
		told := Fill{Market: f.market, Price: f.price.price(), Shares: f.shares, Liquidity: f.liquidity}
		if f.maker != nil {
			told.Maker = f.maker.ID
		}
		if f.liquidity == ByDiscretion {
			told.MakerDiscretion = Price(max(0, f.price-f.maker.rank))
		}
		if p.Occasion == StrikingReach {
			told.TakerDiscretion = Price(max(0, -f.price-s.order.rank))
		}
		p.Fills = append(p.Fills, told)
	}
}

// untriggered lists the d-Quotes within the bound whose discretion the taker's size does not trigger.
func (s *sweep) untriggered() (passed []Passed) {
	for o := range s.bids.reaches.downTo(s.bound) {
		switch {
		case o.triggeredBy(s.size):
		case s.size < o.MinContra:
			passed = append(passed, Passed{o.ID, ContraTooSmall, o.MinContra, s.size})
		default:
			passed = append(passed, Passed{o.ID, ContraTooLarge, o.MaxContra, s.size})
		}
	}
	return passed
}

// noteWheel records a tier's turns, which are still in the wheel's order.
func (s *sweep) noteWheel(at rank, t Tier, turns []turn) {
	w := Wheel{Price: at.optional(), Tier: t}
	for _, turn := range turns {
		told := Turn{Role: turn.orders[0].order.Role, Offered: turn.has, Won: turn.got}
		if turn.seat.isBroker {
			told.Broker = turn.orders[0].order.Owner
		}
		w.Turns = append(w.Turns, told)
	}
	s.notes.wheels = append(s.notes.wheels, w)
}
