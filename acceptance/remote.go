package acceptance

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"iter"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/fix"
	"github.com/floorgate/floorgate/internal/rehearsal/fixclient"
	"github.com/floorgate/floorgate/internal/rehearsal/scenario"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

// Remote is a venue that is already running.
type Remote struct {
	// Dial says how to log on as a session.
	Dial func(venue.CompID) fixclient.Options
	// Symbol, if set, is where every scenario is played, whatever its terms.
	Symbol venue.Ticker
	// Drill, if set, runs a drill there.
	Drill func(words string) error
}

// A skip is a reason not to play a scenario.
type skip string

func (s skip) Error() string { return string(s) }

// Run plays the scenarios one after another, and cancels what each leaves open.
func (r Remote) Run(scenarios []*scenario.Scenario) iter.Seq[Result] {
	return func(yield func(Result) bool) {
		for _, s := range scenarios {
			if !yield(timed(s.File, s.Name, func(transcript io.Writer) error { return r.play(s, transcript) })) {
				return
			}
		}
	}
}

func isDrill(step scenario.Step) bool {
	_, is := step.Action.(scenario.Drill)
	return is
}

func needsOwnVenue(s *scenario.Scenario) bool {
	steersVenue := slices.ContainsFunc(s.Steps, func(step scenario.Step) bool {
		switch a := step.Action.(type) {
		case scenario.Wait, scenario.WaitUntil, scenario.UseRules:
			return true
		case scenario.Drill: // these reach beyond the scenario's own sessions
			return a.Session == ""
		}
		return false
	})
	hasCutoff := s.Schedule.OnCloseCutoff != nil || s.Schedule.DQuoteCutoff != nil
	return steersVenue || s.Schedule.HasHours || hasCutoff || s.Symbol.ImprovementTick != 0 || s.Linked != nil || s.StartAt != scenario.DefaultStart
}

func (r Remote) play(s *scenario.Scenario, transcript io.Writer) (err error) {
	if needsOwnVenue(s) {
		return skip("it sets the clock, the schedule, the rules, the links or an improvement tick, which only a venue started for it allows")
	}
	if r.Drill == nil && slices.ContainsFunc(s.Steps, isDrill) {
		return skip("it has drills, which need the venue's console; give --console")
	}
	sessions := append(s.Sessions(), "CUST1")[:max(1, len(s.Sessions()))]
	for _, id := range sessions {
		if version := cmp.Or(r.Dial(id).Version, venue.FIX42); s.Version != "" && s.Version != version {
			return skip(fmt.Sprintf("it is for %s, and %s speaks %s", s.Version, id, version))
		}
	}
	f := newFloor(transcript, r.Dial)
	f.trader.Suffix = "~" + strconv.FormatInt(time.Now().UnixMicro(), 36)
	f.drill = func(d scenario.Drill) error { return r.Drill(d.Words()) }
	defer f.close()
	if err := f.logOn(sessions); err != nil {
		return err
	}
	if f.trader.Symbol = r.Symbol; r.Symbol == "" {
		if err := f.chooseSymbol(s); err != nil {
			return err
		}
	}
	err = f.play(s)
	return errors.Join(err, f.tidy(sessions))
}

// ownSymbol is what Config calls the symbol that it makes for a scenario.
func ownSymbol(s *scenario.Scenario) venue.Ticker {
	name := regexp.MustCompile(`[^A-Z0-9]+`).ReplaceAllString(strings.ToUpper(s.Name), "-")
	return venue.Ticker(strings.Trim(name[max(0, len(name)-64):], "-"))
}

// chooseSymbol finds a symbol that has the scenario's terms, is open, and displays nothing.
func (f *floor) chooseSymbol(s *scenario.Scenario) error {
	var request wire.Body
	request.String(tag.SecurityReqID, "list")
	request.String(tag.SecurityListRequestType, "4")
	if _, err := f.observer().Drain(); err != nil {
		return err
	}
	answers, err := f.ask("x", request)
	if err != nil {
		return err
	}
	want := s.Symbol.WithDefaults()
	listings := slices.DeleteFunc(readListings(answers[0]), func(l venue.Listing) bool {
		return l.RoundLot != want.RoundLot || l.Tick != want.Tick || l.Allocation != want.Allocation || l.LRP != want.LRP ||
			want.ReferencePrice != 0 && l.ReferencePrice != want.ReferencePrice
	})
	preference := func(l venue.Listing) int {
		return -slices.Index([]venue.Ticker{scenario.DefaultSymbol, ownSymbol(s)}, l.Ticker)
	}
	slices.SortStableFunc(listings, func(a, b venue.Listing) int { return cmp.Compare(preference(a), preference(b)) })
	for _, l := range listings {
		if f.trader.Symbol = l.Ticker; f.checkBBO(scenario.BBO{}) == nil && f.checkPhase(scenario.Phase{}) == nil {
			return nil
		}
	}
	return skip("no open symbol with an empty book has its terms; --print-config gives a venue that does")
}

func readListings(list wire.Fields) (listings []venue.Listing) {
	l := new(venue.Listing)
	for _, f := range list {
		price, _ := engine.ParsePrice(string(f.Value))
		switch f.Tag {
		case tag.Symbol:
			listings = append(listings, venue.Listing{Ticker: venue.Ticker(f.Value)})
			l = &listings[len(listings)-1]
		case tag.RoundLot:
			l.RoundLot = shares(f.Value)
		case fix.TagTick:
			l.Tick = price
		case fix.TagLRP:
			l.LRP = price
		case fix.TagReferencePrice:
			l.ReferencePrice = price
		case fix.TagAllocation:
			if string(f.Value) == "T" {
				l.Allocation = engine.PriceTime
			}
		}
	}
	return listings
}

// tidy cancels the scenario's own open orders, and no others that its sessions may have.
func (f *floor) tidy(sessions []venue.CompID) error {
	if err := f.logOn(sessions); err != nil {
		return err
	}
	for _, id := range slices.Sorted(maps.Keys(f.audit.open)) {
		d := f.audit.open[id]
		var cancel wire.Body
		cancel.String(tag.ClOrdID, "tidy-"+id+f.trader.Suffix)
		cancel.String(tag.OrigClOrdID, d.String(tag.ClOrdID))
		f.client(d.to).Queue("F", cancel)
	}
	var err error
	for _, c := range f.clients {
		_, logoutErr := c.Logout()
		err = errors.Join(err, logoutErr)
	}
	return err
}

// Config returns the configuration of a venue on which Remote can play the scenarios.
func Config(scenarios []*scenario.Scenario) string {
	var b strings.Builder
	var sessions []venue.CompID
	listed := map[venue.Ticker]bool{}
	if slices.ContainsFunc(scenarios, func(s *scenario.Scenario) bool { return slices.ContainsFunc(s.Steps, isDrill) }) {
		b.WriteString("[rehearsal]\ndrills = true\n\n")
	}
	for _, s := range scenarios {
		if needsOwnVenue(s) || listed[ownSymbol(s)] {
			continue
		}
		listed[ownSymbol(s)], sessions = true, append(sessions, s.Sessions()...)
		t := s.Symbol.WithDefaults()
		// The reference price must hold still, as it does under a scenario's own clock.
		fmt.Fprintf(&b, "[[symbol]]\nname = %q\nround_lot = %d\nlrp_refresh = \"10000h\"\n", ownSymbol(s), t.RoundLot)
		for i, price := range []engine.Price{t.ReferencePrice, t.LRP, t.Tick} {
			if price != 0 {
				fmt.Fprintf(&b, "%s = \"%v\"\n", []string{"reference_price", "lrp", "tick"}[i], price)
			}
		}
		if t.Allocation == engine.PriceTime {
			b.WriteString("allocation = \"price_time\"\n")
		}
		b.WriteString("\n")
	}
	for _, id := range slices.Compact(slices.Sorted(slices.Values(append(sessions, "CUST1")))) {
		role, _ := scenario.RoleOf(id)
		fmt.Fprintf(&b, "[[session]]\ncomp_id = %q\nrole = %q\n\n", id, role)
	}
	return b.String()
}
