package engine

import (
	"cmp"
	"time"
)

// setReference moves the reference price, and the LRPs with it.
func (b *Book) setReference(p Price) {
	b.reference, b.stirred = p, true
	for i := range b.sides {
		s := &b.sides[i]
		s.lrp = noPrice
		if b.symbol.LRP != 0 && p != 0 && (s.Side == Sell || p > b.symbol.LRP) {
			// A market order may rest at an LRP, so it is moved inward to a tick.
			s.lrp = b.symbol.tickAbove(s.rank(p) - rank(b.symbol.LRP) - 1)
		}
	}
}

func (b *Book) takeLastSale() { b.setReference(cmp.Or(b.lastSale, b.reference)) }

func (b *Book) turnSlow() {
	b.slowUntil = b.now.Add(b.symbol.SlowPeriod)
	b.setPhase(Slow)
}

// Deadline returns the next time at which [Book.Advance] may cause events, or
// false if no passing of time would.
func (b *Book) Deadline() (time.Time, bool) {
	refreshes := b.symbol.LRP != 0 && b.referenceIsStale()
	if b.phase == Slow && (!refreshes || b.slowUntil.Before(b.nextRefresh)) {
		return b.slowUntil, true
	}
	return b.nextRefresh, refreshes
}

func (b *Book) referenceIsStale() bool { return b.lastSale != 0 && b.lastSale != b.reference }

// Advance moves the book's clock forward to now, refreshing the reference price
// and ending a slow market as each falls due. Every other command happens at
// the time of the last Advance. The clock never goes back.
func (b *Book) Advance(now time.Time) []Event {
	b.begin()
	for due, ok := b.Deadline(); ok && !due.After(now); due, ok = b.Deadline() {
		b.moveClock(due)
		if b.phase == Slow && !b.slowUntil.After(due) {
			b.reopen()
		}
		b.end(nil)
	}
	b.moveClock(now)
	return b.events
}

func (b *Book) moveClock(to time.Time) {
	if to.After(b.now) {
		b.now = to
	}
	if b.nextRefresh.After(b.now) {
		return
	}
	period := b.symbol.LRPRefresh
	b.nextRefresh = b.now.Add(period - b.now.Sub(b.nextRefresh)%period)
	if b.referenceIsStale() {
		b.takeLastSale()
	}
}
