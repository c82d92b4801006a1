package acceptance

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

const additions = "\n[[symbol]]\nname = 'NEW'\n[[session]]\ncomp_id = 'CUST2'\nrole = 'customer'\n"

func TestReloadAddsSymbolsAndSessionsAndRefusesWhatARestartWould(t *testing.T) {
	t.Parallel()
	first := configure("[console]\nlisten = '127.0.0.1:0'\n", "CUST1")
	p := startProcess(t, first)
	c := p.logon("CUST1")
	c.order("b buy 100 @20").expect("150=0")

	for change, complaint := range map[string]string{
		strings.Replace(first, "'XYZ'", "'XYZ'\ntick = '0.05'", 1): "the tick of symbol XYZ has changed, but CUST1 still has an open order",
		first + "[[symbol]]\nnmae = 'A'\n":                         `did you mean "name"`,
		first + "[limits]\nmax_above_gap = 9999\n":                 "a change to [limits] needs a restart",
		first + "begin_string = 'FIX.4.4'\n":                       "of session CUST1 needs a restart",
	} {
		p.writeFile("venue.toml", change+additions)
		p.run("reload --data data", 1, complaint)
	}
	c.trade("NEW", "n1 buy 100 @5").expect("150=8|103=1")

	p.writeFile("venue.toml", first+additions)
	p.run("reload --data data", 0, "Reloaded")
	c.trade("NEW", "n2 buy 100 @5").expect("150=0")
	p.logon("CUST2").trade("NEW", "s sell 40 @5").expect("150=0", "32=40")
	c.expect("32=40")

	p.writeFile("venue.toml", first+"max_order_qty = 10\n"+additions+"[[symbol]]\nname = 'HUP'\n")
	p.signal(syscall.SIGHUP)
	p.log.await(t, `"symbols":3`)
	c.trade("HUP", "h1 buy 10 @5").trade("HUP", "h2 buy 11 @5").expect("150=0", "150=8")
	p.kill()
	p.start().logon("CUST1").send("H", "11=n2").expect("14=40")
}

func TestAReloadThatChangesASymbolsTermsWithdrawsItsAwayQuotes(t *testing.T) {
	t.Parallel()
	first := configure(withConsole, "CUST1", "AWAY1")
	p := startProcess(t, first)
	away, operator := p.logon("AWAY1"), p.api("data")
	for _, terms := range []string{"improvement_tick = 0.001", "tick = 0.05", "round_lot = 10", "allocation = 'price_time'"} {
		away.send("S", "117=q|55=XYZ|132=20|134=700").drain()
		operator.call("GET /api/markets/XYZ", 200, `"away":700`)
		p.writeFile("venue.toml", strings.Replace(first, "'XYZ'", "'XYZ'\n"+terms, 1))
		p.run("reload --data data", 0, "Reloaded")
		operator.call("GET /api/markets/XYZ", 200, `!"away":700`)
	}
	p.kill()
	p.start().logon("CUST1").order("b buy 100 @20").expect("150=0")
}

func TestAClusterReloadsTogetherOrNotAtAllAndABustSurvivesAFailover(t *testing.T) {
	t.Parallel()
	c := newTrio(t, configure("", "CUST1"), "").start()
	at := c.awaitWhole()
	leader, follower, last := c.nodes[at], c.nodes[(at+1)%3], c.nodes[(at+2)%3]
	buyer := leader.logon("CUST1")
	extend := func(p *process) {
		p.writeFile("venue.toml", string(must(os.ReadFile(filepath.Join(p.dir, "venue.toml"))))+additions)
	}
	extend(leader)
	extend(follower)
	follower.run("reload --data data", 1, "node "+nodeNames[(at+2)%3]+": its file differs")
	buyer.trade("NEW", "n1 buy 100 @5").expect("150=8|103=1")

	extend(last)
	follower.run("reload --data data", 0, "Reloaded")
	buyer.trade("NEW", "n2 buy 100 @5").expect("150=0")
	seller := leader.logon("CUST2")
	seller.trade("NEW", "s sell 40 @5").expect("150=0", "32=40")
	seller.logout()
	leader.run("drill --data data bust 1", 0)
	buyer.expect("32=40", "20=1")
	leader.kill()

	var next *process
	eventually(func() bool {
		for _, p := range []*process{follower, last} {
			if _, health := p.api("data").send("GET /healthz"); strings.Contains(health, `"role":"leader"`) {
				next = p
			}
		}
		return next != nil
	})
	if next == nil {
		t.Fatal("no node took over")
	}
	next.logon("CUST2").expect("20=1|11=s|14=0")
	next.logon("CUST1").send("H", "11=n2").expect("39=0|14=0|151=60")
}
