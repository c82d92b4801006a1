package config

import (
	"fmt"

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

// ListenOn changes where a venue listens, under the rule that a file's own address must meet.
func ListenOn(v *settings.Venue, address string) error {
	if !isAddress(address) {
		return fmt.Errorf("%q is not a host and port; write it as 127.0.0.1:9878", address)
	}
	for _, m := range v.Reference.Members {
		if v.Sessions[m.CompID].Password == "" && !m.Linked && !isLoopback(address) {
			return fmt.Errorf("%s is not a loopback address, and session %s has no password; give it one in the configuration", address, m.CompID)
		}
	}
	v.Listen = address
	return nil
}
