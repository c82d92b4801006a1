package acceptance

import (
	"flag"
	"fmt"
	"os"
	"regexp"
	"strconv"
	"testing"

	"github.com/quickfixgo/tag"
	"go.uber.org/goleak"

	"github.com/floorgate/floorgate/internal/wire"
)

var long = flag.Bool("long", false, "resend a million reports, and reconnect ten thousand times")

func sized(short, full int) int {
	if *long {
		return full
	}
	return short
}

// flood sends IOCs that cannot trade, each of which gets two reports, until they are sent or the venue hangs up.
func (c *client) flood(orders int) (sent int) {
	for ; sent < orders; sent++ {
		c.Queue("D", soh(fmt.Sprintf("11=f%d|55=XYZ|54=1|38=1|40=2|44=0.01|59=3", sent)))
		if (sent%100 == 99 || sent == orders-1) && c.Flush() != nil {
			break
		}
	}
	return sent
}

func TestAClientThatStopsReadingIsDroppedAndRecoversByResend(t *testing.T) {
	t.Parallel()
	s := startSiege(t, "stall_timeout = '5s'\nmax_backlog_bytes = 100000") // longer than a busy machine keeps this process from reading
	c := s.logon("CUST1")
	const orders = 1_000_000
	if c.flood(orders) == orders {
		t.Fatal("the venue took every order from a client that read nothing")
	}
	s.log.await(t, "the client has not read")
	s.stillTrading()
	// The session is in use until the venue has worked through the orders that it had taken in.
	loggedOut := regexp.MustCompile(`"session":"CUST1".*"logged out"`)
	if !eventually(func() bool { return loggedOut.MatchString(s.log.String()) }) {
		t.Fatal("the session never ended")
	}

	// It logs on again, gives up on the orders that the venue never saw, and asks for everything.
	o := c.Options
	c = connect(t, o)
	through := shares(must(c.Logon()).Get(tag.MsgSeqNum))
	c.send("4", fmt.Sprintf("36=%d", c.NextOut+1)).send("2", "7=2|16=0")
	reports, taken := map[int]string{}, 0
	for _, m := range c.drain() {
		if m.Is(tag.MsgType, "2") {
			taken = int(shares(m.Get(tag.BeginSeqNo))) - 2
		} else if m.Is(tag.MsgType, "8") {
			reports[int(shares(m.Get(tag.ExecID)))] = m.String(tag.ClOrdID)
		}
	}
	perOrder := map[string]int{}
	for _, id := range reports {
		perOrder[id]++
	}
	for i := range taken {
		if n := perOrder["f"+strconv.Itoa(i)]; n != 2 {
			t.Fatalf("order %d of the %d taken has %d reports", i, taken, n)
		}
	}
	if taken < 1000 || len(perOrder) != taken || through < 1000 {
		t.Errorf("%d orders were taken, %d reported, and %d messages numbered", taken, len(perOrder), through)
	}
}

// peakMemory returns the most that the process has had resident, in MiB.
func (p *process) peakMemory() int {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", p.cmd.Process.Pid))
	if err != nil {
		p.t.Skip("it needs /proc")
	}
	return must(strconv.Atoi(string(regexp.MustCompile(`VmHWM:\s*(\d+)`).FindSubmatch(status)[1]))) >> 10
}

func TestALongResendRunsInBoundedMemory(t *testing.T) {
	t.Parallel()
	reports := sized(40_000, 1_000_000)
	p := startProcess(t, configure("", "CUST1"))
	c := p.logon("CUST1")
	sent := make(chan int)
	go func() { sent <- c.flood(reports / 2) }()
	var m wire.Fields
	for range reports {
		m = must(c.Next(m))
	}
	<-sent
	p.terminate()

	c = c.resume(p.start().address)
	before := p.peakMemory()
	c.send("2", "7=2|16=0").order("live buy 1 @1")
	for i := range reports {
		if m = must(c.Next(m)); !m.Is(tag.MsgSeqNum, strconv.Itoa(i+2)) || !m.Is(tag.PossDupFlag, "Y") || !m.Is(tag.MsgType, "8") {
			t.Fatalf("resent report %d is %s", i+1, m.Printable())
		}
	}
	c.expect("35=4", "11=live|43=-")
	t.Logf("resending %d reports took the peak resident memory from %d to %d MiB", reports, before, p.peakMemory())
	// A million reports are 230 MB on the wire. The race detector has memory of its own.
	if grew := p.peakMemory() - before; grew > 128 && !underRaceDetector() {
		t.Errorf("memory grew by %d MiB", grew)
	}
}

func TestBothSidesAskForAResendAtOnce(t *testing.T) {
	t.Parallel()
	c := startVenue(t, configure("", "CUST1")).logon("CUST1")
	c.order("b1 buy 100 @20").expect("34=2")
	c.NextOut = 5 // 3 and 4 are lost on the way
	c.order("b3 buy 100 @20").expect("35=2|34=3|7=3|16=0")
	c.send("2", "7=2|16=0").expect("34=2|43=Y|11=b1", "35=4|34=3|36=4", "35=2|34=4|7=3|16=0")
	c.write(frame("35=D|" + fromCUST1 + "34=3|43=Y|122=NOW|11=b2|55=XYZ|54=1|38=100|40=2|44=20")).expect("34=5|11=b2|150=0")
	c.write(frame("35=4|" + fromCUST1 + "34=4|43=Y|122=NOW|123=Y|36=5")).expect("34=6|11=b3|150=0")
	c.write(frame("35=D|" + fromCUST1 + "34=5|43=Y|122=NOW|11=b3|55=XYZ|54=1|38=100|40=2|44=20"))
	c.write(frame("35=4|" + fromCUST1 + "34=6|43=Y|122=NOW|123=Y|36=7"))
	c.expectBook("bids [300@20.00] offers []")
}

func TestAnOrderThatOvertakesTheFillingOfALogonsGapIsAskedFor(t *testing.T) {
	t.Parallel()
	c := connect(t, startVenue(t, configure("", "CUST1")).as("CUST1"))
	c.NextOut = 3
	c.send("A", "98=0|108=30").expect("35=A", "35=2|7=1|16=0")
	c.order("b1 buy 100 @20")
	c.write(frame("35=4|" + fromCUST1 + "34=1|43=Y|122=NOW|123=Y|36=4")).expect("35=2|7=4|16=0")
	c.write(frame("35=D|" + fromCUST1 + "34=4|43=Y|122=NOW|11=b1|55=XYZ|54=1|38=100|40=2|44=20")).expect("11=b1|150=0")
	c.expectBook("bids [100@20.00] offers []")
}

func TestALogoutAboveAGapSkipsNothing(t *testing.T) {
	t.Parallel()
	v := startVenue(t, configure("", "CUST1"))
	c := v.logon("CUST1")
	c.NextOut = 4
	c.send("2", "7=0|16=0").expect("35=3|371=7")    // rejected out of sequence, which must not count as message 2
	c.send("5", "").expect("35=2|7=2|16=0", "35=5") // the client does not fill the gap, and is let go
	c.resume(v.Address()).expect("35=2|7=2|16=0")
}

func TestAHalfOpenConnectionGivesUpItsSession(t *testing.T) {
	t.Parallel()
	v := startVenue(t, configure("", "CUST1\ncancel_on_disconnect = true"))
	c := connect(t, v.as("CUST1"))
	c.NextOut = 1
	c.send("A", "98=0|108=1").expect("35=A")
	c.order("b1 buy 100 @20").expect("150=0")
	if got := c.expectDisconnect(); !regexp.MustCompile(`^0*10*$`).MatchString(got) {
		t.Errorf("the silent client was sent %q, want heartbeats and one TestRequest", got)
	}
	v.logon("CUST1").expect("11=b1|150=4")
}

// It is not parallel, since it counts the process's goroutines.
func TestReconnectingLeaksNoGoroutine(t *testing.T) {
	v := startVenue(t, configure("", "CUST1"))
	v.logon("CUST1").logout()
	before := goleak.IgnoreCurrent()
	pending := frame("35=0|" + fromCUST1 + "34=3")
	for i := range sized(1200, 10_000) {
		c := v.logon("CUST1")
		// Most of these end with more messages on their way, which is when the library would leak.
		switch i % 6 {
		case 0:
			c.logout()
		case 1:
			c.write(append(frame("35=5|"+fromCUST1+"34=2"), pending...)).expectDisconnect()
		case 2:
			c.write(append(frame("35=0|"+fromCUST1+"34=1"), pending...)).expectDisconnect()
		case 3:
			c.write(append(frame("35=0|49=OTHER|56=FLOORGATE|52=NOW|34=2"), pending...)).expectDisconnect()
		case 4:
			c.write(append(frame("35=0|49=CUST1|56=FLOORGATE|52=20010101-00:00:00|34=2"), pending...)).expectDisconnect()
		default:
			c.write(pending[:20])
		}
		_ = c.Close()
	}
	v.logon("CUST1").logout()
	// Pebble has one log writer, and replaces it with each new log file.
	goleak.VerifyNone(t, before, goleak.IgnoreAnyFunction("github.com/cockroachdb/pebble/v2/record.(*LogWriter).flushLoop"))
}
