package config

import (
	"cmp"
	"slices"
	"time"

	"github.com/floorgate/floorgate/internal/calendar"
	"github.com/floorgate/floorgate/internal/settings"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/vocabulary"
)

type scheduleTable struct {
	TimeZone value   `toml:"time_zone"`
	PreOpen  value   `toml:"pre_open"`
	Open     value   `toml:"open"`
	Close    value   `toml:"close"`
	Weekdays []value `toml:"weekdays"`
	Holidays []value `toml:"holidays"`
	Roll     value   `toml:"roll"`

	OnCloseCutoff value `toml:"on_close_cutoff"`
	DQuoteCutoff  value `toml:"d_quote_cutoff"`
}

func (c *checker) readSchedule(v *settings.Venue, t *scheduleTable) {
	c.table = "[schedule]"
	s, before := &v.Schedule, len(c.problems)
	if c.readHours(s, t); len(c.problems) == before {
		s.OnCloseCutoff, s.DQuoteCutoff = c.cutoff(s, "on_close_cutoff", t.OnCloseCutoff), c.cutoff(s, "d_quote_cutoff", t.DQuoteCutoff)
	}
}

func (c *checker) cutoff(s *calendar.Schedule, key string, v value) *calendar.TimeOfDay {
	return read(c, key, v, func(word string) (*calendar.TimeOfDay, error) {
		at, err := vocabulary.TimeOfDay(word)
		return &at, cmp.Or(err, s.CheckCutoff(&at))
	})
}

func (c *checker) readHours(s *calendar.Schedule, t *scheduleTable) {
	s.Zone = read(c, "time_zone", t.TimeZone, vocabulary.Zone)
	if s.HasHours = t.Open.set || t.Close.set || t.PreOpen.set || t.Weekdays != nil || t.Holidays != nil; !s.HasHours {
		s.Close = c.timeOfDay("roll", t.Roll)
		return
	}
	before := len(c.problems)
	s.PreOpen, s.Open, s.Close = c.timeOfDay("pre_open", t.PreOpen), c.timeOfDay("open", t.Open), c.timeOfDay("close", t.Close)
	switch {
	case len(c.problems) > before:
	case !t.Open.set || !t.Close.set:
		c.fail("open, close", `a schedule needs both, as in open = "09:30" and close = "16:00"`)
	case s.Close <= s.Open:
		c.fail("close", "must be later in the day than open")
	case s.PreOpen > s.Open:
		c.fail("pre_open", "must not be later than open")
	case t.Roll.set:
		c.fail("roll", "applies only to a market that is always open; remove the line")
	}
	for _, name := range list[string](c, "weekdays", t.Weekdays) {
		day := value{name[:min(3, len(name))], true}
		s.Weekdays = append(s.Weekdays, time.Weekday(c.choice("weekdays", day, []string{"Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"})))
	}
	for _, h := range t.Holidays {
		date, err := time.Parse(time.DateOnly, h.text)
		if err != nil {
			c.fail("holidays", "%q is not a date; write year, month and day, as in 2009-09-07", h.text)
		}
		s.Holidays = append(s.Holidays, venue.DateOf(date))
	}
	slices.Sort(s.Holidays)
}

func (c *checker) timeOfDay(key string, v value) calendar.TimeOfDay {
	return read(c, key, v, vocabulary.TimeOfDay)
}
