package main

import (
	"context"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"time"
)

// garbageAllowance is how much garbage may build up between collections. QuickFIX/Go
// makes several kilobytes for each order, so at Go's usual pace a venue with a
// small book would collect a hundred times a second.
const garbageAllowance = 128 << 20

// paceCollector gives the heap that allowance, or Go's usual one if that is
// more. GOGC, if it is set, wins; and the runtime keeps to GOMEMLIMIT regardless.
func paceCollector(life context.Context) {
	if os.Getenv("GOGC") != "" {
		return
	}
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	for percent := 100; ; {
		metrics.Read(live)
		const leastHeap = 16 << 20 // keeps the pace sane while the heap grows between two looks
		if want := max(100, int(100*garbageAllowance/max(live[0].Value.Uint64(), leastHeap))); want != percent {
			percent = want
			debug.SetGCPercent(percent)
		}
		select {
		case <-life.Done():
			return
		case <-time.After(250 * time.Millisecond):
		}
	}
}

// spareThreads is how many more goroutines may run at once than there are CPUs.
const spareThreads = 4

// addSpareThreads lets the goroutine that returns from a sync run at once. Otherwise it
// queues behind busy sessions, and every report waits with it. GOMAXPROCS, if it is set, wins.
func addSpareThreads() {
	if os.Getenv("GOMAXPROCS") == "" {
		runtime.GOMAXPROCS(runtime.GOMAXPROCS(0) + spareThreads)
	}
}
