package acceptance

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/rehearsal/fixclient"
	"github.com/floorgate/floorgate/internal/rehearsal/scenario"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

const rehearsing = "[rehearsal]\ndrills = true\nguests = true\nlist_on_demand = true\ntest_symbols = true\n"

func (v *testVenue) drill(words string) {
	v.t.Helper()
	check(v.t, v.Drill(must(scenario.ParseDrill(words))))
}

// trade is order in any symbol.
func (c *client) trade(symbol venue.Ticker, line string) *client {
	c.t.Helper()
	words := strings.Fields(line)
	check(c.t, c.Send("D", must(scenario.Desk{}.ParseTerms(words[1:])).Fields(words[0], symbol)))
	return c
}

func TestTheSandboxFromTheCommandLine(t *testing.T) {
	t.Parallel()
	p := newProcess(t, "")
	p.args = []string{"sandbox", "--listen", p.address, "--console", "127.0.0.1:0", "--json", "--message-log", "messages"}
	p.env = []string{"FLOORGATE_TOKEN=open-sesame"}
	p.start().log.await(t, `"token"`)
	var at struct{ FIX, Console, Token string }
	check(t, json.Unmarshal([]byte(regexp.MustCompile(`(?m)^\{"console".*$`).FindString(p.log.String())), &at))
	if at.FIX != p.address || at.Token != "open-sesame" {
		t.Fatalf("it printed %+v", at)
	}
	c := logon(t, fixclient.Options{Address: at.FIX, Sender: "../ME", Target: "ELSEWHERE", Version: venue.FIX44, Password: "hunter2"})
	drill := "drill --console " + at.Console + "/#token=open-sesame "
	p.run(drill+"crowd AAPL off", 0)
	c.trade("AAPL", "o1 buy 300 @187.20").expect("49=ELSEWHERE|56=../ME|150=0")
	p.run(drill+"../ME fill o1 100 @187.10", 0)
	fill := c.expect("150=F|32=100|31=187.10|151=200")
	p.run(drill+"../ME fil o1", 1, `"fil" is not a drill; did you mean "fill"?`)
	p.run(drill+"../ME fill o1 201", 1, "201 is more than the 200 shares")
	p.run(drill+"../MR hold", 1, `"../MR" is not a session; did you mean "../ME"?`)
	c.send("Q", "37="+fill.String(tag.OrderID)+"|17="+fill.String(tag.ExecID)+"|127=D|55=AAPL|54=1|38=300|58=not ours").expectNothing()
	operator := api{t, at.Console, map[string]string{"Authorization": "Bearer open-sesame"}}
	operator.call("GET /api/sessions/..%2FME/disputes", 200, `"reason":"D"`, `"text":"not ours"`)
	operator.call("GET /api/sessions", 200, `"guest":true`, "!CROWD")
	operator.call("GET /api/markets/AAPL", 200, `"187.20"`)
	operator.call(`POST /api/drills {"do":"../ME skip none"}`, 400, `\"none\" is not a number`)
	operator.with("Authorization", "Bearer wrong").call(`POST /api/drills {"do":"reset"}`, 401)
	c.logout()
	p.terminate()

	if entries := must(os.ReadDir(p.dir)); len(entries) != 1 {
		t.Errorf("the sandbox left %v on disk", entries)
	}
	log := string(must(os.ReadFile(filepath.Join(p.dir, "messages", "FIX.4.4-ELSEWHERE-..%2FME.messages.current.log"))))
	var msgTypes string
	for line := range strings.Lines(log) {
		stamp, text, _ := strings.Cut(strings.TrimSuffix(line, "\n"), " : ")
		frame, err := wire.NewReader(strings.NewReader(text), 1<<16).Next()
		if _, isTime := wire.Time([]byte(stamp)); err != nil || !isTime {
			t.Fatalf("%q is not a time and a whole message: %v", line, err)
		}
		fields, _ := wire.Split(nil, frame)
		msgTypes += fields.String(tag.MsgType)
	}
	if msgTypes != "AAD88Q1055" || strings.Contains(log, "hunter2") {
		t.Errorf("the message log has %s:\n%s", msgTypes, wire.Printable([]byte(log)))
	}
}

func TestEachTestSymbolInEachVersionIsValidToAStockEngine(t *testing.T) {
	t.Parallel()
	v := startVenue(t, rehearsing)
	for _, version := range venue.Versions {
		c := logon(t, fixclient.Options{Address: v.Address(), Sender: "ME", Version: version})
		part, whole, bust, correct := "150=F", "150=F", "150=H", "150=G"
		if version == venue.FIX42 {
			part, whole, bust, correct = "150=1", "150=2", "20=1", "20=2"
		}
		later := func(d time.Duration) *client {
			c.expectNothing()
			v.clock.Advance(d)
			return c
		}
		c.trade("ZFILL", "a buy 100").expect("150=0", whole+"|39=2|32=100|31=100.00")
		c.trade("ZPART", "b sell 101 @5").expect("150=0", part+"|39=1|32=50|31=5.00|151=51")
		c.send("F", "11=b2|41=b").expect("150=4|14=50")
		c.trade("ZPART", "b3 sell 100 @5 ioc").expect("150=0", "32=50", "150=4|14=50")
		c.trade("ZDRIP", "c buy 102 @5").expect("150=0", "32=25")
		later(100 * time.Millisecond).expect("32=25|14=50")
		later(200*time.Millisecond).expect("32=25|14=75", "32=27|39=2")
		c.trade("ZREJ", "d buy 100 @5").expect("150=8|58=ZREJ rejects")
		c.trade("ZOUT", "e buy 100 @5").expect("150=0", "150=4|11=e|41=-")
		fill := c.trade("ZBUST", "f buy 100 @5").expect("150=0", whole)
		c.expect(bust + "|39=4|14=0|151=0|19=" + fill.String(tag.ExecID))
		c.trade("ZCORR", "g sell 100 @5").expect("150=0", whole, correct+"|39=2|32=100|31=5.01|6=5.01")
		c.trade("ZPEND", "h buy 100 @5").expect("150=A|39=A")
		later(200 * time.Millisecond).expect("150=0")
		c.send("G", "11=h2|41=h|55=ZPEND|54=1|38=200|40=2|44=5").expect("150=E|39=E|38=100")
		later(200 * time.Millisecond).expect("150=5|38=200")
		c.send("F", "11=h3|41=h2").expect("150=6|39=6")
		later(200 * time.Millisecond).expect("150=4")
		c.trade("ZRACE", "i buy 100 @5").expect("150=0")
		c.send("F", "11=i2|41=i").expect("150=6", whole+"|11=i|14=100", "35=9|102=0|39=2")
		fill = c.trade("ZGAP", "j buy 100 @5").expect(whole)
		c.send("2", fmt.Sprintf("7=%d|16=%[1]d", shares(fill.Get(tag.MsgSeqNum))-1)).expect("150=0|11=j|43=Y")
		c.logout()
	}
	check(t, newInspector("../spec").inspect(v.Gateway))

	for _, o := range []initiatorOptions{
		{dictionary: stockDictionary("FIX42.xml")},
		{beginString: "FIX.4.4", dictionary: stockDictionary("FIX44.xml")},
		{beginString: "FIXT.1.1", dictionary: stockDictionary("FIXT11.xml"), appDictionary: stockDictionary("FIX50SP2.xml")},
	} {
		o.sender, o.addresses = "STOCK"+o.beginString, []string{v.Address()}
		t.Run(o.sender, func(t *testing.T) {
			t.Parallel()
			in := startInitiator(t, o).awaitLogon()
			drill := func(words string) { check(t, v.Drill(must(scenario.ParseDrill(o.sender+" "+words)))) }
			for _, symbol := range []string{"ZBUST", "ZCORR", "ZGAP", "ZRACE", "ZPART"} {
				in.send("D", "11="+symbol+"|55="+symbol+"|54=1|38=100|40=2|44=5")
			}
			in.send("F", "11=late|41=ZRACE")
			in.await("35=9")
			drill("garble")
			drill("restate ZPART 80")
			drill("hold")
			in.send("G", "11=r|41=ZPART|55=ZPART|54=1|38=90|40=2|44=5")
			in.send("D", "11=n|55=ZREJX|54=1|38=90|40=2|44=5")
			in.await("150=A")
			drill("release")
			drill("ask_resend 3")
			drill("repeat")
			drill("done r")
			in.await("150=3|11=r|14=50")
			if got := in.messages(); len(got) != 20 || len(in.problemsSoFar()) > 0 || !slices.ContainsFunc(got, func(m wire.Fields) bool { return m.Is(tag.ExecType, "D") }) {
				t.Errorf("it got %d reports, want 20, and %q", len(got), in.problemsSoFar())
			}
		})
	}
}

func TestGuestsTakeTheirRolesFromTheirNamesAndOutlastARestart(t *testing.T) {
	t.Parallel()
	v := startVenue(t, configure(rehearsing, "CUST1\npassword = 'secret'"))
	broker, customer, copier := v.logon("FBOB"), v.logon("ALICE"), v.logon("COPYCAT")
	broker.order("p buy 100 @20 discretion=0.02").expect("150=0")
	customer.order("p buy 100 @20 discretion=0.02").expect("150=8")
	customer.order("s sell 40 @20").expect("150=0", "32=40|9730=-")
	broker.expect("32=40|9730=D")
	copier.expect("115=FBOB")

	twin := logon(t, fixclient.Options{Address: v.Address(), Sender: "ALICE", Target: "OTHER"})
	twin.order("s buy 5 @19").expect("150=0|49=OTHER|56=ALICE")
	customer.logout()
	v.log.await(t, `"session":"ALICE","message":"logged out"`)
	eventually(func() bool { return v.Drill(must(scenario.ParseDrill("ALICE fill s"))) == nil }) // it goes to the one that is connected
	twin.expect("32=5")

	for name, o := range map[string]fixclient.Options{
		"a configured session without its password": v.as("CUST1"),
		"a version that is not spoken":              {Address: v.Address(), Sender: "OLD", Version: "FIX.4.0"},
	} {
		if _, err := connect(t, o).Logon(); err == nil {
			t.Errorf("%s logged on", name)
		}
	}
	_ = twin.Close()
	_ = copier.Close()
	_ = broker.Close()
	v.restart()
	v.logon("FBOB").send("H", "11=p").expect("39=1|151=60")
}

func TestAGuestNeedNotForgetAnotherVenuesNumbers(t *testing.T) {
	t.Parallel()
	v := startVenue(t, rehearsing)
	o := v.as("ME")
	o.NextOut = 57
	c := logon(t, o)
	c.send("5", "58=MsgSeqNum too low, expecting 90 but received 1")
	if got := c.expectDisconnect(); got != "5" {
		t.Fatalf("it was sent %q, and must not be asked for what it sent elsewhere", got)
	}
	o.NextOut = 59
	c = connect(t, o)
	if answer := must(c.Logon()); !answer.Is(tag.MsgSeqNum, "90") {
		t.Errorf("the Logon was answered with %s", answer.Printable())
	}
	c.logout()
	o.NextOut = 1
	logon(t, o).trade("ZREJ", "o buy 1").expect("34=2")
}

func TestASymbolIsListedAroundItsFirstPriceAndAgainAfterAReset(t *testing.T) {
	t.Parallel()
	v := startVenue(t, rehearsing)
	c := v.logon("ME")
	near := func(got, want engine.Price) {
		t.Helper()
		if got == want || max(got-want, want-got) > want/500 {
			t.Errorf("the price is %v, and should be just off %v", got, want)
		}
	}
	c.trade("AAPL", "a buy 100 @187.20").expect("150=0")
	near(priceIn(c.trade("AAPL", "b buy 1").expect("150=0", "39=2"), tag.LastPx), 18720*engine.Cent)
	near(priceIn(c.trade("MSFT", "c sell 1").expect("150=0", "39=2"), tag.LastPx), 100*engine.Dollar)
	c.trade("PENNY", "p sell 1 @0.0001").expect("150=0", "39=2")
	near(priceIn(c.send("V", "262=q|263=0|264=1|267=2|269=0|269=1|146=1|55=IBM").expect("35=W|268=2"), tag.MDEntryPx), 100*engine.Dollar)
	c.trade("BAD\x7f", "d buy 1").expect("150=8|103=1")

	away := v.logon("AWAY")
	away.trade("AAPL", "e buy 1 @1").expect("150=0")
	away.logout()
	v.log.await(t, `"session":"AWAY","message":"logged out"`)
	v.drill("ME reject")
	v.drill("reset")
	c.expect("11=a|150=4")
	c.trade("AAPL", "a sell 100 @50").expect("150=0")
	near(priceIn(c.trade("AAPL", "b sell 1").expect("150=0", "39=2"), tag.LastPx), 50*engine.Dollar)
}

func TestASlowLineKeepsItsOrderAndHoldsNobodyElseUp(t *testing.T) {
	t.Parallel()
	v := startVenue(t, configure(rehearsing, "CUST1", "CUST2"))
	slow, other := v.logon("CUST1"), v.logon("CUST2")
	v.drill("CUST1 delay 150ms +50ms")
	sent := time.Now()
	slow.order("a buy 1 @1").order("b buy 1 @1").order("c buy 1 @1").expect("11=a", "11=b", "11=c")
	if took := time.Since(sent); took < 150*time.Millisecond {
		t.Errorf("the reports came after %v", took)
	}
	v.drill("CUST1 delay 0")
	v.drill("CUST1 mute 10m")
	other.order("s sell 1 @1").expect("150=0", "32=1")
	slow.send("1", "112=anyone").Timeout = 100 * time.Millisecond
	if m, err := slow.Receive(); err == nil {
		t.Fatalf("a muted session got %s", m.Printable())
	}
	v.drill("reset")
	slow.Timeout = patience
	slow.expect("11=a|32=1")
}

func TestNumbersAndAResendRequestOnDemand(t *testing.T) {
	t.Parallel()
	v := startVenue(t, configure(rehearsing, "CUST1"))
	c := v.logon("CUST1")
	c.order("a buy 1 @1").expect("34=2")
	v.drill("CUST1 ask_resend 1")
	c.expect("35=2|7=2|16=2")
	c.write(frame("35=D|49=CUST1|56=FLOORGATE|34=2|43=Y|52=NOW|122=NOW|11=again|55=XYZ|54=1|38=1|40=2|44=1")).expectBook("bids [1@1.00] offers []")
	v.drill("CUST1 numbers out=50")
	c.order("b buy 1 @1").expect("34=50")
	v.drill("CUST1 numbers out=2")
	c.order("c buy 1 @1").expect("34=2")
	c.send("2", "7=2|16=0").expect("34=2|11=c|43=Y")
	v.drill("CUST1 numbers in=100")
	c.order("d buy 1 @1").expect("35=5|58=expecting 100")
}

func TestWithDrillsOffOnlyTheOperatorsOwnWork(t *testing.T) {
	t.Parallel()
	v := startVenue(t, configure("", "CUST1", "CUST2", "COPY"))
	buyer, seller := v.logon("CUST1"), v.logon("CUST2")
	buyer.order("b buy 300 @20").expect("150=0")
	seller.order("s sell 100 @20").expect("150=0", "17=3")
	buyer.expect("17=4")
	for _, words := range []string{"reset", "clock +1s", "CUST1 fill b", "CUST1 done b", "CUST1 restate b 200", "CUST1 hold", "CUST1 reject", "CUST1 drop", "CUST1 skip 1", "CUST1 mute 1s"} {
		if err := v.Drill(must(scenario.ParseDrill(words))); err == nil || !strings.Contains(err.Error(), "drills are off") {
			t.Errorf("%s: %v", words, err)
		}
	}
	buyer.trade("ZFILL", "z buy 1").expect("150=8|103=1")
	buyer.logout()
	seller.logout()

	v.drill("correct 1 60")
	v.restart()
	v.drill("CUST1 bust b")
	v.drill("CUST1 cancel b")
	v.restart()
	v.logon("CUST2").expect("20=2|19=3|32=60|14=60", "20=1|14=0|39=4")
	v.logon("CUST1").expect("20=2|19=4|32=60|151=200", "20=1|14=0|151=200", "150=4")
	if copies := v.logon("COPY").drain(); len(copies) != 10 {
		t.Errorf("the drop copy got %d reports, want 10", len(copies))
	}
}

func TestTheClockMovesOnALiveVenue(t *testing.T) {
	t.Parallel()
	p := newProcess(t, "[console]\nlisten = '127.0.0.1:0'\n[schedule]\nopen = '09:30'\nclose = '16:00'\n"+configure(rehearsing, "CUST1\nunsolicited_status = false"))
	p.args = append(p.args, "--clock", "2009-07-20T10:00")
	c := p.start().logon("CUST1")
	c.order("day buy 1 @1").expect("150=0")
	p.run("drill --data data clock 16:00", 0)
	if m := c.expect("150=C"); !strings.HasPrefix(m.String(tag.TransactTime), "20090720-20:00:00") || strings.HasPrefix(m.String(tag.SendingTime), "2009") {
		t.Errorf("the times are wrong in %s", m.Printable())
	}
}
