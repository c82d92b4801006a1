package acceptance

// Data stored by a release opens, whole, in every later one.

import (
	"archive/zip"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/rehearsal/scenario"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

const beforeUpgrade, afterUpgrade = "2009-07-20T10:00", "2009-07-20T11:00"

// Each symbol whose name ends in 1 trades before the upgrade. Its twin gets the same book, and trades after it.
var upgradeConfiguration = configure(`
[[symbol]]
name = 'DISCRETION1'
[[symbol]]
name = 'DISCRETION2'
[[symbol]]
name = 'CCS1'
[[symbol]]
name = 'CCS2'
[[symbol]]
name = 'SETTER1'
[[symbol]]
name = 'SETTER2'
[[symbol]]
name = 'LINE'
[journal]
checkpoint_bytes = 1000
`, "CUST1", "CUST2\nbegin_string = 'FIX.4.4'", "FB1", "DMM", "AWAY1", "COPY1")

// orderIn sends an order whose ClOrdID is SYMBOL-ID, and returns its reports.
func (c *client) orderIn(symbol, line string) []wire.Fields {
	c.t.Helper()
	words := strings.Fields(line)
	check(c.t, c.Send("D", must(scenario.Desk{}.ParseTerms(words[1:])).Fields(symbol+"-"+words[0], venue.Ticker(symbol))))
	return c.drain()
}

// A seller is CUST2, as it stands when the release stops.
type seller struct {
	NextOut  int
	Received []string
}

func tradeBeforeUpgrade(p *process) seller {
	buyer, broker, dmm, away := p.logon("CUST1"), p.logon("FB1"), p.logon("DMM"), p.logon("AWAY1")
	for _, n := range []string{"1", "2"} {
		buyer.orderIn("DISCRETION"+n, "b buy 1000 @20.03")
		broker.orderIn("DISCRETION"+n, "d buy 500 @20.02 discretion=0.04")
		buyer.orderIn("CCS"+n, "b buy 200 @20.05")
		dmm.orderIn("CCS"+n, "c5 buy 200 @20.05 ccs")
		dmm.orderIn("CCS"+n, "c6 buy 300 @20.06 ccs")
		buyer.orderIn("SETTER"+n, "odd buy 50 @20.05")
		broker.orderIn("SETTER"+n, "f buy 500 @20.05")
	}
	buyer.orderIn("LINE", "first buy 200 @20")
	broker.orderIn("LINE", "f buy 300 @20")
	dmm.orderIn("LINE", "m buy 300 @20")
	buyer.orderIn("LINE", "second buy 300 @20")
	buyer.orderIn("LINE", "third buy 300 @20")
	away.send("S", "117=q|55=DISCRETION1|132=20.07|134=100").drain()
	broker.logout() // so its fills wait

	o := p.as("CUST2")
	o.Version = venue.FIX44
	c, s := logon(p.t, o), seller{}
	for _, m := range slices.Concat(
		c.orderIn("DISCRETION1", "s sell 600 @20.04"), c.orderIn("CCS1", "s sell 400 @20.05"), c.orderIn("SETTER1", "s sell 100 @20.05"),
		c.orderIn("LINE", "s sell 200 @20"), // the setter's lot, and then the Book's turn on the wheel
	) {
		s.Received = append(s.Received, m.Printable())
	}
	s.NextOut = c.NextOut
	return s
}

// A fixture is a directory with a release's data, and that release's account of it.
type fixture struct {
	t   *testing.T
	dir string
}

func (r release) unpack(t *testing.T, name string) fixture {
	f, archive := fixture{t, t.TempDir()}, must(zip.OpenReader(r.path(name+".zip")))
	check(t, errors.Join(os.CopyFS(f.dir, archive), archive.Close()))
	return f
}

func (f fixture) read(name string) []byte { return must(os.ReadFile(filepath.Join(f.dir, name))) }

func (f fixture) give(p *process, name string) {
	p.args = append(p.args, "--clock", afterUpgrade)
	check(f.t, os.Rename(filepath.Join(f.dir, name), filepath.Join(p.dir, "data")))
}

// expectOldHistory requires the lists that the release printed, and the first release's trades under its own rules.
func (f fixture) expectOldHistory(p *process, r release) {
	f.t.Helper()
	for _, list := range []string{"trades", "commands"} {
		if got, want := p.run("journal "+list+" --data data --format csv", 0), string(f.read(list+".csv")); !strings.HasPrefix(got, want) {
			f.t.Errorf("the release listed\n%s\nand now there is\n%s", want, got)
		}
	}
	if filepath.Base(string(r)) == "1" {
		p.run("explain --data data CUST2 DISCRETION1-s", 0, "500 @20.06 with FB1 DISCRETION1-d", "the national best price", "under version 1001")
		p.run("explain --data data CUST2 CCS1-s", 0, "200 @20.05 with DMM CCS1-c5")
		p.run("explain --data data CUST2 SETTER1-s", 0, "50 @20.05 with CUST1 SETTER1-odd", "50 @20.05 with FB1 SETTER1-f")
	}
}

// carryOn finds the sessions and the books as they were, and trades under today's rules.
func (f fixture) carryOn(p *process) {
	f.t.Helper()
	var was seller
	check(f.t, json.Unmarshal(f.read("seller.json"), &was))
	o := p.as("CUST2")
	o.Version, o.NextOut = venue.FIX44, was.NextOut
	c := logon(f.t, o)
	c.send("2", "7=2|16=0")
	resent := slices.DeleteFunc(c.drain(), func(m wire.Fields) bool { return m.Is(tag.MsgType, "4") })
	if len(resent) != len(was.Received) {
		f.t.Fatalf("%d messages came for the %d that the release sent", len(resent), len(was.Received))
	}
	for i, text := range was.Received {
		first, _ := wire.Split(nil, soh(strings.TrimSuffix(text, "|")))
		for _, field := range first {
			if t := field.Tag; t != tag.BodyLength && t != tag.SendingTime && t != tag.CheckSum && !resent[i].Is(t, string(field.Value)) {
				f.t.Errorf("the release sent %s\nand it is resent as %s", text, resent[i].Printable())
			}
		}
	}

	broker := p.logon("FB1")
	broker.expect("11=DISCRETION1-d|32=500|43=-", "11=SETTER1-f|150=1")
	if copies := p.logon("COPY1").drain(); len(copies) < 30 || !copies[0].Is(tag.ExecID, "1") {
		f.t.Errorf("the drop copy has %d reports", len(copies))
	}
	c.send("H", "11=CCS1-s").expect("39=2|14=400")
	c.send("D", "11=CCS1-s|55=CCS1|54=2|38=1|40=1").expect("103=6")

	p.logon("AWAY1").send("S", "117=q|55=DISCRETION2|132=20.07|134=100").drain()
	c.orderIn("DISCRETION2", "s sell 600 @20.04")
	broker.expect("11=DISCRETION2-d|32=500|31=20.04")
	c.orderIn("SETTER2", "s sell 100 @20.05")
	broker.expect("11=SETTER2-f|32=100")
	c.send("D", "11=ccs|55=CCS2|54=2|38=400|40=2|44=20.05").expect("150=0", "32=300|31=20.06|9730=C", "32=100|31=20.05")

	// The wheel stands at the broker, the DMM and then the Book, whose orders keep their line.
	buyer := p.logon("CUST1")
	buyer.drain()
	c.orderIn("LINE", "s2 sell 200 @20")
	broker.expect("11=LINE-f|32=100")
	buyer.expectNothing()
	c.orderIn("LINE", "s3 sell 100 @20")
	buyer.expect("11=LINE-second|32=100")
	for _, c := range []*client{c, buyer, broker} {
		c.logout()
	}
}

func TestAReleasesDirectoriesAndBackupOpenWhole(t *testing.T) {
	eachRelease(t, func(t *testing.T, r release) {
		for _, name := range []string{"stopped", "killed", "backup"} {
			t.Run(name, func(t *testing.T) {
				t.Parallel()
				p, f := newProcess(t, upgradeConfiguration), r.unpack(t, strings.Replace(name, "backup", "killed", 1))
				if name == "backup" {
					p.run("restore --data "+filepath.Join(f.dir, "restored")+" "+filepath.Join(f.dir, "backup"), 0)
					f.give(p, "restored")
				} else {
					f.give(p, "data")
				}
				f.expectOldHistory(p, r)
				f.carryOn(p.start())

				// One replay now passes through both versions of the rules, as does a scenario.
				p.kill()
				f.expectOldHistory(p, r)
				p.run("explain --data data CUST2 DISCRETION2-s", 0, "500 @20.04 with FB1 DISCRETION2-d")
				p.run("journal scenario --data data --symbol DISCRETION1", 0)
				p.run("journal scenario --data data --symbol SETTER2", 0, "  trade o3 o2 100 @20.05")
				p.start().logon("FB1").send("H", "11=SETTER2-f").expect("14=100")
			})
		}
	})
}

func TestAReleasesClusterUpgradesWithNoDetach(t *testing.T) {
	eachRelease(t, func(t *testing.T, r release) {
		for _, name := range []string{"nodes-stopped", "nodes-killed"} {
			t.Run(name, func(t *testing.T) {
				t.Parallel()
				c, f := newTrio(t, upgradeConfiguration, ""), r.unpack(t, name)
				for i, p := range c.nodes {
					f.give(p, nodeNames[i])
				}
				leader := c.start().leader()
				f.carryOn(leader)
				f.expectOldHistory(leader, r)
				c.stopAndCompare()
			})
		}
	})
}

// An upgrade that cannot start has written nothing, so the release can still open the directory.
func TestANodeThatIsUpgradedAloneChangesNothing(t *testing.T) {
	eachRelease(t, func(t *testing.T, r release) {
		c := newTrio(t, upgradeConfiguration, "")
		p, f := c.nodes[0], r.unpack(t, "nodes-stopped")
		f.give(p, "a")
		backup := func(name string) string {
			p.run("backup --data data "+name, 0)
			return string(must(os.ReadFile(filepath.Join(p.dir, name))))
		}
		before := backup("before")
		for _, other := range c.nodes[1:] {
			text := string(must(os.ReadFile(filepath.Join(other.dir, "venue.toml"))))
			other.writeFile("venue.toml", strings.Replace(text, "'LINE'", "'OTHER'", 1))
			other.start()
		}
		p.run(strings.Join(p.args, " "), 1, "refuses to join")
		if backup("after") != before {
			t.Error("the store has changed")
		}
	})
}

func TestAReleasesEngineBytesRead(t *testing.T) {
	eachRelease(t, func(t *testing.T, r release) {
		var stored struct{ Book, Order, Symbol []byte }
		var book engine.Book
		var order engine.Order
		var symbol engine.Symbol
		check(t, json.Unmarshal([]byte(r.read("engine.json")), &stored))
		check(t, errors.Join(book.UnmarshalBinary(stored.Book), order.UnmarshalBinary(stored.Order), symbol.UnmarshalBinary(stored.Symbol)))
		wantSymbol := engine.Symbol{RoundLot: 100, Tick: engine.Cent, ReferencePrice: 20 * engine.Dollar, LRP: engine.Dollar, LRPRefresh: time.Minute, SlowPeriod: time.Second}
		wantOrder := engine.Order{
			ID: 3, Owner: "FB2", Role: engine.FloorBroker, Side: engine.Buy, Qty: 900, Price: 19 * engine.Dollar, MaxFloor: 200,
			Discretion: 2 * engine.Cent, DiscretionQty: 300, MinContra: 100, MaxContra: 5000, SelfTrade: engine.CancelBoth, DoNotShip: true,
		}
		if symbol != wantSymbol || book.Symbol() != wantSymbol || order != wantOrder {
			t.Errorf("read %+v and %+v", symbol, order)
		}
		if got := fmt.Sprint(book.Depth(nil, engine.Buy, 0), book.Quotes()); got != "[{20.05 550} {19.00 200}] [{AWAY1 {0.00 0} {20.50 100} false}]" {
			t.Errorf("the book is %s", got)
		}
		// The order beside the odd lot is the setter under today's rules.
		events := must(book.Submit(engine.Order{ID: 4, Side: engine.Sell, Qty: 100}))
		if len(events) != 1 || events[0].Contra != 2 || events[0].Shares != 100 {
			t.Errorf("a sell gives %+v", events)
		}
	})
}
