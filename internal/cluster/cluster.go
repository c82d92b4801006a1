// Package cluster replicates the journal over three or five gateways, with hashicorp/raft.
//
// A batch is a log entry, and is durable once it is committed. Every node adds
// committed batches to its own store, and a follower applies them to a warm
// ledger. The leader lends that ledger to a sequencer, which runs ahead of the
// log; when it stops leading, the ledger is thrown away and recovered from the
// store, which holds nothing uncommitted.
//
// Three faults are reported against the library (its issues 695 to 697). The
// guards are at slowHeartbeats, Node.Close and logStore.
package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hashicorp/raft"
	"github.com/rs/zerolog"

	"github.com/floorgate/floorgate/internal/handoff"
	"github.com/floorgate/floorgate/internal/journal"
	"github.com/floorgate/floorgate/internal/sequencer"
	"github.com/floorgate/floorgate/internal/settings"
)

// Folder is Raft's part of a data directory.
const Folder = "raft"

// Options say how to run a node.
type Options struct {
	Settings *settings.Venue
	Data     string
	Store    *journal.Store
	Keeping  sequencer.Options // how a follower takes checkpoints
	Console  string            // this node's URL, if it has one
	Log      zerolog.Logger
	// Lead serves the venue until its context ends or a commit fails. The
	// context's cause is ErrDeposed, unless the node is closing.
	Lead func(context.Context, *sequencer.Ledger, journal.Committer) error

	// Reread returns this node's configuration as it now is, if Adopt would take it.
	Reread func() (*settings.Venue, error)
	Adopt  func(*settings.Venue) error

	trailingLogs uint64 // zero for the default
}

// ErrDeposed is the error of a commit on a node that no longer leads.
var ErrDeposed = errors.New("this node is no longer the leader")

// Advice says what to do with a node's data directory that the node cannot use.
func Advice(data string) string {
	return fmt.Sprintf("%s may hold orders that no other node has, so keep it: move it aside, and start this node with a new directory, "+
		"which it fills once the others have a leader", data)
}

// Node is one member of a cluster.
type Node struct {
	Options
	self      settings.Node
	agreed    atomic.Pointer[agreement]
	reloading reloading
	listener  net.Listener
	port      handoff.Port

	logs      *logStore
	snapshots *snapshotStore
	replica   *replica
	raft      atomic.Pointer[raft.Raft] // nil until the node has joined
	transport atomic.Pointer[raft.NetworkTransport]
	restart   chan struct{} // see logStore
	borrowing atomic.Bool   // the ledger is lent, or about to be
	serving   atomic.Bool
	member    atomic.Bool              // it has Raft state, or leave to start without
	settledIn atomic.Uint64            // the term in which it leads with no change of membership under way
	voters    atomic.Pointer[[]string] // as they were when that was last so

	// The last survey, and this node's position as that began.
	surveyedAt  atomic.Uint64
	peers       atomic.Pointer[[]Status]
	oldestAhead atomic.Pointer[sighting]

	life    context.Context
	end     context.CancelCauseFunc
	running sync.WaitGroup
}

// Start starts a node, which owns the listener. It returns before there is a leader.
func Start(listener net.Listener, o Options) (_ *Node, err error) {
	n := &Node{Options: o, self: o.Settings.Cluster.Self, listener: listener, restart: make(chan struct{}, 1)}
	n.life, n.end = context.WithCancelCause(context.Background())
	n.peers.Store(new([]Status))
	n.agree(o.Settings)
	dir := filepath.Join(o.Data, Folder)
	if err = os.MkdirAll(dir, 0o700); err == nil {
		n.logs, err = openLogStore(dir, n.end, o.Log)
	}
	if err != nil {
		return nil, errors.Join(err, listener.Close())
	}
	n.replica = &replica{store: o.Store, keeping: o.Keeping, fail: n.end, restored: n.checkLogAfterRestore}
	if n.snapshots, err = openSnapshotStore(dir, n); err == nil {
		err = n.logs.checkNothingIsLost(n.snapshots)
	}
	if err == nil {
		err = n.replica.open(n.snapshots)
	}
	if err == nil {
		var member bool
		member, err = raft.HasExistingState(n.logs, n.logs, n.snapshots)
		n.member.Store(member)
	}
	if err != nil {
		return nil, errors.Join(err, listener.Close(), n.logs.Close())
	}
	n.running.Go(n.accept)
	n.running.Go(n.watchPeers)
	n.running.Go(func() { n.end(n.run()) })
	return n, nil
}

func (n *Node) run() error {
	if err := n.join(); err != nil {
		return err
	}
	for n.life.Err() == nil {
		if err := n.runRaft(); err != nil {
			return err
		}
	}
	return nil
}

func (n *Node) runRaft() error {
	dialling, stopDialling := context.WithCancel(context.Background())
	defer stopDialling()
	r, err := n.startRaft(dialling)
	if err != nil {
		return err
	}
	n.raft.Store(r)
	err = n.follow(r)
	stopDialling()
	return errors.Join(err, r.Shutdown().Error())
}

func (n *Node) startRaft(dialling context.Context) (*raft.Raft, error) {
	if err := n.logs.dropIfStale(n.snapshots); err != nil {
		return nil, err
	}
	c, timeout := raft.DefaultConfig(), n.Settings.Cluster.ElectionTimeout
	c.LocalID, c.Logger = raft.ServerID(n.self.Name), libraryLog(n.Log)
	c.HeartbeatTimeout, c.ElectionTimeout, c.LeaderLeaseTimeout = timeout, timeout, timeout
	c.MaxAppendEntries = 16 // a batch can be megabytes
	c.SnapshotInterval, c.SnapshotThreshold, c.TrailingLogs = 2*time.Second, 256, cmp.Or(n.trailingLogs, 2048)
	c.NoSnapshotRestoreOnStart = true // the store outlasts the process; see replica.open
	c.ShutdownOnRemove = false
	cached, err := raft.NewLogCache(32, n.logs)
	if err != nil {
		return nil, err
	}
	return raft.NewRaft(c, n.replica, cached, n.logs, n.snapshots, n.newTransport(dialling, c))
}

// follow returns when Raft must stop or start again. Meanwhile it leads whenever it can.
func (n *Node) follow(r *raft.Raft) error {
	for n.life.Err() == nil {
		if r.State() == raft.Leader && n.hasEnoughVoters(r) {
			if err := n.lead(r); err != nil {
				return err
			}
		}
		select {
		case <-n.life.Done():
		case <-n.restart:
			return nil
		case <-r.LeaderCh():
		case <-time.After(surveyEvery):
		}
	}
	return nil
}

func (n *Node) lead(r *raft.Raft) error {
	term := r.CurrentTerm()
	ctx, stop := context.WithCancelCause(n.life)
	var watching sync.WaitGroup
	defer watching.Wait()
	defer stop(nil)
	// Set before the barrier, which proves that no snapshot is being installed.
	n.borrowing.Store(true)
	defer n.borrowing.Store(false)
	// After the barrier, all that earlier leaders committed is in the ledger.
	if r.Barrier(0).Error() != nil {
		return nil // it has lost the lead already, which is no fault
	}
	watching.Go(func() {
		for r.State() == raft.Leader && r.CurrentTerm() == term && ctx.Err() == nil {
			select {
			case <-r.LeaderCh():
			case <-ctx.Done():
			}
		}
		stop(ErrDeposed)
	})
	err := n.replica.lend(n.life, func(l *sequencer.Ledger) error {
		n.Log.Info().Uint64("term", term).Msg("leading")
		n.serving.Store(true)
		defer n.serving.Store(false)
		return n.Lead(ctx, l, committer{n, r})
	})
	if err == nil || errors.Is(err, ErrDeposed) {
		if n.life.Err() == nil {
			n.Log.Warn().Msg("no longer leading; clients are dropped, and what was not committed is discarded")
		}
		return nil
	}
	return err
}

type committer struct {
	node *Node
	raft *raft.Raft
}

func (c committer) Commit(b journal.Batch) error {
	entry, err := b.AppendBinary(nil)
	if err != nil {
		return err
	}
	future := c.raft.Apply(entry, 0)
	if err := future.Error(); err != nil {
		return fmt.Errorf("%w: %w", ErrDeposed, err)
	}
	if !c.node.hasEnoughVoters(c.raft) {
		return fmt.Errorf("%w: too few nodes have a vote", ErrDeposed)
	}
	err, _ = future.Response().(error)
	return err
}

// Failed is closed if the node cannot go on. Close returns the cause.
func (n *Node) Failed() <-chan struct{} { return n.life.Done() }

// Close stops the node.
//
// A leader just stops, and the others elect one. Nothing here ever transfers
// leadership: a transfer that is interrupted can leave the library refusing
// every entry the next time that it leads (its issue 696).
func (n *Node) Close() error {
	n.end(nil)
	err := n.listener.Close()
	n.running.Wait()
	if cause := context.Cause(n.life); !errors.Is(cause, context.Canceled) {
		n.replica.settle()
		return errors.Join(cause, err, n.logs.Close())
	}
	return errors.Join(err, n.replica.close(), n.logs.Close())
}
