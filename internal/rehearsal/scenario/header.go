package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/floorgate/floorgate/internal/calendar"
	"github.com/floorgate/floorgate/internal/vocabulary"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/spelling"
	"github.com/floorgate/floorgate/internal/venue"
)

// settings are what may follow a scenario's name.
var settings = map[string]func(s *Scenario, value string) error{
	"reference": func(s *Scenario, v string) (err error) {
		s.Symbol.ReferencePrice, err = vocabulary.Price(v)
		return err
	},
	"lrp":  func(s *Scenario, v string) (err error) { s.Symbol.LRP, err = vocabulary.Price(v); return err },
	"tick": func(s *Scenario, v string) (err error) { s.Symbol.Tick, err = vocabulary.Price(v); return err },
	"improvement_tick": func(s *Scenario, v string) (err error) {
		s.Symbol.ImprovementTick, err = vocabulary.Price(v)
		return err
	},
	"on_close_cutoff": func(s *Scenario, v string) error { return readCutoff(&s.Schedule.OnCloseCutoff, v) },
	"d_quote_cutoff":  func(s *Scenario, v string) error { return readCutoff(&s.Schedule.DQuoteCutoff, v) },
	"lot":             func(s *Scenario, v string) (err error) { s.Symbol.RoundLot, err = vocabulary.Shares(v); return err },
	"lrp_refresh":     func(s *Scenario, v string) (err error) { s.Symbol.LRPRefresh, err = parseDuration(v); return err },
	"slow_period":     func(s *Scenario, v string) (err error) { s.Symbol.SlowPeriod, err = parseDuration(v); return err },
	"allocation": func(s *Scenario, v string) error {
		i, err := vocabulary.Choice(v, venue.AllocationNames...)
		s.Symbol.Allocation = engine.Allocation(i)
		return err
	},
	"fix":   func(s *Scenario, v string) (err error) { s.Version, err = vocabulary.Version(v); return err },
	"start": func(s *Scenario, v string) (err error) { s.StartAt, err = vocabulary.TimeOfDay(v); return err },
	"hours": func(s *Scenario, v string) error {
		from, to, _ := strings.Cut(v, "-")
		open, badOpen := vocabulary.TimeOfDay(from)
		end, badEnd := vocabulary.TimeOfDay(to)
		if s.Schedule.HasHours, s.Schedule.Open, s.Schedule.Close = true, open, end; badOpen != nil || badEnd != nil || end <= open {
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
		mirrors, err := vocabulary.Flag(v)
		s.NoMirror = !mirrors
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
		set := settings[vocabulary.Fold(name)]
		if set == nil {
			return fmt.Errorf("%q is not a setting; %s", name, spelling.Hint(name, slices.Sorted(maps.Keys(settings))))
		}
		if err := set(p.current, value); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	day := &p.current.Schedule
	return cmp.Or(p.current.Symbol.Validate(), day.CheckCutoff(day.OnCloseCutoff), day.CheckCutoff(day.DQuoteCutoff))
}

func readCutoff(cutoff **calendar.TimeOfDay, word string) error {
	at, err := vocabulary.TimeOfDay(word)
	*cutoff = &at
	return err
}

func parseDuration(word string) (time.Duration, error) {
	return vocabulary.Duration(word, time.Millisecond, vocabulary.LongestDuration)
}
