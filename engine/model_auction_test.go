package engine_test

// The model's phases, timers and auctions (sections 6 and 9).

import (
	"cmp"
	"slices"
	"time"

	"github.com/floorgate/floorgate/engine"
)

func (m *model) phase() engine.Phase {
	switch {
	case m.closed:
		return engine.Closed
	case m.halted:
		return engine.Halted
	case m.slow:
		return engine.Slow
	}
	return engine.Open
}

func (m *model) advance(to time.Duration) {
	for {
		switch {
		case m.slow && m.slowUntil <= to && m.slowUntil < m.nextRefresh:
			m.fired["slow period ends"]++
			m.now = m.slowUntil
			m.startTrading()
		case m.nextRefresh <= to:
			m.now = m.nextRefresh
			m.nextRefresh += m.symbol.LRPRefresh
			m.reference = cmp.Or(m.lastSale, m.reference)
		default:
			m.now = to
			return
		}
		m.settle(nil)
	}
}

func (m *model) halt() error {
	if m.halted {
		return engine.ErrWrongPhase
	}
	m.halted, m.slow = true, false
	m.settle(nil)
	return nil
}

func (m *model) resume() error {
	if !m.halted && !m.slow {
		return engine.ErrWrongPhase
	}
	m.halted = false
	if !m.closed {
		m.startTrading()
	}
	m.settle(nil)
	return nil
}

func (m *model) openDay() error {
	if !m.closed {
		return engine.ErrWrongPhase
	}
	m.closed = false
	if !m.halted {
		m.startTrading()
	}
	m.settle(nil)
	return nil
}

func (m *model) closeDay() error {
	if m.closed {
		return engine.ErrWrongPhase
	}
	if !m.halted {
		m.auction(engine.AtClose)
		m.runAgain()
	}
	m.closed, m.awaitsOpening, m.slow, m.cutoffs = true, true, false, engine.Cutoffs{}
	for _, o := range slices.Concat(m.orders, m.stops) {
		if o.TimeInForce != engine.GTC {
			m.drop(o, engine.Expired)
		}
	}
	m.settle(nil)
	return nil
}

// nextAuction names an auction by the time in force of the orders entered for
// it. Day stands for one that ends a halt or a slow market.
func (m *model) nextAuction() engine.TimeInForce {
	switch {
	case m.phase() == engine.Open:
		return engine.AtClose
	case m.awaitsOpening:
		return engine.AtOpen
	}
	return engine.Day
}

func (m *model) startTrading() {
	which := engine.Day
	if m.awaitsOpening {
		which = engine.AtOpen
	}
	m.auction(which)
	m.runAgain()
}

// runAgain plays the orders that an auction leaves marketable as incoming orders.
func (m *model) runAgain() {
	m.slow, m.awaitsOpening = false, false
	m.refillAndPeg()
	for _, o := range slices.Clone(m.orders) {
		if o.isStandby() || o.isForAuction() || o.isPeg() || o.hasMTS() || o.blind {
			continue
		}
		if m.phase() == engine.Open && slices.Contains(m.orders, o) && (o.isMarket() || m.locksAway(o) || m.meetsWithinATick(o)) {
			m.fired["runs again after an auction"]++
			o.at, o.shown, o.setter = 0, 0, false
			o.ranAgain = true
			m.run(o)
			o.ranAgain = false
			m.refillAndPeg()
		}
	}
}

func (m *model) auctionOffers(s engine.Side, which engine.TimeInForce) (all []*modelOffer) {
	for _, o := range m.orders {
		if o.Side != s || o.isStandby() || o.isPeg() || o.isForAuction() && o.TimeInForce != which {
			continue
		}
		reach, shown := noMerit, o.shown
		if o.isDQuote() && o.TimeInForce == which {
			reach = m.reach(o, -noMerit)
		}
		if !o.isWorking() {
			shown = o.tip()
		}
		all = append(all, o.split(meritOr(s, o.Price, -noMerit), reach, shown)...)
	}
	return all
}

// indication finds an auction's price by trying every tick that could matter.
func (m *model) indication(which engine.TimeInForce) (best engine.Indication) {
	bids, asks := m.auctionOffers(engine.Buy, which), m.auctionOffers(engine.Sell, which)
	paired := func(p engine.Price) (traded, imbalance engine.Shares) {
		buys, sells := sharesFrom(bids, merit(p)), sharesFrom(asks, merit(-p))
		return min(buys, sells), buys - sells
	}
	var limits, crossing []engine.Price
	for _, f := range slices.Concat(bids, asks) {
		if f.at != -noMerit {
			limits = append(limits, priceOfMerit(f.at))
			if traded, _ := paired(priceOfMerit(f.at)); traded > 0 {
				crossing = append(crossing, priceOfMerit(f.at))
			}
		}
	}
	near := cmp.Or(m.reference, m.lastSale)
	if near == 0 && len(crossing) > 0 {
		near = engine.Price(m.tickAtOrBelow(merit(slices.Min(crossing)+slices.Max(crossing)) / 2))
	}
	if near == 0 {
		return best
	}

	limits = append(limits, near)
	low, high := m.tickAtOrBelow(merit(slices.Min(limits))-1), m.tickAtOrAbove(merit(slices.Max(limits))+1)
	for at := low; at <= high; at = m.tickAtOrAbove(at + 1) {
		p := engine.Price(at)
		traded, imbalance := paired(p)
		if traded > 0 && cmp.Or(
			cmp.Compare(best.Paired, traded),
			cmp.Compare(max(imbalance, -imbalance), max(best.Imbalance, -best.Imbalance)),
			cmp.Compare(max(p-near, near-p), max(best.Price-near, near-best.Price)),
		) < 0 {
			best = engine.Indication{Price: p, Paired: traded, Imbalance: imbalance}
		}
	}
	return best
}

// auction reports each order's fills without a contra, because the rules do not say who is paired with whom.
func (m *model) auction(which engine.TimeInForce) {
	if result := m.indication(which); result.Paired > 0 {
		m.fired[map[engine.TimeInForce]string{engine.Day: "reopening", engine.AtOpen: "opening", engine.AtClose: "closing"}[which]+" auction trades"]++
		m.sell(result.Price)
		for _, s := range bothModelSides {
			m.fillAuctionSide(s, which, result)
		}
	}
	m.reference = cmp.Or(m.lastSale, m.reference)
	for _, o := range slices.Clone(m.orders) {
		if o.isForAuction() && o.TimeInForce == which {
			m.drop(o, engine.AuctionOver)
		}
	}
}

func (m *model) fillAuctionSide(s engine.Side, which engine.TimeInForce, result engine.Indication) {
	d := m.dealer(s, m.auctionOffers(s, which))
	n := result.Paired
	for _, at := range meritsDownTo(meritOf(s, result.Price), meritsOffered(d.offers)) {
		n = d.deal(d.tier(at, true), n)
		n = d.deal(d.tier(at, false), n)
	}
	m.wheels[s] = d.wheel
	for _, f := range offersWhere(d.offers, func(f *modelOffer) bool { return f.won > 0 }) {
		m.events = append(m.events, engine.Event{Kind: engine.Traded, Order: f.order.ID, Price: result.Price, Shares: f.won, Liquidity: engine.InAuction})
		m.spend(f.order, f.won, f.displayed && f.order.isWorking())
		if f.discretionary {
			f.order.discretionUsed += f.won
		}
	}
}
