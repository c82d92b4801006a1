package engine

// A fate is what becomes of the shares that an incoming order cannot trade.
type fate struct {
	cancel     Reason // zero if they rest
	blind      bool
	reachesLRP bool
}

// run plays o as an incoming order: it sweeps, and its remainder meets its fate.
func (b *Book) run(o *order) {
	switch {
	case o.isPassive() || o.isForAuction():
		b.disposeUnswept(o, Passive, fate{})
	case b.phase != Open:
		b.disposeUnswept(o, NotTrading, b.fateWithoutTrading(o))
	case o.rank < -max(o.side.contra.keenest(), o.side.contra.bestAway()):
		// Most orders meet nothing, and need no plan.
		b.disposeUnswept(o, Incoming, b.fateAfterSweep(o, false, false))
	default:
		s := &o.side.contra.sweep
		if s.start(b.takerFor(o)); s.minimum > 0 && !s.isWatched() && s.fallsShort() {
			b.cancel(o, MinimumNotMet)
			return
		}
		if s.plan(); s.isWatched() {
			s.describe()
		}
		fate := s.fate
		if s.planned() < s.minimum {
			s.abandon()
			b.cancel(o, MinimumNotMet)
			return
		}
		s.commit()
		if o.open > 0 {
			b.dispose(o, fate)
		}
	}
}

func (b *Book) takerFor(o *order) taker {
	t := taker{
		order: o, shares: o.open, limit: -o.rank, minimum: min(o.MinQty, o.open),
		routes: o.routes(), ignoresAway: o.ISO, displayedOnly: o.Kind == PNPLight,
		meetsCCS: o.Role != DMM && !o.usedCCS && o.Kind != PNPLight && o.Kind != LiquidityAdding,
	}
	if o.TimeInForce == FOK {
		t.minimum = o.open
	}
	if o.Kind == LiquidityAdding {
		// It gets here only when it runs again after an auction, and still takes nothing.
		t.limit = anyPrice
	}
	return t
}

func (b *Book) fateAfterSweep(o *order, marketable, metHidden bool) fate {
	switch {
	case o.withheld > 0: // shares that come back from a route follow the rest of the order
		return fate{cancel: o.ending}
	case o.TimeInForce == FOK || o.MinQty > 0 && !marketable:
		return fate{cancel: MinimumNotMet}
	case o.isImmediate():
		return fate{cancel: NotImmediate}
	case metHidden:
		return fate{cancel: HiddenInterest}
	case !o.routes() && b.locksAway(o.Side, o.rank):
		return o.fateOnLocking()
	case marketable && -o.rank < o.side.contra.lrp:
		return fate{reachesLRP: true}
	case o.rank == anyPrice:
		return fate{cancel: NoLiquidity}
	}
	return fate{}
}

func (b *Book) fateWithoutTrading(o *order) fate {
	switch {
	case o.withheld > 0:
		return fate{cancel: o.ending}
	case o.isImmediate():
		return fate{cancel: NotAutomatic}
	case !o.routes() && b.locksAway(o.Side, o.rank):
		return o.fateOnLocking()
	}
	return fate{}
}

func (o *order) fateOnLocking() fate {
	if o.Kind == PNPBlind && !o.unveiled {
		return fate{blind: true}
	}
	return fate{cancel: LocksAwayQuote}
}

func (b *Book) disposeUnswept(o *order, why Occasion, f fate) {
	if b.watcher != nil {
		b.describeUnswept(o, why, f)
	}
	b.dispose(o, f)
}

func (b *Book) dispose(o *order, f fate) {
	if f.cancel != 0 {
		b.cancel(o, f.cancel)
		return
	}
	o.blind = f.blind
	if f.reachesLRP {
		if o.rank == anyPrice {
			b.setRank(o, -o.side.contra.lrp)
		}
		b.turnSlow()
	}
	b.rest(o)
}

// wouldTake reports whether any resting order works within the limit of an
// incoming order of this size, whatever its MTS.
func (b *Book) wouldTake(side Side, limit rank, shares Shares) bool {
	s := &b.side(side.Opposite()).sweep
	s.start(taker{shares: shares})
	return s.count(-limit, 1) > 0
}
