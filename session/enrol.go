package session

import (
	"maps"
	"net"
	"slices"

	"github.com/floorgate/floorgate/internal/settings"
	"github.com/floorgate/floorgate/internal/venue"
)

// peer returns a session, or nil.
func (s *Server) peer(id venue.CompID) *peer { return (*s.peers.Load())[id] }

// Reconfigure serves the sessions that the sequencer has gained. The others
// stay connected, and meet their new settings at their next Logon.
func (s *Server) Reconfigure(v *settings.Venue) error {
	s.enrolling.Lock()
	defer s.enrolling.Unlock()
	s.settings = v
	for id, terms := range v.Sessions {
		if p := s.peer(id); p != nil {
			p.configured.Store(terms)
		}
	}
	return s.enrol()
}

// enrol gives a peer to each member that has none. The caller holds s.enrolling.
func (s *Server) enrol() error {
	if s.life.Err() != nil {
		return net.ErrClosed
	}
	var configured []*peer
	var groups [][]*peer
	members := s.sequencer.Reference().Members
	for i := range members {
		switch m := &members[i]; {
		case m.Unseen || s.peer(m.CompID) != nil:
		case m.IsGuest(): // two guests may have one SenderCompID, and an acceptor knows its peers by that
			groups = append(groups, []*peer{newPeer(s, s.settings, m)})
		case s.settings.Sessions[m.CompID] != nil:
			configured = append(configured, newPeer(s, s.settings, m))
		}
	}
	if len(configured) > 0 {
		groups = slices.Insert(groups, 0, configured)
	}
	for _, group := range groups {
		a, err := startAcceptor(group)
		if err != nil {
			return err
		}
		s.acceptors = append(s.acceptors, a)
		peers := maps.Clone(*s.peers.Load())
		for _, p := range group {
			if peers[p.id] = p; p.isLinked() {
				s.running.Go(p.dialer.run)
			}
		}
		s.peers.Store(&peers)
	}
	return nil
}
