package venue

import (
	"cmp"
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
	if m.mirror != nil {
		v.changes = m.book.Changes(v.changes[:0])
		v.tellSubscribers(m, prints, newPhase)
	}
}

// tellSubscribers publishes v.changes.
func (v *Venue) tellSubscribers(m *market, prints []engine.Level, newPhase bool) {
	if len(m.subscriptions) == 0 || len(v.changes)+len(prints) == 0 && !newPhase {
		m.mirror.apply(v.changes)
		return
	}
	n := &news{
		symbol: m.ticker, phase: m.book.Phase(), newPhase: newPhase, changes: slices.Clone(v.changes),
		trades: slices.Clip(slices.Clone(prints)), lastTrade: v.tradeIDs,
	}
	if newPhase || slices.ContainsFunc(m.subscriptions, func(s *subscription) bool { return !s.followsChanges() }) {
		n.before = m.mirror.copy()
	}
	if m.mirror.apply(v.changes); n.before != nil {
		n.after = m.mirror.copy()
	}
	changesAlone := n
	if !newPhase && n.before != nil { // so that a message which waits does not keep a book alive
		changesAlone = new(*n)
		changesAlone.before, changesAlone.after = nil, nil
	}
	for _, s := range m.subscriptions {
		if !s.isConcerned(n, m.mirror) {
			continue
		}
		if v.update = (Update{Interest: &s.Interest, news: n}); s.followsChanges() {
			v.update.news = changesAlone
		}
		v.tell(s.to, &v.update)
	}
}

// isConcerned reports whether there is anything to tell a subscriber.
func (i *Interest) isConcerned(n *news, now *Depth) bool {
	for _, side := range bothSides {
		if !i.wants(side) {
			continue
		}
		best, _ := slices.BinarySearchFunc(n.changes, side, func(c engine.Change, s engine.Side) int { return cmp.Compare(c.Side, s) })
		if best < len(n.changes) && n.changes[best].Side == side && now.isWithin(side, n.changes[best].Price, i.Depth) || n.newPhase && now.count(side, 0) > 0 {
			return true
		}
	}
	return i.Trades && len(n.trades) > 0
}
