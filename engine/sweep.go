package engine

import (
	"cmp"
	"slices"
)

// A taker is an order on its way through the other side of the book. Its
// prices are ranked as that side sees them.
type taker struct {
	order   *order
	shares  Shares
	limit   rank
	minimum Shares // it trades at least this many shares, or none

	routes        bool
	ignoresAway   bool
	meetsCCS      bool
	displayedOnly bool
	resting       bool // it is on the book, and strikes while the book settles
	atReach       bool // it is a d-Quote using its discretion
}

// A fill is one trade of a planned sweep.
type fill struct {
	maker     *order // nil if the shares are routed
	market    Party
	price     rank
	shares    Shares
	liquidity Liquidity // the maker's
}

// A sweep plans what one taker would trade, and then commits or abandons the plan.
type sweep struct {
	book *Book
	bids *side
	taker

	bound rank // the lowest price that the taker may trade at
	nbo   rank // taken on arrival

	interest  []interest
	rungs     []rung
	metHidden bool // a displayedOnly taker stopped at undisplayed shares
	fate      fate
	ccs       ccsShare
	tracker   fill
	fills     []fill
	leftOut   []*order
	size      Shares   // the taker's, as a d-Quote sees it
	stopped   bool     // the taker is to be cancelled to prevent a self-trade
	ownMakers []*order // likewise

	notes notes

	// Scratch for dealing.
	turns      []turn
	hands      []hand
	candidates []interest
	playing    []*interest
	wins       []fill
	toBeat     map[*seat]rivals
}

func (s *sweep) start(t taker) {
	s.taker, s.size, s.stopped, s.ownMakers = t, t.shares, false, s.ownMakers[:0]
	s.nbo = -s.bids.contra.national()
	s.bound = max(t.limit, s.bids.lrp)
	if !t.routes && !t.ignoresAway {
		s.bound = max(s.bound, s.bids.bestAway())
	}
}

// plan works out the fills, and changes nothing that abandon does not restore.
func (s *sweep) plan() {
	s.notes.leftOut = s.notes.leftOut[:0]
	s.planFills()
	for p := (pace{}); s.preventSelfTrade(); {
		if s.planFills(); p.isDue(s) {
			p.try(s, s.skipOwnOrders)
			s.planFills()
		}
	}
}

func (s *sweep) planFills() {
	for p := (pace{}); ; {
		s.gather(s.bound, s.shares)
		s.decideFate()
		s.placeCCS()
		s.offerToTracking()
		s.allocate(s.shares - s.ccs.shares - s.tracker.shares)
		if !s.leaveOutForMTS() {
			break
		}
		if p.isDue(s) {
			p.try(s, s.skipShortOfMTS)
		}
	}
	s.listFills()
	s.priceDiscretion()
	s.addCCSFills()
	if s.tracker.shares > 0 {
		s.fills = append(s.fills, s.tracker)
	}
	if len(s.fills) > 1 {
		slices.SortStableFunc(s.fills, func(a, b fill) int {
			return cmp.Or(cmp.Compare(b.price, a.price), cmp.Compare(a.resort(), b.resort()))
		})
	}
}

// resort orders the fills at one price: orders here, then away bids, then CCS.
func (f *fill) resort() int {
	switch {
	case f.maker == nil:
		return 1
	case f.maker.isCCS():
		return 2
	default:
		return 0
	}
}

func (s *sweep) decideFate() {
	if !s.resting {
		s.fate = s.book.fateAfterSweep(s.order, s.marketable(), s.metHidden)
	}
}

// marketable reports whether an away bid, or a resting order that is not left
// out for its MTS, lies within the taker's limit.
func (s *sweep) marketable() bool {
	away := s.bids.bestAway()
	if len(s.rungs) > 0 || s.metHidden || away != noPrice && away >= s.limit {
		return true
	}
	return s.limit < s.bound && s.count(s.limit, 1) > 0
}

// listFills turns the allocation into fills, one for each order and price.
func (s *sweep) listFills() {
	s.fills = s.fills[:0]
	for i := range s.rungs {
		r := &s.rungs[i]
		for _, in := range s.interest[r.displayed:r.hidden] {
			if in.won > 0 {
				s.fills = append(s.fills, fill{maker: in.order, price: r.rank, shares: in.order.wonAtPrice, liquidity: Added})
			}
		}
		for _, in := range s.interest[r.hidden:r.end] {
			switch {
			case in.won == 0:
			case in.byDiscretion:
				s.fills = append(s.fills, fill{maker: in.order, price: r.rank, shares: in.won, liquidity: ByDiscretion})
			case in.won == in.order.wonAtPrice: // otherwise it is listed with the order's displayed shares
				s.fills = append(s.fills, fill{maker: in.order, price: r.rank, shares: in.won, liquidity: Added})
			}
		}
		left := r.routed
		for _, q := range s.bids.away[r.firstAway:r.endAway] {
			if shares := min(left, q.shares); shares > 0 {
				s.fills = append(s.fills, fill{market: q.market, price: r.rank, shares: shares})
				left -= shares
			}
		}
	}
}

func (s *sweep) planned() (shares Shares) {
	for i := range s.fills {
		shares += s.fills[i].shares
	}
	return shares
}

// abandon drops the plan.
func (s *sweep) abandon() {
	s.undo()
	s.readmit()
}

// undo takes back an allocation.
func (s *sweep) undo() {
	s.bids.wheel.turnBack()
	s.clearWins()
}

// commit makes the plan's trades.
func (s *sweep) commit() {
	s.bids.wheel.keepTurns()
	s.clearWins()
	s.readmit()
	b, o := s.book, s.order
	for i := range s.fills {
		f := &s.fills[i]
		if f.maker == nil {
			b.route(o, f)
			continue
		}
		b.trade(o, f.maker, f.price.price(), f.shares, s.takerLiquidity(f), f.liquidity)
		b.execute(o, f.shares, reserveFirst, s.atReach)
		b.executeMaker(f)
	}
	o.usedCCS = o.usedCCS || s.ccs.shares > 0
	s.cancelSelfTrades()
}

func (s *sweep) takerLiquidity(f *fill) Liquidity {
	switch {
	case f.liquidity == CCSCompletion || f.liquidity == CCSPartialFill:
		return f.liquidity
	case s.atReach:
		return ByDiscretion
	default:
		return Removed
	}
}

func (b *Book) executeMaker(f *fill) {
	byDiscretion := f.liquidity == ByDiscretion
	needed := f.maker.needs()
	b.execute(f.maker, f.shares, spending(byDiscretion), byDiscretion)
	b.noteTraded(f.maker, needed)
	if f.liquidity == ByTracking && f.maker.open > 0 {
		b.cancel(f.maker, TrackingFilled)
	}
}

func (b *Book) trade(o, contra *order, price Price, shares Shares, liquidity, contraLiquidity Liquidity) {
	b.events = append(b.events, Event{
		Kind: Traded, Order: o.ID, Contra: contra.ID, Price: price, Shares: shares,
		Liquidity: liquidity, ContraLiquidity: contraLiquidity,
	})
	b.lastSale, b.stirred = price, true
	b.elect(price)
}
