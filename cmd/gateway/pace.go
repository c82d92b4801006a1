package main

import (
	"context"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"time"
)

// QuickFIX/Go makes several kilobytes of garbage for each order, so at Go's usual pace a busy venue with a
// small book would collect a hundred times a second. A quiet one does better to use the same few pages again.
const (
	leastGarbage, mostGarbage = 8 << 20, 128 << 20 // between collections
	paceEvery                 = 100 * time.Millisecond
	looksPerCollection        = 5
)

// paceCollector lets half a second's garbage build up, or Go's usual amount if that is
// more. GOGC, if it is set, wins; and the runtime keeps to GOMEMLIMIT regardless.
func paceCollector(life context.Context) {
	if os.Getenv("GOGC") != "" {
		return
	}
	heap := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/gc/heap/allocs:bytes"}}
	var allocated, allowance uint64
	for percent := 100; ; {
		metrics.Read(heap)
		live, lately := heap[0].Value.Uint64(), heap[1].Value.Uint64()-allocated
		allocated, allowance = allocated+lately, min(max(looksPerCollection*lately, allowance-allowance/16, leastGarbage), mostGarbage)
		const leastHeap = 16 << 20 // keeps the pace sane while the heap grows between two looks
		// A change stops the world for a moment, so small ones are not made.
		if want := max(100, int(100*allowance/max(live, leastHeap))); want > percent+percent/8 || want < percent-percent/8 {
			percent = want
			debug.SetGCPercent(percent)
		}
		select {
		case <-life.Done():
			return
		case <-time.After(paceEvery):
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
