package sequencer

import (
	"bytes"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/clock"
	"github.com/floorgate/floorgate/internal/codec"
	"github.com/floorgate/floorgate/internal/journal"
	"github.com/floorgate/floorgate/internal/venue"
)

func check(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

func openStore(tb testing.TB, fs vfs.FS, dir string) *journal.Store {
	store, err := journal.Open(dir, journal.Options{FS: fs})
	check(tb, err)
	tb.Cleanup(func() { check(tb, store.Close()) })
	return store
}

func start(tb testing.TB, store *journal.Store, o Options) *Sequencer {
	ledger, err := Recover(store)
	check(tb, err)
	o.Clock = clock.NewManual(time.Date(2009, time.July, 20, 14, 0, 0, 0, time.UTC))
	o.Reference = &venue.Reference{
		Listings: []venue.Listing{{Ticker: "XYZ"}},
		Members:  []venue.Member{{CompID: "FB1", Role: venue.FloorBroker, Dialect: venue.Dialect{Version: venue.FIX42}}},
	}
	s, err := Start(ledger, o)
	check(tb, err)
	return s
}

// order returns a buy, or if sell is set a sell that crosses it. The ClOrdIDs are in no order.
func order(i int, sell bool) *venue.NewOrder {
	terms := engine.Order{Side: engine.Buy, Qty: 100, Price: 20*engine.Dollar - engine.Price(i%1000)*engine.Cent}
	if sell {
		terms.Side, terms.Price = engine.Sell, engine.Cent
	}
	return &venue.NewOrder{Ticket: venue.Ticket{ClOrdID: venue.ClOrdID(fmt.Sprintf("%08x", uint32(i)*2654435761)), Symbol: "XYZ", Terms: terms}}
}

func TestARestartReadsOpenOrdersAndNotHistory(t *testing.T) {
	store := openStore(t, vfs.NewMem(), "data")
	s := start(t, store, Options{Stepped: true})
	sizeAfter := func(from, to int) int {
		for i := from; i < to; i++ {
			s.Submit("FB1", i+1, order(i, i%2 == 1))
		}
		check(t, s.Checkpoint())
		c, err := store.CheckpointAt(journal.Latest)
		check(t, err)
		return len(c.State)
	}
	// It has the latest orders and fills for the console, whose numbers are as long at either count.
	if small, large := sizeAfter(0, 20_000), sizeAfter(20_000, 40_000); large > small+32 {
		t.Errorf("with no open orders the checkpoint grew from %d to %d bytes", small, large)
	}
	s.Abandon()
	ledger, err := Recover(store)
	check(t, err)
	if ledger.weight != 0 || ledger.Venue().Find("FB1", order(7, true).ClOrdID).Cum != 100 {
		t.Errorf("recovery replayed %d bytes, or lost a finished order", ledger.weight)
	}
}

func TestRecordsOfUnknownRulesAreNotReplayed(t *testing.T) {
	store := openStore(t, vfs.NewMem(), "data")
	s := start(t, store, Options{Stepped: true})
	for _, r := range []record{{kind: started, number: 7}, {kind: requested, request: venue.Request{Command: &venue.Tick{}}}} {
		c := codec.Writer(nil)
		r.code(&c)
		s.journal.Append(journal.Record{Data: c.Bytes()})
	}
	check(t, s.journal.Sync())
	s.Abandon()
	if _, err := Recover(store); err == nil || !strings.Contains(err.Error(), "rules version 7") {
		t.Errorf("got %v", err)
	}
}

// FuzzStoredData gives the same bytes to the readers of batches, records,
// checkpoints and backups. Each must answer with a value or an error.
func FuzzStoredData(f *testing.F) {
	store := openStore(f, vfs.NewMem(), "data")
	s := start(f, store, Options{Stepped: true})
	for i := range 5 {
		n := order(i, i == 4)
		n.Terms.Discretion, n.Terms.Kind = engine.Cent*engine.Price(i%2), engine.Kind(i/3%2)
		s.Submit("FB1", i+1, n)
	}
	s.Submit("FB1", 6, &venue.MarketDataRequest{Interest: venue.Interest{ID: "m", Wish: venue.Increments, Bids: true}, Symbols: []venue.Ticker{"XYZ"}})
	s.Session("FB1").Sent(Numbered{1, 1, []byte("frame")})
	check(f, s.Close())
	_, err := store.Replay(0, func(_ journal.Position, r journal.Record) error {
		f.Add(bytes.Clone(r.Data))
		return nil
	})
	check(f, err)
	f.Add(s.ledger.State())
	var backup bytes.Buffer
	image := store.Image()
	check(f, image.Export(&backup))
	check(f, image.Close())
	f.Add(backup.Bytes())
	f.Add([]byte{2, 0, 2, 4, 0, 0})

	scratch := openStore(f, vfs.NewMem(), "scratch")
	f.Fuzz(func(_ *testing.T, data []byte) {
		if b := new(journal.Batch); b.UnmarshalBinary(data) == nil {
			_ = b.Each(func(journal.Position, journal.Record) error { return nil })
		}
		_ = new(record).read(data)
		c := codec.Reader(data)
		newLedger(store, venue.NewArchive(store)).code(&c)
		_ = scratch.Import(bytes.NewReader(data))
	})
}
