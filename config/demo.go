package config

import (
	_ "embed"

	"github.com/floorgate/floorgate/internal/settings"
	"github.com/floorgate/floorgate/internal/venue"
)

//go:embed demo.toml
var demo string

// DemoFile returns the demo venue's configuration, which is also the commented
// file that "gateway init" writes.
func DemoFile() string { return demo }

// demoRehearsal is left out of DemoFile, which is the start of a real venue.
//
//go:embed demo-rehearsal.toml
var demoRehearsal string

// Demo returns the demo venue's settings.
func Demo() (*settings.Venue, error) { return parseDemo("") }

// parseDemo leaves the living symbols to the crowd's DMM, all but the quiet one.
func parseDemo(more string) (*settings.Venue, error) {
	v, err := Parse("the built-in demo", []byte(demo+demoRehearsal+more))
	if err != nil {
		return nil, err
	}
	dmm := v.Reference.Member("DMM")
	for _, l := range v.Reference.Listings {
		if l.Mood() <= venue.Quiet {
			dmm.Symbols = append(dmm.Symbols, l.Ticker)
		}
	}
	return v, nil
}

//go:embed demo-cluster.toml
var demoCluster string

// DemoCluster returns the demo venue's settings, on three nodes.
func DemoCluster() (*settings.Venue, error) { return parseDemo(demoCluster) }
