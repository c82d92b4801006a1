package scenario

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/floorgate/floorgate/internal/calendar"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/spelling"
	"github.com/floorgate/floorgate/internal/venue"
)

// settings are what may follow a scenario's name.
var settings = map[string]func(s *Scenario, value string) error{
	"reference":   func(s *Scenario, v string) (err error) { s.Symbol.ReferencePrice, err = ParsePrice(v); return err },
	"lrp":         func(s *Scenario, v string) (err error) { s.Symbol.LRP, err = ParsePrice(v); return err },
	"tick":        func(s *Scenario, v string) (err error) { s.Symbol.Tick, err = ParsePrice(v); return err },
	"lot":         func(s *Scenario, v string) (err error) { s.Symbol.RoundLot, err = ParseShares(v); return err },
	"lrp_refresh": func(s *Scenario, v string) (err error) { s.Symbol.LRPRefresh, err = parseDuration(v); return err },
	"slow_period": func(s *Scenario, v string) (err error) { s.Symbol.SlowPeriod, err = parseDuration(v); return err },
	"allocation": func(s *Scenario, v string) error {
		i, err := choose(v, "parity", "price_time")
		s.Symbol.Allocation = engine.Allocation(i)
		return err
	},
	"fix": func(s *Scenario, v string) error {
		i, err := choose(v, "4.2", "4.4", "5.0")
		s.Version = venue.Versions[i]
		return err
	},
	"start": func(s *Scenario, v string) error {
		var ok bool
		if s.StartAt, ok = calendar.ParseTimeOfDay(v); !ok {
			return fmt.Errorf("%q is not a time of day such as 09:00", v)
		}
		return nil
	},
	"hours": func(s *Scenario, v string) error {
		from, to, _ := strings.Cut(v, "-")
		open, openOK := calendar.ParseTimeOfDay(from)
		end, endOK := calendar.ParseTimeOfDay(to)
		if s.Schedule = (calendar.Schedule{HasHours: true, Open: open, Close: end}); !openOK || !endOK || end <= open {
			return fmt.Errorf("%q is not an open and a close, such as 09:30-16:00", v)
		}
		return nil
	},
	"linked": func(s *Scenario, v string) error {
		for name := range strings.SplitSeq(strings.ToUpper(v), ",") {
			if role, _ := RoleOf(venue.CompID(name)); role != venue.AwayMarket {
				return fmt.Errorf("%q is not an away market such as AWAY1", name)
			}
			s.Linked = append(s.Linked, venue.CompID(name))
		}
		return nil
	},
	"mirror": func(s *Scenario, v string) error {
		i, err := choose(v, "yes", "no")
		s.NoMirror = i == 1
		return err
	},
}

func (p *parser) startScenario(words []string) error {
	if len(words) == 0 || strings.Contains(words[0], "=") {
		return errors.New("a scenario needs a name")
	}
	p.current = &Scenario{Name: words[0], File: p.file, Line: p.line, StartAt: DefaultStart}
	p.scenarios = append(p.scenarios, p.current)
	for _, word := range words[1:] {
		name, value, _ := strings.Cut(word, "=")
		set := settings[strings.ToLower(name)]
		if set == nil {
			return fmt.Errorf("%q is not a setting; %s", name, spelling.Hint(name, slices.Sorted(maps.Keys(settings))))
		}
		if err := set(p.current, value); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	return p.current.Symbol.Validate()
}

func choose(word string, choices ...string) (int, error) {
	if i := slices.Index(choices, strings.ToLower(word)); i >= 0 {
		return i, nil
	}
	return 0, fmt.Errorf("%q is not known; %s", word, spelling.Hint(word, choices))
}

const longestWait = 10_000 * time.Hour

func parseDuration(word string) (time.Duration, error) {
	d, err := time.ParseDuration(word)
	if err != nil || d < time.Millisecond || d > longestWait {
		return 0, fmt.Errorf("%q is not a duration such as 10s or 1h30m", word)
	}
	return d, nil
}
