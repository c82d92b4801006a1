// Package clock supplies venue time: the machine's, or one that a test drives.
package clock

import (
	"sync"
	"time"
)

// Clock tells the time and keeps one alarm.
type Clock interface {
	Now() time.Time
	// SetAlarm calls ring at or after the given time, in place of any earlier
	// alarm. It never calls ring before it returns.
	SetAlarm(at time.Time, ring func())
	// StopAlarm cancels the alarm.
	StopAlarm()
	// CarryOnFrom makes sure that the time is never again earlier than t.
	CarryOnFrom(t time.Time)
	// Advance moves the time forward.
	Advance(d time.Duration)
}

// Wall is the machine's clock, except that it never goes back or stands still. While
// the machine is behind a time already told, it runs on from there, slow by one part in a hundred
// until the machine catches up. The zero value is ready to use.
type Wall struct {
	// Offset is added to the machine's time, for a venue that pretends it is some other.
	Offset time.Duration

	mu    sync.Mutex
	timer *time.Timer

	telling sync.Mutex
	told    time.Time // a time that has been told
	toldAt  time.Time // and when, with the machine's monotonic reading
}

// longestSleep bounds how late an alarm rings if the machine is suspended or
// its clock is set forward, neither of which a Go timer notices.
const longestSleep = time.Second

// Now implements Clock.
func (w *Wall) Now() time.Time {
	w.telling.Lock()
	defer w.telling.Unlock()
	machine := time.Now()
	now, since := machine.Add(w.Offset).UTC(), machine.Sub(w.toldAt)
	if carriedOn := w.told.Add(since - since/100); !w.told.IsZero() && carriedOn.After(now) {
		return carriedOn
	}
	w.told, w.toldAt = now, machine
	return now
}

// CarryOnFrom implements Clock.
func (w *Wall) CarryOnFrom(t time.Time) {
	if t.After(w.Now()) {
		w.telling.Lock()
		defer w.telling.Unlock()
		w.told, w.toldAt = t.UTC(), time.Now()
	}
}

// Advance implements Clock.
func (w *Wall) Advance(d time.Duration) {
	w.telling.Lock()
	defer w.telling.Unlock()
	if w.Offset += d; !w.told.IsZero() {
		w.told = w.told.Add(d)
	}
}

// SetAlarm implements Clock.
func (w *Wall) SetAlarm(at time.Time, ring func()) {
	w.StopAlarm()
	w.mu.Lock()
	defer w.mu.Unlock()
	var timer *time.Timer
	timer = time.AfterFunc(min(at.Sub(w.Now()), longestSleep), func() {
		w.mu.Lock()
		current, left := w.timer == timer, at.Sub(w.Now())
		if current && left > 0 {
			timer.Reset(min(left, longestSleep))
		}
		w.mu.Unlock()
		if current && left <= 0 {
			ring()
		}
	})
	w.timer = timer
}

// StopAlarm implements Clock.
func (w *Wall) StopAlarm() {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.timer != nil {
		w.timer.Stop()
		w.timer = nil
	}
}

// Manual is a clock that moves only when it is told to.
type Manual struct {
	mu      sync.Mutex
	now, at time.Time
	ring    func()
}

// NewManual returns a clock that stands at now.
func NewManual(now time.Time) *Manual { return &Manual{now: now.UTC()} }

// Now implements Clock.
func (m *Manual) Now() time.Time {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.now
}

// SetAlarm implements Clock.
func (m *Manual) SetAlarm(at time.Time, ring func()) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.at, m.ring = at, ring
}

// StopAlarm implements Clock.
func (m *Manual) StopAlarm() { m.SetAlarm(time.Time{}, nil) }

// CarryOnFrom implements Clock.
func (m *Manual) CarryOnFrom(t time.Time) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if t.After(m.now) {
		m.now = t.UTC()
	}
}

// Advance moves the clock forward, and returns once an alarm that fell due has rung.
func (m *Manual) Advance(d time.Duration) {
	m.mu.Lock()
	m.now = m.now.Add(d)
	ring := m.ring
	if m.at.After(m.now) {
		ring = nil
	} else {
		m.ring = nil
	}
	m.mu.Unlock()
	if ring != nil {
		ring()
	}
}
