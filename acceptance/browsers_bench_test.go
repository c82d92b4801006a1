package acceptance

import (
	"bufio"
	"encoding/json"
	"io"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/floorgate/floorgate/internal/rehearsal/bench"
)

// tradingScreen is what the console's page watches.
var tradingScreen = []string{
	"/api/venue", "/api/clock", "/api/sessions", "/api/markets", "/api/markets/XYZ?depth=100",
	"/api/sessions/BENCH1/orders", "/api/sessions/BENCH1/fills", "/api/sessions/BENCH1/positions",
}

// A slowLine reads no more than so many bytes a second.
type slowLine struct {
	io.Reader
	rate int
}

func (l slowLine) Read(b []byte) (int, error) {
	n, err := l.Reader.Read(b)
	time.Sleep(time.Duration(n) * time.Second / time.Duration(l.rate))
	return n, err
}

// follow reads a stream until it ends, and keeps how far behind the venue's clock it was at the last tick.
func follow(stream io.Reader, behind *atomic.Int64) {
	lines := bufio.NewScanner(stream)
	for lines.Buffer(nil, 1<<20); lines.Scan(); {
		if lines.Text() == "event: /api/clock" && lines.Scan() {
			var clock struct{ Time time.Time }
			_ = json.Unmarshal([]byte(strings.TrimPrefix(lines.Text(), "data: ")), &clock) // a zero time would show in the figure
			behind.Store(int64(processTime().Sub(clock.Time)))
		}
	}
}

// BenchmarkBrowsers reports the rate of orders at full load beside some trading screens,
// and how old a screen's state is at the end. Run it with -benchtime 1x.
func BenchmarkBrowsers(b *testing.B) {
	const stalled, fast = 0, 1 << 40
	for _, c := range []struct {
		name                  string
		screens, bytesASecond int
	}{{"none", 0, fast}, {"1", 1, fast}, {"20", 20, fast}, {"100 slow", 100, 100_000}, {"100 stalled", 100, stalled}} {
		b.Run(c.name, func(b *testing.B) {
			p := startProcess(b, configure(withConsole, "BENCH1", "BENCH2", "BENCH3", "BENCH4"))
			operator := p.api("data")
			var behind atomic.Int64
			for range c.screens {
				if stream := operator.watch(tradingScreen...); c.bytesASecond != stalled {
					go follow(slowLine{stream.lines, c.bytesASecond}, &behind)
				}
			}
			_, answer, _ := strings.Cut(p.run("bench --json --duration 15s --addr "+p.address, 0), "{")
			var result bench.Result
			check(b, json.NewDecoder(strings.NewReader("{"+answer)).Decode(&result))
			b.ReportMetric(result.OrdersPerSecond, "orders/s")
			b.ReportMetric(result.P99/1000, "p99-ms")
			b.ReportMetric(time.Duration(behind.Load()).Seconds(), "s-behind")
		})
	}
}
