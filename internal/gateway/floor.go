package gateway

import (
	"errors"
	"fmt"
	"net"

	"github.com/floorgate/floorgate/internal/journal"
	"github.com/floorgate/floorgate/internal/rehearsal/demo"
	"github.com/floorgate/floorgate/internal/rehearsal/director"
	"github.com/floorgate/floorgate/internal/sequencer"
	"github.com/floorgate/floorgate/session"
)

// A floor is the part of a gateway that trades. A single gateway has one for
// its whole life, and a cluster's node has one for each time that it leads.
type floor struct {
	sequencer *sequencer.Sequencer
	sessions  *session.Server
	director  *director.Director
}

func (g *Gateway) sequencerOptions() sequencer.Options {
	o, v := &g.options, g.settings
	return sequencer.Options{
		Guests: v.Rehearsal.Guests, OnDemand: v.Rehearsal.ListOnDemand,
		Reference: &v.Reference, Schedule: v.Schedule, Clock: o.Clock, Log: o.Log,
		CheckpointEvery: v.Journal.CheckpointEvery, KeepDays: v.Journal.KeepDays, Digests: v.Cluster != nil,
	}
}

func (g *Gateway) openFloor(ledger *sequencer.Ledger, committer journal.Committer, listener net.Listener) (_ *floor, err error) {
	g.changing.Lock()
	defer g.changing.Unlock()
	o, options, f := &g.options, g.sequencerOptions(), &floor{}
	options.Committer = g.metrics.Timed(committer)
	if f.sequencer, err = sequencer.Start(ledger, options); err != nil {
		return nil, fmt.Errorf("data directory %s: %w", o.Data, err)
	}
	f.director = &director.Director{Settings: g.settings.Rehearsal, Sequencer: f.sequencer, Log: o.Log}
	hooks := f.director.Hooks()
	if g.messages != nil {
		hooks.NewLog = g.messages.For
	}
	if o.Demo {
		f.director.Restock, err = demo.Stock, demo.Stock(f.sequencer)
	}
	if err == nil {
		f.sessions, err = session.ServeWith(hooks, listener, g.settings, f.sequencer, g.metrics, o.Log)
	}
	if err != nil {
		return nil, errors.Join(err, f.sequencer.Close())
	}
	f.director.Tap, g.trading = f.sessions.Tap, f
	g.show(f)
	return f, nil
}

// show points the metrics and the console at a floor, which may be empty.
func (g *Gateway) show(f *floor) {
	if g.metrics.Follow(f.sequencer); g.console != nil {
		g.console.Show(f.sequencer, f.sessions, f.director)
	}
}

func (f *floor) close() error { return errors.Join(f.sessions.Close(), f.sequencer.Close()) }
