package config

import (
	"fmt"
	"net/url"
	"strings"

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
	Listen   value   `toml:"listen"`
	Hosts    []value `toml:"hosts"`
	Origins  []value `toml:"origins"`
	Token    value   `toml:"token"`
	TokenEnv value   `toml:"token_env"`
	TLSCert  value   `toml:"tls_cert"`
	TLSKey   value   `toml:"tls_key"`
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

// shortestToken is long enough that guessing needs no slowing down.
const shortestToken = 16

func (c *checker) readConsole(v *settings.Venue, t *consoleTable) {
	if c.table = "[console]"; t == nil {
		return
	}
	v.Console = &settings.Console{
		Listen: c.address("listen", t.Listen, "127.0.0.1:9880"), Token: c.secret("token", t.Token, t.TokenEnv),
		TLS: c.readTLS(t.TLSCert, t.TLSKey, "", value{}),
	}
	for _, host := range t.Hosts {
		if v.Console.Hosts = append(v.Console.Hosts, host.text); host.text == "" || strings.ContainsAny(host.text, "/ ") || isAddress(host.text) {
			c.fail("hosts", `%q is not a host name; write it as "venue.example.com", with no port`, host.text)
		}
	}
	for _, origin := range t.Origins {
		v.Console.Origins = append(v.Console.Origins, read(c, "origins", origin, parseOrigin))
	}
	if n := len(v.Console.Token); n > 0 && n < shortestToken {
		c.fail("token", "must have at least %d characters; or leave it out, and the gateway makes one", shortestToken)
	}
}

// parseOrigin writes a site as a browser's Origin header does.
func parseOrigin(text string) (string, error) {
	u, err := url.Parse(strings.ToLower(text))
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Hostname() == "" || strings.Contains(u.Host, "*") || strings.TrimSuffix(u.String(), "/") != u.Scheme+"://"+u.Host {
		return "", fmt.Errorf(`%q is not one site's origin; write it as "https://desk.example.com" or "http://localhost:5173", with no path`, text)
	}
	return u.Scheme + "://" + strings.TrimSuffix(u.Host, map[string]string{"http": ":80", "https": ":443"}[u.Scheme]), nil
}

// ConsoleOn moves the console to another address, or turns it on. "off" turns it off.
func ConsoleOn(v *settings.Venue, address string) error {
	switch {
	case address == "off":
		v.Console = nil
	case !isAddress(address):
		return fmt.Errorf("%q is not a host and port; write it as 127.0.0.1:9880, or off", address)
	case v.Console == nil:
		v.Console = &settings.Console{Listen: address}
	default:
		v.Console.Listen = address
	}
	return nil
}
