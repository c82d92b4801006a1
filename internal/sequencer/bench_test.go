package sequencer

import (
	"runtime"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
)

func liveHeap() float64 {
	var m runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&m)
	return float64(m.HeapAlloc)
}

// BenchmarkRestart recovers a million open orders after a crash, and reports the heap that each takes.
func BenchmarkRestart(b *testing.B) {
	const orders = 1_000_000
	store := openStore(b, vfs.Default, b.TempDir())
	s := start(b, store, Options{})
	for i := range orders {
		s.Submit("FB1", i+1, order(i, false))
	}
	check(b, s.journal.Sync())
	s.Abandon()

	before := liveHeap()
	var ledger *Ledger
	for b.Loop() {
		var err error
		ledger, err = Recover(store)
		check(b, err)
	}
	b.ReportMetric((liveHeap()-before)/orders, "B/order")
	runtime.KeepAlive(s)
	if ledger.Venue().Find("FB1", order(orders-1, false).ClOrdID) == nil {
		b.Fatal("the last order is missing")
	}
}
