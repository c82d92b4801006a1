package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/floorgate/floorgate/internal/rehearsal/bench"
	"github.com/floorgate/floorgate/internal/rehearsal/fixclient"
	"github.com/floorgate/floorgate/internal/venue"
)

type benchFlags struct {
	address, target, prefix, symbol  string
	workload, lobster, ids           string
	sessions, inFlight, orders, rate int
	dropCopies, subscribers          int
	duration, warmUp, timeout        time.Duration
	json, printConfig, ephemeral     bool
}

func newBench() *cobra.Command {
	var f benchFlags
	c := &cobra.Command{
		Use:   "bench",
		Short: "Measure a FIX 4.2 acceptor's throughput and latency",
		Long: `Send orders to a FIX 4.2 acceptor and time the first answer to each.

With no --addr, a gateway is started for the run, as a separate process with its
journal in a temporary directory. To measure a gateway of your own, serve the
configuration that --print-config gives. The run fails if an order goes unanswered or is rejected.`,
		Example: "  gateway bench\n  gateway bench --sessions 1 --in-flight 1 --orders 10000\n" +
			"  gateway bench --rate 20000 --workload mixed\n  gateway bench --lobster messages.csv.gz",
		Args: cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) error {
			if !c.Flags().Changed("duration") && (c.Flags().Changed("orders") || f.lobster != "") {
				f.duration = 0
			}
			if !c.Flags().Changed("orders") {
				f.orders = math.MaxInt32
			}
			return f.run(c.OutOrStdout())
		},
	}
	flags := c.Flags()
	flags.StringVar(&f.address, "addr", "", "the acceptor's `ADDRESS` (default: start a gateway)")
	flags.StringVar(&f.target, "target", "FLOORGATE", "the acceptor's `COMPID`")
	flags.StringVar(&f.prefix, "sender", "BENCH", "sessions are called `PREFIX`1, PREFIX2 and so on")
	flags.StringVar(&f.symbol, "symbol", "XYZ", "the `SYMBOL` to trade")
	flags.IntVar(&f.sessions, "sessions", 4, "connections")
	flags.IntVar(&f.inFlight, "in-flight", 256, "unanswered orders on each connection")
	flags.IntVar(&f.orders, "orders", 0, "stop after this many orders in all")
	flags.DurationVar(&f.duration, "duration", 30*time.Second, "stop after this long; --orders and --lobster lift the default")
	flags.DurationVar(&f.warmUp, "warm-up", 0, "leave the orders of this first part out of the latencies")
	flags.StringVar(&f.ids, "ids", "random", "ClOrdIDs: random (UUIDs) or rising")
	flags.IntVar(&f.dropCopies, "drop-copies", 0, "more connections, PREFIXCOPY1 and so on, that get a copy of every report")
	flags.IntVar(&f.subscribers, "subscribers", 0, "more connections, PREFIXDATA1 and so on, that subscribe to all market data")
	flags.BoolVar(&f.ephemeral, "ephemeral", false, "start the gateway with its journal in memory")
	flags.IntVar(&f.rate, "rate", 0, "send this many orders a second, answered or not, and time each from when it was due")
	flags.StringVar(&f.workload, "workload", "crossing", "crossing (half the orders trade) or mixed (cancels, pegs, d-Quotes and CCS)")
	flags.StringVar(&f.lobster, "lobster", "", "replay a LOBSTER message `FILE` on one session")
	flags.DurationVar(&f.timeout, "timeout", 10*time.Second, "how long a silence fails the run")
	flags.BoolVar(&f.json, "json", false, "print the result as JSON")
	flags.BoolVar(&f.printConfig, "print-config", false, "print a gateway configuration for this run, and stop")
	c.MarkFlagsMutuallyExclusive("ephemeral", "addr")
	return c
}

func (f *benchFlags) check() error {
	if f.lobster != "" {
		f.sessions = 1
	}
	switch {
	case f.sessions < 1 || f.inFlight < 1 || f.orders < f.sessions || f.rate < 0:
		return errors.New("--sessions and --in-flight must be at least 1, --orders at least --sessions, and --rate not negative")
	case f.duration < 0 || f.duration == 0 && f.orders == math.MaxInt32 && f.lobster == "":
		return errors.New("--duration must be above zero, such as 10s")
	case f.warmUp < 0 || f.duration > 0 && f.warmUp >= f.duration:
		return errors.New("--warm-up must be shorter than the run")
	case f.dropCopies < 0 || f.subscribers < 0:
		return errors.New("--drop-copies and --subscribers must not be negative")
	case f.ids != "random" && f.ids != "rising":
		return fmt.Errorf("--ids: %q is not random or rising", f.ids)
	case f.workload != "crossing" && f.workload != "mixed":
		return fmt.Errorf("--workload: %q is not crossing or mixed", f.workload)
	}
	return nil
}

func (f *benchFlags) sender(i int) venue.CompID {
	return venue.CompID(fmt.Sprintf("%s%d", f.prefix, i+1))
}

func (f *benchFlags) dial(as venue.CompID) fixclient.Options {
	return fixclient.Options{Address: f.address, Sender: as, Target: venue.CompID(f.target), Timeout: f.timeout, Password: os.Getenv(passwordVariable)}
}

func (f *benchFlags) listeners() (all []bench.Listener) {
	for i := range f.dropCopies {
		all = append(all, bench.Listener{Dial: f.dial(venue.CompID(fmt.Sprintf("%sCOPY%d", f.prefix, i+1)))})
	}
	for i := range f.subscribers {
		all = append(all, bench.Listener{Dial: f.dial(venue.CompID(fmt.Sprintf("%sDATA%d", f.prefix, i+1))), Symbol: venue.Ticker(f.symbol)})
	}
	return all
}

func (f *benchFlags) config() string {
	var b strings.Builder
	fmt.Fprintf(&b, "[fix]\ncomp_id = %q\n\n[[symbol]]\nname = %q\n", f.target, f.symbol)
	if f.lobster != "" {
		b.WriteString("allocation = \"price_time\"\n")
	}
	session := func(id venue.CompID, role venue.Role) {
		fmt.Fprintf(&b, "\n[[session]]\ncomp_id = %q\nrole = %q\n", id, role)
	}
	for i := range f.sessions {
		role := venue.Customer
		if f.workload == "mixed" {
			role = bench.MixedRole(i)
		}
		session(f.sender(i), role)
	}
	for _, l := range f.listeners() {
		if l.Symbol == "" {
			session(l.Dial.Sender, venue.DropCopy)
		} else {
			session(l.Dial.Sender, venue.Customer)
		}
	}
	return b.String()
}

func (f *benchFlags) script(i int) (bench.Script, error) {
	orders, symbol := f.orders/f.sessions+(f.orders%f.sessions+i)/f.sessions, venue.Ticker(f.symbol)
	switch {
	case f.lobster != "":
		file, err := os.ReadFile(f.lobster)
		if err != nil {
			return nil, err
		}
		replay, err := bench.ReadLobster(file, symbol)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", f.lobster, err)
		}
		return replay, nil
	case f.workload == "mixed":
		return bench.NewMixed(symbol, orders, i), nil
	}
	return bench.Crossing{Symbol: symbol, Orders: orders}, nil
}

func (f *benchFlags) run(out io.Writer) (err error) {
	if err := f.check(); err != nil {
		return err
	}
	if f.printConfig {
		_, err := io.WriteString(out, f.config())
		return err
	}
	load := &bench.Load{InFlight: f.inFlight, Rate: f.rate, Duration: f.duration, WarmUp: f.warmUp, RisingIDs: f.ids == "rising", Sessions: make([]bench.Session, f.sessions)}
	for i := range load.Sessions {
		if load.Sessions[i].Script, err = f.script(i); err != nil {
			return err
		}
	}
	if f.address == "" {
		child, startErr := startChild(f.config(), f.ephemeral)
		if startErr != nil {
			return startErr
		}
		defer func() { err = errors.Join(err, child.stop()) }()
		f.address = child.address
	}
	for i := range load.Sessions {
		load.Sessions[i].Dial = f.dial(f.sender(i))
	}
	load.Listeners = f.listeners()
	stopProgress := showProgress(load)
	result, err := load.Run()
	if stopProgress(); err != nil {
		return err
	}
	if err = f.print(out, result, load.Sessions[0].Script); err == nil && result.Rejected > 0 {
		err = fmt.Errorf("%d orders were rejected; --print-config shows the symbol and roles that the run needs", result.Rejected)
	}
	return err
}

func showProgress(load *bench.Load) (stop func()) {
	format, end := "%d orders answered\n", ""
	if isTerminal(os.Stderr) {
		format, end = "\r%d orders answered", "\r\x1b[K"
	}
	tick, done := time.NewTicker(time.Second), make(chan struct{})
	go func() {
		for {
			select {
			case <-tick.C:
				fmt.Fprintf(os.Stderr, format, load.Answered.Load())
			case <-done:
				return
			}
		}
	}()
	return func() {
		done <- struct{}{}
		fmt.Fprint(os.Stderr, end)
	}
}

func (f *benchFlags) print(out io.Writer, r bench.Result, script bench.Script) error {
	report := struct {
		bench.Result
		Executions int `json:"lobster_executions,omitempty"`
		Hits       int `json:"lobster_same_order,omitempty"`
	}{Result: r}
	text := fmt.Sprintf("%d orders in %.2f s: %.0f orders/s, %d fill reports\nlatency  p50 %.0f µs  p99 %.0f µs  p99.9 %.0f µs  max %.0f µs\n",
		r.Orders, r.Seconds, r.OrdersPerSecond, r.Fills, r.P50, r.P99, r.P999, r.Max)
	if len(r.EachMillion) > 1 {
		text += fmt.Sprintf("orders/s in each million: %s\n", strings.Trim(fmt.Sprint(r.EachMillion), "[]"))
	}
	if r.Heard > 0 {
		text += fmt.Sprintf("drop copies and subscribers got %d messages\n", r.Heard)
	}
	if replay, ok := script.(*bench.Lobster); ok {
		report.Executions, report.Hits = replay.Executions, replay.Hits()
		text += fmt.Sprintf("%d of %d executions hit the order that Nasdaq's did; %d events were skipped\n", report.Hits, report.Executions, replay.Skipped)
	}
	if f.json {
		return json.NewEncoder(out).Encode(report)
	}
	_, err := io.WriteString(out, text)
	return err
}
