package acceptance

import (
	"os"
	"path/filepath"
	"sync"
	"syscall"
	"testing"

	"github.com/floorgate/floorgate/internal/cluster"
)

// failovers limits the clusters under load at once, which would otherwise starve each other into elections.
var failovers = make(chan struct{}, 2)

// survive has stock initiators trade through a fault, and then audits what they saw and what the nodes hold.
// trade waits until they have traded some more.
func survive(t *testing.T, fault func(c *trio, leader int, trade func())) {
	t.Parallel()
	failovers <- struct{}{}
	defer func() { <-failovers }()
	c := newTrio(t, configure("[journal]\ncheckpoint_bytes = 400000", crowdNames...), "").start()
	crowd := startCrowd(t, c.addresses()...)
	trade := func() {
		t.Helper()
		check(t, crowd.progress(500))
	}
	trade()
	fault(c, c.awaitWhole(), trade)
	c.awaitWhole()
	trade()
	check(t, crowd.audit())
	var leaving sync.WaitGroup
	for _, tr := range crowd.traders {
		leaving.Go(tr.stop)
	}
	leaving.Wait()
	c.stopAndCompare()
}

func TestFailoverWhenTheLeaderIsKilled(t *testing.T) {
	survive(t, func(c *trio, leader int, trade func()) {
		for range 2 { // the second time, the majority needs the node that came back
			c.nodes[leader].kill()
			trade()
			c.nodes[leader].start()
			leader = c.awaitWhole()
			trade()
		}
	})
}

func TestFailoverWhenTheLeaderIsPausedPastAnElection(t *testing.T) {
	survive(t, func(c *trio, leader int, _ func()) {
		c.nodes[leader].signal(syscall.SIGSTOP)
		c.await("another leader", func(nodes []cluster.Status) bool {
			return nodes[(leader+1)%3].Role == cluster.Leader || nodes[(leader+2)%3].Role == cluster.Leader
		})
		// It wakes believing that it leads, with its clients' orders waiting in its sockets.
		c.nodes[leader].signal(syscall.SIGCONT)
		c.nodes[leader].log.await(t, "no longer leading")
	})
}

func TestFailoverWhenTheLeaderIsCutOff(t *testing.T) {
	survive(t, func(c *trio, leader int, trade func()) {
		// Clients can still reach it, and its messages to its peers vanish.
		c.eachProxyOf(leader, func(p *proxy) { p.out.hold(); p.in.hold() })
		c.nodes[leader].log.await(t, "no longer leading")
		trade()
		c.api(leader).call("GET /healthz", 503, "there is no leader")
		c.eachProxyOf(leader, func(p *proxy) { p.cut(false); p.out.release(); p.in.release() })
	})
}

func TestFailoverToAFollowerWhoseDiskWasReplaced(t *testing.T) {
	survive(t, func(c *trio, leader int, trade func()) {
		follower := c.nodes[(leader+1)%3]
		follower.kill()
		check(t, os.RemoveAll(filepath.Join(follower.dir, "data")))
		trade()
		follower.start()
		c.awaitInAnyLog("has lost its data") // the lead may have moved
		leader = c.awaitWhole()
		c.nodes[leader].kill() // no commit is possible now without the new disk
		trade()
		c.nodes[leader].start()
	})
}
