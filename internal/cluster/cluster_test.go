package cluster

import (
	"context"
	"errors"
	"net"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/hashicorp/raft"

	"github.com/floorgate/floorgate/internal/clock"
	"github.com/floorgate/floorgate/internal/journal"
	"github.com/floorgate/floorgate/internal/sequencer"
	"github.com/floorgate/floorgate/internal/settings"
	"github.com/floorgate/floorgate/internal/venue"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func await(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("there never was %s", what)
		}
	}
}

// A testNode commits a batch for each value sent to work, while it leads.
type testNode struct {
	*Node
	settings settings.Venue
	dir      string
	work     chan struct{}
}

func (n *testNode) start(t *testing.T) {
	store, err := journal.Open(n.dir, journal.Options{Replica: true})
	check(t, err)
	listener, err := net.Listen("tcp", n.settings.Cluster.Self.Listen)
	check(t, err)
	n.Node, err = Start(listener, Options{Settings: &n.settings, Data: n.dir, Store: store, Lead: n.lead, trailingLogs: 2})
	check(t, err)
	t.Cleanup(func() { n.stop(t) })
}

func (n *testNode) lead(ctx context.Context, l *sequencer.Ledger, c journal.Committer) error {
	s, err := sequencer.Start(l, sequencer.Options{Reference: &n.settings.Reference, Clock: new(clock.Wall), Committer: c})
	if err != nil {
		return err
	}
	defer s.Abandon()
	for err == nil {
		select {
		case <-ctx.Done():
			return nil
		case <-n.work:
			s.Submit("", 0, &venue.Tick{})
			err = s.Journal().Sync()
		}
	}
	return err
}

func (n *testNode) stop(t *testing.T) {
	if n.Node != nil {
		check(t, errors.Join(n.Close(), n.Store.Close()))
		n.Node = nil
	}
}

func startNodes(t *testing.T) (nodes []*testNode) {
	c, work := settings.Cluster{ElectionTimeout: 500 * time.Millisecond}, make(chan struct{})
	for _, name := range []string{"a", "b", "c"} {
		probe, err := net.Listen("tcp", "127.0.0.1:0")
		check(t, errors.Join(err, probe.Close()))
		c.Nodes = append(c.Nodes, settings.Node{Name: name, Address: probe.Addr().String(), Listen: probe.Addr().String()})
	}
	for _, c.Self = range c.Nodes {
		n := &testNode{settings: settings.Venue{Cluster: new(c)}, dir: t.TempDir(), work: work}
		n.start(t)
		nodes = append(nodes, n)
	}
	await(t, "a whole cluster", func() bool {
		return !slices.ContainsFunc(nodes, func(n *testNode) bool { return n.status().Role != Leader && n.status().Role != Follower })
	})
	return nodes
}

func TestAFollowerWhoseStaleEntriesPassTheSnapshotCatchesUp(t *testing.T) {
	nodes := startNodes(t)
	follower := nodes[slices.IndexFunc(nodes, func(n *testNode) bool { return n.status().Role == Follower })]
	others := slices.DeleteFunc(slices.Clone(nodes), func(n *testNode) bool { return n == follower })
	for _, n := range nodes {
		n.stop(t)
	}

	// As a leader that was cut off would, it holds entries of the old term that nobody else saw.
	logs, err := openLogStore(filepath.Join(follower.dir, Folder))
	check(t, err)
	var last raft.Log
	index, _ := logs.LastIndex()
	check(t, logs.GetLog(index, &last))
	var stale []*raft.Log
	for i := range uint64(500) {
		stale = append(stale, &raft.Log{Index: index + 1 + i, Term: last.Term, Data: []byte("never committed")})
	}
	check(t, errors.Join(logs.StoreLogs(stale), logs.Close()))

	commit := func(batches int) {
		for range batches {
			select {
			case follower.work <- struct{}{}:
			case <-time.After(time.Minute):
				t.Fatal("no node leads")
			}
		}
	}
	for _, n := range others {
		n.start(t)
	}
	commit(20)
	for _, n := range others {
		await(t, "a snapshot", func() bool { return n.status().Applied > index+15 && n.raft.Load().Snapshot().Error() == nil })
	}
	// The leader still holds a request that it made before it shortened its log, and that would mend the follower's.
	for _, n := range others {
		n.stop(t)
		n.start(t)
	}
	commit(5)
	follower.start(t)
	await(t, "a snapshot installed", func() bool { return follower.status().Applied > index+15 })
	commit(5)
	await(t, "a follower that has caught up by the log", func() bool {
		return follower.status().Applied > index+30 && follower.status().Applied == others[0].status().Applied && follower.replica.at() == others[0].replica.at()
	})
}

func TestHeartbeatsGoThroughRaftsMainLoop(t *testing.T) {
	n := &Node{Options: Options{Settings: &settings.Venue{Cluster: &settings.Cluster{}}}}
	receiver := n.newTransport(t.Context(), raft.DefaultConfig()).(slowHeartbeats)
	defer func() { check(t, receiver.Close()) }()
	receiver.SetHeartbeatHandler(func(raft.RPC) { t.Error("the fast path was taken") })
	near, far := net.Pipe()
	go n.port.Pass(far)
	sender := raft.NewNetworkTransport(oneConn{new(Node).port.Listen(nodeName("b")), near}, 1, time.Minute, nil)
	defer func() { check(t, sender.Close()) }()
	sent := make(chan error, 1)
	go func() {
		heartbeat := &raft.AppendEntriesRequest{RPCHeader: raft.RPCHeader{Addr: []byte("b")}, Term: 7}
		sent <- sender.AppendEntries("a", "a", heartbeat, &raft.AppendEntriesResponse{})
	}()
	select {
	case rpc := <-receiver.Consumer():
		rpc.Respond(&raft.AppendEntriesResponse{}, nil)
		check(t, <-sent)
	case <-time.After(10 * time.Second):
		t.Error("the heartbeat never reached the main loop")
	}
}

type oneConn struct {
	net.Listener
	conn net.Conn
}

func (o oneConn) Dial(raft.ServerAddress, time.Duration) (net.Conn, error) { return o.conn, nil }
