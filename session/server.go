// Package session runs the venue's FIX connections.
//
//	client ─▶ front ─▶ QuickFIX/Go acceptor ─▶ peer ─▶ sequencer
//	client ◀─ link (waits for the journal) ◀─ store ◀─ QuickFIX/Go ◀─ outbox
//
// QuickFIX/Go, unmodified, keeps the session protocol, but it never faces a
// client: it listens on loopback for the front alone, and what it writes there
// is thrown away. docs/architecture.md gives the reasons.
//
// The package deals in the gateway's internal types and is of no use outside it.
package session

import (
	"context"
	"crypto/tls"
	"errors"
	"net"
	"sync"
	"time"

	"github.com/floorgate/floorgate/internal/handoff"
	"github.com/floorgate/floorgate/internal/metrics"

	"github.com/quickfixgo/quickfix"
	"github.com/rs/zerolog"

	"github.com/floorgate/floorgate/internal/sequencer"
	"github.com/floorgate/floorgate/internal/settings"
	"github.com/floorgate/floorgate/internal/venue"
)

// Server serves every configured session on one listener.
type Server struct {
	settings  *settings.Venue
	limits    settings.Limits
	sequencer *sequencer.Sequencer
	metrics   *metrics.Metrics
	log       zerolog.Logger
	noisyLog  zerolog.Logger // for what anyone on the network can cause
	listener  net.Listener
	tls       *tls.Config
	peers     map[venue.CompID]*peer

	acceptor     *quickfix.Acceptor
	innerAddress string

	life     context.Context // ends when Close begins
	stop     context.CancelFunc
	running  sync.WaitGroup
	lobby    lobby
	attempts attempts
	hashing  sync.Mutex
}

// Serve starts taking connections. The Server owns the listener.
func Serve(listener net.Listener, v *settings.Venue, seq *sequencer.Sequencer, m *metrics.Metrics, log zerolog.Logger) (*Server, error) {
	s := &Server{
		settings: v, limits: v.Limits.WithDefaults(), sequencer: seq, metrics: m, log: log, listener: listener,
		peers: map[venue.CompID]*peer{},
	}
	s.noisyLog = log.Sample(&zerolog.BurstSampler{Burst: 100, Period: time.Second})
	if v.TLS != nil {
		s.tls = v.TLS.Server()
	}
	s.life, s.stop = context.WithCancel(context.Background())
	for i := range v.Reference.Members {
		m := &v.Reference.Members[i]
		s.peers[m.CompID] = newPeer(s, m)
	}
	if err := s.startAcceptor(); err != nil {
		return nil, errors.Join(err, listener.Close())
	}
	s.running.Go(s.accept)
	for i := range v.Reference.Members {
		if m := &v.Reference.Members[i]; m.Linked {
			if err := s.peers[m.CompID].startDialer(m); err != nil {
				return nil, errors.Join(err, s.Close())
			}
		}
	}
	return s, nil
}

func (s *Server) accept() {
	handoff.AcceptAll(s.listener, s.log, func(conn net.Conn) {
		s.lobby.enter(conn, s.limits.MaxWaiting)
		s.running.Go(func() { s.serve(conn) })
	})
}

// Close sends each session its waiting reports and a Logout, and ends every connection.
func (s *Server) Close() error {
	s.stop()
	err := s.listener.Close()
	s.lobby.close()

	deadline := time.Now().Add(s.limits.ShutdownGrace)
	var settling sync.WaitGroup
	for _, p := range s.peers {
		if l := p.link.Load(); l != nil {
			settling.Go(func() { l.settle(deadline) })
		}
	}
	settling.Wait()
	for _, p := range s.peers {
		if p.dialer != nil {
			settling.Go(p.dialer.stop)
		}
	}
	s.acceptor.Stop()
	settling.Wait()
	s.running.Wait()
	return err
}
