package config

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/floorgate/floorgate/internal/settings"
	"github.com/floorgate/floorgate/internal/spelling"
)

type clusterTable struct {
	ElectionTimeout value       `toml:"election_timeout"`
	TLSCert         value       `toml:"tls_cert"`
	TLSKey          value       `toml:"tls_key"`
	TLSCA           value       `toml:"tls_ca"`
	Nodes           []nodeTable `toml:"node"`
}

type nodeTable struct {
	Name    value `toml:"name"`
	Address value `toml:"address"`
	Listen  value `toml:"listen"`
	FIX     value `toml:"fix"`
	Console value `toml:"console"`
}

func (c *checker) readCluster(v *settings.Venue, t *clusterTable) {
	if c.table = "[cluster]"; t == nil {
		return
	}
	cluster := &settings.Cluster{
		ElectionTimeout: cmp.Or(c.duration("election_timeout", t.ElectionTimeout), 500*time.Millisecond),
		TLS:             c.readTLS(t.TLSCert, t.TLSKey, "tls_ca", t.TLSCA),
	}
	if v.Cluster = cluster; cluster.ElectionTimeout < 50*time.Millisecond {
		c.fail("election_timeout", "must be at least 50ms")
	}
	if t.TLSCA.set != t.TLSCert.set {
		c.fail("tls_ca", "TLS between nodes is mutual, so give all of tls_cert, tls_key and tls_ca")
	}
	if n := len(t.Nodes); n != 3 && n != 5 {
		c.fail("node", "a cluster has three or five [[cluster.node]] tables, and this has %d", n)
	}
	for i := range t.Nodes {
		c.table = fmt.Sprintf("[[cluster.node]] %s", cmp.Or(t.Nodes[i].Name.text, fmt.Sprint("number ", i+1)))
		cluster.Nodes = append(cluster.Nodes, c.readNode(cluster, &t.Nodes[i]))
	}
}

func (c *checker) readNode(cluster *settings.Cluster, t *nodeTable) settings.Node {
	n := settings.Node{
		Name: c.name("name", t.Name, "a"), Address: c.address("address", t.Address, ""),
		FIX: c.address("fix", t.FIX, ""), Console: c.address("console", t.Console, ""),
	}
	n.Listen = c.address("listen", t.Listen, n.Address)
	switch {
	case strings.ContainsAny(n.Name, `/\`):
		c.fail("name", "cannot hold a slash")
	case !t.Address.set:
		c.fail("address", `is missing; add where the other nodes reach this one, as in address = "10.0.0.1:9881"`)
	case n.Address == "":
	case slices.ContainsFunc(cluster.Nodes, func(other settings.Node) bool { return other.Name == n.Name || other.Address == n.Address }):
		c.fail("name, address", "each node needs its own")
	case cluster.TLS == nil && (!isLoopback(n.Address) || !isLoopback(n.Listen)):
		c.fail("address", "is not on loopback, so the nodes need mutual TLS; add tls_cert, tls_key and tls_ca to [cluster]")
	}
	return n
}

// AsNode says which of a cluster's nodes this gateway is. The name is empty for a single gateway.
func AsNode(v *settings.Venue, name string) error {
	if v.Cluster == nil {
		if name != "" {
			return errors.New("--node needs a configuration with a [cluster] table")
		}
		return nil
	}
	self, found := v.Cluster.Node(name)
	if !found {
		var names []string
		for _, n := range v.Cluster.Nodes {
			names = append(names, n.Name)
		}
		if name == "" {
			return fmt.Errorf("the configuration is a cluster's; say which node this is with --node %s", strings.Join(names, ", "))
		}
		return fmt.Errorf("--node: there is no node %q; %s", name, spelling.Hint(name, names))
	}
	if v.Cluster.Self = self; self.Console != "" {
		if err := ConsoleOn(v, self.Console); err != nil {
			return err
		}
	}
	return ListenOn(v, cmp.Or(self.FIX, v.Listen))
}
