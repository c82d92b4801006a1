package config

import (
	"github.com/floorgate/floorgate/internal/settings"
	"github.com/floorgate/floorgate/internal/venue"
)

type fixTable struct {
	Listen value `toml:"listen"`
	CompID value `toml:"comp_id"`

	TLSCert         value `toml:"tls_cert"`
	TLSKey          value `toml:"tls_key"`
	TLSClientCA     value `toml:"tls_client_ca"`
	AllowNoPassword value `toml:"allow_no_password"`
}

type consoleTable struct {
	Listen value `toml:"listen"`
}

func (c *checker) readFIX(v *settings.Venue, t *fixTable) {
	c.table = "[fix]"
	v.Listen, v.CompID = c.address("listen", t.Listen, "127.0.0.1:9878"), "FLOORGATE"
	v.AllowNoPassword = c.flag("allow_no_password", t.AllowNoPassword, false)
	if v.TLS = c.readTLS(t.TLSCert, t.TLSKey, "tls_client_ca", t.TLSClientCA); t.TLSClientCA.set && !t.TLSCert.set {
		c.fail("tls_client_ca", "needs the venue's own tls_cert and tls_key")
	}
	if t.CompID.set {
		v.CompID = venue.CompID(c.name("comp_id", t.CompID, "FLOORGATE"))
	}
}

func (c *checker) readConsole(v *settings.Venue, t *consoleTable) {
	if c.table = "[console]"; t != nil {
		v.Console = &settings.Console{Listen: c.address("listen", t.Listen, "127.0.0.1:9880")}
	}
}
