package engine_test

// The model's sweep: what an incoming order meets, and in what order (sections
// 2, 5 and 6, and Tracking and PNP Light orders from section 7).

import (
	"cmp"
	"slices"

	"github.com/floorgate/floorgate/engine"
)

// A modelSweep is an order's attempt to trade. Its merits are the resting side's.
type modelSweep struct {
	taker                     *modelOrder
	size                      engine.Shares
	limit                     merit
	routes, meetsCCS, mayRest bool
}

// A modelPlan is what a sweep would do. Making one changes nothing.
type modelPlan struct {
	modelSweep
	*modelDealer
	side       engine.Side // the resting side
	bound      merit
	fills      []modelFill
	metHidden  bool
	reachesLRP bool // if there is a remainder
}

type modelFill struct {
	maker     *modelOrder   // nil if routed
	market    *engine.Quote // nil unless routed
	at        merit
	shares    engine.Shares
	how       engine.Liquidity // the maker's
	displayed bool
}

func (p *modelPlan) note(mechanism string) { p.notes = append(p.notes, mechanism) }

func (p *modelPlan) fill(f modelFill) {
	if f.shares > 0 {
		p.fills = append(p.fills, f)
	}
}

func (p *modelPlan) total() (n engine.Shares) {
	for _, f := range p.fills {
		n += f.shares
	}
	return n
}

// plan plans a sweep again and again until it meets every resting order's MTS.
func (m *model) plan(s modelSweep) *modelPlan {
	var leftOut []*modelOrder
	for {
		p := m.planWithout(s, leftOut)
		if o := shortOfMTS(p.offers); o != nil {
			leftOut = append(leftOut, o)
			continue
		}
		if len(leftOut) > 0 {
			p.note("left out for its MTS")
		}
		if len(leftOut) > 1 {
			p.note("several left out for their MTS")
		}
		m.fillOffers(p)
		return p
	}
}

func (m *model) planWithout(s modelSweep, leftOut []*modelOrder) *modelPlan {
	side := s.taker.Side.Opposite()
	light := s.taker.Kind == engine.PNPLight
	offers := offersWhere(m.offers(side, s.size, !light), func(f *modelOffer) bool { return !slices.Contains(leftOut, f.order) })
	p := &modelPlan{modelSweep: s, modelDealer: m.dealer(side, offers), side: side, bound: max(s.limit, m.lrp(side))}
	away := m.bestAway(side)
	if !s.routes && !s.taker.ISO {
		p.bound = max(p.bound, away)
	}
	marketable := away != noMerit && away >= s.limit || sharesFrom(offers, s.limit) > 0
	p.reachesLRP = marketable && s.mayRest && s.limit < m.lrp(side)

	// CCS and Tracking shares are set aside first, since the setter's 15% leaves them out.
	if marketable && s.meetsCCS {
		m.planCCS(p)
	}
	m.planTracking(p)
	n := s.size - p.total()
	for _, at := range meritsDownTo(p.bound, m.otherPrices(p)) {
		n = p.deal(p.tier(at, true), n)
		if light && n > 0 && len(p.tier(at, false)) > 0 {
			p.metHidden = true
			break
		}
		n = p.deal(p.tier(at, false), n)
		for _, f := range m.routable(p) {
			if f.at == at {
				f.shares = min(f.shares, n)
				n -= f.shares
				p.fill(f)
			}
		}
	}
	return p
}

// routable lists the away quotes that p may take, oldest first.
func (m *model) routable(p *modelPlan) (all []modelFill) {
	for i := range m.away {
		if level := quotedSide(&m.away[i], p.side); p.routes && level.Shares > 0 {
			all = append(all, modelFill{market: &m.away[i], at: meritOf(p.side, level.Price), shares: level.Shares, how: engine.ByRouting})
		}
	}
	return all
}

// otherPrices lists the prices of all interest but CCS.
func (m *model) otherPrices(p *modelPlan) []merit {
	prices := meritsOffered(p.offers)
	for _, f := range m.routable(p) {
		prices = append(prices, f.at)
	}
	return prices
}

// otherShares adds up all interest but CCS at floor or better.
func (m *model) otherShares(p *modelPlan, floor merit) engine.Shares {
	n := sharesFrom(p.offers, floor)
	for _, f := range m.routable(p) {
		if f.at >= floor {
			n += f.shares
		}
	}
	return n
}

func (m *model) planCCS(p *modelPlan) {
	var schedule []*modelOffer
	for _, o := range m.orders {
		if at := meritOf(o.Side, o.at); o.Side == p.side && o.isCCS() && at < -m.national(p.side.Opposite()) {
			schedule = append(schedule, &modelOffer{order: o, at: at, shares: o.open})
		}
	}
	ccsAt := func(at merit) []*modelOffer {
		return offersWhere(schedule, func(f *modelOffer) bool { return f.at == at })
	}
	commit := func(ccs []*modelOffer, n engine.Shares, how engine.Liquidity) {
		dealByStamp(ccs, n)
		for _, f := range ccs {
			p.fill(modelFill{maker: f.order, at: f.at, shares: f.won, how: how})
		}
	}

	prices := meritsDownTo(p.bound, append(m.otherPrices(p), meritsOffered(schedule)...))
	for i, at := range prices {
		wanted := max(0, p.size-m.otherShares(p, at))
		if wanted > sharesLeft(ccsAt(at)) {
			continue
		}
		first := slices.Max(append(m.otherPrices(p), noMerit))
		hasBetter := i > 0 && m.otherShares(p, first) < p.size
		if m.firstRules {
			hasBetter = first > at
		}
		if hasBetter && sharesLeft(ccsAt(prices[i-1])) > wanted {
			p.note("CCS at the better price")
			if at == first {
				p.note("CCS at a better price than any other interest")
			}
			at, wanted = prices[i-1], p.size
		}
		commit(ccsAt(at), wanted, engine.CCSCompletion)
		return
	}

	at := p.limit
	if p.reachesLRP {
		at = m.lrp(p.side)
	}
	if p.mayRest {
		commit(offersWhere(ccsAt(at), func(f *modelOffer) bool { return f.order.Kind == engine.CCSPartial }), p.size, engine.CCSPartialFill)
	}
	if p.reachesLRP && p.total() > 0 {
		p.note("CCS partial fill at the LRP")
	}
}

// planTracking runs when the only fills in p are those of CCS.
func (m *model) planTracking(p *modelPlan) {
	at := m.bestAway(p.side)
	if !p.routes || at == noMerit || at < p.bound || at > -m.national(p.side.Opposite()) {
		return
	}
	ccsStands := len(p.fills) > 0 && p.fills[0].at > at
	remainder := p.size - sharesFrom(p.offers, at)
	if ccsStands {
		remainder -= p.total()
	}
	var first *modelOrder
	for _, o := range m.orders {
		eligible := o.Side == p.side && o.Kind == engine.Tracking && meritOf(o.Side, o.at) >= at && o.open >= remainder
		if eligible && (first == nil || meritOf(o.Side, o.at) > meritOf(o.Side, first.at)) {
			first = o
		}
	}
	if remainder <= 0 || first == nil {
		return
	}
	if len(p.fills) > 0 && !ccsStands {
		p.note("CCS gives way to Tracking")
		p.fills = nil
	}
	p.fill(modelFill{maker: first, at: at, shares: remainder, how: engine.ByTracking})
}

// execute carries out a plan; how is the taker's liquidity in an ordinary fill.
func (m *model) execute(p *modelPlan, how engine.Liquidity) {
	m.wheels[p.side] = p.wheel
	for _, mechanism := range p.notes {
		m.fired[mechanism]++
	}
	slices.SortStableFunc(p.fills, func(a, b modelFill) int { return cmp.Compare(b.at, a.at) })
	for _, f := range p.fills {
		e := engine.Event{Kind: engine.Traded, Order: p.taker.ID, Price: priceOfMerit(f.at), Shares: f.shares, Liquidity: how}
		m.spend(p.taker, f.shares, false)
		if f.market != nil {
			e.Market, e.Liquidity = f.market.Market, engine.ByRouting
			quotedSide(f.market, p.side).Shares -= f.shares
			m.events = append(m.events, e)
			continue
		}
		e.Contra, e.ContraLiquidity = f.maker.ID, f.how
		if f.maker.isCCS() {
			e.Liquidity, p.taker.hadCCS = f.how, true
		}
		m.events = append(m.events, e)
		if m.sell(e.Price); f.maker.Kind == engine.Midpoint {
			m.fired["midpoint order trades"]++
		} else if f.displayed && !m.onTick(f.maker.at) {
			m.fired["Price Improving order trades"]++
		}
		m.spend(f.maker, f.shares, f.displayed)
		switch {
		case f.how == engine.ByDiscretion:
			f.maker.discretionUsed += f.shares
		case f.how == engine.ByTracking && f.maker.open > 0:
			m.drop(f.maker, engine.TrackingFilled)
		}
	}
}
