package engine_test

// The model's allocation at one price (section 3) and its pricing of
// discretionary fills (section 4).

import (
	"slices"

	"github.com/floorgate/floorgate/engine"
)

// A modelDealer shares out one side's offers. It turns a copy of the wheel,
// because a plan may be thrown away.
type modelDealer struct {
	symbol engine.Symbol
	offers []*modelOffer
	wheel  []modelParticipant
	best   merit    // the only price at which a setter has priority
	notes  []string // the mechanisms that came into play
}

func (m *model) dealer(s engine.Side, offers []*modelOffer) *modelDealer {
	return &modelDealer{symbol: m.symbol, offers: offers, wheel: slices.Clone(m.wheels[s]), best: m.bestShown(s, true)}
}

func offersWhere(offers []*modelOffer, keep func(*modelOffer) bool) (kept []*modelOffer) {
	for _, f := range offers {
		if keep(f) {
			kept = append(kept, f)
		}
	}
	return kept
}

func sharesLeft(offers []*modelOffer) (n engine.Shares) {
	for _, f := range offers {
		n += f.left()
	}
	return n
}

func (d *modelDealer) tier(at merit, displayed bool) []*modelOffer {
	return offersWhere(d.offers, func(f *modelOffer) bool { return f.at == at && f.displayed == displayed })
}

// deal gives up to n shares to one tier and returns those it could not place.
func (d *modelDealer) deal(tier []*modelOffer, n engine.Shares) engine.Shares {
	if d.symbol.Allocation == engine.PriceTime {
		return dealByStamp(tier, n)
	}
	lot := d.symbol.RoundLot
	for _, f := range tier {
		if f.order.setter && f.displayed && f.at == d.best && n > 0 {
			priority := lot
			for priority*100 < n*15 {
				priority += lot
			}
			f.won = min(priority, f.shares, n)
			n -= f.won
			d.notes = append(d.notes, "setter priority")
		}
	}

	owned := map[modelParticipant][]*modelOffer{}
	for _, f := range tier {
		owned[f.order.participant()] = append(owned[f.order.participant()], f)
	}
	got := map[modelParticipant]engine.Shares{}
	has := func(p modelParticipant) engine.Shares { return sharesLeft(owned[p]) - got[p] }
	for n > 0 {
		i := slices.IndexFunc(d.wheel, func(p modelParticipant) bool { return has(p) > 0 })
		if i < 0 {
			break
		}
		p := d.wheel[i]
		turn := min(lot, has(p))
		if n >= turn {
			d.wheel = append(slices.Delete(d.wheel, i, i+1), p)
		} else {
			turn = n
			d.notes = append(d.notes, "short turn keeps its place")
		}
		got[p] += turn
		n -= turn
	}
	if len(got) > 1 {
		d.notes = append(d.notes, "participants share on parity")
	}

	for p, shares := range got {
		if p.role == engine.FloorBroker {
			dealEqually(owned[p], shares, lot)
		} else {
			dealByStamp(owned[p], shares)
		}
	}
	return n
}

func dealByStamp(offers []*modelOffer, n engine.Shares) engine.Shares {
	return dealRound(offers, n, engine.MaxShares)
}

func dealEqually(offers []*modelOffer, n, lot engine.Shares) {
	for n > 0 && sharesLeft(offers) > 0 {
		n = dealRound(offers, n, lot)
	}
}

// dealRound goes once round offers, giving each up to most, and returns what is left of n.
func dealRound(offers []*modelOffer, n, most engine.Shares) engine.Shares {
	for _, f := range offers {
		give := min(f.left(), n, most)
		f.won += give
		n -= give
	}
	return n
}

// shortOfMTS returns the order to leave out of the next plan, or nil.
func shortOfMTS(offers []*modelOffer) (out *modelOrder) {
	won := map[*modelOrder]engine.Shares{}
	for _, f := range offers {
		won[f.order] += f.won
	}
	for _, f := range offers {
		if o := f.order; won[o] > 0 && won[o] < o.needs() && (out == nil || o.needs() >= out.needs()) {
			out = o
		}
	}
	return out
}

// discretionPrice is the price of the shares that f won at its reach.
func (m *model) discretionPrice(p *modelPlan, f *modelOffer) merit {
	o := f.order
	bid := m.bestShown(o.Side, true)
	if m.firstRules {
		bid = m.national(o.Side)
	}
	if f.at <= bid {
		p.note("discretion at its maximum")
		return f.at
	}
	price := max(p.bound, bid, m.workingPrice(o))
	for i := range m.away {
		level := *quotedSide(&m.away[i], o.Side)
		for _, routed := range p.fills {
			if routed.market == &m.away[i] {
				level.Shares -= routed.shares
			}
		}
		if at := meritOf(o.Side, level.Price); level.Shares > 0 && !p.taker.ISO && at > price {
			p.note("discretion held up by an away quote")
			price = at
		}
	}
	for _, rival := range p.offers {
		switch r := rival.order; {
		case r == o || rival.left() == 0:
		case !o.hasMTS() && r.isDQuote() && r.Owner == o.Owner:
			price = max(price, m.workingPrice(r))
		case rival.at >= p.bound:
			price = max(price, m.tickAtOrAbove(rival.at+1))
		}
	}
	if price < f.at {
		p.note("discretion saved")
	}
	if price < min(f.at, m.bestAway(o.Side)) {
		p.note("discretion saved below the national quote")
	}
	return min(price, f.at)
}

// fillOffers turns the shares that each offer won into fills.
func (m *model) fillOffers(p *modelPlan) {
	type pool struct {
		broker engine.Party
		at     merit
	}
	pooled := map[pool]engine.Shares{}
	var prices []merit
	for _, f := range p.offers {
		switch {
		case f.won == 0:
		case !f.discretionary:
			p.fill(modelFill{maker: f.order, at: f.at, shares: f.won, how: engine.Added, displayed: f.displayed})
		case f.order.hasMTS():
			p.fill(modelFill{maker: f.order, at: m.discretionPrice(p, f), shares: f.won, how: engine.ByDiscretion})
		default:
			at := m.discretionPrice(p, f)
			pooled[pool{f.order.Owner, at}] += f.won
			prices = append(prices, at)
		}
	}

	// One broker's d-Quotes do not compete, so what they won is dealt again.
	sharing := offersWhere(p.offers, func(f *modelOffer) bool { return f.discretionary && !f.order.hasMTS() })
	dealt := map[*modelOrder]engine.Shares{}
	for _, at := range meritsDownTo(noMerit, prices) {
		hands := map[engine.Party][]*modelOffer{}
		for _, f := range sharing {
			if o := f.order; f.at >= at {
				hands[o.Owner] = append(hands[o.Owner], &modelOffer{order: o, shares: f.shares - dealt[o]})
			}
		}
		for broker, hand := range hands {
			dealEqually(hand, pooled[pool{broker, at}], m.symbol.RoundLot)
			for _, f := range hand {
				dealt[f.order] += f.won
				p.fill(modelFill{maker: f.order, at: at, shares: f.won, how: engine.ByDiscretion})
			}
		}
	}
	if slices.ContainsFunc(sharing, func(f *modelOffer) bool { return dealt[f.order] != f.won }) {
		p.note("a broker's d-Quotes dealt again")
	}
}
