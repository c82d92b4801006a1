package gateway

import (
	"errors"
	"fmt"
	"net"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/floorgate/floorgate/internal/journal"
	"github.com/floorgate/floorgate/internal/rehearsal/director"
	"github.com/floorgate/floorgate/internal/sequencer"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/session"
)

// A floor is the part of a gateway that trades. A single gateway has one for
// its whole life, and a cluster's node has one for each time that it leads.
type floor struct {
	sequencer *sequencer.Sequencer
	sessions  *session.Server
	director  *director.Director
}

// crowdBytesInMemory is the default of crowd_bytes for a venue that keeps nothing on disk.
const crowdBytesInMemory = 16 << 20

func (g *Gateway) sequencerOptions() sequencer.Options {
	o, v := &g.options, g.settings
	crowdBytes := v.Journal.CrowdBytes
	if _, isInMemory := o.FS.(*vfs.MemFS); isInMemory && crowdBytes == 0 {
		crowdBytes = crowdBytesInMemory
	}
	return sequencer.Options{
		Keep:      venue.Additions{Guests: v.Rehearsal.Guests, Listings: v.Rehearsal.ListOnDemand || v.Rehearsal.Drills, Moods: v.Rehearsal.Drills},
		Reference: &v.Reference, Schedule: v.Schedule, Clock: o.Clock, Log: o.Log,
		CheckpointEvery: v.Journal.CheckpointEvery, KeepDays: v.Journal.KeepDays, CrowdBytes: crowdBytes, Digests: v.Cluster != nil,
	}
}

func (g *Gateway) prepareSessions() (*session.Server, error) {
	g.changing.Lock()
	defer g.changing.Unlock()
	return session.Prepare(g.settings, g.metrics, g.options.Log)
}

// openFloor owns the sessions, which are prepared.
func (g *Gateway) openFloor(ledger *sequencer.Ledger, committer journal.Committer, listener net.Listener, sessions *session.Server) (_ *floor, err error) {
	g.changing.Lock()
	defer g.changing.Unlock()
	o, options, f := &g.options, g.sequencerOptions(), &floor{sessions: sessions}
	options.Committer = g.metrics.Timed(committer)
	if f.sequencer, err = sequencer.Start(ledger, options); err != nil {
		return nil, errors.Join(fmt.Errorf("data directory %s: %w", o.Data, err), sessions.Close())
	}
	f.director = &director.Director{Settings: g.settings.Rehearsal, Sequencer: f.sequencer, Demo: o.Demo, Log: o.Log}
	hooks := f.director.Hooks()
	if g.messages != nil {
		hooks.NewLog = g.messages.For
	}
	if err = f.director.Gather(); err == nil {
		err = sessions.Start(hooks, listener, g.settings, f.sequencer)
	}
	if err != nil {
		return nil, errors.Join(err, f.close())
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
