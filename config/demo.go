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
