package acceptance

import (
	"encoding/xml"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/quickfixgo/quickfix"
)

func TestMessagesAsRealClientsWriteThem(t *testing.T) {
	t.Parallel()
	c := startVenue(t, configure("[[symbol]]\nname = 'XYZ'\n[[symbol]]\nname = 'BRK.A'", "FB1")).logon("FB1")
	const plain = "55=XYZ|54=1|38=200|40=2|44=20.05"
	for i, fields := range []string{
		"55=XYZ|54=1|38=000200.00|40=2|44=0020.050000000000000",
		"55=XYZ |54=1|38= 200|40=2|44=20.05 ",
		"44=20.05|40=2|38=200.|54=1|55=XYZ|21=3|59=0|60=20090720-14:00:00.1234567890",
		plain + "|60=2009-07-20T14:00:00Z|1=|58=",
		plain + "|453=2|448=FIRM|447=D|452=1|802=1|523=X|803=2|448=ME|447=D|452=11",
		plain + "|78=2|79=A|80=100|79=B|80=100|386=1|336=DAY",
		plain + "|6999=x|6999=y|20001=|47=A|100=N|167=CS|15=USD|207=N",
		plain + "|18=1 5|99=0|110=0|211=0.00|389=0|111=1000000000000",
		plain + "|354=5|355=a|b=c|212=3|213=<x>",
		plain + "|65=",
	} {
		c.send("D", fmt.Sprintf("11=o%d|%s", i, fields)).expect("150=0|55=XYZ|38=200|44=20.05|151=200")
	}
	c.expectBook("bids [2000@20.05] offers []")
	for i, execInst := range []string{"1 R", "R 1", "1R", " R "} {
		c.send("D", fmt.Sprintf("11=p%d|55=XYZ|54=1|38=100|40=2|44=21|18=%s", i, execInst)).expect("150=0")
	}
	c.expectBook("bids [2400@20.05] offers []")

	long := strings.Repeat("0123456789 é:/=", 40)
	c.send("D", "11="+long+"|"+plain).expect("150=0|11=" + long)
	c.send("D", "11=sfx|55=BRK|65=A|54=1|38=1|40=2|44=9").expect("150=0|55=BRK.A")
	c.send("D", "11=no|65=WI|"+plain).expect("150=8|58=XYZ.WI is not listed")
	c.send("D", "11=no|167=OPT|"+plain).expect("150=8|58=SecurityType (167)")
	c.send("D", "11=no|15=EUR|"+plain).expect("150=8|58=Currency (15)")

	for i, header := range []string{"34=%07d|52=NOW4", "34=%d|52=NOW456789012", "52=NOW|9999=x|34=%d|369=3"} {
		c.write(append(frame(fmt.Sprintf("35=D|56=FLOORGATE|49=FB1|"+header+"|11=h%d|%s", c.NextOut, i, plain)), "\r\n"...)).expect("150=0")
		c.NextOut++
	}
}

func TestAccountAndSubIDsAreEchoed(t *testing.T) {
	t.Parallel()
	v := startVenue(t, configure("", "CUST1", "CUST2"))
	c := connect(t, v.as("CUST1"))
	c.NextOut = 1
	c.send("A", "50=DESK|57=FLOOR|142=NY|98=0|108=0|553=me").expect("35=A|57=DESK|50=FLOOR|143=NY|108=0")
	c.send("D", "50=ANN|115=CLIENT|11=b1|1=ACCT|55=XYZ|54=1|38=200|40=2|44=20").expect("150=0|57=ANN|128=CLIENT|1=ACCT")
	c.send("D", "11=b2|55=XYZ|54=1|38=100|40=2|44=19|50=BOB").expect("150=0|57=BOB|1=-")
	v.logon("CUST2").order("s1 sell 100 @20").expect("150=0|57=-")
	c.expect("150=1|57=ANN|128=CLIENT|1=ACCT")
	c.send("F", "50=BOB|11=c1|41=b1").expect("150=4|57=BOB|1=ACCT")
	c.send("1", "112=x").expect("35=0|57=DESK")
}

// Every kind of message must get past a validating engine, in every version, with
// its stock dictionary, with ours, and with that of each release.
func TestEveryVersionValidatesWithTheStockDictionaryOursAndEachReleases(t *testing.T) {
	t.Parallel()
	dictionaries := map[string]string{"stock": stockDictionary(""), "ours": "../spec"}
	for _, r := range releases(t) {
		dictionaries["release "+filepath.Base(string(r))] = r.path("spec")
	}
	for _, c := range []struct{ version, transport, app string }{
		{"FIX.4.2", "FIX42.xml", ""}, {"FIX.4.4", "FIX44.xml", ""}, {"FIXT.1.1", "FIXT11.xml", "FIX50SP2.xml"},
	} {
		for name, dir := range dictionaries {
			t.Run(c.version+" "+name, func(t *testing.T) {
				t.Parallel()
				stock := name == "stock"
				keys := fmt.Sprintf("\nbegin_string = '%s'\nvenue_tags = %t", c.version, !stock)
				v := startVenue(t, configure("[[symbol]]\nname = 'ARCA'\nreference_price = 2.10\n"+nyseHours, "FB1"+keys, "CUST1"+keys, "OPS", "CUST2", "COPY"+keys+"\nsessions = ['CUST2']"))
				o := initiatorOptions{beginString: c.version, addresses: []string{v.Address()}, dictionary: filepath.Join(dir, c.transport)}
				if c.app != "" {
					o.appDictionary = filepath.Join(dir, c.app)
				}
				o.sender = "CUST1"
				in := startInitiator(t, o)
				o.sender = "FB1"
				broker := startInitiator(t, o)
				in.awaitLogon().requestMarketData("feed", "ARCA", "1")
				in.await("35=W|262=feed")
				exercise(in)
				o.sender = "COPY"
				exerciseLaterTypes(v, in, startInitiator(t, o).awaitLogon(), strings.HasPrefix(name, "release"))
				exerciseTheRest(v, in, broker.awaitLogon(), stock && c.version == "FIX.4.2")
			})
		}
	}
}

// exerciseLaterTypes has the orders that the first release refused. Its dictionary need take only their copies.
func exerciseLaterTypes(v *testVenue, in, copier *initiator, isReleased bool) {
	v.logon("CUST2").order("theirs buy 100 ARCA stop=3.00").send("F", "11=c|41=theirs").expect("150=0", "150=4")
	copier.await("11=theirs|150=0")
	copier.await("41=theirs|150=4")
	if isReleased {
		return
	}
	for id, terms := range map[string]string{"stop": "40=3|99=2.50", "stoplimit": "40=4|44=2.60|99=2.50", "mid": "40=P|18=M"} {
		order := "|55=ARCA|54=1|21=1|60=20090720-14:00:00|" + terms
		echo := strings.TrimSuffix(terms, "|18=M")
		in.send("D", "11="+id+"|38=200"+order)
		in.await("11=" + id + "|150=0|" + echo)
		in.send("G", "11="+id+"2|41="+id+"|38=100"+order)
		in.await("11=" + id + "2|150=5|151=100|" + echo)
		in.send("H", "11="+id+"2|55=ARCA|54=1")
		in.await("11=" + id + "2|39=0|" + echo)
		in.send("F", "11="+id+"3|41="+id+"2|55=ARCA|54=1|60=20090720-14:00:00")
		in.await("11=" + id + "3|39=4")
	}
}

func exerciseTheRest(v *testVenue, in, broker *initiator, stock42 bool) {
	in.send("D", "11=gtd|55=ARCA|54=1|38=300|40=2|44=2.10|59=6|432=20090730")
	in.send("G", "11=gtd2|41=gtd|55=ARCA|54=1|38=400|40=2|44=2.10|59=6|126=20090730-14:00:00")
	in.await("11=gtd2|150=5")
	in.send("G", "11=gtd3|41=nothing|55=ARCA|54=1|38=400|40=1")
	in.await("35=9|434=2")
	in.send("F", "11=gtd2|41=gtd2")
	in.await("35=9|58=duplicate")
	broker.send("D", "11=peg|55=ARCA|54=1|38=100|40=P|18=R")
	broker.send("D", "11=moc|55=ARCA|54=2|38=100|40=5")
	broker.send("D", "11=loc|55=ARCA|54=2|38=100|40=2|44=9|59=7")
	broker.send("AF", "584=all|585=7")
	broker.await("11=peg|44=2.10")
	if in.id.BeginString == "FIX.4.2" {
		in.send("c", "320=list|321=3")
		in.await("35=d")
	}
	if !stock42 {
		in.send("x", "320=list|559=4")
		in.send("q", "11=none|530=1|55=ARCA|54=2")
		in.send("q", "11=bad|530=3")
		in.await("35=r|531=0")
	}
	operator := v.logon("OPS")
	operator.send("f", "55=ARCA|326=2").send("f", "55=ARCA|326=3").drain()
	v.clock.Advance(7 * 3600e9)
	broker.await("11=peg|39=C")
	in.await("35=h|340=3")
	in.await("35=X|276=B")
}

func TestScenariosAgainstARunningVenue(t *testing.T) {
	t.Parallel()
	p := newProcess(t, "unused")
	p.writeFile("venue.toml", p.run("test --print-config --mirror", 0))
	p.start()
	out := p.run("test --mirror --junit report.xml --addr "+p.address, 0, "ok    filing-ccs.scn  ccs-partial-fill-at-lrp-1", " 0 failed", "skip  rule-day.scn")

	var report struct {
		Suite struct {
			Tests int `xml:"tests,attr"`
			Cases []struct {
				Skipped *struct{} `xml:"skipped"`
			} `xml:"testcase"`
		} `xml:"testsuite"`
	}
	check(t, xml.Unmarshal(must(os.ReadFile(filepath.Join(p.dir, "report.xml"))), &report))
	if n := strings.Count("\n"+out, "\nok ") + strings.Count("\n"+out, "\nskip "); report.Suite.Tests != n || len(report.Suite.Cases) != n {
		t.Errorf("the report has %d cases, and the output %d", len(report.Suite.Cases), n)
	}

	// Nothing is left behind, so a scenario can be played again, in any empty symbol with its terms.
	p.writeFile("mine.scn", "scenario mine\nCUST1 b1 buy 100 @20\nbbo 100@20 -\nscenario wrong\nCUST1 b1 buy 100 @20\nbbo - -\n")
	for range 2 {
		p.run("test --junit report.xml --addr "+p.address+" mine.scn", 1, "ok    mine.scn  mine", "1 passed, 1 failed")
	}
	if report := string(must(os.ReadFile(filepath.Join(p.dir, "report.xml")))); !strings.Contains(report, `<failure message="mine.scn:6: bbo - -">`) {
		t.Errorf("the report is %s", report)
	}
}

func TestClientConfigIsReadyToUse(t *testing.T) {
	t.Parallel()
	demo := startProcess(t, "")
	settings := must(quickfix.ParseSettings(strings.NewReader(demo.run("client-config FB1 --dictionary-dir . --addr "+demo.address, 0))))
	in := &initiator{t: t}
	for in.id = range settings.SessionSettings() {
		in.start(settings)
	}
	in.awaitLogon().send("D", "11=s1|55=XYZ|54=2|38=100|40=1")
	in.await("11=s1|39=2|9730=R")
}
