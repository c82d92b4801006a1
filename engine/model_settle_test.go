package engine_test

// The model's settling after each command (section 8).

import (
	"slices"

	"github.com/floorgate/floorgate/engine"
)

var bothModelSides = []engine.Side{engine.Buy, engine.Sell}

func (m *model) settle(arrived *modelOrder) {
	m.settleOnce(arrived)
	m.admitElected()
}

func (m *model) settleOnce(arrived *modelOrder) {
	for changed := true; changed; {
		m.refillAndPeg()
		changed = m.tradeResting(arrived) || m.displayBlind()
	}
	for _, s := range bothModelSides {
		m.nameSetter(s)
		m.wheels[s] = slices.DeleteFunc(m.wheels[s], func(p modelParticipant) bool {
			return !slices.ContainsFunc(m.orders, func(o *modelOrder) bool {
				return o.Side == s && !o.isStandby() && o.participant() == p
			})
		})
	}
}

func (m *model) refillAndPeg() {
	for _, o := range slices.Clone(m.orders) {
		if o.isWorking() && o.shown == 0 && o.tip() > 0 {
			m.fired["reserve refilled"]++
			o.refill()
			m.stamp(o)
		}
	}
	for _, o := range slices.Clone(m.orders) {
		if !o.isPeg() {
			continue
		}
		switch to := m.pegPrice(o); to {
		case o.at:
		case 0:
			m.fired["peg parked"]++
			o.at, o.shown, o.setter = 0, 0, false
		default:
			m.fired["peg moved"]++
			o.at = to
			o.refill()
			m.stamp(o)
		}
	}
}

// pegPrice is where a peg belongs, or zero if it is to be parked.
func (m *model) pegPrice(o *modelOrder) engine.Price {
	if o.Kind == engine.Midpoint {
		return m.midpointPrice(o)
	}
	at := m.pegAnchor(o.Side)
	inRange := at >= meritOr(o.Side, o.PegBound, noMerit) && at <= meritOr(o.Side, o.Price, -noMerit)
	if at == noMerit || !inRange || at >= -m.pegAnchor(o.Side.Opposite()) {
		return 0
	}
	return priceOfMerit(at)
}

// tradeResting trades the first d-Quote, dark order or peg that can trade.
func (m *model) tradeResting(arrived *modelOrder) bool {
	if m.phase() != engine.Open {
		return false
	}
	queue := slices.Clone(m.orders)
	if i := slices.Index(queue, arrived); i >= 0 {
		queue = slices.Insert(slices.Delete(queue, i, i+1), 0, arrived)
	}
	for _, o := range queue {
		if o.isWorking() && (o.isDQuote() || o.isDark() || o.isPeg()) &&
			(m.tryReach(o) || m.try(o, o.open, meritOf(o.Side, o.at), engine.Removed)) {
			return true
		}
	}
	return false
}

func (m *model) tryReach(o *modelOrder) bool {
	if !o.isDQuote() {
		return false
	}
	contra := o.Side.Opposite()
	reach, size := m.reach(o, -m.bestAway(contra)), o.discretionary()
	return size > 0 && reach > meritOf(o.Side, o.at) &&
		o.acceptsContra(sharesFrom(m.offers(contra, size, true), -reach)) &&
		m.try(o, size, reach, engine.ByDiscretion)
}

// try sweeps with size shares of a resting order, as far as limit, if that trades enough.
func (m *model) try(o *modelOrder, size engine.Shares, limit merit, how engine.Liquidity) bool {
	p := m.plan(modelSweep{taker: o, size: size, limit: -limit})
	if p.total() == 0 || p.total() < o.needs() {
		return false
	}
	if how == engine.ByDiscretion {
		p.note("resting order takes at its reach")
		o.discretionUsed += p.total()
	} else {
		p.note("resting order takes at its price")
	}
	m.execute(p, how)
	return true
}

func (m *model) displayBlind() bool {
	for _, o := range m.orders {
		if o.blind && meritOf(o.Side, o.at) < -m.national(o.Side.Opposite()) {
			m.fired["PNP Blind displayed"]++
			o.blind = false
			o.refill()
			m.stamp(o)
			return true
		}
	}
	return false
}

func (m *model) nameSetter(s engine.Side) {
	best := m.bestShown(s, true)
	var there []*modelOrder
	for _, o := range m.orders {
		if o.Side == s && o.shown > 0 && m.shownAt(o) == best {
			there = append(there, o)
		}
	}
	var lots []*modelOrder
	var oddLots engine.Shares
	for _, o := range there {
		switch {
		case o.setter:
			return
		case o.shown >= m.symbol.RoundLot:
			lots = append(lots, o)
		default:
			oddLots += o.shown
		}
	}
	if len(lots) == 1 && m.onTick(lots[0].at) && oddLots < m.symbol.RoundLot && (!m.firstRules || oddLots == 0) {
		lots[0].setter = true
		if oddLots > 0 {
			m.fired["setter beside odd lots"]++
		}
	}
}
