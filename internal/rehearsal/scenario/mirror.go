package scenario

import (
	"cmp"
	"slices"

	"github.com/floorgate/floorgate/engine"
)

// Mirrored returns the scenario with buys for sells and its prices reflected,
// or false if it has no mirror image: it says mirror=no, spells out FIX fields,
// or has prices on both sides of a change in the tick.
func (s *Scenario) Mirrored() (*Scenario, bool) {
	var low, high engine.Price
	s.transform(func(p engine.Price) engine.Price {
		low, high = min(cmp.Or(low, p), p), max(high, p)
		return p
	})
	straddles := func(edge engine.Price) bool { return s.Symbol.Tick == 0 && low < edge && high >= edge }
	if s.NoMirror || slices.ContainsFunc(s.Steps, spellsOutFIX) || straddles(engine.Dollar) || straddles(100_000*engine.Dollar) {
		return nil, false
	}
	if tick := s.Symbol.TickAt(low); (low+high)%tick != 0 { // a price between ticks must not take the others off theirs
		high += tick - (low+high)%tick
	}
	m := s.transform(func(p engine.Price) engine.Price { return low + high - p })
	m.Name += " (mirrored)"
	return m, true
}

func spellsOutFIX(step Step) bool {
	switch a := step.Action.(type) {
	case Raw:
		return true
	case Drill:
		return a.Price != 0 || len(step.Reports) > 0
	case Replace:
		return spellsOutFIX(Step{Action: a.Order, Reports: step.Reports})
	case Order:
		if slices.ContainsFunc(a.Options, func(o Option) bool { return isTag(o.Name) }) {
			return true
		}
	}
	return len(step.Reports) > 0
}

// A reflection maps each price of a scenario to another.
type reflection func(engine.Price) engine.Price

func (r reflection) price(p engine.Price) engine.Price {
	if p == 0 {
		return 0
	}
	return r(p)
}

func (r reflection) level(l engine.Level) engine.Level {
	return engine.Level{Price: r.price(l.Price), Shares: l.Shares}
}

// transform returns a copy with the sides swapped and each price mapped.
func (s *Scenario) transform(r reflection) *Scenario {
	m := *s
	m.Symbol.ReferencePrice, m.Steps = r.price(s.Symbol.ReferencePrice), slices.Clone(s.Steps)
	for i := range m.Steps {
		step := &m.Steps[i]
		step.Action, step.Effects = r.action(step.Action), slices.Clone(step.Effects)
		for j := range step.Effects {
			step.Effects[j].Price = r.price(step.Effects[j].Price)
		}
	}
	return &m
}

func (r reflection) action(a Action) Action {
	switch a := a.(type) {
	case Order:
		a.Side, a.Price, a.Options = a.Side.Opposite(), r.price(a.Price), slices.Clone(a.Options)
		a.Options = slices.DeleteFunc(a.Options, func(o Option) bool { return o.Name == "short" })
		for i, o := range a.Options {
			if p, err := engine.ParsePrice(o.Value); err == nil && optionRules[o.Name].takes == priceValue {
				a.Options[i].Value = r.price(p).String()
			}
		}
		return a
	case Replace:
		return Replace{a.Old, r.action(a.Order).(Order)}
	case Quote:
		return Quote{a.Session, r.level(a.Offer), r.level(a.Bid)}
	case Indication:
		return Indication{Price: r.price(a.Price), Paired: a.Paired, Imbalance: -a.Imbalance}
	case Answer:
		a.Fill = r.level(a.Fill)
		return a
	case BBO:
		return BBO{r.level(a.Offer), r.level(a.Bid)}
	}
	return a
}
