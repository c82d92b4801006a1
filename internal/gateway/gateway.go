// Package gateway wires a venue together: the data directory, the sequencer, the sessions and the console.
package gateway

import (
	"errors"
	"fmt"
	"net"
	"sync"
	"syscall"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"

	"github.com/floorgate/floorgate/internal/clock"
	"github.com/floorgate/floorgate/internal/cluster"
	"github.com/floorgate/floorgate/internal/codec"
	"github.com/floorgate/floorgate/internal/console"
	"github.com/floorgate/floorgate/internal/journal"
	"github.com/floorgate/floorgate/internal/messagelog"
	"github.com/floorgate/floorgate/internal/metrics"
	"github.com/floorgate/floorgate/internal/rehearsal/certify"
	"github.com/floorgate/floorgate/internal/rehearsal/scenario"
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
	FS    vfs.FS      // nil: the disk, which a cluster needs
	// Demo stocks the books. It and MovableConsole let the console move to a free port if its own is busy.
	Demo, MovableConsole bool
	// Certification, if set, is shown in the console.
	Certification *certify.Run
	// MessageLog is a directory for each session's messages, or empty.
	MessageLog string
	// Reread reads the configuration again, for Reload. It is nil if there is no file.
	Reread func() (*settings.Venue, error)
}

// Gateway is a running venue, or one node of it.
type Gateway struct {
	options       Options
	fix, web, own net.Listener // for clients, the console and other nodes
	store         *journal.Store
	metrics       *metrics.Metrics
	console       *console.Console
	link          console.Link
	messages      *messagelog.Folder // may be nil

	changing sync.Mutex      // held while a floor opens, and while settings are adopted
	settings *settings.Venue // the latest
	trading  *floor          // nil on a node that does not lead

	// One of these is set.
	floor *floor
	node  *cluster.Node
	spare *session.Server // a node's, prepared for its next term as leader
}

// Start recovers the venue from its data directory and serves it.
func Start(o Options) (*Gateway, error) {
	if o.Clock == nil {
		o.Clock = new(clock.Wall)
	}
	if o.FS == nil {
		o.FS = vfs.Default
	}
	g := &Gateway{options: o, metrics: metrics.New(), settings: o.Settings}
	if err := g.start(); err != nil {
		_ = g.Close()
		return nil, g.advise(err)
	}
	return g, nil
}

func (g *Gateway) start() (err error) {
	o, clustered := &g.options, g.options.Settings.Cluster != nil
	// The ports come first, so that a busy one leaves no data directory behind.
	if g.fix, err = listen(o.Settings.Listen, "[fix] listen"); err == nil {
		g.web, err = listenForConsole(o)
	}
	if err == nil && clustered {
		g.own, err = listen(o.Settings.Cluster.Self.Listen, "the node's address")
	}
	if err == nil && o.MessageLog != "" {
		g.messages, err = messagelog.Open(o.MessageLog, o.Log)
	}
	if err == nil {
		g.store, err = journal.Open(o.Data, journal.Options{FS: o.FS, Log: o.Log, Replica: clustered})
	}
	if err == nil {
		g.metrics.FollowStore(g.store)
		err = g.prepareConsole()
	}
	if err != nil {
		return err
	}
	if clustered {
		err = g.startNode()
	} else {
		err = g.startAlone()
	}
	if err == nil && g.console != nil {
		g.console.Serve(g.web, g.node)
	}
	return err
}

func (g *Gateway) startAlone() error {
	o := &g.options
	if _, err := o.FS.Stat(o.FS.PathJoin(o.Data, cluster.Folder)); err == nil {
		return fmt.Errorf("data directory %s is a cluster node's; serve it with its [cluster] table, or make it a venue of its own with \"gateway cluster detach\"", o.Data)
	}
	ledger, err := sequencer.Recover(g.store)
	if err != nil {
		return fmt.Errorf("data directory %s: %w", o.Data, err)
	}
	sessions, err := g.prepareSessions()
	if err == nil {
		g.floor, err = g.openFloor(ledger, g.store, g.fix, sessions)
	}
	return err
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
func (g *Gateway) Address() string { return g.fix.Addr().String() }

// Sequencer returns the sequencer of a venue that is not clustered.
func (g *Gateway) Sequencer() *sequencer.Sequencer { return g.floor.sequencer }

// Drill runs a drill on a venue that is not clustered, and returns once it is in force.
func (g *Gateway) Drill(d scenario.Drill) error { return g.floor.director.Drill(d) }

// Failed is closed if the journal fails. Nothing is sent after that, and Close returns the cause.
func (g *Gateway) Failed() <-chan struct{} {
	if g.node != nil {
		return g.node.Failed()
	}
	return g.floor.sequencer.Journal().Failed()
}

// Close logs the sessions out, flushes the journal and releases the data directory.
func (g *Gateway) Close() (err error) {
	g.changing.Lock()
	if g.trading != nil {
		g.trading.sequencer.StopMovingClock()
	}
	g.changing.Unlock()
	if g.console != nil {
		err = g.console.Close()
	}
	if g.floor != nil {
		err = errors.Join(err, g.floor.close())
	}
	if g.node != nil {
		err = errors.Join(err, g.node.Close())
	}
	if g.spare != nil {
		err = errors.Join(err, g.spare.Close())
	}
	for _, listener := range [...]net.Listener{g.fix, g.web, g.own} {
		if listener != nil {
			_ = listener.Close() // its user has, if it got one
		}
	}
	if g.messages != nil {
		g.messages.Close()
	}
	if g.store != nil {
		err = errors.Join(err, g.store.Close())
	}
	return g.advise(err)
}

// advise says what to do about damage. That is never to delete anything.
func (g *Gateway) advise(err error) error {
	switch o := &g.options; {
	case !errors.Is(err, codec.ErrDamaged):
		return err
	case o.Settings.Cluster != nil:
		return fmt.Errorf("node %s will not vote, since its data is damaged or incomplete: %w; %s", o.Settings.Cluster.Self.Name, err, cluster.Advice(o.Data))
	default:
		return fmt.Errorf("%w; keep %s as it is, and restore a backup into another directory", err, o.Data)
	}
}
