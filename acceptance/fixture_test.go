package acceptance

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/internal/clock"
)

// The fixture's configuration is frozen with it.
var fixtureConfiguration = configure("[[symbol]]\nname = 'XYZ'\nreference_price = 20.05\nlrp = 0.50\n",
	"CUST1", "CUST2\nbegin_string = 'FIX.4.4'", "FB1\nmax_order_qty = 5000", "DMM", "AWAY1", "COPY1", "OPS")

// This directory lost power. It has a checkpoint with a reserve setter, a d-Quote, a peg and CCS, then
// records of many kinds that only a replay can recover: a halt, a block, a route, a replace and a trade.
func TestADirectoryOfTheFirstFormatOpensAfterAPowerLoss(t *testing.T) {
	t.Parallel()
	v := &testVenue{t: t, config: fixtureConfiguration, disk: vfs.NewCrashableMem(), clock: clock.NewManual(startOfScenario)}
	must(vfs.Clone(vfs.Default, v.disk, "testdata/data-format-1", "data"))
	check(t, v.start())
	t.Cleanup(v.stop)

	o := v.as("CUST1")
	o.NextOut = 18
	cust := connect(t, o)
	if next := must(cust.Logon()).String(tag.MsgSeqNum); next != "26" {
		t.Errorf("the Logon is message %s", next)
	}
	cust.send("2", "7=2|16=2").expect("43=Y|11=setter|150=0|1=ACCT|17=1")
	cust.expectBook("bids [800@20.00 400@19.99] offers [50@20.40]")
	cust.order("done buy 1 @1").expect("103=6|39=4")
	cust.send("H", "11=routed").expect("39=2|6=20.30")
	cust.send("H", "11=gtd").expect("39=0|38=50")
	broker := v.logon("FB1")
	broker.expect("11=dquote|32=100|31=20.01|9730=D")
	// 100 of discretion is left. Then the setter's 200 and the wheel, the reserve, the d-Quote's own price, and CCS.
	cust.order("sweep sell 2500 @19.98").drain()
	broker.expect("11=peg|32=300|31=20.00", "11=dquote|32=100|31=20.00|9730=D", "11=dquote|32=300|31=19.99")
	v.logon("DMM").expect("11=ccs|32=400|9730=P")
	if copies := v.logon("COPY1").drain(); !strings.Contains(copies[0].Printable(), "|115=CUST1|37=1|11=setter|17=1|") {
		t.Errorf("the drop copy's first report is %s", copies[0].Printable())
	}
	o = v.as("CUST2")
	o.Version = "FIX.4.4"
	logon(t, o).order("b buy 1 @1").expect("58=blocked")
}

// This is a killed leader's directory, whose last order is in Raft's log and not in its store.
func TestANodeOfTheFirstFormatDetaches(t *testing.T) {
	t.Parallel()
	p := newProcess(t, configure("", "CUST1"))
	check(t, os.CopyFS(filepath.Join(p.dir, "data"), os.DirFS("testdata/node-format-1")))
	p.run("cluster detach --data data", 0)
	p.start().logon("CUST1").send("H", "11=b1").expect("39=0|151=300")
}
