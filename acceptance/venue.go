package acceptance

import (
	"cmp"
	"errors"
	"io"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"

	"github.com/floorgate/floorgate/internal/clock"
	"github.com/floorgate/floorgate/internal/fixclient"
	"github.com/floorgate/floorgate/internal/gateway"
	"github.com/floorgate/floorgate/internal/scenario"
	"github.com/floorgate/floorgate/internal/settings"
	"github.com/floorgate/floorgate/internal/venue"
)

// observer is the session that asks for market data on a scenario's behalf.
const observer venue.CompID = "CUST0"

// startOfScenario is 10:00 in New York on Monday 20 July 2009.
var startOfScenario = time.Date(2009, time.July, 20, 14, 0, 0, 0, time.UTC)

// venueFor returns the settings of a venue that suits a scenario.
func venueFor(s *scenario.Scenario) *settings.Venue {
	v := &settings.Venue{Listen: "127.0.0.1:0", CompID: "FLOORGATE", Sessions: map[venue.CompID]*settings.Session{}}
	v.Reference.Listings = []venue.Listing{{Ticker: scenario.DefaultSymbol, Symbol: s.Symbol.WithDefaults()}}
	for _, id := range append(s.Sessions(), observer) {
		if role, _ := scenario.RoleOf(id); v.Sessions[id] == nil {
			dialect := venue.Dialect{Version: cmp.Or(s.Version, venue.FIX42), VenueTags: true}
			v.Reference.Members = append(v.Reference.Members, venue.Member{CompID: id, Role: role, Dialect: dialect})
			v.Sessions[id] = &settings.Session{}
		}
	}
	return v
}

// playAlone starts a venue for one scenario, with its journal in memory and a clock that only the scenario moves.
func playAlone(s *scenario.Scenario, transcript io.Writer) (err error) {
	manual := clock.NewManual(startOfScenario)
	g, err := gateway.Start(gateway.Options{Settings: venueFor(s), Data: "data", FS: vfs.NewMem(), Clock: manual, Log: zerolog.Nop()})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, g.Close()) }()

	f := newFloor(transcript, func(id venue.CompID) fixclient.Options {
		return fixclient.Options{Address: g.Address(), Sender: id, Version: s.Version}
	})
	f.trader.Symbol, f.clock = scenario.DefaultSymbol, manual
	defer f.close()
	if err := f.logOn(append(s.Sessions(), observer)); err != nil {
		return err
	}
	return play(s, f, transcript)
}
