package history

import (
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/calendar"
	"github.com/floorgate/floorgate/internal/rehearsal/scenario"
	"github.com/floorgate/floorgate/internal/venue"
)

// A script is one symbol's trading day, on its way to being a scenario.
type script struct {
	title     string
	symbol    engine.Symbol // as configured
	reference engine.Price
	day       venue.TradingDay
	rules     venue.Rules // as the steps so far leave them
	linked    []venue.CompID
	refresh   time.Time // one of the times at which the LRPs follow the last sale

	steps   []scenario.Step
	elected []carried // see carryOver
	traded  bool      // it has more than what was carried over
	aliases map[venue.CompID]venue.CompID
	ids     map[engine.OrderID]scenario.ID
	taken   map[scenario.ID]bool

	trades   map[venue.TradeID]venue.TradeID    // to the number that each will have when the scenario is played
	standing map[engine.OrderID][]venue.TradeID // each order's fills that are not busted

	// The scenario's clock starts at a whole second, and shows the venue's less skew.
	start, now time.Time
	skew       time.Duration
}

// alias returns the name that gives a session its role in a scenario.
func (s *script) alias(m *venue.Member) venue.CompID {
	if alias, ok := s.aliases[m.CompID]; ok {
		return alias
	}
	alias, used := m.CompID, slices.Collect(maps.Values(s.aliases))
	for n := 1; ; n++ {
		if role, ok := scenario.RoleOf(alias); ok && role == m.Role && !slices.Contains(used, alias) {
			s.aliases[m.CompID] = alias
			return alias
		}
		alias = venue.CompID(fmt.Sprint([...]string{"CUST", "FB", "DMM", "AWAY", "COPY", "OPS"}[m.Role], n))
	}
}

var plainID = regexp.MustCompile(`^[a-z0-9][\w.-]{0,30}$|^[A-Z]+-[\w.-]{1,20}$`)

// name gives an order its ClOrdID as its ID, if a scenario can spell it and has not used it.
func (s *script) name(o *venue.Order) scenario.ID {
	id := scenario.ID(o.ClOrdID)
	for n := len(s.taken) + 1; s.taken[id] || !plainID.MatchString(string(id)); n++ {
		id = scenario.ID(fmt.Sprint("o", n))
	}
	s.ids[o.Terms.ID], s.taken[id] = id, true
	return id
}

func (s *script) add(a scenario.Action) { s.steps = append(s.steps, scenario.Step{Action: a}) }

// follow adds a step if the venue is under other rules than the scenario.
func (s *script) follow(rules venue.Rules) {
	if s.rules != rules {
		s.rules = rules
		s.add(scenario.UseRules{Version: rules})
	}
}

func (s *script) effect(e scenario.Effect) {
	if len(s.steps) > 0 {
		last := &s.steps[len(s.steps)-1]
		last.Effects = append(last.Effects, e)
	}
}

func (s *script) hasHours() bool { return s.day.Close.Sub(s.day.Open) < 22*time.Hour }

// startAt sets the clock so that the LRPs are refreshed at the same moments as they were.
func (s *script) startAt(t time.Time) {
	if period := s.symbol.LRPRefresh; s.symbol.LRP != 0 {
		t = t.Add(-((t.Sub(s.refresh)%period + period) % period))
	}
	s.start = t.Truncate(time.Second)
	s.now, s.skew = s.start, t.Sub(s.start)
}

// waitUntil adds a step that moves the clock to a venue time. Skew never takes it back over a bell.
func (s *script) waitUntil(t time.Time) {
	to := t.Add(-s.skew)
	for _, bell := range [...]time.Time{s.day.Open, s.day.PrimaryUntil, s.day.OnCloseCutoff, s.day.DQuoteCutoff, s.day.Close} {
		if !t.Before(bell) && to.Before(bell) {
			to = bell
		}
	}
	if wait := to.Sub(s.now).Truncate(time.Millisecond); wait > 0 {
		s.add(scenario.Wait{For: wait})
		s.now = s.now.Add(wait)
	}
}

// onClock returns a venue time as the scenario's clock shows it. A day that
// rolls at another hour is moved so that it rolls at midnight.
func (s *script) onClock(t time.Time) string {
	if !s.hasHours() {
		return time.Time{}.Add(max(0, 24*time.Hour-s.day.Close.Sub(t))).Format(time.TimeOnly)
	}
	return t.In(calendar.NewYork()).Format(time.TimeOnly)
}

func (s *script) header() string {
	words := []string{"scenario", s.title, "start=" + s.onClock(s.start)}
	add := func(set bool, word string) {
		if set {
			words = append(words, word)
		}
	}
	add(s.hasHours(), "hours="+s.onClock(s.day.Open)+"-"+s.onClock(s.day.Close))
	add(!s.day.OnCloseCutoff.IsZero(), "on_close_cutoff="+s.onClock(s.day.OnCloseCutoff))
	add(!s.day.DQuoteCutoff.IsZero(), "d_quote_cutoff="+s.onClock(s.day.DQuoteCutoff))
	add(s.reference != 0, "reference="+venue.OnTick(s.symbol, engine.Buy, s.reference).String()) // a last sale can lie between ticks
	add(s.symbol.LRP != 0, fmt.Sprintf("lrp=%v lrp_refresh=%v slow_period=%v", s.symbol.LRP, s.symbol.LRPRefresh, s.symbol.SlowPeriod))
	add(s.symbol.RoundLot != 100, fmt.Sprint("lot=", s.symbol.RoundLot))
	add(s.symbol.Tick != 0, "tick="+s.symbol.Tick.String())
	add(s.symbol.ImprovementTick != 0, "improvement_tick="+s.symbol.ImprovementTick.String())
	add(s.symbol.Allocation == engine.PriceTime, "allocation=price_time")
	var linked []string
	for _, id := range s.linked {
		linked = append(linked, string(s.aliases[id]))
	}
	add(len(linked) > 0, "linked="+strings.Join(linked, ","))
	return strings.Join(words, " ")
}

func (s *script) write(w io.Writer) error {
	var b strings.Builder
	for _, id := range slices.Sorted(maps.Keys(s.aliases)) {
		if s.aliases[id] != id {
			fmt.Fprintf(&b, "# %s is %s.\n", s.aliases[id], id)
		}
	}
	fmt.Fprintln(&b, s.header())
	for _, step := range s.steps {
		fmt.Fprintln(&b, step.Action)
		for _, e := range scenario.Sum(step.Effects) {
			fmt.Fprintln(&b, " ", e)
		}
	}
	_, err := fmt.Fprintln(w, b.String())
	return err
}
