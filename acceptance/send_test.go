package acceptance

import (
	"fmt"
	"regexp"
	"strings"
	"testing"
)

func TestSendLeavesTheSessionsOwnClientAlone(t *testing.T) {
	t.Parallel()
	p := startProcess(t, configure(withConsole, "CUST1", "CUST2\ncancel_on_disconnect = true\npassword = 'sesame'"))
	send := "send --config venue.toml --addr " + p.address
	p.run(send+" CUST1 h1 buy 100 @19", 0, "accepted")
	c := connect(t, p.as("CUST1")) // a new client, with numbers from 1 and no reset
	c.NextOut = 1
	c.send("A", "98=0|108=30").expect("35=A|34=1")
	c.order("b1 buy 100 @20").order("b2 buy 100 @18").expect("34=2|150=0", "34=3|150=0")

	// While it is connected, it hears of its own orders only.
	p.run(send+" cust1 h2 buy 100 @17", 0, "accepted")
	p.run(send+" CUST1 status b1", 0, "status")
	p.run(send+" CUST1 cancel none", 1, "unknown order")
	p.run(send+" CUST1 b1 buy 1 @1", 1, "duplicate")
	p.run(send+" CUST1 book", 0, "bids [100@20.00 100@19.00")
	p.run(send+" CUST1 cancel b2", 0, "cancelled")
	c.expect("34=4|150=4|41=b2")
	c.logout()

	// What comes while it is away waits for it, and across a crash.
	p.run(send+" CUST2 r1 sell 100 @30", 0)
	p.run(send+" CUST2 sell 200 @19", 0, "100 @20.00", "100 @19.00")
	p.kill()
	if out := p.start().run(send+" CUST1 book", 0, "h1         fill", "were waiting", "offers [100@30.00]"); strings.Contains(out, "b1") {
		t.Errorf("send was given the client's fill:\n%s", out)
	}
	c.resume(p.address).expect("34=7|11=b1|150=2", "34=8|11=h1|150=2")

	p.run("explain --data data cust1 h1", 0, "CUST1 h1 in XYZ", "100 shares traded")
	p.run("journal scenario --data data --symbol xyz", 0, "CUST1 h1 buy 100 @19.00")
	if trades := p.run("journal trades --data data --format csv --session cust1", 0); strings.Count(trades, "\n") != 3 {
		t.Errorf("the trades are:\n%s", trades)
	}
	p.api("data").call("GET /api/sessions", 200, "!deputy")
	o := p.as("CUST2")
	o.AsDeputy = true
	if _, err := connect(t, o).Logon(); err == nil {
		t.Error("a deputy logged on without its session's password")
	}
	for _, o.AsDeputy = range []bool{false, true} {
		o.Sender = "CUST2’s deputy"
		if _, err := connect(t, o).Logon(); err == nil {
			t.Error("a deputy logged on by the name that the venue has for it")
		}
	}
}

func TestSendTakesOrdersAsTypedAndFIXAsPasted(t *testing.T) {
	t.Parallel()
	p := startProcess(t, "")
	send := "send --addr " + p.address
	p.run(send+" CUST2 ABC buy 100 @19.05", 0, "buy 100 ABC @19.05")
	p.run(send+" cust2 buy 1,200 abc @$19.05 day", 0, "buy 1200 ABC @19.05")
	p.run(send+" CUST2 short 100 @25", 0, "sell short 100 XYZ @25.00")
	p.run(send+" CUST2 book abc", 0, "ABC bids")
	p.run(send+" CUST2 IBM buy 100 @19.05", 1, "IBM is ambiguous")
	p.run(send+" CUST2 buy 100 @20,050", 1, "ambiguous")
	p.run(send+" CUST2 buy 100 ABC --symbol XYZ", 1, "two symbols")

	const logged = "8=FIX.4.2|9=1|35=D|34=77|43=Y|49=CUST2|50=desk|52=20010101-00:00:00|56=OTHER|11=p%d|21=1|55=XYZ|54=1|38=100|40=2|44=19|10=000|"
	for i, separator := range []string{"|", "^A", "\x01"} {
		p.run(send+" CUST2 --raw "+strings.ReplaceAll(fmt.Sprintf(logged, i), "|", separator), 0, fmt.Sprintf("|11=p%d|", i), "|150=0|", "|57=desk|")
	}
	p.run(send+" "+fmt.Sprintf(logged, 3), 0, "p3", "accepted")
	log := "20090720-13:30:00.000 : 8=FIX.4.2|9=5|35=A|10=000|\r\n20090720-13:30:01.000 : " + fmt.Sprintf(logged, 4) + "\r\n"
	p.run(send+" CUST2 <<<"+log, 0, "1 messages are not requests", "p4")
	p.run(send+" CUST2 8=FIX.4.2|9=5|35=0|10=161|", 1, "send takes orders and requests")

	p.run("decode <<<\xff\xfe"+strings.Join(strings.Split("35=D|54=1|\r\n", ""), "\x00")+"\x00", 0, "NewOrderSingle", "BUY") // as PowerShell saves it
	decoded := p.run("decode <<<"+log, 0, "Logon\n", "NewOrderSingle\n", "wrong: it should be")
	for _, line := range []string{`54 Side +1  BUY`, `44 Price +19\n`, `9 BodyLength +5\n`} {
		if !regexp.MustCompile(line).MatchString(decoded) {
			t.Errorf("decode has no line %s:\n%s", line, decoded)
		}
	}
	if out := p.run("decode 8=FIX.4.2^A9=5^A35=0^A10=161^A", 0, "Heartbeat"); strings.Contains(out, "wrong") {
		t.Error(out)
	}
	p.run("decode <<<hello", 1, "no FIX message")
	p.run("decode absent.log", 1, "nor a file")

	link := strings.TrimSpace(p.run("console", 0))
	p.run("send --addr "+strings.TrimPrefix(p.api("floorgate-demo").url, "http://")+" CUST1 book", 1, "the port of the web console")
	p.run("send --addr "+link+" CUST1 book", 1, "not the console's link")
	p.run("--version", 0, "Floorgate", "data format")
	p.run("dictionary 5.0", 0, `major="5"`)
}

func TestADeputysOrderInATestSymbolSparesTheClientsLine(t *testing.T) {
	t.Parallel()
	p := startProcess(t, "")
	c := p.logon("CUST1")
	p.run("send --addr "+p.address+" CUST1 buy 100 ZGAP @5", 0, "accepted", "fill")
	c.order("b1 buy 100 @19").expect("34=2|11=b1|150=0")
}

func TestACommandThatFallsBackOnAStoppedVenueSaysSo(t *testing.T) {
	t.Parallel()
	p := startProcess(t, "")
	p.run("send --addr "+p.address+" CUST1 o1 buy 100 mid", 0, "buy 100 XYZ pegged")
	const warning = "floorgate-demo, whose venue is not running"
	for _, isRunning := range []bool{true, false} {
		for _, command := range []string{"explain CUST1 o1", "journal", "console"} {
			if out := p.run(command, 0); strings.Contains(out, warning) == isRunning {
				t.Errorf("running: %t, and %s says:\n%s", isRunning, command, out)
			}
		}
		p.kill()
	}
	newProcess(t, "").run("explain CUST1 o1", 1, "for a sandbox, give --console")
}

func TestALateRejectOfADeputysOrderIsNotTheClients(t *testing.T) {
	t.Parallel()
	p := startProcess(t, "")
	o := p.as("CUST1")
	o.AsDeputy = true
	c, deputy := p.logon("CUST1"), logon(t, o)
	p.run("drill CUST1 hold", 0)
	deputy.order("h1 buy 100 @19").expect("150=A")
	p.run("drill reset", 0)
	c.order("b1 buy 100 @19").expect("11=b1|150=0")
	deputy.expect("11=h1|150=8")
}
