package config

import (
	_ "embed"

	"github.com/floorgate/floorgate/internal/settings"
)

//go:embed demo.toml
var demo string

// DemoFile returns the demo venue's configuration, which is also the commented
// file that "gateway init" writes.
func DemoFile() string { return demo }

// demoRehearsal is left out of DemoFile, which is the start of a real venue.
const demoRehearsal = "\n[rehearsal]\ndrills = true\ntest_symbols = true\n"

// Demo returns the demo venue's settings.
func Demo() (*settings.Venue, error) { return Parse("the built-in demo", []byte(demo+demoRehearsal)) }

//go:embed demo-cluster.toml
var demoCluster string

// DemoCluster returns the demo venue's settings, on three nodes.
func DemoCluster() (*settings.Venue, error) {
	return Parse("the built-in demo", []byte(demo+demoRehearsal+demoCluster))
}
