package cluster

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"net"
	"os"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/clock"
	"github.com/floorgate/floorgate/internal/journal"
	"github.com/floorgate/floorgate/internal/sequencer"
	"github.com/floorgate/floorgate/internal/settings"
	"github.com/floorgate/floorgate/internal/venue"
)

func TestMain(m *testing.M) {
	if err := flag.Set("test.parallel", "8"); err != nil { // these tests mostly wait for elections
		panic(err)
	}
	m.Run()
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func await(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("there never was %s", what)
		}
	}
}

var reference = venue.Reference{
	Listings: []venue.Listing{{Ticker: "XYZ"}},
	Members:  []venue.Member{{CompID: "CUST1", Dialect: venue.Dialect{Version: venue.FIX42}}},
}

// A testNode runs a sequencer while it leads.
type testNode struct {
	*Node
	settings  settings.Venue
	dir       string
	sequencer atomic.Pointer[sequencer.Sequencer]
}

var portsTried atomic.Int32

// freeAddress is below the ports that outgoing connections use, so that it stays free while a node is down.
func freeAddress() string {
	for {
		address := fmt.Sprintf("127.0.0.1:%d", 5000+(os.Getpid()%13*500+int(portsTried.Add(1)))%7000)
		if listener, err := net.Listen("tcp", address); err == nil && listener.Close() == nil {
			return address
		}
	}
}

// newNodes prepares a cluster whose nodes are named by letters.
func newNodes(t *testing.T, names string) (nodes []*testNode) {
	c := settings.Cluster{ElectionTimeout: 300 * time.Millisecond}
	for _, name := range names {
		address := freeAddress()
		c.Nodes = append(c.Nodes, settings.Node{Name: string(name), Address: address, Listen: address})
	}
	for _, c.Self = range c.Nodes {
		n := &testNode{settings: settings.Venue{Cluster: new(c), Reference: reference}, dir: t.TempDir()}
		t.Cleanup(func() { _ = n.close() })
		nodes = append(nodes, n)
	}
	return nodes
}

func startNodes(t *testing.T, nodes []*testNode) []*testNode {
	for _, n := range nodes {
		n.start(t)
	}
	awaitWhole(t, nodes)
	return nodes
}

func awaitWhole(t *testing.T, nodes []*testNode) {
	t.Helper()
	await(t, "a whole cluster", func() bool {
		return slices.ContainsFunc(nodes, func(n *testNode) bool { return n.status().Role == Leader && len(n.status().Voters) >= len(nodes) }) &&
			!slices.ContainsFunc(nodes, func(n *testNode) bool { return n.status().Role != Leader && n.status().Role != Follower })
	})
}

func (n *testNode) start(t *testing.T) {
	t.Helper()
	check(t, n.tryToStart())
}

func (n *testNode) tryToStart() error {
	store, err := journal.Open(n.dir, journal.Options{Replica: true})
	if err != nil {
		return err
	}
	listener, err := net.Listen("tcp", n.settings.Cluster.Self.Listen)
	if err == nil {
		n.Node, err = Start(listener, Options{Settings: &n.settings, Data: n.dir, Store: store, Lead: n.lead, trailingLogs: 2})
	}
	if err != nil {
		return errors.Join(err, store.Close())
	}
	return nil
}

func (n *testNode) lead(ctx context.Context, l *sequencer.Ledger, c journal.Committer) error {
	s, err := sequencer.Start(l, sequencer.Options{Reference: &n.settings.Reference, Clock: new(clock.Wall), Committer: c, Digests: true})
	if err != nil {
		return err
	}
	defer s.Abandon()
	n.sequencer.Store(s)
	defer n.sequencer.Store(nil)
	select {
	case <-ctx.Done():
		return nil
	case <-s.Journal().Failed():
		return s.Journal().Err()
	}
}

func (n *testNode) close() (err error) {
	if n.Node != nil {
		err, n.Node = errors.Join(n.Close(), n.Store.Close()), nil
	}
	return err
}

func (n *testNode) stop(t *testing.T) {
	t.Helper()
	check(t, n.close())
}

func (n *testNode) hasFailed() bool { return n.Node == nil || n.life.Err() != nil }

// decide has whichever node leads carry out some commands, and reports whether they were committed.
func decide(nodes []*testNode, commands func(*venue.Venue) []sequencer.Entry) bool {
	return slices.ContainsFunc(nodes, func(n *testNode) bool {
		s := n.sequencer.Load()
		return s != nil && s.Decide(commands) == nil
	})
}

func sharesOf(id engine.OrderID) engine.Shares { return 1000 + engine.Shares(id) }

// trade has orders acknowledged, a batch each, until the last has this ID.
func trade(t *testing.T, nodes []*testNode, last engine.OrderID) {
	t.Helper()
	await(t, "a leader", func() bool {
		id := engine.OrderID(0)
		for id < last && decide(nodes, func(v *venue.Venue) []sequencer.Entry {
			if id = v.LastOrderID(); id >= last {
				return nil
			}
			terms := engine.Order{Side: engine.Buy, Qty: sharesOf(id + 1), Price: engine.Dollar, TimeInForce: engine.GTC}
			return []sequencer.Entry{{From: "CUST1", Command: &venue.NewOrder{Ticket: venue.Ticket{ClOrdID: venue.ClOrdID(fmt.Sprint("order", id+1)), Symbol: "XYZ", Terms: terms}}}}
		}) {
			if id == last {
				return true
			}
		}
		return false
	})
}

// audit fails the test unless a node that leads has just the orders that were acknowledged. It returns false if none leads.
func audit(t *testing.T, nodes []*testNode, last engine.OrderID) bool {
	t.Helper()
	return decide(nodes, func(v *venue.Venue) []sequencer.Entry {
		for id := engine.OrderID(1); id <= last; id++ {
			if o := v.Order(id); o == nil || o.Terms.Qty != sharesOf(id) || v.LastOrderID() != last {
				t.Errorf("a leader serves %d of %d orders, and order %d is %+v", v.LastOrderID(), last, id, o)
				break
			}
		}
		return nil
	})
}

// byRole returns the leader and then the others.
func byRole(t *testing.T, nodes []*testNode) []*testNode {
	leader := -1
	await(t, "a leader", func() bool {
		leader = slices.IndexFunc(nodes, func(n *testNode) bool { return n.sequencer.Load() != nil })
		return leader >= 0
	})
	return slices.Concat(nodes[leader:], nodes[:leader])
}
