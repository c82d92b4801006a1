package cluster

import (
	"errors"
	"net"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/hashicorp/raft"
	"github.com/rs/zerolog"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/journal"
	"github.com/floorgate/floorgate/internal/settings"
)

func TestThreeNodesGrowToFiveAndThenSurviveTheLossOfTwo(t *testing.T) {
	t.Parallel()
	nodes := newNodes(t, "abcde")
	five := nodes[0].settings.Cluster.Nodes
	for _, n := range nodes[:3] {
		n.settings.Cluster.Nodes = five[:3]
	}
	trade(t, startNodes(t, nodes[:3]), 10)
	for _, n := range nodes[:3] {
		n.stop(t)
		n.settings.Cluster.Nodes = five
		n.start(t)
		awaitWhole(t, nodes[:3])
	}
	trade(t, nodes, 20)
	nodes[3].start(t)
	nodes[4].start(t)
	awaitWhole(t, nodes)
	trade(t, nodes, 30)
	nodes[0].stop(t)
	nodes[1].stop(t)
	trade(t, nodes, 40)
	await(t, "an audit", func() bool { return audit(t, nodes, 40) })
}

func TestAFollowerWhoseStaleEntriesPassTheSnapshotCatchesUp(t *testing.T) {
	t.Parallel()
	nodes := startNodes(t, newNodes(t, "abc"))
	follower := nodes[slices.IndexFunc(nodes, func(n *testNode) bool { return n.status().Role == Follower })]
	others := slices.DeleteFunc(slices.Clone(nodes), func(n *testNode) bool { return n == follower })
	for _, n := range nodes {
		n.stop(t)
	}

	// As a leader that was cut off would, it holds entries of the old term that nobody else saw.
	logs, err := openLogStore(filepath.Join(follower.dir, Folder), func(err error) { t.Error(err) }, zerolog.Nop())
	check(t, err)
	var last raft.Log
	index, _ := logs.LastIndex()
	check(t, logs.GetLog(index, &last))
	var stale []*raft.Log
	uncommitted, err := (&journal.Batch{After: 1000, Last: 1001, Records: []byte("never committed")}).AppendBinary(nil)
	check(t, err)
	for i := range uint64(500) {
		stale = append(stale, &raft.Log{Index: index + 1 + i, Term: last.Term, Data: uncommitted})
	}
	check(t, errors.Join(logs.StoreLogs(stale), logs.Close()))

	var orders engine.OrderID
	commit := func(batches engine.OrderID) {
		orders += batches
		trade(t, nodes, orders)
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
