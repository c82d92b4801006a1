package crowd_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"

	"github.com/floorgate/floorgate/config"
	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/calendar"
	"github.com/floorgate/floorgate/internal/clock"
	"github.com/floorgate/floorgate/internal/gateway"
	"github.com/floorgate/floorgate/internal/history"
	"github.com/floorgate/floorgate/internal/journal"
	"github.com/floorgate/floorgate/internal/rehearsal/scenario"
	"github.com/floorgate/floorgate/internal/sequencer"
	"github.com/floorgate/floorgate/internal/venue"
)

const (
	hours   = "[schedule]\npre_open = '08:00'\nopen = '09:30'\nclose = '16:00'\n"
	clients = "[[session]]\ncomp_id = 'CUST1'\nrole = 'customer'\n"
)

func rehearsal(seed int) string { return fmt.Sprintf("[rehearsal]\ndrills = true\nseed = %d\n", seed) }

func symbol(name, mood, price string, keys ...string) string {
	return fmt.Sprintf("[[symbol]]\nname = '%s'\ncrowd = '%s'\nreference_price = '%s'\n%s\n", name, mood, price, strings.Join(keys, "\n"))
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func monday(hour, minute int) time.Time {
	return time.Date(2009, 7, 20, hour, minute, 0, 0, calendar.NewYork())
}

// A rig is a gateway in memory, on a clock that the test moves.
type rig struct {
	*gateway.Gateway
	t     testing.TB
	disk  *vfs.MemFS
	clock clock.Clock
}

func start(t testing.TB, at time.Time, configuration string) *rig {
	r := &rig{t: t, disk: vfs.NewCrashableMem(), clock: clock.NewManual(at)}
	t.Cleanup(r.stop)
	return r.start(configuration)
}

func (r *rig) start(configuration string) *rig {
	r.t.Helper()
	s, err := config.Parse("venue.toml", []byte(configuration+clients))
	if err == nil {
		s.Listen = "127.0.0.1:0"
		r.Gateway, err = gateway.Start(gateway.Options{Settings: s, Data: "data", FS: r.disk, Clock: r.clock, Log: zerolog.Nop()})
	}
	r.check(err)
	return r
}

func (r *rig) check(err error) {
	r.t.Helper()
	if err != nil {
		r.t.Fatal(err)
	}
}

func (r *rig) stop() {
	if g := r.Gateway; g != nil {
		r.Gateway = nil
		r.check(g.Close())
	}
}

func (r *rig) losePower() *rig {
	survived := r.disk.CrashClone(vfs.CrashCloneCfg{})
	r.stop()
	r.disk = survived
	return r
}

func (r *rig) try(words string) error {
	drill, err := scenario.ParseDrill(words)
	if err != nil {
		return err
	}
	return r.Drill(drill)
}

func (r *rig) drill(words string) *rig {
	r.t.Helper()
	r.check(r.try(words))
	return r
}

func (r *rig) view(read func(*venue.Venue)) { r.check(r.Sequencer().View(read)) }

// order sends CUST1's order in A, written as in a scenario.
func (r *rig) order(id, terms string) {
	body := must(scenario.Desk{}.ParseTerms(strings.Fields(terms))).Fields(id, "A")
	r.Sequencer().Submit("CUST1", 0, must(scenario.Decode("D", body)))
}

func (r *rig) find(id string) (o venue.Order) {
	r.view(func(v *venue.Venue) { o = *v.Find("CUST1", venue.ClOrdID(id)) })
	return o
}

func best(v *venue.Venue, symbol venue.Ticker, side engine.Side) engine.Price {
	var top [1]engine.Level
	v.Book(symbol).Depth(top[:0], side, 1)
	return top[0].Price
}

func (r *rig) quote(symbol venue.Ticker) (bid, offer engine.Price) {
	r.view(func(v *venue.Venue) { bid, offer = best(v, symbol, engine.Buy), best(v, symbol, engine.Sell) })
	return bid, offer
}

func (r *rig) phase(symbol venue.Ticker) (p engine.Phase) {
	r.view(func(v *venue.Venue) { p = v.Book(symbol).Phase() })
	return p
}

func (r *rig) openOrders() (n int) {
	r.view(func(v *venue.Venue) { n = v.OpenCount() })
	return n
}

func (r *rig) export(what string, symbol venue.Ticker) string {
	var out strings.Builder
	r.check(history.Export{What: what, Format: "csv", Symbol: symbol}.Write(r.t.Context(), must(r.Sequencer().History()), &out))
	return out.String()
}

// A witness is a sequencer.Witness made of the functions that a test needs.
type witness struct {
	before func(*venue.Venue, *venue.Request)
	told   func(venue.Message)
	after  func(*venue.Venue)
}

func (w witness) Before(*venue.Venue, *venue.Request)                          {}
func (w witness) Command(_ journal.Position, v *venue.Venue, r *venue.Request) { w.before(v, r) }
func (w witness) Told(_ *venue.Member, m venue.Message)                        { w.told(m) }
func (w witness) After(v *venue.Venue) error {
	w.after(v)
	return nil
}

func (r *rig) playAgain(w witness) {
	r.check(sequencer.Play(must(must(r.Sequencer().History()).Chapters()), w))
}

func (r *rig) wait(d time.Duration) *rig {
	r.clock.Advance(d)
	return r
}
