package engine_test

// The model's stops, midpoint and Price Improving orders (section 7), and the close's cut-offs (section 9).

import (
	"slices"

	"github.com/floorgate/floorgate/engine"
)

func (o *modelOrder) isPlain() bool {
	return o.Kind == engine.Plain && !o.isDQuote() && o.MinQty == 0 && !o.Dark && (o.MaxFloor == 0 || o.MaxFloor >= o.Qty)
}

func (m *model) breaksRulesOfItsType(o *modelOrder) bool {
	mayImprove := m.symbol.ImprovementTick != 0 && o.Price%m.symbol.ImprovementTick == 0 && o.isPlain() && o.StopPrice == 0 && !o.isForAuction()
	return !m.onTick(o.Price) && !mayImprove ||
		o.StopPrice != 0 && (!o.isPlain() || o.isImmediate() || o.isForAuction() || !m.onTick(o.StopPrice)) ||
		o.Kind == engine.Midpoint && (o.TimeInForce != engine.Day || o.isDQuote() || o.MaxFloor > 0)
}

// sell records a trade here, and elects the stops that it reaches.
func (m *model) sell(price engine.Price) {
	m.lastSale = price
	for _, o := range m.stops {
		if o.Side == engine.Sell && price <= o.StopPrice || o.Side == engine.Buy && price >= o.StopPrice {
			o.elected = true
		}
	}
}

func (m *model) admitElected() {
	for admitted := 0; ; admitted++ {
		i := slices.IndexFunc(m.stops, func(o *modelOrder) bool { return o.elected })
		if i < 0 {
			return
		} else if m.phase() != engine.Open {
			m.fired["elected stop waits"]++
			return
		}
		m.fired[map[bool]string{false: "stop elected", true: "several stops elected"}[admitted > 0]]++
		o := m.stops[i]
		m.remove(o)
		m.run(o)
		m.settleOnce(o)
	}
}

// midpointPrice is where a midpoint order belongs, or zero if it is to be parked.
func (m *model) midpointPrice(o *modelOrder) engine.Price {
	if m.pegAnchor(engine.Buy) == noMerit || m.pegAnchor(engine.Sell) == noMerit {
		return 0
	}
	bid, offer := priceOfMerit(m.pegAnchor(engine.Buy)), priceOfMerit(m.pegAnchor(engine.Sell))
	middle := (bid + offer) / 2
	if o.Side == engine.Sell {
		middle = (bid + offer + 1) / 2
	}
	if bid >= offer || o.Price != 0 && pricedPast(o.Side, middle, o.Price) > 0 {
		return 0
	}
	return middle
}

// shownAt is the price at which a displayed order is seen.
func (m *model) shownAt(o *modelOrder) merit { return m.tickAtOrBelow(meritOf(o.Side, o.at)) }

func (m *model) meetsWithinATick(o *modelOrder) bool {
	return o.shown > 0 && !m.onTick(o.at) && slices.ContainsFunc(m.orders, func(other *modelOrder) bool {
		return other.Side != o.Side && other.shown > 0 && pricedPast(o.Side, other.at, o.at) <= 0
	})
}

func (m *model) setCutoffs(c engine.Cutoffs) {
	if c.OnClose && !m.cutoffs.OnClose {
		in := m.indication(engine.AtClose)
		m.imbalance = in.Imbalance
		for _, o := range m.orders {
			if in.Paired == 0 && o.TimeInForce == engine.AtClose && o.isMarket() {
				m.imbalance += map[engine.Side]engine.Shares{engine.Buy: o.open, engine.Sell: -o.open}[o.Side]
			}
		}
	}
	m.cutoffs = c
}

// isCutOff reports whether o is for the close, and its cut-off has passed.
func (m *model) isCutOff(o *modelOrder) bool {
	return o.TimeInForce == engine.AtClose && (o.isDQuote() && m.cutoffs.DQuotes || !o.isDQuote() && m.cutoffs.OnClose)
}

func (m *model) comesTooLate(o *modelOrder) bool {
	if !m.isCutOff(o) {
		return false
	}
	offsets := !o.isDQuote() && (o.Side == engine.Buy && m.imbalance < 0 || o.Side == engine.Sell && m.imbalance > 0)
	m.fired[map[bool]string{true: "offsets the imbalance", false: "refused after a cut-off"}[offsets]]++
	return !offsets
}
