package acceptance

import (
	"bytes"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"weak"
)

func TestANodeWithAFlippedBitOrALostLogDoesNotVote(t *testing.T) {
	t.Parallel()
	c := newTrio(t, configure("", "CUST1"), "").start()
	leader := c.awaitWhole()
	first, stale, damaged := c.nodes[leader], c.nodes[(leader+1)%3], c.nodes[(leader+2)%3]
	stale.kill()
	first.logon("CUST1").order("the-order buy 1000 @20.00").expect("150=0")
	first.kill()
	damaged.kill()
	stale.start()

	path, serve := filepath.Join(damaged.dir, "data", "raft", "log.db"), strings.Join(damaged.args, " ")
	const advice = "may hold orders that no other node has, so keep it"
	watermark := filepath.Join(filepath.Dir(path), "WATERMARK")
	check(t, os.Rename(watermark, watermark+".aside"))
	for range 2 {
		damaged.run(serve, 1, "will not vote", "Raft has lost its watermark", advice)
	}
	check(t, os.Rename(watermark+".aside", watermark))
	check(t, os.WriteFile(path, bytes.ReplaceAll(must(os.ReadFile(path)), []byte("the-order"), []byte("the-ordes")), 0o600))
	damaged.run(serve, 1, "will not vote", "is not as it was written", advice)
	check(t, os.Remove(path))
	for range 2 { // the first attempt must not make the second look sound
		damaged.run(serve, 1, "will not vote", "Raft has lost its term", advice)
	}

	check(t, os.Rename(filepath.Join(damaged.dir, "data"), filepath.Join(damaged.dir, "kept")))
	damaged.start()
	first.start()
	leader = c.awaitWhole()
	c.nodes[leader].logon("CUST1").send("H", "11=the-order").expect("39=0|151=1000")

	robbed := c.nodes[(leader+1)%3]
	check(t, os.Remove(filepath.Join(robbed.dir, "data", "raft", "log.db")))
	if code := robbed.wait(); code != 1 || !strings.Contains(robbed.log.String(), "removed, replaced or cut short while in use") {
		t.Errorf("a node whose log was removed as it ran exited %d", code)
	}
}

func TestANodeThatFallsBehindShowsInTheHealthTheMetricsAndTheStatus(t *testing.T) {
	t.Parallel()
	c := newTrio(t, configure("", "CUST1"), "").start()
	leader := c.awaitWhole()
	behind := (leader + 1) % 3
	for from := range nodeNames { // it can ask after the others, and is sent nothing
		if from != behind {
			c.proxies[from][behind].cut(true)
		}
	}
	c.leader().logon("CUST1").order("b1 buy 100 @20.00").expect("150=0")
	name := nodeNames[behind]
	c.api(behind).awaitHealth(503, "s behind")
	c.api(behind).call("GET /metrics", 200, `!floorgate_cluster_lag_seconds{node="`+name+`"} 0`, `floorgate_cluster_lag_seconds{node="`+name+`"}`)
	c.leader().api("data").call("GET /healthz", 200, `"warnings":["node `+name+` is unreachable"]`)
	c.leader().api("data").call("GET /metrics", 200, `floorgate_cluster_up{node="`+name+`"} 0`)
	c.nodes[behind].run("cluster status --config venue.toml", 0, "ALARM: node "+name+" is ")

	c.eachProxyOf(behind, func(p *proxy) { p.cut(false) })
	c.api(behind).awaitHealth(200, `"ok"`)
}

// A node opens a floor each time that it leads, and must keep nothing of the last.
func TestAClosedFloorsLedgerCanBeCollected(t *testing.T) {
	t.Parallel()
	v := startVenue(t, configure("", "CUST1"))
	c := v.logon("CUST1")
	c.order("b1 buy 100 @20").expect("150=0")
	c.logout()
	floor := weak.Make(v.Sequencer())
	v.stop()
	if !eventually(func() bool { runtime.GC(); return floor.Value() == nil }) {
		t.Error("something still holds the sequencer, and with it the ledger")
	}
}
