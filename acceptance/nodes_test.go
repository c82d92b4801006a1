package acceptance

import (
	"bytes"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/floorgate/floorgate/config"
	"github.com/floorgate/floorgate/internal/cluster"
	"github.com/floorgate/floorgate/internal/journal"
	"github.com/floorgate/floorgate/internal/sequencer"
	"github.com/floorgate/floorgate/internal/settings"
)

var nodeNames = []string{"a", "b", "c"}

// A trio is three real gateways. Each reaches each other through a proxy of its own.
type trio struct {
	t        *testing.T
	nodes    []*process
	proxies  [3][3]*proxy // from, to
	settings *settings.Venue
	survey   func() []cluster.Status
}

// newTrio prepares a cluster, whose [cluster] table has these keys.
func newTrio(t *testing.T, venue, keys string) *trio {
	c, own := &trio{t: t}, []string{freeAddress(), freeAddress(), freeAddress()}
	keys += "\nelection_timeout = '2s'" // a busy machine must not depose a leader
	table := func(addresses []string) string {
		text := venue + "\n[cluster]\n" + keys + "\n"
		for i, name := range nodeNames {
			text += fmt.Sprintf("[[cluster.node]]\nname = '%s'\naddress = '%s'\nconsole = '127.0.0.1:0'\n", name, addresses[i])
		}
		return text
	}
	for from, name := range nodeNames {
		addresses := slices.Clone(own)
		for to := range nodeNames {
			if to != from {
				c.proxies[from][to] = startProxy(t, own[to])
				addresses[to] = c.proxies[from][to].address
			}
		}
		p := newProcess(t, table(addresses))
		p.args = append(p.args, "--node", name)
		c.nodes = append(c.nodes, p)
	}
	c.settings = must(config.Parse("venue.toml", []byte(table(own))))
	c.survey = func() []cluster.Status { return cluster.Survey(t.Context(), c.settings) }
	t.Cleanup(func() {
		for i := 0; i < len(c.nodes) && t.Failed(); i++ {
			t.Logf("node %s:\n%s", nodeNames[i], c.nodes[i].log)
		}
	})
	return c
}

func (c *trio) start() *trio {
	for _, p := range c.nodes {
		p.start()
	}
	c.awaitWhole()
	return c
}

func (c *trio) addresses() (all []string) {
	for _, p := range c.nodes {
		all = append(all, p.address)
	}
	return all
}

func (c *trio) await(what string, holds func([]cluster.Status) bool) (nodes []cluster.Status) {
	c.t.Helper()
	if !eventually(func() bool {
		time.Sleep(50 * time.Millisecond)
		nodes = c.survey()
		return holds(nodes)
	}) {
		c.t.Fatalf("there never was %s: %+v", what, nodes)
	}
	return nodes
}

func (c *trio) awaitInAnyLog(text string) {
	c.t.Helper()
	c.await("a log that says "+text, func([]cluster.Status) bool {
		return slices.ContainsFunc(c.nodes, func(p *process) bool { return strings.Contains(p.log.String(), text) })
	})
}

func roleOf(role cluster.Role) func(cluster.Status) bool {
	return func(s cluster.Status) bool { return s.Role == role }
}

func isWhole(nodes []cluster.Status) bool {
	others := slices.DeleteFunc(slices.Clone(nodes), roleOf(cluster.Follower))
	return len(others) == 1 && others[0].Role == cluster.Leader
}

// awaitWhole waits for a leader and two voting followers, and returns the leader.
func (c *trio) awaitWhole() int {
	c.t.Helper()
	return slices.IndexFunc(c.await("a whole cluster", isWhole), roleOf(cluster.Leader))
}

func (c *trio) eachProxyOf(node int, do func(*proxy)) {
	for other := range nodeNames {
		if other != node {
			do(c.proxies[node][other])
			do(c.proxies[other][node])
		}
	}
}

// stopAndCompare stops a cluster that has no clients. Each node's last
// checkpoint is the ledger that it had in memory, and all must be the same.
func (c *trio) stopAndCompare() {
	c.t.Helper()
	var last journal.Position
	nodes := c.await("a cluster at rest", func(nodes []cluster.Status) bool {
		before := last
		last = nodes[0].Position
		time.Sleep(200 * time.Millisecond)
		return isWhole(nodes) && before == last && nodes[1].Position == last && nodes[2].Position == last
	})
	leader := slices.IndexFunc(nodes, roleOf(cluster.Leader))
	var first []byte
	for i := range c.nodes {
		p := c.nodes[(leader+1+i)%3] // the leader last, so that no election writes more
		p.terminate()
		store := must(journal.Open(filepath.Join(p.dir, "data"), journal.Options{ReadOnly: true}))
		ledger, err := sequencer.Recover(store)
		check(c.t, errors.Join(err, store.Close()))
		if i == 0 {
			first = ledger.State()
		} else if !bytes.Equal(first, ledger.State()) {
			c.t.Errorf("the nodes end in different states")
		}
	}
}

func (c *trio) api(node int) api { return c.nodes[node].api("data") }
