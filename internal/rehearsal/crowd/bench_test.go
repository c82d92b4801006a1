package crowd_test

import (
	"fmt"
	"runtime"
	"syscall"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/floorgate/floorgate/internal/clock"
)

func symbols(n int) (configuration string) {
	for i := range n {
		configuration += symbol(fmt.Sprint("S", i), "normal", fmt.Sprint(10+5*i), "lrp = '1.00'")
	}
	return configuration
}

func startInMemory(b *testing.B, c clock.Clock, configuration string) *rig {
	r := &rig{t: b, disk: vfs.NewMem(), clock: c}
	b.Cleanup(r.stop)
	return r.start(configuration)
}

func usage() (cpu time.Duration, peakMiB float64) {
	var u syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &u)
	return time.Duration(u.Utime.Nano() + u.Stime.Nano()), float64(u.Maxrss) / 1024
}

// An operation is a second of real time.
func BenchmarkAHundredSymbolsInRealTime(b *testing.B) {
	startInMemory(b, new(clock.Wall), symbols(100))
	before, _ := usage()
	for b.Loop() {
		time.Sleep(time.Second)
	}
	after, _ := usage()
	b.ReportMetric(100*float64(after-before)/float64(b.Elapsed()), "%core")
}

func BenchmarkAnHourForward(b *testing.B) {
	for _, n := range []int{1, 10, 100} {
		b.Run(fmt.Sprint(n, "symbols"), func(b *testing.B) {
			r := startInMemory(b, clock.NewManual(monday(0, 1)), rehearsal(1)+symbols(n))
			for b.Loop() {
				r.drill("clock +1h")
			}
		})
	}
}

// The journal is in memory too, so it counts.
func BenchmarkTenDays(b *testing.B) {
	for _, n := range []int{10, 100} {
		b.Run(fmt.Sprint(n, "symbols"), func(b *testing.B) {
			r := startInMemory(b, clock.NewManual(monday(7, 0)), hours+"weekdays = ['mon', 'tue', 'wed', 'thu', 'fri', 'sat', 'sun']\n"+rehearsal(1)+symbols(n))
			for day := 1; day <= 10*b.N; day++ {
				var heaps float64
				const looks = 12
				r.drill("clock 15:00")
				for range looks { // through the last hour, since the journal's files come and go
					r.drill("clock +5m")
					runtime.GC()
					var m runtime.MemStats
					runtime.ReadMemStats(&m)
					heaps += float64(m.HeapAlloc) / (1 << 20)
				}
				_, peak := usage()
				b.Logf("day %2d: heap %.0f MiB in the last hour, process at most %.0f MiB", day, heaps/looks, peak)
				r.drill("clock +15h")
			}
		})
	}
}
