// Package gateway wires a venue together: the data directory, the sequencer, the sessions and the console.
package gateway

import (
	"errors"
	"fmt"
	"net"
	"syscall"

	"github.com/floorgate/floorgate/internal/console"
	"github.com/floorgate/floorgate/internal/demo"
	"github.com/floorgate/floorgate/internal/metrics"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"

	"github.com/floorgate/floorgate/internal/clock"
	"github.com/floorgate/floorgate/internal/journal"
	"github.com/floorgate/floorgate/internal/sequencer"
	"github.com/floorgate/floorgate/internal/settings"
	"github.com/floorgate/floorgate/session"
)

// Options say how to run a venue.
type Options struct {
	Settings *settings.Venue
	Data     string
	Log      zerolog.Logger

	Clock clock.Clock // nil: the machine's
	FS    vfs.FS      // nil: the disk
	// Demo stocks the books, and lets the console move to a free port if its own is busy.
	Demo bool
}

// Gateway is a running venue.
type Gateway struct {
	address   net.Addr
	store     *journal.Store
	sequencer *sequencer.Sequencer
	sessions  *session.Server
	console   *console.Console
	link      console.Link
}

// Start recovers the venue from its data directory and serves it.
func Start(o Options) (_ *Gateway, err error) {
	if o.Clock == nil {
		o.Clock = new(clock.Wall)
	}
	if o.FS == nil {
		o.FS = vfs.Default
	}
	// The ports come first, so that a busy one leaves no data directory behind.
	listener, err := listen(o.Settings.Listen, "[fix] listen")
	if err != nil {
		return nil, err
	}
	g := &Gateway{address: listener.Addr()}
	var web net.Listener
	defer func() {
		if err != nil {
			_ = listener.Close()
			if web != nil {
				_ = web.Close()
			}
			_ = g.Close()
		}
	}()
	if web, err = listenForConsole(&o); err != nil {
		return nil, err
	}
	if g.store, err = journal.Open(o.Data, journal.Options{FS: o.FS, Log: o.Log}); err != nil {
		return nil, err
	}
	figures := metrics.New()
	ledger, err := sequencer.Recover(g.store)
	if err == nil {
		g.sequencer, err = sequencer.Start(ledger, sequencer.Options{
			Reference: &o.Settings.Reference, Schedule: o.Settings.Schedule, Clock: o.Clock, Log: o.Log,
			CheckpointEvery: o.Settings.Journal.CheckpointEvery, KeepDays: o.Settings.Journal.KeepDays, Committer: figures.Timed(g.store),
		})
	}
	if err != nil {
		return nil, fmt.Errorf("data directory %s: %w", o.Data, err)
	}
	if figures.Follow(g.sequencer); o.Demo {
		if err = demo.Stock(g.sequencer); err != nil {
			return nil, err
		}
	}
	if g.sessions, err = session.Serve(listener, o.Settings, g.sequencer, figures, o.Log); err != nil {
		return nil, err
	}
	return g, g.serveConsole(web, &o, figures)
}

var errAddressInUse = errors.New("the address is already in use")

func listen(address, key string) (net.Listener, error) {
	listener, err := net.Listen("tcp", address)
	if errors.Is(err, syscall.EADDRINUSE) {
		return nil, fmt.Errorf("cannot listen on %s: %w; stop what is using it, or change %s", address, errAddressInUse, key)
	} else if err != nil {
		return nil, fmt.Errorf("%s: %w", key, err)
	}
	return listener, nil
}

// Address returns where FIX clients connect.
func (g *Gateway) Address() string { return g.address.String() }

// Sequencer returns the venue's sequencer.
func (g *Gateway) Sequencer() *sequencer.Sequencer { return g.sequencer }

// Failed is closed if the journal fails. Nothing is sent after that, and Close returns the cause.
func (g *Gateway) Failed() <-chan struct{} { return g.sequencer.Journal().Failed() }

// Close logs the sessions out, flushes the journal and releases the data directory.
func (g *Gateway) Close() (err error) {
	if g.console != nil {
		err = g.console.Close()
	}
	if g.sessions != nil {
		err = errors.Join(err, g.sessions.Close())
	}
	if g.sequencer != nil {
		err = errors.Join(err, g.sequencer.Close())
	}
	if g.store != nil {
		err = errors.Join(err, g.store.Close())
	}
	return err
}
