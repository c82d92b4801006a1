package cluster

// Raft waits for up to three election timeouts before it replaces a leader, since one that
// is silent may only be slow. One whose port refuses connections has gone, and its heir stands at once.
// That only starts an election, which is as safe as any other.

import (
	"cmp"
	"net"
	"slices"

	"github.com/hashicorp/raft"
)

// isHeir reports whether this node should stand now. A majority must have stopped hearing from the
// leader, so that one node behind a firewall cannot unseat it, and the one with the longest log stands.
func (n *Node) isHeir(self Status, peers []Status) bool {
	if !slices.ContainsFunc(peers, func(p Status) bool { return p.refuses && p.Name == self.Leader }) {
		return false
	}
	bereft := slices.DeleteFunc(append([]Status{self}, peers...), func(s Status) bool {
		return s.Role != Follower || s.Term != self.Term || s.Silence < n.Settings.Cluster.ElectionTimeout/4
	})
	byClaim := func(a, b Status) int { return cmp.Or(cmp.Compare(a.Logged, b.Logged), cmp.Compare(b.Name, a.Name)) }
	return len(bereft) >= n.majority() && slices.MaxFunc(bereft, byClaim).Name == self.Name
}

// stand has Raft start an election, by the message that a leader would send to its successor.
func (n *Node) stand() {
	request := raft.TimeoutNowRequest{RPCHeader: raft.RPCHeader{ProtocolVersion: raft.ProtocolVersionMax}}
	// If it fails, the timeout still comes.
	_ = n.transport.Load().TimeoutNow(raft.ServerID(n.self.Name), raft.ServerAddress(n.self.Name), &request, new(raft.TimeoutNowResponse))
}

// dialSelf returns a connection to this node's own Raft.
func (n *Node) dialSelf() net.Conn {
	near, far := net.Pipe()
	go n.port.Pass(watchful{far, n})
	return near
}
