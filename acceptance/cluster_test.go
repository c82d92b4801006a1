package acceptance

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/internal/cluster"
	"github.com/floorgate/floorgate/internal/rehearsal/fixclient"
)

func (c *trio) leader() *process {
	c.t.Helper()
	leads := func(nodes []cluster.Status) bool { return slices.ContainsFunc(nodes, roleOf(cluster.Leader)) }
	return c.nodes[slices.IndexFunc(c.await("a leader", leads), roleOf(cluster.Leader))]
}

func TestASingleGatewaySeedsAClusterWithMutualTLS(t *testing.T) {
	t.Parallel()
	venue, ca := configure("", "CUST1", "FB1\ncancel_on_disconnect = true"), newAuthority(t)
	alone := startProcess(t, venue)
	customer := alone.logon("CUST1")
	customer.order("b1 buy 300 @20.00").expect("34=2|150=0")
	alone.terminate()

	ca.issue("node")
	c := newTrio(t, venue, ca.keys("node", "tls_ca"))
	check(t, os.Rename(filepath.Join(alone.dir, "data"), filepath.Join(c.nodes[1].dir, "data")))
	leader := c.start().awaitWhole()
	follower, name := (leader+1)%3, nodeNames[leader]
	expectRefused(t, c.nodes[follower].as("CUST1"))
	c.api(follower).call("GET /healthz", 200, `"role":"follower"`, `"leader":"`+name+`"`, `"lag":`)
	c.api(follower).call("GET /api/markets/XYZ", 503, "does not lead")
	c.api(leader).call("GET /metrics", 200, fmt.Sprintf(`floorgate_cluster_info{leader=%q,node=%[1]q,role="leader"} 1`, name), "floorgate_cluster_lag_records")
	c.api(leader).call("GET /api/cluster", 200, `"role":"leader"`)
	c.nodes[follower].run("cluster status --config venue.toml", 0, "leader", "follower")

	stranger := *c.settings.Cluster.TLS
	stranger.Certificates = nil
	outside, table := *c.settings, *c.settings.Cluster
	outside.Cluster, table.TLS = &table, &stranger
	if nodes := cluster.Survey(t.Context(), &outside); len(slices.DeleteFunc(nodes, roleOf(cluster.Unreachable))) > 0 {
		t.Errorf("with no certificate, the nodes say %+v", nodes)
	}

	// Cancel on disconnect, sequence numbers and resends all move with the lead.
	broker := c.nodes[leader].logon("FB1")
	broker.order("e1 buy 100 @20.01").expect("150=0")
	c.nodes[leader].kill()
	next := c.leader()
	broker.resume(next.address).expect("150=4|11=e1|58=cancelled on disconnect")
	customer.resume(next.address).send("2", "7=2|16=2").expect("34=2|43=Y|150=0|11=b1")
	next.run("explain --data data CUST1 b1", 0, "Rests with 300 shares")

	p := c.nodes[leader]
	p.writeFile("alone.toml", venue)
	p.run("serve --config alone.toml --data data --listen 127.0.0.1:0", 1, "is a cluster node's")

	// The killed leader's last order may be in Raft's log alone.
	p.run("cluster detach --data data", 0, "now stands alone")
	p.args = []string{"serve", "--config", "alone.toml", "--data", "data", "--listen", p.address}
	p.start().logon("FB1").expect("150=4|11=e1|58=cancelled on disconnect")
}

func TestANodeWithOtherReferenceDataOrAJournalOfItsOwnRefusesToJoin(t *testing.T) {
	t.Parallel()
	venue := configure("", "CUST1")
	c := newTrio(t, venue, "").start()
	follower := (c.awaitWhole() + 1) % 3
	c.await("a follower with a journal", func(nodes []cluster.Status) bool { return nodes[follower].Position > 0 })
	p := c.nodes[follower]
	p.terminate()
	text := string(must(os.ReadFile(filepath.Join(p.dir, "venue.toml"))))
	p.writeFile("other.toml", strings.Replace(text, "name = 'XYZ'", "name = 'XYZ'\nround_lot = 10", 1))
	serve := strings.Join(p.args, " ")
	p.run(strings.Replace(serve, "venue.toml", "other.toml", 1), 1, "refuses to join", "symbols, sessions")
	p.run(strings.Join(p.args[:len(p.args)-2], " "), 1, "say which node this is with --node a, b, c")

	check(t, os.RemoveAll(filepath.Join(p.dir, "data", cluster.Folder)))
	p.run(serve, 1, "has a journal of its own")
	c.leader().logon("CUST1").order("b1 buy 100 @20.00").expect("150=0")
}

// An empty node and a stale one are a majority, and must not elect a leader that lacks an acknowledged order.
func TestAnEmptyDiskHasNoVote(t *testing.T) {
	t.Parallel()
	c := newTrio(t, configure("", "CUST1"), "").start()
	leader := c.awaitWhole()
	first, stale, wiped := c.nodes[leader], c.nodes[(leader+1)%3], c.nodes[(leader+2)%3]
	stale.kill()
	first.logon("CUST1").order("b1 buy 100 @20.00").expect("150=0")
	first.kill()
	wiped.kill()
	check(t, os.RemoveAll(filepath.Join(wiped.dir, "data")))
	stale.start()
	wiped.start().log.await(t, "waiting for a leader to admit this node")
	c.await("an election", func(nodes []cluster.Status) bool { return slices.ContainsFunc(nodes, roleOf(cluster.Candidate)) })
	time.Sleep(2 * c.settings.Cluster.ElectionTimeout)
	stale.run("cluster status --config venue.toml", 1, "no node leads", "waiting")

	first.start()
	logon(t, fixclient.Options{Address: c.nodes[c.awaitWhole()].address, Sender: "CUST1"}).send("H", "11=b1").expect("39=0|151=100")
}

func TestTimersAndLinksMoveWithTheLead(t *testing.T) {
	t.Parallel()
	away := startProcess(t, configure("[fix]\ncomp_id = 'AWAY1'", "CUST1", "CUST9"))
	logon(t, fixclient.Options{Address: away.address, Sender: "CUST1", Target: "AWAY1"}).order("a1 buy 300 @20.05").expect("150=0")
	c := newTrio(t, configure("", "CUST1", "FB1", fmt.Sprintf("AWAY1\nconnect = '%s'\nsender_comp_id = 'CUST9'", away.address)), "").start()
	first := c.leader()
	customer := first.logon("CUST1")
	expires := processTime().Add(5 * time.Second).UTC().Format("20060102-15:04:05")
	customer.order("g1 buy 100 @19.00 59=6 126=" + expires).expect("150=0")
	away.log.await(t, `"session":"CUST9"`)
	first.kill()

	next := c.leader()
	customer = customer.resume(next.address)
	customer.expect("11=g1|150=C")
	probe := next.logon("FB1") // its peg shows when the away bid has arrived
	probe.order("probe buy 100000 peg mts=100000").expect("150=0")
	if !eventually(func() bool { return probe.send("H", "11=probe").expect("20=3").Is(tag.PeggedPrice, "20.05") }) {
		t.Fatal("the new leader never heard the away market's bid")
	}
	customer.order("s1 sell 300 @20.05").expect("150=0", "11=s1|32=300|31=20.05|30=AWAY1")
}
