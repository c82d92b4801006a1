package venue

import (
	"cmp"
	"slices"
	"time"

	"github.com/tidwall/btree"

	"github.com/floorgate/floorgate/engine"
)

// timers say which markets and flights are next due, so that a timer visits no others.
type timers struct {
	markets    *btree.BTreeG[*market]
	flights    *btree.BTreeG[*flight]
	atPrimary  int       // flights that wait for 09:45
	lastFiring time.Time // of any timer
}

func newTimers() timers {
	return timers{
		markets: btree.NewBTreeGOptions(func(a, b *market) bool {
			return cmp.Or(a.due.Compare(b.due), cmp.Compare(a.index, b.index)) < 0
		}, btree.Options{NoLocks: true}),
		flights: btree.NewBTreeGOptions(func(a, b *flight) bool {
			return cmp.Or(a.answerBy.Compare(b.answerBy), byNumber(a, b)) < 0
		}, btree.Options{NoLocks: true}),
	}
}

// Now returns the time of the latest request.
func (v *Venue) Now() time.Time { return v.now }

// Deadline returns when the venue next needs a [Tick], or zero.
func (v *Venue) Deadline() time.Time { return v.due }

func (v *Venue) wakeAt(t time.Time) {
	if v.due.IsZero() || t.Before(v.due) {
		v.due = t
	}
}

// PassTime fires timers in order, each at its own time, so that the outcome
// does not depend on when the request that reveals the time arrives.
// Apply does this itself; a witness may call it first, to see the timers' messages apart.
func (v *Venue) PassTime(to time.Time) {
	for !v.due.IsZero() && !v.due.After(to) {
		v.moveClock(v.due)
		v.due, v.timers.lastFiring = time.Time{}, v.now
		v.runMarketTimers()
		v.expireDue()
		v.runDueScripts()
		v.runFlightTimers()
		v.advanceDay()
	}
	v.moveClock(to)
}

func (v *Venue) moveClock(to time.Time) {
	if to.After(v.now) {
		v.now = to
	}
}

func (v *Venue) runMarketTimers() {
	var due []*market
	v.timers.markets.Scan(func(m *market) bool {
		if !m.due.After(v.now) {
			due = append(due, m)
		}
		return !m.due.After(v.now)
	})
	slices.SortFunc(due, func(a, b *market) int { return cmp.Compare(a.index, b.index) })
	for _, m := range due {
		if events := m.book.Advance(v.now); len(events) > 0 {
			v.report(m, events)
		} else {
			v.watch(m)
		}
	}
	if next, ok := v.timers.markets.Min(); ok {
		v.wakeAt(next.due)
	}
}

// watch publishes a market's indication if that is due, and sets its timer.
func (v *Venue) watch(m *market) {
	if m.changed {
		v.indicate(m)
	}
	if v.setTimer(m); !m.due.IsZero() {
		v.wakeAt(m.due)
	}
}

func (v *Venue) setTimer(m *market) {
	due, ok := m.book.Deadline()
	switch {
	case m.changed && (!ok || m.indicateAt.Before(due)):
		due = m.indicateAt
	case !ok:
		due = time.Time{}
	}
	if due.Equal(m.due) {
		return
	}
	v.timers.markets.Delete(m)
	if m.due = due; !due.IsZero() {
		v.timers.markets.Set(m)
	}
}

// bookOf returns a market's book with its clock set, for a command.
func (v *Venue) bookOf(m *market) *engine.Book {
	m.book.Advance(v.now) // PassTime has fired its timers, so there are no events
	return m.book
}

// look returns a market's book to be read. Every book's clock moves when any
// timer fires, which can refresh its reference price; that is put off until now.
func (v *Venue) look(m *market) *engine.Book {
	if !m.lookedAt.Equal(v.timers.lastFiring) {
		m.lookedAt = v.timers.lastFiring
		m.book.Advance(m.lookedAt)
	}
	return m.book
}

// expectAnswer sets the time by which a flight's market must answer, or with zero clears it.
func (v *Venue) expectAnswer(f *flight, by time.Time) {
	v.timers.flights.Delete(f)
	if f.answerBy = by; !by.IsZero() {
		v.timers.flights.Set(f)
	}
}

func (v *Venue) runFlightTimers() {
	var due []*flight
	if v.timers.atPrimary > 0 && !v.day.PrimaryUntil.After(v.now) {
		due = v.flightsTo(nil)
	} else {
		v.timers.flights.Scan(func(f *flight) bool {
			if !f.answerBy.After(v.now) {
				due = append(due, f)
			}
			return !f.answerBy.After(v.now)
		})
		slices.SortFunc(due, byNumber)
	}
	for _, f := range due {
		v.checkOn(f)
	}
	if next, ok := v.timers.flights.Min(); ok {
		v.wakeAt(next.answerBy)
	}
	if v.timers.atPrimary > 0 {
		v.wakeAt(v.day.PrimaryUntil)
	}
}
