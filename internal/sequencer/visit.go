package sequencer

import (
	"time"

	"github.com/floorgate/floorgate/internal/codec"
	"github.com/floorgate/floorgate/internal/venue"
)

// A Visit is when a session logged on, by each calendar on which its numbers may start again.
type Visit struct {
	At     time.Time  // venue time
	Day    uint32     // see [venue.Venue.DayNumber]
	SentOn venue.Date // in UTC by the client's own clock; zero if unknown

	// These are SendingTimes: of the session's latest request, and of the last before its numbers started again unasked.
	Heard, HeardBefore time.Time
}

func (v *Visit) code(c *codec.Codec) {
	codec.Time(c, &v.At)
	codec.Int(c, &v.Day)
	if codec.Int(c, &v.SentOn); c.Has(codec.Checked) {
		codec.Time(c, &v.Heard)
		codec.Time(c, &v.HeardBefore)
	}
}

// IsLaterDayThan reports whether a new day has begun since another visit: the venue's, or UTC's.
func (v Visit) IsLaterDayThan(last Visit) bool {
	return v.Day > last.Day || venue.DateOf(v.At) > venue.DateOf(last.At) || last.SentOn != 0 && v.SentOn > last.SentOn
}

// Now returns venue time.
func (s *Sequencer) Now() time.Time { return s.options.Clock.Now() }

// VisitNow returns the visit of a Logon that comes now, and was sent at a time by the client's clock.
func (s *Session) VisitNow(sentAt time.Time) Visit {
	q := s.sequencer
	q.mu.Lock()
	defer q.mu.Unlock()
	now := q.Now()
	if due := q.ledger.venue.Deadline(); !due.IsZero() && !due.After(now) { // the day may have turned ahead of the alarm
		q.request("", 0, &venue.Tick{})
	}
	return Visit{now, q.ledger.venue.DayNumber(), venue.DateOf(sentAt.UTC()), s.visit.Heard, s.visit.HeardBefore}
}

// LastVisit returns the latest visit recorded.
func (s *Session) LastVisit() Visit {
	s.sequencer.mu.Lock()
	defer s.sequencer.mu.Unlock()
	return s.visit
}

// Visit records a Logon that has been accepted.
func (s *Session) Visit(v Visit) { s.write(record{kind: visited, visit: v}) }

// assumeVisits is for sessions whose gateway recorded no visits. They count as having come on its last day.
func (l *Ledger) assumeVisits() {
	for _, s := range l.sessions {
		if s.visit.At.IsZero() {
			s.visit = Visit{At: l.venue.Now(), Day: l.venue.DayNumber()}
		}
	}
}
