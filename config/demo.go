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

// Demo returns the demo venue's settings.
func Demo() (*settings.Venue, error) { return Parse("the built-in demo", []byte(demo)) }

//go:embed demo-cluster.toml
var demoCluster string

// DemoCluster returns the demo venue's settings, on three nodes.
func DemoCluster() (*settings.Venue, error) {
	return Parse("the built-in demo", []byte(demo+demoCluster))
}
