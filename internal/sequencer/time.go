package sequencer

// What happens because time passes: the venue's timers, and the crowd's turns.

import (
	"errors"
	"time"

	"github.com/floorgate/floorgate/internal/venue"
)

// A Crowd is traders inside the gateway. Each of its turns comes at its own venue
// time, before any later request, so what it does depends on no scheduler or alarm.
// Its methods are called under the sequencer's lock.
type Crowd interface {
	// Expect says that time is about to pass to a moment. The crowd may stay away for some of it.
	Expect(time.Time)
	// Due returns the time of its next turn, or zero.
	Due() time.Time
	// Act takes that turn. Each command is carried out before send returns.
	Act(send func(venue.CompID, venue.Command))
	// Hear is shown each fill of a client's order.
	Hear(*venue.Execution)
}

// Admit brings a crowd onto the floor, in place of any other.
func (s *Sequencer) Admit(gather func(*venue.Venue) Crowd) error {
	return s.View(func(v *venue.Venue) { s.ledger.crowd = gather(v) })
}

// catchUp lets the crowd take its turns up to now.
func (s *Sequencer) catchUp(now time.Time) {
	crowd, v := s.ledger.crowd, s.ledger.venue
	if crowd == nil || s.deciding {
		return
	}
	var at time.Time
	send := func(from venue.CompID, command venue.Command) { s.requestAt(at, from, 0, command) }
	crowd.Expect(now)
	for at = crowd.Due(); !at.IsZero() && !at.After(now) && !s.closed; at = crowd.Due() {
		if due := v.Deadline(); !due.IsZero() && !due.After(at) {
			send("", &venue.Tick{})
		}
		crowd.Act(send)
	}
}

func (s *Sequencer) setAlarm() {
	due := s.ledger.venue.Deadline()
	if crowd := s.ledger.crowd; crowd != nil {
		if turn := crowd.Due(); due.IsZero() || !turn.IsZero() && turn.Before(due) {
			due = turn
		}
	}
	if !due.IsZero() && !due.Equal(s.alarm) && !s.closed {
		s.alarm = due
		s.options.Clock.SetAlarm(due, s.ring)
	}
}

func (s *Sequencer) ring() {
	s.journal.Throttle()
	s.mu.Lock()
	s.alarm = time.Time{}
	now := s.Now()
	s.catchUp(now)
	if due := s.ledger.venue.Deadline(); s.ledger.crowd == nil || !due.IsZero() && !due.After(now) {
		s.requestAt(now, "", 0, &venue.Tick{})
	}
	s.setAlarm()
	s.mu.Unlock()
}

// MoveClock moves venue time forward, and returns once what fell due is durable.
func (s *Sequencer) MoveClock(d time.Duration) error {
	s.movingClock.Lock()
	defer s.movingClock.Unlock()
	for to := s.Now().Add(d); d > 0 && s.journal.Err() == nil; d = to.Sub(s.Now()) {
		if s.isStopping.Load() {
			return errors.New("the venue is stopping, and its clock has been moved only part of the way")
		}
		s.options.Clock.Advance(min(d, s.stride(to)))
		s.ring()
	}
	s.Submit("", 0, &venue.Tick{})
	return s.journal.Sync()
}

// StopMovingClock ends any MoveClock, which with a crowd can be long, so that the venue can stop.
func (s *Sequencer) StopMovingClock() { s.isStopping.Store(true) }

// stride returns how far the clock may move at once on its way to a time, so that the sessions get their turns between the crowd's.
func (s *Sequencer) stride(to time.Time) time.Duration {
	const ofCrowdTime = 5 * time.Second
	s.mu.Lock()
	defer s.mu.Unlock()
	if crowd := s.ledger.crowd; crowd != nil && !s.closed {
		if crowd.Expect(to); !crowd.Due().IsZero() && crowd.Due().Before(to) {
			return max(0, crowd.Due().Sub(s.Now())) + ofCrowdTime
		}
	}
	return to.Sub(s.Now())
}
