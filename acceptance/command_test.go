package acceptance

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/floorgate/floorgate/spec"
)

func TestTheDemoAsANewcomerMeetsIt(t *testing.T) {
	t.Parallel()
	demo := startProcess(t, "")
	for _, text := range []string{demo.address, "CUST1", "floor_broker", "dmm", "away_market", "drop_copy", "send --addr"} {
		demo.log.await(t, text)
	}
	send := "send --addr " + demo.address
	demo.run(send+" CUST1 s1 sell 1200 @20.00", 0, "900     300  CCS partial fill")
	demo.run(send+" CUST1 s1 sell 1 @20.00", 1, "duplicate")
	demo.run(send+" FB1 --symbol ABC --raw <<<b1 buy 100 @49.90\r\n# a comment\r\ncancel b1\r\n", 0, "|150=0|", "|150=4|")
	demo.run(send+" FB1 <<<b2 buy 100 @19.90\nb3 buy 100 @19.90 pegg", 1, "line 2", `did you mean "peg"?`)
	demo.run(send+" CUST9 book", 1, "not a session")

	// The books are stocked once, however the venue was stopped.
	for _, stop := range []func(){demo.kill, demo.terminate} {
		stop()
		demo.start()
		demo.run(send+" CUST2 book", 0, "XYZ bids [] offers [300@20.00 200@20.10]")
	}
}

func TestStoppingLogsSessionsOutAndExitsZero(t *testing.T) {
	t.Parallel()
	for _, signal := range []syscall.Signal{syscall.SIGTERM, syscall.SIGINT} {
		p := startProcess(t, configure("", "CUST1"))
		c := p.logon("CUST1")
		c.order("b1 buy 100 @20").expect("150=0")
		connect(t, p.as("CUST1")) // never logs on, and must not hold up the exit
		p.signal(signal)
		c.expect("35=5|58=shutting down")
		if code := p.wait(); code != 0 {
			t.Fatalf("exit status %d after %v:\n%s", code, signal, p.log)
		}
	}
}

func TestTheLogIsJSONWithNoOrdersAndNoPasswords(t *testing.T) {
	t.Parallel()
	for level, wantsOrders := range map[string]bool{"info": false, "debug": true} {
		p := newProcess(t, configure("", "CUST1\npassword = 'swordfish'"))
		p.args = append(p.args, "--log-level", level)
		o := p.start().as("CUST1")
		o.Password = "swordfish2"
		if _, err := connect(t, o).Logon(); err == nil {
			t.Fatal("a wrong password was taken")
		}
		o.Password = "swordfish"
		c := logon(t, o)
		c.order("order-one buy 100 @20").expect("150=0")
		c.send("UX", "554=swordfish").expect("35=j")
		p.terminate()
		log := p.log.String()
		if strings.Contains(log, "swordfish") || strings.Contains(log, "order-one") != wantsOrders || !strings.Contains(log, "the password is wrong") {
			t.Errorf("at level %s the log is:\n%s", level, log)
		}
		for line := range strings.Lines(log) {
			if !json.Valid([]byte(line)) {
				t.Errorf("not JSON: %s", line)
			}
		}
		for _, file := range must(filepath.Glob(filepath.Join(p.dir, "data", "*"))) {
			if strings.Contains(string(must(os.ReadFile(file))), "swordfish") {
				t.Errorf("%s holds the password", file)
			}
		}
	}
}

func TestFailingToStartIsOneClearMessage(t *testing.T) {
	t.Parallel()
	p := startProcess(t, configure("", "CUST1"))
	p.writeFile("typo.toml", configure("[fix]\nlisen = '127.0.0.1:1'", "CUST1"))
	for commandLine, want := range map[string]string{
		"serve --config venue.toml --data other --listen " + p.address: "already in use",
		"serve --config venue.toml --data data --listen 127.0.0.1:0":   "data directory data: another gateway is using it",
		"serve --config typo.toml":                                     `typo.toml:2: fix.lisen: unknown key; did you mean "listen"?`,
		"serve --config absent.toml":                                   "absent.toml: no such file",
		"serve --config venue.toml --log-level loud":                   "--log-level",
		"serve --confg venue.toml":                                     "unknown flag: --confg",
	} {
		if out := p.run(commandLine, 1, want); strings.Count(out, "\n") != 1 {
			t.Errorf("gateway %s printed more than one line:\n%s", commandLine, out)
		}
	}
}

func TestInitDictionaryAndVersion(t *testing.T) {
	t.Parallel()
	p := newProcess(t, "")
	p.run("init", 0, "floorgate.toml")
	p.run("init", 1, "already exists")
	p.args = []string{"serve", "--config", "floorgate.toml", "--listen", p.address, "--console", "127.0.0.1:0"}
	p.start().logon("CUST1").expectBook("bids [] offers []")

	if xml, _ := spec.Dictionary("FIX.4.2"); p.run("dictionary", 0) != string(xml) {
		t.Error("the dictionary printed is not spec's")
	}
	p.run("dictionary FIX.4.1", 1, "no dictionary")
	p.run("version", 0, "Floorgate", "quickfixengine.org")
}

func TestTheTestCommand(t *testing.T) {
	t.Parallel()
	p := newProcess(t, "")
	p.run("test -v --mirror --run partial-fill-at-limit", 0, "CUST2 s1 sell 1200 @20.00", "CCS partial fill", "2 passed, 0 failed")
	p.writeFile("mine.scn", "\ufeffscenario mine\r\nCUST1 b1 buy 100 @20\r\nCUST2 s1 sell 100 @20\r\n  trade s1 b1 200 @20\r\n")
	p.run("test mine.scn", 1, "mine.scn:3:", "expected:\n    * trade s1 b1 200 @20.00", "actual:\n    * trade s1 b1 100 @20.00", "0 passed, 1 failed")
	p.writeFile("typo.scn", "scenario typo\nCUST1 b1 buy 100 20.00\n")
	p.run("test typo.scn", 1, "typo.scn:2:", "needs an @")
}

func TestBench(t *testing.T) {
	t.Parallel()
	p := newProcess(t, "")
	p.run("bench --orders 2000 --json", 0, `"orders":2000,"fill_reports":2000,"rejected":0`)
	p.run("bench --orders 2000 --ids rising --ephemeral --drop-copies 1 --subscribers 2", 0, "2000 orders", "subscribers got 8000 messages")
	p.run("bench --duration 200ms --warm-up 100ms --rate 1000 --json", 0, `"orders":200,`)
	p.run("bench --duration 100ms --sessions 1", 0, "orders/s")
	p.run("bench --ids sorted", 1, `--ids: "sorted" is not random or rising`)
	p.run("bench --orders 2000 --workload mixed --rate 5000", 0, "2000 orders", "p99.9")
	// The second execution names an order that is not first in line, and one event an order never added.
	p.writeFile("flow.csv", "1.0,1,11,100,200000,1\n1.1,1,12,100,200000,1\n1.2,4,11,40,200000,1\n1.3,4,12,50,200000,1\n1.4,3,12,50,200000,1\n1.5,3,99,1,200000,1\n")
	p.run("bench --lobster flow.csv", 0, "5 orders", "1 of 2 executions", "1 events were skipped")
}

func TestARepeatedSIGTERMDoesNotCutTheStopShort(t *testing.T) {
	t.Parallel()
	p := startProcess(t, configure("", "CUST1"))
	c := p.logon("CUST1")
	p.signal(syscall.SIGTERM)
	c.expect("35=5") // the venue now waits for the answer
	p.signal(syscall.SIGTERM)
	if status := p.wait(); status != 0 {
		t.Errorf("it exited with status %d", status)
	}
}
