package config

import (
	"github.com/floorgate/floorgate/internal/settings"
	"github.com/floorgate/floorgate/internal/venue"
)

type fixTable struct {
	Listen value `toml:"listen"`
	CompID value `toml:"comp_id"`
}

type consoleTable struct {
	Listen value `toml:"listen"`
}

func (c *checker) readFIX(v *settings.Venue, t *fixTable) {
	c.table = "[fix]"
	v.Listen, v.CompID = c.address("listen", t.Listen, "127.0.0.1:9878"), "FLOORGATE"
	if t.CompID.set {
		v.CompID = venue.CompID(c.name("comp_id", t.CompID, "FLOORGATE"))
	}
}

func (c *checker) readConsole(v *settings.Venue, t *consoleTable) {
	if c.table = "[console]"; t != nil {
		v.Console = &settings.Console{Listen: c.address("listen", t.Listen, "127.0.0.1:9880")}
	}
}
