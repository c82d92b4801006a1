// Package calendar turns a schedule into trading days.
//
// The venue is told each day's exact times in a journaled command, and never
// consults a calendar itself. So new zone data or an edited schedule cannot
// change what history replays to.
package calendar

import (
	"fmt"
	"slices"
	"sync"
	"time"
	_ "time/tzdata" // for machines that have none

	"github.com/floorgate/floorgate/internal/venue"
)

// NewYork is the default time zone, and the one in which a Primary Until 9:45 order's time is told.
var NewYork = sync.OnceValue(func() *time.Location {
	zone, err := time.LoadLocation("America/New_York")
	if err != nil {
		panic(err) // the data is embedded
	}
	return zone
})

// TimeOfDay is a time on the wall clock, as seconds after midnight.
type TimeOfDay int

// On returns the first instant of a date at which the wall clock shows t or
// later. That settles both the hour that spring skips and the one that autumn repeats.
func (t TimeOfDay) On(d venue.Date, zone *time.Location) time.Time {
	year, month, day := d.Midnight().Date()
	at := time.Date(year, month, day, 0, 0, int(t), 0, zone)
	wanted := d.Midnight().Add(time.Duration(t) * time.Second)
	wall := func(at time.Time) time.Time {
		_, offset := at.Zone()
		return at.UTC().Add(time.Duration(offset) * time.Second)
	}
	start, end := at.ZoneBounds()
	switch {
	case wall(at).Before(wanted):
		return end.UTC()
	case wall(at).After(wanted):
		return start.UTC()
	case !start.IsZero() && !wall(start.Add(-time.Second)).Before(wanted):
		return start.Add(wanted.Sub(wall(start.Add(-time.Second))) - time.Second).UTC()
	}
	return at.UTC()
}

// Latest returns the last instant, at or before now, at which the wall clock reached t.
func (t TimeOfDay) Latest(now time.Time, zone *time.Location) time.Time {
	today := venue.DateOf(now.In(zone))
	if at := t.On(today, zone); !at.After(now) {
		return at
	}
	return t.On(today.Add(-1), zone)
}

func (t TimeOfDay) String() string { return fmt.Sprintf("%02d:%02d:%02d", t/3600, t/60%60, t%60) }

// Schedule says when the market is open. The zero value is always open, and
// rolls its day at midnight in New York.
type Schedule struct {
	Zone *time.Location // nil: New York

	// HasHours is false for a market that is always open. Its day then ends at Close.
	HasHours             bool
	PreOpen, Open, Close TimeOfDay
	Weekdays             []time.Weekday // none: Monday to Friday
	Holidays             []venue.Date

	OnCloseCutoff, DQuoteCutoff *TimeOfDay // optional
}

const primaryUntil TimeOfDay = 9*3600 + 45*60

// After returns the first trading day that closes after t.
func (s *Schedule) After(t time.Time) *venue.TradingDay {
	zone := s.Zone
	if zone == nil {
		zone = NewYork()
	}
	for date := venue.DateOf(t.In(zone)); ; date = date.Add(1) {
		day := venue.TradingDay{Date: date, PrimaryUntil: primaryUntil.On(date, NewYork())}
		switch {
		case s.HasHours:
			day.Begin, day.Open, day.Close = s.PreOpen.On(date, zone), s.Open.On(date, zone), s.Close.On(date, zone)
		case s.Close == 0:
			day.Open, day.Close = s.Close.On(date, zone), s.Close.On(date.Add(1), zone)
			day.Begin = day.Open
		default:
			day.Open, day.Close = s.Close.On(date.Add(-1), zone), s.Close.On(date, zone)
			day.Begin = day.Open
		}
		if day.Close.After(t) && s.trades(date) {
			day.OnCloseCutoff, day.DQuoteCutoff = lastBefore(day.Close, s.OnCloseCutoff, zone), lastBefore(day.Close, s.DQuoteCutoff, zone)
			return &day
		}
	}
}

func lastBefore(end time.Time, t *TimeOfDay, zone *time.Location) time.Time {
	if t == nil {
		return time.Time{}
	}
	return t.Latest(end, zone)
}

// CheckCutoff returns an error unless an optional cut-off comes while the market is open.
func (s *Schedule) CheckCutoff(t *TimeOfDay) error {
	if t != nil && (*t == s.Close || s.HasHours && (*t <= s.Open || *t > s.Close)) {
		return fmt.Errorf("%v must be after the open and before the close", *t)
	}
	return nil
}

func (s *Schedule) trades(d venue.Date) bool {
	switch weekday := d.Midnight().Weekday(); {
	case !s.HasHours:
		return true
	case slices.Contains(s.Holidays, d):
		return false
	case s.Weekdays == nil:
		return weekday != time.Saturday && weekday != time.Sunday
	default:
		return slices.Contains(s.Weekdays, weekday)
	}
}
