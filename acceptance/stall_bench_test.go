package acceptance

import (
	"fmt"
	"os"
	"strconv"
	"strings"
	"testing"
	"time"
)

// A stall is legal messages from one session that once held up the rest. It sets the venue up, and returns what is measured.
type stall struct {
	name, symbols string
	prepare       func(p *process) func()
}

// pour sends messages while it reads the answers, and returns once all have been carried out.
func (c *client) pour(n int, message func(i int) (msgType, fields string)) {
	for i := range n {
		msgType, fields := message(i)
		if c.Queue(msgType, soh(fields)); i%500 == 499 {
			c.drain()
		}
	}
	c.drain()
}

func orders(terms string, price func(i int) int) func(int) (string, string) {
	return func(i int) (string, string) {
		return "D", fmt.Sprintf("11=o%d|55=XYZ|%s|44=%d.%02d", i, terms, price(i)/100, price(i)%100)
	}
}

func at(cents int) func(int) int     { return func(int) int { return cents } }
func upFrom(cents int) func(int) int { return func(i int) int { return cents + i } }

func massCancelOf(levels int) stall {
	return stall{fmt.Sprint("a mass cancel of ", levels, " levels with 8 snapshot subscriptions"), "", func(p *process) func() {
		c := p.logon("CUST1")
		c.pour(levels, orders("54=1|38=100|40=2", upFrom(100)))
		c.pour(8, func(i int) (string, string) { return "V", fmt.Sprintf("262=m%d|263=1|265=0|146=1|55=XYZ", i) })
		return func() { c.send("q", "11=all|530=7").drain() }
	}}
}

var longID = strings.Repeat("x", 1000)

var stalls = []stall{
	massCancelOf(2000), massCancelOf(5000),
	{"a FOK that meets 10,000 own bids", "", func(p *process) func() {
		c := p.logon("CUST1")
		c.pour(10_000, orders("54=1|38=100|40=2", at(2000)))
		return func() { c.send("D", "11=fok|55=XYZ|54=2|38=1000000|40=2|44=20|59=4|7928=O").expect("150=0", "150=4") }
	}},
	{"an offer between 2,000 unfillable minimums and 2,000 pegs, and a bid far away", "", func(p *process) func() {
		p.logon("FB1").pour(2000, orders("54=1|38=1000000|110=1000000|40=2", at(2010)))
		p.logon("FB2").pour(2000, orders("54=2|38=100|40=P", at(100)))
		c := p.logon("CUST1")
		return func() { c.order("s sell 100 @20.05").order("b buy 100 @1").drain() }
	}},
	{"1,000 offers within reach of 1,000 d-Quotes", "", func(p *process) func() {
		p.logon("FB1").pour(1000, orders("54=1|38=100|40=2|389=20|21002=1000000", at(2000)))
		c := p.logon("CUST1")
		return func() { c.pour(1000, orders("54=2|38=100|40=2", upFrom(2001))) }
	}},
	{"300,000 replaces with long ClOrdIDs", "", func(p *process) func() {
		c := p.logon("CUST1")
		c.send("D", "11=0"+longID+buy).drain()
		return func() {
			c.pour(300_000, func(i int) (string, string) {
				return "G", fmt.Sprintf("11=%d%s|41=%d%s%s", i+1, longID, i, longID, buy)
			})
		}
	}},
	{"300,000 IOCs with long ClOrdIDs", "", func(p *process) func() {
		c := p.logon("CUST1")
		return func() {
			c.pour(300_000, func(i int) (string, string) { return "D", fmt.Sprintf("11=%d%s%s|59=3", i, longID, buy) })
		}
	}},
	{"100 mass cancels that match none of 500,000 orders", "", func(p *process) func() {
		c := p.logon("CUST1")
		c.pour(500_000, orders("54=1|38=100|40=2", func(i int) int { return 100 + i%1000 }))
		return func() { c.pour(100, func(int) (string, string) { return "q", "11=none|530=7|54=2" }) }
	}},
	{"1,000 timers among 5,000 symbols", manySymbols(5000), func(p *process) func() {
		c := p.logon("CUST1")
		return func() {
			soon := time.Now().Add(200 * time.Millisecond)
			c.pour(1000, func(i int) (string, string) {
				return "D", fmt.Sprintf("11=o%d%s|59=6|126=%s", i, buy, soon.Add(time.Duration(i)*100*time.Microsecond).UTC().Format("20060102-15:04:05.000000"))
			})
			time.Sleep(time.Until(soon.Add(100 * time.Millisecond)))
			c.drain()
		}
	}},
}

func manySymbols(n int) string {
	var b strings.Builder
	for i := range n - 1 {
		fmt.Fprintf(&b, "[[symbol]]\nname = 'S%d'\n", i)
	}
	return b.String() + "[[symbol]]\nname = 'XYZ'\n"
}

// BenchmarkStalls reports the gateway's own processor time and peak memory. Run it with -benchtime 1x, on Linux.
func BenchmarkStalls(b *testing.B) {
	for _, s := range stalls {
		b.Run(s.name, func(b *testing.B) {
			p := startProcess(b, configure(s.symbols, "CUST1", "FB1", "FB2"))
			measured := s.prepare(p)
			before := p.processorTime()
			b.ResetTimer()
			measured()
			b.StopTimer()
			b.ReportMetric((p.processorTime() - before).Seconds(), "cpu-s")
			b.ReportMetric(float64(p.peakMemory()), "MiB")
			p.kill()
			b.ReportMetric(p.start().processorTime().Seconds(), "restart-cpu-s")
		})
	}
}

func (p *process) processorTime() time.Duration {
	stat := strings.Fields(string(must(os.ReadFile(fmt.Sprintf("/proc/%d/stat", p.cmd.Process.Pid)))))
	const user, system, tick = 13, 14, 10 * time.Millisecond
	return time.Duration(must(strconv.Atoi(stat[user]))+must(strconv.Atoi(stat[system]))) * tick
}
