package cluster

import (
	"context"
	"errors"
	"net"
	"os"
	"testing"
	"time"

	"github.com/hashicorp/raft"

	"github.com/floorgate/floorgate/internal/clock"
	"github.com/floorgate/floorgate/internal/journal"
	"github.com/floorgate/floorgate/internal/sequencer"
	"github.com/floorgate/floorgate/internal/settings"
	"github.com/floorgate/floorgate/internal/venue"
)

func returns(t *testing.T, what string, do func()) {
	t.Helper()
	done := make(chan struct{})
	go func() { do(); close(done) }()
	select {
	case <-done:
	case <-time.After(time.Minute):
		t.Fatalf("%s never returned", what)
	}
}

// A leader's ledger is not replaced when it closes, so to lead again would be to use none.
func TestANodeThatIsClosingDoesNotLeadAgain(t *testing.T) {
	t.Parallel()
	leader := byRole(t, startNodes(t, newNodes(t, "abc")))[0]
	closing := &Node{Options: leader.Options}
	closing.life, closing.end = context.WithCancelCause(t.Context())
	closing.end(nil)
	returns(t, "follow", func() { check(t, closing.follow(leader.raft.Load())) })
}

func TestASnapshotIsRefusedWhileTheLedgerIsLent(t *testing.T) {
	t.Parallel()
	nodes := byRole(t, startNodes(t, newNodes(t, "abc")))
	for i, want := range []error{errNotNow, nil} {
		_, encoder := raft.NewInmemTransport("")
		sink, err := nodes[i].snapshots.Create(raft.SnapshotVersionMax, 99, 1, raft.Configuration{}, 1, encoder)
		check(t, err)
		if _, err = sink.Write(make([]byte, 100)); !errors.Is(err, want) {
			t.Errorf("the %s took a peer's snapshot with %v, want %v", nodes[i].status().Role, err, want)
		}
		check(t, sink.Cancel())
	}
}

func TestACommitOnAMinorityOfTheDisksIsNotAcknowledged(t *testing.T) {
	t.Parallel()
	leader := byRole(t, startNodes(t, newNodes(t, "abc")))[0]
	// To a node that expects seven, three voters are too few.
	ofSeven := &Node{Options: Options{Settings: &settings.Venue{Cluster: &settings.Cluster{Nodes: make([]settings.Node, 7)}}}}
	err := committer{ofSeven, leader.raft.Load()}.Commit(journal.Batch{Last: 1})
	if !errors.Is(err, ErrDeposed) || err.Error() == ErrDeposed.Error() {
		t.Errorf("the commit gave %v", err)
	}
}

func TestDetachingPrunesNoHistory(t *testing.T) {
	t.Parallel()
	dir, now := t.TempDir(), clock.NewManual(time.Date(2009, time.July, 20, 14, 0, 0, 0, time.UTC))
	store, err := journal.Open(dir, journal.Options{})
	check(t, err)
	ledger, err := sequencer.Recover(store)
	check(t, err)
	s, err := sequencer.Start(ledger, sequencer.Options{Reference: &reference, Clock: now, KeepDays: 100, Stepped: true})
	check(t, err)
	for range 10 {
		check(t, s.Checkpoint())
		now.Advance(24 * time.Hour)
		s.Submit("", 0, &venue.Tick{})
	}
	check(t, s.Journal().Sync())
	s.Abandon()
	check(t, errors.Join(store.Close(), os.Mkdir(dir+"/"+Folder, 0o700)))

	_, err = Detach(dir)
	check(t, err)
	store, err = journal.Open(dir, journal.Options{})
	check(t, err)
	starts, err := store.Starts()
	if check(t, errors.Join(err, store.Close())); starts[0] != 0 {
		t.Errorf("the history now starts at record %d", starts[0])
	}
}

func TestAPeerThatFallsSilentInASnapshotIsDropped(t *testing.T) {
	t.Parallel()
	n := &Node{Options: Options{Settings: &settings.Venue{Cluster: &settings.Cluster{}}}, snapshots: &snapshotStore{}, life: t.Context()}
	n.snapshots.receiving.Add(1)
	near, _ := net.Pipe()
	returns(t, "the read", func() {
		if _, err := (watchful{near, n}).Read(make([]byte, 1)); !errors.Is(err, os.ErrDeadlineExceeded) {
			t.Errorf("the read gave %v", err)
		}
	})
}

func TestEntriesAreNotPipelined(t *testing.T) {
	n := &Node{Options: Options{Settings: &settings.Venue{Cluster: &settings.Cluster{}}}}
	transport := n.newTransport(t.Context(), raft.DefaultConfig()).(slowHeartbeats)
	if _, err := transport.AppendEntriesPipeline("b", "b"); !errors.Is(err, raft.ErrPipelineReplicationNotSupported) {
		t.Errorf("asking for a pipeline gave %v", err)
	}
	check(t, transport.Close())
}

type unanswered chan error

func (f unanswered) Error() error { return <-f }

func TestAChangeOfMembershipIsNotAwaitedAfterRaftHasShutDown(t *testing.T) {
	t.Parallel()
	leader := byRole(t, startNodes(t, newNodes(t, "abc")))[0]
	r, future := leader.raft.Load(), make(unanswered)
	defer close(future)
	leader.stop(t)
	returns(t, "the wait", func() {
		if succeeds(r, future) {
			t.Error("it succeeded")
		}
	})
}
