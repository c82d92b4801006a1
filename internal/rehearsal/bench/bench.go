// Package bench is a load generator for any FIX 4.2 acceptor.
package bench

import (
	"cmp"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/floorgate/floorgate/internal/rehearsal/fixclient"
	"github.com/floorgate/floorgate/internal/wire"
)

// A Script is what one session sends.
type Script interface {
	// Len returns the number of requests.
	Len() int
	// Write adds request i's body after its ClOrdID, and returns its MsgType.
	Write(b *wire.Body, i int, ids IDs) (msgType string)
}

// A watcher is a Script that wants to see the reports.
type watcher interface {
	watch(m wire.Fields, request int)
}

// Session is one connection and its script.
type Session struct {
	Dial   fixclient.Options
	Script Script
}

// Load is a run.
type Load struct {
	Sessions []Session
	// Listeners must have heard everything before the run is over.
	Listeners []Listener
	// InFlight is how many requests each session keeps unanswered.
	InFlight int
	// Rate, if set, sends this many requests a second over all sessions,
	// whatever has been answered. Latency then counts from the intended send
	// time, so a stall is charged to every request that it delays.
	Rate int
	// Duration, if set, ends the scripts that last longer.
	Duration time.Duration
	// WarmUp leaves the requests that were sent before it out of the latencies.
	WarmUp time.Duration
	// RisingIDs makes the ClOrdIDs count upward. Otherwise they are UUIDs.
	RisingIDs bool
	// Answered counts up during the run.
	Answered atomic.Int64

	start    time.Time
	mu       sync.Mutex
	millions []time.Duration // when each was complete, since start
}

// Result is what a run measured. An order is any request, and its latency is the time to its first answer.
type Result struct {
	Orders          int     `json:"orders"`
	Fills           int     `json:"fill_reports"`
	Rejected        int     `json:"rejected"`
	Heard           int     `json:"listeners_messages,omitempty"`
	Seconds         float64 `json:"seconds"`
	OrdersPerSecond float64 `json:"orders_per_second"`
	EachMillion     []int   `json:"each_million_per_second,omitempty"`
	P50             float64 `json:"p50_us"`
	P99             float64 `json:"p99_us"`
	P999            float64 `json:"p99_9_us"`
	Max             float64 `json:"max_us"`
}

// together calls do with 0 to n-1, all at once.
func together(n int, do func(i int) error) error {
	var running sync.WaitGroup
	errs := make([]error, n)
	for i := range n {
		running.Go(func() { errs[i] = do(i) })
	}
	running.Wait()
	return cmp.Or(errs...)
}

// Run fails if any request goes unanswered, or is refused as malformed.
func (l *Load) Run() (Result, error) {
	drivers, hearers := make([]*driver, len(l.Sessions)), make([]*hearer, len(l.Listeners))
	defer func() {
		_ = together(len(drivers), func(i int) error { return drivers[i].close() })
		_ = together(len(hearers), func(i int) error { return hearers[i].close() })
	}()
	err := cmp.Or(
		together(len(drivers), func(i int) (err error) {
			drivers[i], err = newDriver(l, l.Sessions[i])
			return err
		}),
		together(len(hearers), func(i int) (err error) {
			hearers[i], err = l.Listeners[i].start()
			return err
		}))
	if l.start = time.Now(); err == nil {
		err = together(len(drivers), func(i int) error { return drivers[i].run(i) })
	}
	if err == nil {
		err = together(len(hearers), func(i int) error { return hearers[i].finish() })
	}
	took := time.Since(l.start)
	if err == nil {
		err = together(len(drivers), func(i int) error { return drivers[i].drain() })
	}
	if err != nil {
		return Result{}, err
	}
	return l.summarise(drivers, hearers, took), nil
}

const million = 1_000_000

func (l *Load) countAnswer() {
	if l.Answered.Add(1)%million == 0 {
		l.mu.Lock()
		defer l.mu.Unlock()
		l.millions = append(l.millions, time.Since(l.start))
	}
}

func (l *Load) summarise(drivers []*driver, hearers []*hearer, took time.Duration) Result {
	r := Result{Seconds: took.Seconds()}
	var all []time.Duration
	for _, d := range drivers {
		cold, _ := slices.BinarySearch(d.sentAt, l.WarmUp)
		all, r.Orders = append(all, d.latency[cold:]...), r.Orders+len(d.latency)
		r.Fills, r.Rejected = r.Fills+d.fills, r.Rejected+d.rejected
	}
	for _, h := range hearers {
		r.Heard += h.heard
	}
	var began time.Duration
	for _, ended := range l.millions {
		r.EachMillion, began = append(r.EachMillion, int(million/(ended-began).Seconds())), ended
	}
	if r.OrdersPerSecond = float64(r.Orders) / r.Seconds; len(all) == 0 {
		return r
	}
	slices.Sort(all)
	at := func(perMille int) float64 { return float64(all[(len(all)-1)*perMille/1000].Nanoseconds()) / 1e3 }
	r.P50, r.P99, r.P999, r.Max = at(500), at(990), at(999), at(1000)
	return r
}
