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

// enrolled returns the peer of a member that the sequencer may only just have gained.
func (s *Server) enrolled(id venue.CompID) (*peer, error) {
	s.enrolling.Lock()
	defer s.enrolling.Unlock()
	err := s.enrol()
	return s.peer(id), err
}

// enrol serves each of the sequencer's members that is not served. The caller holds s.enrolling.
func (s *Server) enrol() error {
	if s.life.Err() != nil {
		return net.ErrClosed
	}
	reference := s.sequencer.Reference()
	// One that was prepared ahead may be from a reload that has since been undone.
	s.newcomers = slices.DeleteFunc(s.newcomers, func(p *peer) bool { return !p.standsFor(reference.Member(p.id)) })
	err := s.makePeers(reference.Members)
	if len(s.newcomers) == 0 {
		return err
	}
	peers := maps.Clone(*s.peers.Load())
	for _, p := range s.newcomers {
		peers[p.id] = p
		p.open()
	}
	s.peers.Store(&peers)
	s.newcomers = nil
	return err
}

// makePeers adds a newcomer for each member that has no peer, with its session running in the library.
func (s *Server) makePeers(members []venue.Member) error {
	isNew := map[venue.CompID]bool{}
	for _, p := range s.newcomers {
		isNew[p.id] = true
	}
	var configured []*peer
	var groups [][]*peer
	for i := range members {
		switch m := &members[i]; {
		case m.Unseen || s.peer(m.CompID) != nil || isNew[m.CompID]:
		case m.IsGuest() || m.Principal != "": // these may share a SenderCompID, and an acceptor knows its peers by that
			groups = append(groups, []*peer{newPeer(s, m)})
		case s.settings.Sessions[m.CompID] != nil:
			configured = append(configured, newPeer(s, m))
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
		s.acceptors, s.newcomers = append(s.acceptors, a), append(s.newcomers, group...)
	}
	return nil
}
