// Package bench is a load generator for any FIX 4.2 acceptor.
package bench

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/internal/rehearsal/fixclient"
	"github.com/floorgate/floorgate/internal/wire"
)

// A Script is what one session sends.
type Script interface {
	// Len returns the number of requests.
	Len() int
	// Write adds request i's body after its ClOrdID, and returns its MsgType.
	// ids names the session's requests.
	Write(b *wire.Body, i int, ids IDs) (msgType string)
}

// A watcher is a Script that wants to see the reports.
type watcher interface {
	watch(m wire.Fields, request int)
}

// IDs is the prefix of one run's ClOrdIDs, which then count upward.
type IDs string

// Add writes the ClOrdID of request i under a tag.
func (ids IDs) Add(b *wire.Body, t wire.Tag, i int) {
	var id [48]byte
	b.Bytes(t, strconv.AppendInt(append(id[:0], ids...), int64(i), 10))
}

// Session is one connection and its script.
type Session struct {
	Dial   fixclient.Options
	Script Script
}

// Load is a run.
type Load struct {
	Sessions []Session
	// InFlight is how many requests each session keeps unanswered.
	InFlight int
	// Rate, if set, sends this many requests a second over all sessions,
	// whatever has been answered. Latency then counts from the intended send
	// time, so a stall is charged to every request that it delays.
	Rate int
	// Answered counts up during the run.
	Answered atomic.Int64
}

// Result is what a run measured. An order is any request, and its latency is the time to its first answer.
type Result struct {
	Orders          int     `json:"orders"`
	Fills           int     `json:"fill_reports"`
	Rejected        int     `json:"rejected"`
	Seconds         float64 `json:"seconds"`
	OrdersPerSecond float64 `json:"orders_per_second"`
	P50             float64 `json:"p50_us"`
	P99             float64 `json:"p99_us"`
	P999            float64 `json:"p99_9_us"`
	Max             float64 `json:"max_us"`
}

// Run fails if any request goes unanswered, or is refused as malformed.
func (l *Load) Run() (Result, error) {
	ids := IDs(strconv.FormatInt(time.Now().UnixMilli(), 36) + "-")
	drivers, errs := make([]*driver, len(l.Sessions)), make([]error, len(l.Sessions))
	each := func(do func(i int) error) error {
		var running sync.WaitGroup
		for i := range drivers {
			running.Go(func() { errs[i] = do(i) })
		}
		running.Wait()
		return cmp.Or(errs...)
	}
	defer func() {
		_ = each(func(i int) error { return drivers[i].close() })
	}()
	if err := each(func(i int) (err error) {
		drivers[i], err = newDriver(l, l.Sessions[i], ids)
		return err
	}); err != nil {
		return Result{}, err
	}
	start := time.Now()
	if err := each(func(i int) error { return drivers[i].run(start, i) }); err != nil {
		return Result{}, err
	}
	took := time.Since(start)
	if err := each(func(i int) error { return drivers[i].drain() }); err != nil {
		return Result{}, err
	}
	return summarise(drivers, took), nil
}

func summarise(drivers []*driver, took time.Duration) Result {
	r := Result{Seconds: took.Seconds()}
	var all []time.Duration
	for _, d := range drivers {
		all = append(all, d.latency...)
		r.Fills, r.Rejected = r.Fills+d.fills, r.Rejected+d.rejected
	}
	if r.Orders = len(all); r.Orders == 0 {
		return r
	}
	slices.Sort(all)
	at := func(perMille int) float64 { return float64(all[(len(all)-1)*perMille/1000].Nanoseconds()) / 1e3 }
	r.OrdersPerSecond, r.P50, r.P99, r.P999, r.Max = float64(r.Orders)/r.Seconds, at(500), at(990), at(999), at(1000)
	return r
}

// A driver runs one session.
type driver struct {
	load   *Load
	client *fixclient.Client
	script Script
	ids    IDs
	start  time.Time

	body    wire.Body
	sent    int
	sentAt  []time.Duration // since start
	latency []time.Duration // zero until answered

	answered, fills, rejected int
	message                   wire.Fields
}

func newDriver(l *Load, s Session, ids IDs) (*driver, error) {
	client, err := fixclient.Logon(s.Dial)
	if err != nil {
		return nil, err
	}
	n := s.Script.Len()
	return &driver{load: l, client: client, script: s.Script, ids: ids, sentAt: make([]time.Duration, n), latency: make([]time.Duration, n)}, nil
}

func (d *driver) close() error {
	if d == nil {
		return nil
	}
	d.client.Timeout = time.Second
	_, err := d.client.Logout()
	return err
}

func (d *driver) queue() {
	d.body = d.body[:0]
	d.ids.Add(&d.body, tag.ClOrdID, d.sent)
	msgType := d.script.Write(&d.body, d.sent, d.ids)
	d.client.Queue(msgType, d.body)
	d.sent++
}

func (d *driver) run(start time.Time, session int) error {
	d.start = start
	var err error
	if d.load.Rate > 0 {
		err = d.runAtRate(session)
	} else {
		err = d.runInFlight()
	}
	if err != nil {
		return fmt.Errorf("%s: %d of %d orders are unanswered: %w", d.client.Sender, len(d.sentAt)-d.answered, len(d.sentAt), err)
	}
	return nil
}

func (d *driver) runInFlight() error {
	for d.answered < len(d.sentAt) {
		// Read all that has come before writing, so that one write carries many orders.
		if !d.client.Buffered() {
			for now := time.Since(d.start); d.sent < len(d.sentAt) && d.sent-d.answered < d.load.InFlight; {
				d.sentAt[d.sent] = now
				d.queue()
			}
			if err := d.client.Flush(); err != nil {
				return err
			}
		}
		if err := d.receive(); err != nil {
			return err
		}
	}
	return nil
}

func (d *driver) runAtRate(session int) error {
	for i := range d.sentAt {
		d.sentAt[i] = time.Duration(i*len(d.load.Sessions)+session) * time.Second / time.Duration(d.load.Rate)
	}
	sendErr := make(chan error, 1)
	go func() {
		var err error
		for err == nil && d.sent < len(d.sentAt) {
			time.Sleep(d.sentAt[d.sent] - time.Since(d.start))
			for now := time.Since(d.start); d.sent < len(d.sentAt) && d.sentAt[d.sent] <= now; {
				d.queue()
			}
			err = d.client.Flush()
		}
		sendErr <- err
	}()
	var err error
	for err == nil && d.answered < len(d.sentAt) {
		err = d.receive()
	}
	if err != nil {
		_ = d.client.Close() // stops the sender
	}
	return cmp.Or(err, <-sendErr)
}

func (d *driver) receive() (err error) {
	if d.message, err = d.client.Next(d.message); err != nil {
		return err
	}
	return d.count(d.message)
}

func (d *driver) count(m wire.Fields) error {
	switch string(m.Get(tag.MsgType)) {
	case "8", "9":
	case "3", "j", "5":
		return errors.New("the venue answered: " + m.Printable())
	default:
		return nil
	}
	number, ours := bytes.CutPrefix(m.Get(tag.ClOrdID), []byte(d.ids))
	i, ok := wire.Uint(number)
	if !ours || !ok || i >= len(d.latency) {
		return nil // about an earlier run's order
	}
	if d.latency[i] == 0 {
		d.latency[i] = max(1, time.Since(d.start)-d.sentAt[i])
		d.answered++
		d.load.Answered.Add(1)
	}
	if execType := m.Get(tag.ExecType); string(execType) == "8" {
		d.rejected++
	} else if string(execType) == "1" || string(execType) == "2" || string(execType) == "F" {
		d.fills++
	}
	if w, ok := d.script.(watcher); ok {
		w.watch(m, i)
	}
	return nil
}

// drain reads the fills that follow the last answer.
func (d *driver) drain() error {
	messages, err := d.client.Drain()
	for i := 0; err == nil && i < len(messages); i++ {
		err = d.count(messages[i])
	}
	return err
}
