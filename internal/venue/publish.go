package venue

import (
	"maps"
	"slices"

	"github.com/floorgate/floorgate/engine"
)

// print adds a trade to the current command's prints. Trades at one price make
// one print, so that the tape does not show how many hidden orders there were.
func (v *Venue) print(e *engine.Event) {
	if n := len(v.prints) - 1; n >= 0 && v.prints[n].Price == e.Price {
		v.prints[n].Shares += e.Shares
	} else {
		v.prints, v.takers = append(v.prints, engine.Level{Price: e.Price, Shares: e.Shares}), append(v.takers, e.Order)
	}
}

// publish tells a symbol's subscribers what a command changed. Each level
// carries the phase as its condition, so a new phase restates them all.
func (v *Venue) publish(m *market, newPhase bool) {
	prints := v.prints
	if v.prints = v.prints[:0]; len(prints) > 0 {
		m.lastPrint = prints[len(prints)-1]
	}
	for i, p := range prints {
		m.tape.add(Print{p, v.now, v.takers[i]})
	}
	v.takers = v.takers[:0]
	if len(m.subscriptions) == 0 {
		return
	}
	if v.changes = m.book.Changes(v.changes[:0]); len(v.changes)+len(prints) == 0 && !newPhase {
		return
	}
	for _, s := range m.subscriptions {
		changes := s.update(m, v.changes, newPhase)
		traded := s.Trades && len(prints) > 0
		switch {
		case len(changes) == 0 && !traded:
		case s.Wish == Snapshots:
			v.tell(s.to, s.snapshot(m, prints))
		default:
			x := &Increment{RequestID: s.ID, Route: s.Route, Symbol: m.ticker, Phase: m.book.Phase(), Changes: changes}
			if traded {
				x.Trades, x.LastTrade = prints, v.tradeIDs
			}
			v.tell(s.to, x)
		}
	}
}

// update returns the changes that the subscriber must be told of.
func (s *subscription) update(m *market, all []engine.Change, restate bool) (changes []engine.Change) {
	if s.followsChanges() && !restate {
		return slices.DeleteFunc(slices.Clone(all), func(c engine.Change) bool { return !s.wants(c.Side) })
	}
	now := s.look(m)
	for i, side := range bothSides {
		before := sharesByPrice(s.levels[i])
		if s.followsChanges() {
			before = sharesByPrice(now[i])
			for _, c := range all {
				if c.Side == side && s.wants(side) {
					before[c.Price] = c.Before
				}
			}
		}
		changes = appendDifference(changes, side, before, now[i], restate)
	}
	if !s.followsChanges() {
		s.levels = now
	}
	return changes
}

func sharesByPrice(levels []engine.Level) map[engine.Price]engine.Shares {
	shares := make(map[engine.Price]engine.Shares, len(levels))
	for _, l := range levels {
		shares[l.Price] = l.Shares
	}
	return shares
}

func appendDifference(changes []engine.Change, side engine.Side, before map[engine.Price]engine.Shares, now []engine.Level, restate bool) []engine.Change {
	for _, l := range now {
		if restate || before[l.Price] != l.Shares {
			changes = append(changes, engine.Change{Side: side, Price: l.Price, Before: before[l.Price], After: l.Shares})
		}
		delete(before, l.Price)
	}
	for _, price := range slices.Sorted(maps.Keys(before)) {
		if before[price] > 0 {
			changes = append(changes, engine.Change{Side: side, Price: price, Before: before[price]})
		}
	}
	return changes
}
