package cluster

import (
	"cmp"
	"context"
	"crypto/sha256"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"time"

	"github.com/hashicorp/raft"

	"github.com/floorgate/floorgate/internal/calendar"
	"github.com/floorgate/floorgate/internal/codec"
	"github.com/floorgate/floorgate/internal/handoff"
	"github.com/floorgate/floorgate/internal/settings"
	"github.com/floorgate/floorgate/internal/venue"
)

// A connection between nodes starts with a hello, which is answered with a
// Status. It then goes to Raft's own transport, if that was asked for and the fingerprints agree.
type hello struct {
	Fingerprint string `json:"fingerprint"`
	Raft        bool   `json:"raft"`

	// A step of a reload, which the Status answers with any Problem.
	Reload reloadStep `json:"reload,omitempty"`
	Next   string     `json:"next,omitempty"` // the fingerprint that it leads to
}

// Fingerprint stands for all that nodes must agree on.
func Fingerprint(v *settings.Venue) string {
	schedule := v.Schedule
	zone := cmp.Or(schedule.Zone, calendar.NewYork()).String()
	sum := sha256.Sum256(fmt.Append(v.Reference.Bytes(), v.CompID, " ", codec.Current, venue.RulesVersion, " ", zone, " ",
		schedule.HasHours, schedule.PreOpen, " ", schedule.Open, " ", schedule.Close, schedule.Weekdays, schedule.Holidays))
	return fmt.Sprintf("%x", sum[:8])
}

const helloTimeout = 2 * time.Second

var errMismatch = errors.New("its symbols, sessions, schedule, comp_id, data format or rules version differ from this node's")

// say writes JSON with nothing after it, so that the reader takes none of Raft's bytes.
func say[T hello | Status](conn net.Conn, message T) error {
	text, err := json.Marshal(message)
	if err == nil {
		_, err = conn.Write(text)
	}
	return err
}

func hear[T hello | Status](conn net.Conn) (message T, err error) {
	err = json.NewDecoder(io.LimitReader(conn, 8<<10)).Decode(&message)
	return message, err
}

func (n *Node) accept() {
	handoff.AcceptAll(n.listener, n.Log, func(conn net.Conn) {
		if t := n.Settings.Cluster.TLS; t != nil {
			conn = tls.Server(conn, t.Server())
		}
		go func() {
			_ = conn.SetDeadline(time.Now().Add(helloTimeout))
			h, err := hear[hello](conn)
			if err != nil || say(conn, n.answer(conn, h)) != nil || !h.Raft || !n.agreesWith(h.Fingerprint) {
				_ = conn.Close()
				return
			}
			_ = conn.SetDeadline(time.Time{})
			n.port.Pass(watchful{conn, n})
		}()
	})
}

// watchful is a connection from a peer. Raft reads a snapshot in its main loop,
// with no deadline, so a sender that stalled would stop this node from voting.
type watchful struct {
	net.Conn
	node *Node
}

// Read fails if the peer falls silent while a snapshot is coming in. Otherwise a connection may be idle for ever.
func (w watchful) Read(b []byte) (int, error) {
	for silent := 0; ; {
		_ = w.SetReadDeadline(time.Now().Add(w.node.patience()))
		n, err := w.Conn.Read(b)
		if n > 0 || !errors.Is(err, os.ErrDeadlineExceeded) || w.node.life.Err() != nil {
			return n, err
		}
		if w.node.snapshots.receiving.Load() == 0 {
			silent = 0
		} else if silent++; silent > 1 {
			return 0, err
		}
	}
}

// patience is how long a peer has to answer.
func (n *Node) patience() time.Duration {
	return max(2*time.Second, 4*n.Settings.Cluster.ElectionTimeout)
}

// greet connects to a node. The caller must close the connection unless there is an error.
func greet(ctx context.Context, c *settings.Cluster, to settings.Node, h hello) (net.Conn, Status, error) {
	socket, err := (&net.Dialer{Timeout: helloTimeout}).DialContext(ctx, "tcp", to.Address)
	if err != nil {
		return nil, Status{}, err
	}
	defer context.AfterFunc(ctx, func() { _ = socket.Close() })()
	conn := socket
	if c.TLS != nil {
		conn = tls.Client(conn, c.TLS.Client(to.Address))
	}
	var status Status
	if err = errors.Join(conn.SetDeadline(time.Now().Add(h.patience())), say(conn, h)); err == nil {
		status, err = hear[Status](conn)
	}
	switch {
	case err != nil:
	case status.Name != to.Name:
		err = fmt.Errorf("the node at %s is %q", to.Address, status.Name)
	case status.Fingerprint != h.Fingerprint:
		err = errMismatch
	default:
		return conn, status, conn.SetDeadline(time.Time{})
	}
	_ = conn.Close()
	return nil, status, err
}

// streams are the connections under Raft's transport. To Raft a node's address
// is its name, so an address can change without a change of membership.
type streams struct {
	net.Listener
	node     *Node
	dialling context.Context
}

type nodeName string

func (nodeName) Network() string  { return "floorgate" }
func (n nodeName) String() string { return string(n) }

// Dial waits for a node that is down. If each call failed at once, Raft would
// back off, and a node that came back would be left idle for up to ten seconds.
func (s streams) Dial(name raft.ServerAddress, _ time.Duration) (net.Conn, error) {
	if string(name) == s.node.self.Name {
		return s.node.dialSelf(), nil
	}
	c := s.node.Settings.Cluster
	peer, ok := c.Node(string(name))
	if !ok {
		return nil, fmt.Errorf("node %s is not in the configuration", name)
	}
	patience, giveUp := context.WithTimeout(s.dialling, time.Minute)
	defer giveUp()
	for {
		conn, _, err := greet(patience, c, peer, hello{Fingerprint: s.node.fingerprint(), Raft: true})
		if err == nil {
			return conn, nil
		}
		select {
		case <-patience.Done():
			return nil, err
		case <-time.After(surveyEvery):
		}
	}
}

// slowHeartbeats turns off the library's fast path for heartbeats. That path
// changes the term from the transport's goroutine, so a leader can write entries
// under its successor's term, and replicas diverge (its issue 695). Without it,
// heartbeats go through Raft's main loop like every other message.
type slowHeartbeats struct{ *raft.NetworkTransport }

func (slowHeartbeats) SetHeartbeatHandler(func(raft.RPC)) {}

func (n *Node) newTransport(dialling context.Context, c *raft.Config) raft.Transport {
	n.transport.Store(raft.NewNetworkTransportWithConfig(&raft.NetworkTransportConfig{
		Stream: streams{n.port.Listen(nodeName(n.self.Name)), n, dialling}, Logger: c.Logger,
		// The journal has one batch in flight, and the library's pipeline can block for good after a timeout.
		MaxRPCsInFlight: 1,
		MaxPool:         3, Timeout: n.patience(), MsgpackUseNewTimeFormat: true,
	}))
	return slowHeartbeats{n.transport.Load()}
}
