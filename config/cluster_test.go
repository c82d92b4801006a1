package config

import (
	"fmt"
	"strings"
	"testing"
)

func TestClusterTables(t *testing.T) {
	nodes := func(addresses ...string) (text string) {
		for i, address := range addresses {
			text += fmt.Sprintf("[[cluster.node]]\nname = 'n%d'\naddress = '%s'\n", i, address)
		}
		return text
	}
	const venue = "[[symbol]]\nname = 'XYZ'\n[[session]]\ncomp_id = 'CUST1'\nrole = 'customer'\n"
	good := nodes("127.0.0.1:1", "127.0.0.1:2", "localhost:3")
	for tables, want := range map[string]string{
		"[cluster]\n":                                      "three or five",
		nodes("127.0.0.1:1", "127.0.0.1:2"):                "and this has 2",
		nodes("127.0.0.1:1", "127.0.0.1:2", "127.0.0.1:2"): "each node needs its own",
		nodes("127.0.0.1:1", "127.0.0.1:2", "192.0.2.1:3"): "need mutual TLS",
		good + "listen = '0.0.0.0:3'\n":                    "need mutual TLS",
		good + "adress = '127.0.0.1:4'\n":                  `did you mean "address"`,
		good + "fix = '0.0.0.0:9878'\n":                    "CUST1 has no password",
		"[cluster]\nelection_timeout = '5ms'\n" + good:     "at least 50ms",
		"[console]\ntoken = 'short'\n":                     "at least 16 characters",
		"[console]\nhosts = ['venue.test:9880']\n":         "with no port",
		"": "needs a configuration with a [cluster] table",
	} {
		v, err := Parse("venue.toml", []byte(venue+tables))
		if err == nil {
			err = AsNode(v, "n2")
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q for\n%s", err, want, tables)
		}
	}
}
