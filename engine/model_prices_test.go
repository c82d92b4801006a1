package engine_test

// The model's prices: ticks, best quotes, LRPs, and where each order works
// (sections 1, 2 and 6).

import (
	"cmp"
	"slices"

	"github.com/floorgate/floorgate/engine"
)

// A merit is a price as one side sees it: a bid's price, or an offer's negated.
// It lets the rulebook's "higher" and "lower" serve both sides. Negating a
// merit gives the other side's view of the same price.
type merit int64

// noMerit is below every price. It stands for a missing quote or limit.
const noMerit merit = -1 << 60

func meritOf(s engine.Side, p engine.Price) merit {
	if s == engine.Sell {
		return merit(-p)
	}
	return merit(p)
}

func meritOr(s engine.Side, p engine.Price, absent merit) merit {
	if p == 0 {
		return absent
	}
	return meritOf(s, p)
}

func priceOfMerit(x merit) engine.Price { return engine.Price(max(x, -x)) }

func (m *model) onTick(p engine.Price) bool {
	switch {
	case m.symbol.Tick != 0:
		return p%m.symbol.Tick == 0
	case p >= 100_000*engine.Dollar:
		return p%(10*engine.Cent) == 0
	case p >= engine.Dollar:
		return p%engine.Cent == 0
	}
	return true
}

func (m *model) tickAtOrAbove(x merit) merit {
	for !m.onTick(priceOfMerit(x)) {
		x++
	}
	return x
}

func (m *model) tickAtOrBelow(x merit) merit { return -m.tickAtOrAbove(-x) }

func quotedSide(q *engine.Quote, s engine.Side) *engine.Level {
	if s == engine.Buy {
		return &q.Bid
	}
	return &q.Offer
}

func (m *model) bestAway(s engine.Side) merit {
	best := noMerit
	for i := range m.away {
		if level := quotedSide(&m.away[i], s); level.Shares > 0 {
			best = max(best, meritOf(s, level.Price))
		}
	}
	return best
}

func (m *model) bestShown(s engine.Side, withPegs bool) merit {
	best := noMerit
	for _, o := range m.orders {
		if o.Side == s && o.shown > 0 && (withPegs || !o.isPeg()) {
			best = max(best, m.shownAt(o))
		}
	}
	return best
}

// national is one side of the NBBO.
func (m *model) national(s engine.Side) merit { return max(m.bestAway(s), m.bestShown(s, true)) }

// pegAnchor is one side of the NBBO, counted without pegs.
func (m *model) pegAnchor(s engine.Side) merit { return max(m.bestAway(s), m.bestShown(s, false)) }

func (m *model) locksAway(o *modelOrder) bool {
	return meritOf(o.Side, o.Price) >= -m.bestAway(o.Side.Opposite())
}

// lrp is the worst price that a sweep of side s may take.
func (m *model) lrp(s engine.Side) merit {
	if m.symbol.LRP == 0 || m.reference == 0 {
		return noMerit
	}
	return m.tickAtOrAbove(meritOf(s, m.reference) - merit(m.symbol.LRP))
}

// reach is a d-Quote's price plus its discretion, held to its peg limit and to ceiling.
func (m *model) reach(o *modelOrder, ceiling merit) merit {
	if o.isPeg() {
		ceiling = min(ceiling, meritOr(o.Side, o.Price, -noMerit))
	}
	return m.tickAtOrBelow(min(meritOf(o.Side, o.at)+merit(o.Discretion), ceiling))
}

// workingPrice is where o works without discretion.
func (m *model) workingPrice(o *modelOrder) merit {
	if o.isDark() {
		return min(meritOf(o.Side, o.at), -m.national(o.Side.Opposite()))
	}
	return meritOf(o.Side, o.at)
}

// A modelOffer is some of a resting order's shares at one working price.
type modelOffer struct {
	order                    *modelOrder
	at                       merit
	shares, won              engine.Shares
	displayed, discretionary bool
}

func (f *modelOffer) left() engine.Shares { return f.shares - f.won }

// offers lists, in stamp order, what side s offers to an incoming order of the given size.
func (m *model) offers(s engine.Side, size engine.Shares, withDiscretion bool) []*modelOffer {
	var all []*modelOffer
	for _, o := range m.orders {
		if o.Side != s || !o.isWorking() {
			continue
		}
		reach := noMerit
		if withDiscretion && o.isDQuote() && o.acceptsContra(size) {
			reach = m.reach(o, -m.national(s.Opposite()))
		}
		all = append(all, o.split(m.workingPrice(o), reach, o.shown)...)
	}
	return all
}

// split divides o into its discretionary, displayed and other shares.
func (o *modelOrder) split(at, reach merit, shown engine.Shares) []*modelOffer {
	var reaching engine.Shares
	if reach > at {
		reaching = o.discretionary()
	}
	shown = min(shown, o.open-reaching)
	return slices.DeleteFunc([]*modelOffer{
		{order: o, at: reach, shares: reaching, discretionary: true},
		{order: o, at: at, shares: shown, displayed: true},
		{order: o, at: at, shares: o.open - reaching - shown},
	}, func(f *modelOffer) bool { return f.shares == 0 })
}

// sharesFrom adds up the shares offered at floor or better.
func sharesFrom(offers []*modelOffer, floor merit) (n engine.Shares) {
	for _, f := range offers {
		if f.at >= floor {
			n += f.shares
		}
	}
	return n
}

func meritsOffered(offers []*modelOffer) (all []merit) {
	for _, f := range offers {
		all = append(all, f.at)
	}
	return all
}

// meritsDownTo lists the distinct merits at floor or better, best first.
func meritsDownTo(floor merit, all []merit) []merit {
	slices.SortFunc(all, func(a, b merit) int { return cmp.Compare(b, a) })
	return slices.DeleteFunc(slices.Compact(all), func(x merit) bool { return x < floor })
}

func (m *model) depth(s engine.Side) (levels []engine.Level) {
	shown := map[merit]engine.Shares{}
	var prices []merit
	for _, o := range m.orders {
		if o.Side == s && o.shown > 0 {
			shown[m.shownAt(o)] += o.shown
			prices = append(prices, m.shownAt(o))
		}
	}
	for _, at := range meritsDownTo(noMerit, prices) {
		levels = append(levels, engine.Level{Price: priceOfMerit(at), Shares: shown[at]})
	}
	return levels
}
