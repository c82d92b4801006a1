package session

import (
	"cmp"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"

	"github.com/floorgate/floorgate/fix"
	"github.com/floorgate/floorgate/internal/dictionary"
	"github.com/floorgate/floorgate/internal/sequencer"
	"github.com/floorgate/floorgate/internal/settings"
	"github.com/floorgate/floorgate/internal/tap"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

// A peer is one session, across all its connections.
type peer struct {
	server          *Server
	acceptor        *acceptor
	id              venue.CompID // in the venue
	trader          venue.CompID // whose orders it sends: its own id, unless it is a deputy
	compID, venueID venue.CompID // in its messages: its own, which a guest's or a deputy's id can differ from, and the venue's
	isGuest         bool
	version         venue.Version
	dictionary      *dictionary.Dictionary
	configured      atomic.Pointer[settings.Session]
	state           *sequencer.Session
	log             zerolog.Logger
	noisyLog        zerolog.Logger // for what a client can cause at will

	seat       chan struct{}
	link       atomic.Pointer[link]
	dialer     *dialer // set if the venue makes the connection
	traffic    traffic
	messageLog tap.Log                  // may be nil
	line       atomic.Pointer[tap.Line] // nil until a drill needs it

	// Used only on the library's goroutine for this session.
	decoder  *fix.Decoder
	fields   wire.Fields
	handling int   // the MsgSeqNum of the message in hand
	current  *link // the one that is logged on

	heard, heardInJournal time.Time // see hearRequest
}

func newPeer(s *Server, m *venue.Member) *peer {
	p := &peer{
		server: s, id: m.CompID, isGuest: m.IsGuest(), version: m.Version, dictionary: dictionary.For(m.Version),
		log: s.log.With().Str("session", string(m.CompID)).Logger(), seat: make(chan struct{}, 1), decoder: fix.NewDecoder(m.Version),
	}
	named := m
	if p.trader = cmp.Or(m.Principal, m.CompID); m.Principal != "" {
		named = s.sequencer.Reference().Member(m.Principal)
	}
	p.compID, p.venueID = cmp.Or(named.Guest.Sender, named.CompID), cmp.Or(named.Guest.Target, p.latestSettings().KnownAs, s.settings.CompID)
	if p.noisyLog = p.log.Sample(&zerolog.BurstSampler{Burst: 10, Period: time.Second}); m.Linked {
		p.dialer = &dialer{peer: p}
	}
	return p
}

// standsFor reports whether newPeer would now make the same of a configured member, which may be nil.
func (p *peer) standsFor(m *venue.Member) bool {
	if m == nil || p.server.settings.Sessions[p.id] == nil {
		return false
	}
	now := newPeer(p.server, m)
	return now.version == p.version && now.venueID == p.venueID && now.isLinked() == p.isLinked()
}

// latestSettings are empty for a guest. The caller holds the server's enrolling lock.
func (p *peer) latestSettings() *settings.Session {
	return cmp.Or(p.server.settings.Sessions[p.id], new(settings.Session))
}

// open joins the peer to the sequencer.
func (p *peer) open() {
	s := p.server
	p.state = s.sequencer.Session(p.id)
	if p.configured.Store(p.latestSettings()); s.hooks.NewLog != nil {
		p.messageLog = s.hooks.NewLog(p.version, p.venueID, p.compID)
	}
	if p.isLinked() {
		s.running.Go(p.dialer.run)
	}
}

func (p *peer) settings() *settings.Session { return p.configured.Load() }

func (p *peer) isLinked() bool { return p.dialer != nil }

func (p *peer) onLogon() {
	l := p.link.Load()
	if l == nil {
		return
	}
	if p.current != nil { // it has reset its numbers in mid-session
		l.resumeDelivery()
		return
	}
	if p.current = l; l.hello.seqNum > p.state.NextIn() {
		l.logonAbove = l.hello.seqNum
	}
	if p.isLinked() {
		p.dialer.onLogon()
	} else {
		p.state.Submit(0, &venue.Logon{})
	}
	p.log.Info().Stringer("peer", l.client.RemoteAddr()).Msg("logged on")
	// What the client has missed comes with a gap fill over our Logon, which it has seen out of sequence.
	if from, logon := l.hello.nextExpected, p.state.NextOut()-1; from > 0 && from < logon && l.resend(from, logon) != nil {
		l.drop()
	}
	l.resumeDelivery()
	close(l.loggedOn)
}

func (p *peer) onLogout() {
	l := p.current
	if l == nil {
		return
	}
	if reason := l.farewell.Load(); reason != nil {
		l.logOut(*reason)
	}
	l.stopDelivery()
	if p.current = nil; l.guestExpects > 0 {
		p.state.Renumber(l.guestExpects)
	}
	p.journalHeard()
	p.state.LoggedOut()
	p.log.Info().Msg("logged out")
}

// onProgress is called as the number expected moves on.
func (p *peer) onProgress() {
	if p.current == nil {
		return
	}
	p.current.askForOvertakers()
	if p.current.answerLogoutIfCaughtUp(); p.isLinked() {
		p.dialer.announceIfCaughtUp()
	}
}
