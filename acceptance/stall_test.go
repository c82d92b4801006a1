package acceptance

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/cockroachdb/pebble/v2/vfs/errorfs"
	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/internal/clock"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

func TestAFlurryOfChangesBringsASubscriberTheLatestBookAndEveryTrade(t *testing.T) {
	t.Parallel()
	v := startVenue(t, configure("", "CUST1", "CUST2"))
	c, feed := v.logon("CUST1"), v.logon("CUST2")
	const levels, rest = 2000, "|267=3|269=0|269=1|269=2|146=1|55=XYZ"
	for i := range levels {
		c.Queue("D", soh(fmt.Sprintf("11=b%d|55=XYZ|54=1|38=100|40=2|44=%d", i, 1+i)))
	}
	c.drain()
	requests := map[string]string{"books": "265=0", "top": "264=500", "all": "264=0"}
	books, printed, messages := map[string]feedBook{}, map[string]int{}, map[string]int{}
	read := func(all []wire.Fields) {
		for _, m := range all {
			id := m.String(tag.MDReqID)
			printed[id], messages[id] = printed[id]+books[id].apply(t, m), messages[id]+1
		}
	}
	for id, terms := range requests {
		books[id] = feedBook{}
		read(feed.send("V", "262="+id+"|263=1|"+terms+rest).drain())
	}

	// The subscriber reads nothing meanwhile.
	for i := range 300 {
		c.Queue("D", soh(fmt.Sprintf("11=s%d|55=XYZ|54=2|38=100|40=1", i)))
	}
	c.order("left sell 100 @5000").send("q", "11=all|530=7|54=1").drain()
	read(feed.drain())
	for id := range requests {
		if got := fmt.Sprint(books[id]); got != "map[1@5000.00:100 ]" || printed[id] != 300*100 {
			t.Errorf("%s ends with %.200s, and %d shares traded", id, got, printed[id])
		}
	}
	if messages["books"] > levels/2 || messages["all"] != 2+levels {
		t.Errorf("the messages were %v; want few whole books, and every increment of the full depth", messages)
	}
}

func TestEveryClOrdIDOfAnOrderThatIsReplacedAgainAndAgainStillNamesIt(t *testing.T) {
	t.Parallel()
	v := startVenue(t, configure("[journal]\ncheckpoint_bytes = 100000", "CUST1"))
	c := v.logon("CUST1")
	c.order("r0 buy 100 @20 gtc").expect("150=0")
	for i := range 600 {
		c.Queue("G", soh(fmt.Sprintf("11=r%d|41=r%d%s|59=1", i+1, i, buy)))
	}
	c.drain()
	for round, status := range []string{"39=0", "39=0", "39=4", "39=4"} {
		for _, id := range []string{"r0", "r4", "r300", "r599"} {
			c.send("H", "11="+id).expect("37=1|" + status)
			c.order(id + " buy 1 @1").expect("103=6")
		}
		if c.send("F", "11=no|41=r300").expect("35=9"); round == 1 {
			c.send("F", "11=end|37=1").drain()
		}
		v.restart()
		c = c.resume(v.Address())
	}
	v.clock.Advance(24 * time.Hour)
	c.drain()
	c.order("r300 buy 1 @1").expect("150=0")
}

func TestConditionalOrdersAreLimitedByName(t *testing.T) {
	t.Parallel()
	v := startVenue(t, configure("[[symbol]]\nname = 'XYZ'\n[[symbol]]\nname = 'ABC'", "FB1\nmax_conditional_orders = 3", "FB2"))
	c := v.logon("FB1")
	c.order("a buy 100 peg").order("b buy 100 @20 mts=100").order("c sell 100 @22 discretion=0.01").expect("150=0", "150=0", "150=0")
	c.order("d buy 100 @20 show=0").expect("150=8|103=3|58=max_conditional_orders")
	c.order("plain buy 100 @19").order("ioc sell 100 @21 ioc mts=100").expect("150=0", "150=0", "150=4")
	c.send("G", "11=d|41=plain"+buy+"|111=0").expect("35=9|58=max_conditional_orders")
	c.send("G", "11=b2|41=b"+buy+"|111=0").expect("150=5")
	c.send("D", "11=d|55=ABC|54=1|38=100|40=P").expect("150=0")
	v.logon("FB2").order("d buy 100 peg").expect("150=0")
	c.send("F", "11=x|41=a").order("e buy 100 peg").expect("150=4", "150=0")
}

func TestAStallShowsInTheHealthAndTheMetrics(t *testing.T) {
	t.Parallel()
	v := &testVenue{t: t, config: configure(withConsole, "CUST1"), disk: vfs.NewCrashableMem(), clock: clock.NewManual(startOfScenario)}
	stuckDisk := make(chan chan struct{}, 1)
	v.wrap = func(disk vfs.FS) vfs.FS {
		return errorfs.Wrap(disk, errorfs.InjectorFunc(func(op errorfs.Op) error {
			if op.Kind == errorfs.OpFileSyncData && len(stuckDisk) > 0 {
				<-<-stuckDisk
			}
			return nil
		}))
	}
	check(t, v.start())
	t.Cleanup(v.stop)
	c, operator := v.logon("CUST1"), v.operator(t)
	for name, stall := range map[string]func(until chan struct{}){
		"a command": func(until chan struct{}) { go func() { _ = v.Sequencer().View(func(*venue.Venue) { <-until }) }() },
		"the disk":  func(until chan struct{}) { stuckDisk <- until },
	} {
		until := make(chan struct{})
		stall(until)
		c.order(name[:1] + " buy 100 @20")
		operator.awaitHealth(503, "trading has been stalled")
		operator.call("GET /metrics", 200, "floorgate_open_orders", "!floorgate_stall_seconds 0", "!floorgate_longest_stall_seconds 0")
		close(until)
		c.expect("150=0")
		operator.awaitHealth(200, `"ok"`)
	}
}

func TestAClockThatIsSetBackStopsNoTimerAndThrottlesNobody(t *testing.T) {
	t.Parallel()
	p := newProcess(t, configure("[[symbol]]\nname = 'XYZ'\nreference_price = 20\nlrp = 0.05\nslow_period = '1s'", "CUST1\nmax_messages_per_second = 100"))
	p.args = append(p.args, "--clock", "2009-07-20T10:10")
	p.start().logon("CUST1").order("b1 buy 100 @20").order("b2 buy 100 @19").expect("150=0", "150=0")
	p.terminate()
	p.args[len(p.args)-1] = "2009-07-20T10:00"
	c := p.start().logon("CUST1")
	p.log.await(t, "behind the journal")
	for i := range 130 {
		c.order(fmt.Sprintf("o%d buy 1 @1", i)).expect("150=0")
		time.Sleep(15 * time.Millisecond)
	}
	c.order("s1 sell 200 @19").expect("150=0", "11=s1|32=100", "11=b1", "35=f|326=6", "35=f|326=12", "150=2", "150=2", "35=f|326=17")
}

func TestAnyClOrdIDIsSafeToPrintAndCanBeCancelledFromTheConsole(t *testing.T) {
	t.Parallel()
	p := startProcess(t, configure(withConsole, "CUST1"))
	c, operator := p.logon("CUST1"), p.api("data")
	const escape = "\x1b]0;owned\a\u009b2J\u202e"
	for i, id := range []string{"..", ".", "a/b", escape, "\xff\r\n"} {
		c.send("D", "11="+id+buy+"|1="+escape).expect("150=0")
		operator.call(fmt.Sprintf(`PUT /api/sessions/CUST1/order-ids/%d {"symbol":"XYZ","terms":"buy 200 @20"}`, i+1), 200, `"left":200`)
		operator.call(fmt.Sprint("DELETE /api/sessions/CUST1/order-ids/", i+1), 200, `"status":"cancelled"`)
		c.expect("150=5|41="+id, "150=4")
	}
	c.send("D", "11=tab\there"+buy).expect("150=0")
	operator.call("DELETE /api/sessions/CUST1/orders/tab%09here", 200, "cancelled")
	c.send("D", "11=b"+escape+buy).send("D", "11=s"+escape+"|55=XYZ|54=2|38=100|40=1").send("D", "11=x|55="+escape+"|54=2|38=100|40=1").drain()
	for _, command := range []string{
		"journal commands --format csv", "journal trades --format csv", "journal commands", "journal trades", "journal commands --format jsonl",
		"journal trades --format jsonl", "journal scenario --symbol XYZ", "explain 7", "explain --json 7",
	} {
		if _, out := p.tryToRun(command + " --data data"); strings.ContainsAny(out, "\x1b\a\r\u009b\u202e") || len(out) < 100 {
			t.Errorf("gateway %s printed %q", command, out)
		}
	}
}

func TestAGatewayStartedOnAFullDiskSaysSoOnceAndExits(t *testing.T) {
	t.Parallel()
	p := startProcess(t, configure("", "CUST1"))
	p.logon("CUST1").order("b1 buy 100 @20").expect("150=0")
	p.kill()
	p.binary = faultyBinary()
	for write := 1; ; write += 2 {
		p.env = []string{fmt.Sprint("FAULT=disk:", write)}
		p.launch()
		if eventually(func() bool { return p.hasExited() || strings.Contains(p.log.String(), `"serving"`) }); !p.hasExited() {
			break
		}
		if log := p.log.String(); p.wait() != 1 || strings.Count(log, "no space left") != 1 || strings.Contains(log, "goroutine") {
			t.Fatalf("with the disk full from write %d on, it exited %d:\n%s", write, p.wait(), log)
		}
	}
	p.kill()
	p.env = nil
	p.start().logon("CUST1").expectBook("bids [100@20.00] offers []")
	if names := must(filepath.Glob(filepath.Join(p.dir, "data", "*.sst"))); !slices.ContainsFunc(names, func(name string) bool { return len(must(os.ReadFile(name))) > 0 }) {
		t.Error("no start had a table to write, so the test missed the case that it is for")
	}
}
