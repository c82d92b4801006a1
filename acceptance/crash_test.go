package acceptance

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/fix"
	"github.com/floorgate/floorgate/internal/rehearsal/fixclient"
	"github.com/floorgate/floorgate/internal/rehearsal/scenario"
	"github.com/floorgate/floorgate/internal/wire"
)

var kills = flag.Int("kills", 8, "how many times TestKillUnderLoad kills the gateway")

var crowdNames = []string{"CUST1", "CUST2", "FB1", "DMM"}

// A crowd is four stock initiators that trade without pause, through any number of reconnections.
type crowd struct {
	t        *testing.T
	traders  []*trader
	answered atomic.Int64
	stop     chan struct{}
	running  sync.WaitGroup
}

type trader struct {
	*initiator
	requests []string // ClOrdIDs, in the order sent
}

func startCrowd(t *testing.T, addresses ...string) *crowd {
	c := &crowd{t: t, stop: make(chan struct{})}
	for i, name := range crowdNames {
		tr := &trader{initiator: startInitiator(t, initiatorOptions{sender: name, addresses: addresses})}
		c.traders = append(c.traders, tr)
		c.running.Go(func() { c.trade(tr, rand.New(rand.NewPCG(1, uint64(i)))) })
	}
	t.Cleanup(c.halt)
	return c
}

func (c *crowd) halt() {
	select {
	case <-c.stop:
	default:
		close(c.stop)
	}
	c.running.Wait()
}

func (c *crowd) trade(tr *trader, random *rand.Rand) {
	const inFlight = 40
	for read, answered := 0, 0; ; {
		for received := tr.messages(); read < len(received); read++ {
			if answered < len(tr.requests) && received[read].Is(tag.ClOrdID, tr.requests[answered]) {
				answered++
				c.answered.Add(1)
			}
		}
		for len(tr.requests)-answered < inFlight && tr.isLoggedOn() {
			tr.sendRandom(random)
		}
		select {
		case <-c.stop:
			return
		case <-tr.arrived:
		case <-time.After(20 * time.Millisecond):
		}
	}
}

func (tr *trader) sendRandom(random *rand.Rand) {
	id := fmt.Sprintf("%08x-%d", random.Uint32(), len(tr.requests)) // unordered, as UUIDs are
	if n := len(tr.requests); n > 100 && random.IntN(3) == 0 {
		tr.send("F", "11="+id+"|41="+tr.requests[n-1-random.IntN(100)])
	} else {
		o := scenario.Order{
			Side: engine.Buy + engine.Side(random.IntN(2)), Qty: engine.Shares(50 * (1 + random.IntN(10))),
			Price: 20*engine.Dollar + engine.Price(random.IntN(7))*engine.Cent,
		}
		special := map[string][]scenario.Option{
			"CUST1": {{Name: "ioc"}, {Name: "show", Value: "100"}}, "CUST2": {{Name: "show", Value: "0"}, {Name: "gtc"}},
			"FB1": {{Name: "peg"}, {Name: "discretion", Value: "0.02"}}, "DMM": {{Name: "ccs"}, {Name: "pf"}},
		}[tr.id.SenderCompID]
		if i := random.IntN(5); i < len(special) {
			o.Options = special[i : i+1]
		}
		tr.sendBody("D", o.Fields(id, "XYZ"))
	}
	tr.requests = append(tr.requests, id)
}

// progress waits until n more requests are answered and every session is logged on.
func (c *crowd) progress(n int) error {
	goal := c.answered.Load() + int64(n)
	var problems []string
	ok := eventually(func() bool {
		all := true
		for _, tr := range c.traders {
			all, problems = all && tr.isLoggedOn(), append(problems, tr.problemsSoFar()...)
		}
		return len(problems) > 0 || all && c.answered.Load() >= goal
	})
	if !ok || len(problems) > 0 {
		return fmt.Errorf("trading did not resume; session-level problems: %q", problems)
	}
	return nil
}

// audit stops trading, and checks all that the clients were told against itself and against the venue.
func (c *crowd) audit() error {
	c.halt()
	// The second round collects fills that the other sessions' last orders caused.
	for _, barrier := range []string{"first", "second"} {
		for _, tr := range c.traders {
			tr.awaitLogon().send("H", "11="+barrier)
			tr.await("11=" + barrier)
		}
	}
	execIDs, sides, requests := map[string]bool{}, map[string][]wire.Fields{}, 0
	for _, tr := range c.traders {
		if err := tr.audit(execIDs, sides); err != nil {
			return fmt.Errorf("%s: %w", tr.id.SenderCompID, err)
		}
		requests += len(tr.requests)
	}
	for id, s := range sides {
		if len(s) != 2 || s[0].Is(tag.Side, s[1].String(tag.Side)) ||
			!s[0].Is(tag.LastPx, s[1].String(tag.LastPx)) || !s[0].Is(tag.LastShares, s[1].String(tag.LastShares)) {
			return fmt.Errorf("trade %s has %d reports, which are not a matching buy and sell", id, len(s))
		}
	}
	if len(sides) == 0 {
		return fmt.Errorf("%d requests made no trade", requests)
	}
	c.t.Logf("%d requests, %d execution reports and %d trades agree", requests, len(execIDs), len(sides))
	return nil
}

func (tr *trader) audit(execIDs map[string]bool, sides map[string][]wire.Fields) error {
	answers, latest := map[string]int{}, map[string]wire.Fields{}
	seen := len(tr.messages())
	for _, m := range tr.messages()[:seen] {
		order, execID := m.String(tag.OrderID), m.String(tag.ExecID)
		if m.Is(tag.MsgType, "9") || m.Is(tag.ExecType, "0") || m.Has(tag.OrigClOrdID) {
			answers[m.String(tag.ClOrdID)]++
		}
		if !m.Is(tag.MsgType, "8") || fixclient.IsStatus(m) {
			continue
		}
		before := latest[order]
		switch {
		case execIDs[execID]:
			return fmt.Errorf("an ExecID came twice: %s", m.Printable())
		case m.Is(tag.ExecType, "8"):
			return fmt.Errorf("a good order was rejected: %s", m.Printable())
		case (before == nil) != m.Is(tag.ExecType, "0"),
			shares(m.Get(tag.CumQty)) != shares(before.Get(tag.CumQty))+shares(m.Get(tag.LastShares)):
			return fmt.Errorf("%s does not follow from %s", m.Printable(), before.Printable())
		case fixclient.IsFill(m):
			sides[m.String(fix.TagTradeID)] = append(sides[m.String(fix.TagTradeID)], m)
		}
		execIDs[execID], latest[order] = true, m
	}
	for _, id := range tr.requests {
		if answers[id] != 1 {
			return fmt.Errorf("request %s was answered %d times", id, answers[id])
		}
	}
	return tr.confirm(latest, seen)
}

// confirm asks the venue about every order, which must stand as the client last heard.
func (tr *trader) confirm(latest map[string]wire.Fields, seen int) error {
	for _, m := range latest {
		tr.send("H", "11="+m.String(tag.ClOrdID))
	}
	for got := seen; got < seen+len(latest); got = len(tr.messages()) {
		if !eventually(func() bool { return len(tr.messages()) > got }) {
			return fmt.Errorf("only %d of %d status requests were answered", got-seen, len(latest))
		}
	}
	for _, status := range tr.messages()[seen:] {
		heard := latest[status.String(tag.OrderID)]
		for _, t := range []wire.Tag{tag.OrdStatus, tag.CumQty, tag.LeavesQty, tag.AvgPx} {
			if !status.Is(t, heard.String(t)) {
				return fmt.Errorf("the venue says %s, and the client last heard %s", status.Printable(), heard.Printable())
			}
		}
	}
	return nil
}

// killUnderLoad kills the gateway at a random moment of full load, again and
// again. Checkpoints are frequent, so some kills land in the middle of one.
func killUnderLoad(t *testing.T, binary string, times int) error {
	var sessions []string
	for _, name := range crowdNames { // over a few hundred kills, the DMM's CCS orders pile up past the default
		sessions = append(sessions, name+"\nmax_conditional_orders = 1000000")
	}
	p := newProcess(t, configure("[journal]\ncheckpoint_bytes = 400000", sessions...))
	p.binary = binary
	c, random := startCrowd(t, p.address), rand.New(rand.NewPCG(9, 9))
	for range times {
		p.start()
		if err := c.progress(200 + random.IntN(2000)); err != nil {
			return err
		}
		p.kill()
	}
	p.start()
	if err := c.progress(200); err != nil {
		return err
	}
	return c.audit()
}

func TestKillUnderLoad(t *testing.T) {
	t.Parallel()
	check(t, killUnderLoad(t, must(realBinary()), *kills))
}
