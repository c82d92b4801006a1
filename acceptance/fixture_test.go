package acceptance

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/internal/clock"
	"github.com/floorgate/floorgate/internal/journal"
)

var writeFixture = flag.Bool("write-fixture", false, "write the data directory of a new format version to testdata")

// The fixture's configuration is frozen with it.
var fixtureConfiguration = configure("[[symbol]]\nname = 'XYZ'\nreference_price = 20.05\nlrp = 0.50\n",
	"CUST1", "CUST2\nbegin_string = 'FIX.4.4'", "FB1\nmax_order_qty = 5000", "DMM", "AWAY1", "COPY1", "OPS")

// makeFixture leaves a data directory with a checkpoint, rows, and after them a
// crash's worth of records of many kinds that only a replay can recover.
func makeFixture(t *testing.T, dir string) {
	v := startVenue(t, fixtureConfiguration)
	cust, broker, dmm := v.logon("CUST1"), v.logon("FB1"), v.logon("DMM")
	cust.order("setter buy 1000 @20.00 show=500 1=ACCT").order("gtd sell 100 @20.40 gtd=2009-07-24").order("done sell 100 @21 ioc").drain()
	broker.order("dquote buy 500 @19.99 discretion=0.03 discretion_qty=200").order("peg buy 300 @20.10 peg").drain()
	dmm.order("ccs buy 400 @19.98 ccs pf").drain()
	v.stop()
	check(t, v.start())
	cust, broker = cust.resume(v.Address()), broker.resume(v.Address())
	v.logon("AWAY1").send("S", "117=q|55=XYZ|133=20.30|135=100").drain()
	v.logon("OPS").send("f", "55=XYZ|326=2").send("f", "55=XYZ|326=3").send("UB", "21020=CUST2|21021=Y").drain()
	cust.order("routed buy 100 @20.30").order("moc sell 100 close").send("G", "11=gtd2|41=gtd|55=XYZ|54=2|38=50|40=2|44=20.40|59=1")
	cust.send("F", "11=late|41=done").send("H", "11=setter").send("AF", "584=m|585=7").send("q", "11=m|530=1|55=NONE").send("x", "320=l").drain()
	broker.drain()
	broker.logout()
	cust.order("taker sell 100 @20.01").drain()
	v.losePower()
	must(vfs.Clone(v.disk, vfs.Default, "data", dir))
}

// Data stored by a release must open, whole, in every later one. A fixture is
// written once for each format version, and never again.
func TestEveryReleasedDataDirectoryOpens(t *testing.T) {
	t.Parallel()
	if dir := fmt.Sprintf("testdata/data-format-%d", journal.FormatVersion); *writeFixture {
		if _, err := os.Stat(dir); err == nil {
			t.Fatalf("%s exists, and must not change", dir)
		}
		makeFixture(t, dir)
	}
	for version := 1; version <= journal.FormatVersion; version++ {
		v := &testVenue{t: t, config: fixtureConfiguration, disk: vfs.NewCrashableMem(), clock: clock.NewManual(startOfScenario)}
		if !must(vfs.Clone(vfs.Default, v.disk, filepath.Join("testdata", fmt.Sprint("data-format-", version)), "data")) {
			t.Fatalf("there is no fixture for format %d; see -write-fixture", version)
		}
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
}

// The fixture of a node is a killed leader's directory, whose last order is in Raft's log and not in its store.
func TestEveryReleasedNodeDirectoryOpens(t *testing.T) {
	t.Parallel()
	venue := configure("", "CUST1")
	if dir := fmt.Sprintf("testdata/node-format-%d", journal.FormatVersion); *writeFixture {
		p := newTrio(t, venue, "").start().leader()
		p.logon("CUST1").order("b1 buy 300 @20.00 gtc").expect("150=0")
		p.kill()
		check(t, errors.Join(os.Remove(filepath.Join(p.dir, "data", "CONSOLE")), os.CopyFS(dir, os.DirFS(filepath.Join(p.dir, "data")))))
	}
	for version := 1; version <= journal.FormatVersion; version++ {
		p := newProcess(t, venue)
		check(t, os.CopyFS(filepath.Join(p.dir, "data"), os.DirFS(fmt.Sprint("testdata/node-format-", version))))
		p.run("cluster detach --data data", 0)
		p.start().logon("CUST1").send("H", "11=b1").expect("39=0|151=300")
	}
}
