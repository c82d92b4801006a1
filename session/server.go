// Package session runs the venue's FIX connections.
//
//	client ─▶ front ─▶ QuickFIX/Go acceptor ─▶ incoming ─▶ sequencer
//	client ◀─ gate (waits for the journal) ◀─── sender ◀─── outbox
//
// The front, incoming, sender and gate are the files of those names. A report never meets the library.
//
// QuickFIX/Go, unmodified, keeps the session protocol, but it never faces a
// client: it listens on loopback for the front alone, and its own messages leave
// through its store. docs/architecture.md gives the reasons.
//
// A peer is a configured session, and a link is one connection of it. A link
// holds the peer's seat, so that there is one at a time. Its front reads, its
// sender numbers, and its gate holds what is numbered until that is durable.
//
// The package deals in the gateway's internal types and is of no use outside it.
package session

import (
	"context"
	"crypto/tls"
	"errors"
	"net"
	"sync"
	"sync/atomic"
	"time"

	"github.com/floorgate/floorgate/internal/handoff"
	"github.com/floorgate/floorgate/internal/metrics"

	"github.com/rs/zerolog"

	"github.com/floorgate/floorgate/internal/sequencer"
	"github.com/floorgate/floorgate/internal/settings"
	"github.com/floorgate/floorgate/internal/tap"
	"github.com/floorgate/floorgate/internal/venue"
)

// Server serves every session on one listener.
type Server struct {
	limits    settings.Limits
	sequencer *sequencer.Sequencer
	metrics   *metrics.Metrics
	log       zerolog.Logger
	noisyLog  zerolog.Logger // for what anyone on the network can cause
	listener  net.Listener
	tls       *tls.Config
	hooks     tap.Hooks

	peers     atomic.Pointer[map[venue.CompID]*peer] // replaced, never changed
	enrolling sync.Mutex
	settings  *settings.Venue
	acceptors []*acceptor
	newcomers []*peer // made, and not yet given their state

	life     context.Context // ends when Close begins
	stop     context.CancelFunc
	running  sync.WaitGroup
	lobby    lobby
	attempts attempts
	hashing  sync.Mutex
}

// Serve starts taking connections. The Server owns the listener.
func Serve(listener net.Listener, v *settings.Venue, seq *sequencer.Sequencer, m *metrics.Metrics, log zerolog.Logger) (*Server, error) {
	s, err := Prepare(v, m, log)
	if err != nil {
		return nil, errors.Join(err, listener.Close())
	}
	if err := s.Start(tap.Hooks{}, listener, v, seq); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

// Prepare returns a Server that takes no connection yet. The library starts a session only
// on a whole second, so a node that may have to lead at any moment prepares ahead.
func Prepare(v *settings.Venue, m *metrics.Metrics, log zerolog.Logger) (*Server, error) {
	s := &Server{limits: v.Limits.WithDefaults(), metrics: m, log: log, settings: v}
	s.peers.Store(&map[venue.CompID]*peer{})
	s.noisyLog = log.Sample(&zerolog.BurstSampler{Burst: 100, Period: time.Second})
	s.life, s.stop = context.WithCancel(context.Background())
	return s, s.makePeers(v.Reference.Members)
}

// Start has a prepared Server take connections, with the hooks of a rehearsal or a message log.
// The Server owns the listener.
func (s *Server) Start(hooks tap.Hooks, listener net.Listener, v *settings.Venue, seq *sequencer.Sequencer) error {
	if s.hooks, s.listener, s.sequencer = hooks, listener, seq; v.TLS != nil {
		s.tls = v.TLS.Server()
	}
	err := s.Reconfigure(v)
	if err == nil {
		s.running.Go(s.accept)
	}
	return err
}

func (s *Server) accept() {
	handoff.AcceptAll(s.listener, s.log, func(conn net.Conn) {
		s.lobby.enter(conn, s.limits.MaxWaiting)
		s.running.Go(func() { s.serve(conn) })
	})
}

// Close sends each session its waiting reports and a Logout, and ends every connection.
func (s *Server) Close() (err error) {
	if s.stop(); s.listener != nil {
		err = s.listener.Close()
	}
	s.lobby.close()

	var leaving sync.WaitGroup
	s.enrolling.Lock() // nobody is enrolled from now on
	acceptors := s.acceptors
	s.enrolling.Unlock()
	for _, p := range *s.peers.Load() {
		if l := p.link.Load(); l != nil {
			leaving.Go(func() { l.shutDown(s.limits.ShutdownGrace) })
		}
	}
	leaving.Wait()
	for _, a := range acceptors {
		leaving.Go(a.library.Stop)
	}
	leaving.Wait()
	s.running.Wait()
	return err
}
