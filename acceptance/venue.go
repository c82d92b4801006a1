package acceptance

import (
	"cmp"
	"errors"
	"io"
	"slices"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"

	"github.com/floorgate/floorgate/internal/clock"
	"github.com/floorgate/floorgate/internal/gateway"
	"github.com/floorgate/floorgate/internal/rehearsal/fixclient"
	"github.com/floorgate/floorgate/internal/rehearsal/scenario"
	"github.com/floorgate/floorgate/internal/settings"
	"github.com/floorgate/floorgate/internal/venue"
)

// bystander is a session that stays logged on whatever the scenario's own do.
const bystander venue.CompID = "CUST0"

// venueFor returns the settings of a venue that suits a scenario.
func venueFor(s *scenario.Scenario) *settings.Venue {
	v := &settings.Venue{Listen: "127.0.0.1:0", CompID: "FLOORGATE", Sessions: map[venue.CompID]*settings.Session{}}
	v.Schedule, v.Rehearsal = s.Schedule, settings.Rehearsal{Drills: true, Seed: 1}
	v.Reference.Listings = []venue.Listing{{Ticker: scenario.DefaultSymbol, Symbol: s.Symbol.WithDefaults(), Primary: cmp.Or(s.Linked...)}}
	for _, id := range append(s.Sessions(), bystander) {
		if role, _ := scenario.RoleOf(id); v.Sessions[id] == nil {
			m := venue.Member{CompID: id, Role: role, Dialect: venue.Dialect{Version: cmp.Or(s.Version, venue.FIX42), VenueTags: true}}
			if m.Linked = slices.Contains(s.Linked, id); m.Linked {
				m.RouteTimeout = settings.DefaultRouteTimeout
			}
			v.Reference.Members, v.Sessions[id] = append(v.Reference.Members, m), &settings.Session{}
		}
	}
	return v
}

// playAlone plays a scenario on a venue of its own, with its journal in memory and a clock
// that only the scenario moves. It then shows the venue to inspect, unless that is nil.
func playAlone(s *scenario.Scenario, transcript io.Writer, inspect func(*gateway.Gateway) error) (err error) {
	var g *gateway.Gateway
	f := newFloor(transcript, func(id venue.CompID) fixclient.Options {
		return fixclient.Options{Address: g.Address(), Sender: id, Version: s.Version}
	})
	f.trader.Symbol, f.clock = scenario.DefaultSymbol, clock.NewManual(s.Start())
	defer func() {
		if f.close(); g != nil {
			err = errors.Join(err, g.Close())
		}
	}()

	v := venueFor(s)
	for _, id := range s.Linked {
		away, err := newAwayMarket(id, s.Version)
		if err != nil {
			return err
		}
		f.linked[id], v.Sessions[id].Connect = away, away.listener.Addr().String()
	}
	if g, err = gateway.Start(gateway.Options{Settings: v, Data: "data", FS: vfs.NewMem(), Clock: f.clock, Log: zerolog.Nop()}); err != nil {
		return err
	}
	f.useRules, f.drill = g.Sequencer().UseRules, g.Drill
	if err := f.logOn([]venue.CompID{bystander}); err != nil {
		return err
	}
	if err := f.play(s); err != nil || inspect == nil {
		return err
	}
	return inspect(g)
}
