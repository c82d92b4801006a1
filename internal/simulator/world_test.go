package simulator

import (
	"bytes"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/floorgate/floorgate/config"
	"github.com/floorgate/floorgate/internal/clock"
	"github.com/floorgate/floorgate/internal/journal"
	"github.com/floorgate/floorgate/internal/sequencer"
	"github.com/floorgate/floorgate/internal/settings"
	"github.com/floorgate/floorgate/internal/venue"
)

var (
	firstSeed = flag.Uint64("seed", 1, "the first seed")
	seeds     = flag.Int("seeds", 6, "how many seeds to run")
)

const commandsPerSeed = 20_000

const configuration = `
symbol = [
  {name = "XYZ", reference_price = 20.05, lrp = 0.04, improvement_tick = 0.0025, primary_market = "LINK"},
  {name = "PT", reference_price = 20.05, allocation = "price_time", round_lot = 50},
]
session = [
  {comp_id = "CUST1"},
  {comp_id = "CUST2", begin_string = "FIX.4.4", cancel_on_disconnect = true},
  {comp_id = "CUST3", begin_string = "FIXT.1.1", self_trade_prevention = "cancel_oldest", max_order_qty = 900},
  {comp_id = "FB1", role = "floor_broker"},
  {comp_id = "FB2", role = "floor_broker", begin_string = "FIX.4.4"},
  {comp_id = "DMM", role = "dmm"},
  {comp_id = "AWAY", role = "away_market"},
  {comp_id = "LINK", role = "away_market", connect = "127.0.0.1:1"},
  {comp_id = "COPY", role = "drop_copy"},
  {comp_id = "OPS", role = "operator"},
]
`

// A world is a venue and all its clients, on one goroutine.
type world struct {
	*rand.Rand
	settings  *settings.Venue
	disk      *vfs.MemFS
	clock     *clock.Manual
	store     *journal.Store
	sequencer *sequencer.Sequencer
	clients   []*client
	link      *linkedMarket
	auditor   *auditor

	commands, crashes int
	hasty             bool // the console does not wait for answers, so a crash can lose its commands
	skipsGate         bool // to show that the auditor notices
}

// A failure ends a run.
type failure struct{ error }

func fail(format string, args ...any) { panic(failure{fmt.Errorf(format, args...)}) }

func check(err error) {
	if err != nil {
		panic(failure{err})
	}
}

func must[T any](v T, err error) T {
	check(err)
	return v
}

func newWorld(seed uint64) *world {
	text := configuration
	if seed%2 == 0 {
		text += "[schedule]\npre_open = '09:00'\nopen = '09:30'\nclose = '16:00'\non_close_cutoff = '12:00'\nd_quote_cutoff = '14:00'\n"
	}
	w := &world{
		Rand: rand.New(rand.NewPCG(seed, 2009)), settings: must(config.Parse("simulator", []byte(text))), disk: vfs.NewCrashableMem(),
		clock: clock.NewManual(time.Date(2009, time.October, 27, 13, 25, 0, 0, time.UTC)), auditor: newAuditor(), hasty: seed%3 == 0,
	}
	for i := range w.settings.Reference.Members {
		w.clients = append(w.clients, newClient(w, &w.settings.Reference.Members[i]))
	}
	w.link = newLinkedMarket(w.clients[slices.IndexFunc(w.clients, func(c *client) bool { return c.Linked })])
	return w
}

func (w *world) start() {
	w.store = must(journal.Open("data", journal.Options{FS: w.disk}))
	w.sequencer = must(sequencer.Start(must(sequencer.Recover(w.store)), sequencer.Options{
		Reference: &w.settings.Reference, Schedule: w.settings.Schedule, Clock: w.clock, KeepDays: 1000, Stepped: true,
	}))
}

// crash loses the power: what was not synced is gone, and so is every connection.
func (w *world) crash() {
	w.crashes++
	w.sequencer.Abandon()
	w.disk = w.disk.CrashClone(vfs.CrashCloneCfg{})
	check(w.store.Close())
	for _, c := range w.clients {
		c.loseConnection()
	}
	w.clock.Advance(time.Duration(w.IntN(20)) * time.Second)
	w.start()
}

// compareWithRecovery checks that the disk, recovered from any checkpoint, adds up to the state in memory.
func (w *world) compareWithRecovery() {
	check(w.sequencer.Journal().Sync())
	recovered := must(sequencer.Recover(w.store)).State()
	check(w.sequencer.Checkpoint())
	if live := must(w.store.CheckpointAt(journal.Latest)).State; !bytes.Equal(live, recovered) {
		fail("recovery does not give the state that is in memory")
	}
}

func (w *world) step() {
	c := w.clients[w.IntN(len(w.clients))]
	switch n := w.IntN(10_000); {
	case n < 3:
		w.crash()
	case n < 6:
		w.compareWithRecovery()
	case n < 8:
		w.passTime()
	case n < 200:
		w.clock.Advance(time.Duration(w.IntN(4000)) * time.Millisecond)
	case !c.connected && n < 2000:
		c.connect()
	case !c.connected:
	case n < 230:
		c.disconnect()
	case n < 3000:
		c.read(w.IntN(3) > 0)
	case n < 3400:
		w.intervene()
	default:
		c.act()
	}
}

// passTime goes to just before the next open, 09:45 or close, where the most can happen.
func (w *world) passTime() {
	now := w.clock.Now()
	today := w.settings.Schedule.After(now)
	tomorrow := w.settings.Schedule.After(today.Close)
	for _, at := range []time.Time{today.Open, today.PrimaryUntil, today.Close, tomorrow.Open} {
		if wait := at.Sub(now) - 20*time.Second; wait > 0 {
			w.clock.Advance(wait)
			return
		}
	}
}

func (w *world) run() (err error) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case failure:
			err = fmt.Errorf("after %d commands: %w", w.commands, r)
		default:
			panic(r)
		}
	}()
	w.start()
	defer func() {
		w.sequencer.Abandon()
		_ = w.store.Close()
	}()
	for w.commands < commandsPerSeed {
		w.step()
		// A venue that is closed is not worth many commands.
		if day := w.settings.Schedule.After(w.clock.Now()); w.clock.Now().Before(day.Begin) && w.IntN(300) == 0 {
			w.passTime()
		}
	}
	w.finish()
	return nil
}

// finish lets everything in flight arrive, and then has each client ask about its orders.
func (w *world) finish() {
	settle := func() {
		for quiet := false; !quiet; {
			quiet = true
			for _, c := range w.clients {
				c.connect()
				quiet = !c.read(true) && quiet
			}
			quiet = !w.link.finishAll() && quiet
		}
	}
	settle()
	for _, c := range w.traders() {
		w.command(&venue.Intervention{Act: venue.Act{Verb: venue.ReleaseRequests}, Session: c.CompID})
	}
	settle()
	for _, c := range w.clients {
		if c.market != nil {
			continue
		}
		c.send("AF", "584=final|585=7")
		c.send("V", "262=final|263=0|264=0|146=2|55=XYZ|55=PT")
	}
	settle()
	w.auditor.conclude(w)
}

func TestSimulation(t *testing.T) {
	t.Parallel()
	commands, crashes, seen := 0, 0, map[string]int{}
	for seed := *firstSeed; seed < *firstSeed+uint64(*seeds); seed++ {
		w := newWorld(seed)
		if err := w.run(); err != nil {
			t.Fatalf("-seed %d: %v", seed, err)
		}
		commands, crashes = commands+w.commands, crashes+w.crashes
		for what, n := range w.auditor.seen {
			seen[what] += n
		}
	}
	t.Logf("%d commands and %d crashes; the clients saw %v", commands, crashes, seen)
	for _, what := range []string{
		"liquidity A", "liquidity D", "liquidity T", "liquidity O", "liquidity X", "liquidity C", "liquidity P",
		"150=4", "150=5", "150=8", "150=C", "35=9", "35=X", "35=f", "35=h", "unknown outcome", "resent", "primary fill",
		"stop", "midpoint", "Price Improving", "cut off",
		"150=A", "150=E", "150=6", "150=D", "150=3", "house fill", "fill while pending", "drilled reject",
		"bust in FIX.4.2", "bust in FIX.4.4", "bust in FIXT.1.1", "bust of a correction", "bust of a finished order",
		"correction in FIX.4.2", "correction in FIX.4.4", "correction in FIXT.1.1", "correction of a correction", "correction of a finished order",
	} {
		if seen[what] == 0 && *seeds >= 6 {
			t.Errorf("no client ever saw: %s", what)
		}
	}
}

func TestASeedDecidesTheRun(t *testing.T) {
	t.Parallel()
	first, second := newWorld(99), newWorld(99)
	if err := first.run(); err != nil || second.run() != nil || first.auditor.digest.Sum64() != second.auditor.digest.Sum64() {
		t.Errorf("two runs of one seed differ, or fail: %v", err)
	}
}

func TestTheAuditorNoticesReportsThatWereNotDurable(t *testing.T) {
	t.Parallel()
	w := newWorld(1)
	w.skipsGate = true
	if err := w.run(); err == nil {
		t.Error("the run passed")
	}
}
