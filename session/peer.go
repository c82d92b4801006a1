package session

import (
	"bytes"
	"cmp"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/tag"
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
	compID, venueID venue.CompID // in its messages: its own, which only a guest's id can differ from, and the venue's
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

func newPeer(s *Server, v *settings.Venue, m *venue.Member) *peer {
	terms := cmp.Or(v.Sessions[m.CompID], new(settings.Session)) // a guest has none
	p := &peer{
		server: s, id: m.CompID, compID: cmp.Or(m.Guest.Sender, m.CompID), venueID: cmp.Or(m.Guest.Target, terms.KnownAs, v.CompID),
		isGuest: m.IsGuest(), version: m.Version, dictionary: dictionary.For(m.Version), state: s.sequencer.Session(m.CompID),
		log: s.log.With().Str("session", string(m.CompID)).Logger(), seat: make(chan struct{}, 1), decoder: fix.NewDecoder(m.Version),
	}
	p.noisyLog = p.log.Sample(&zerolog.BurstSampler{Burst: 10, Period: time.Second})
	if p.configured.Store(terms); m.Linked {
		p.dialer = &dialer{peer: p}
	}
	if s.hooks.NewLog != nil {
		p.messageLog = s.hooks.NewLog(p.version, p.venueID, p.compID)
	}
	return p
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
	p.current = l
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
	if p.current.answerLogoutIfCaughtUp(); p.isLinked() {
		p.dialer.announceIfCaughtUp()
	}
}

// onIncoming sees each frame before the library does. No lock is held, so this
// is where a client that asks for more than it reads is made to wait.
func (p *peer) onIncoming(frame []byte) {
	l := p.link.Load()
	if l == nil {
		return
	}
	defer l.seen.Add(1)
	if l.seen.Load()+1 >= l.passed.Load() { // it may be the last for a while, and may never reach fromApp
		p.state.Flush()
	}
	if p.current == nil || string(headerField(frame, "\x0135=")) == "A" { // the front has logged the Logon as it really was
		p.keep(received, time.Now(), frame)
	} else {
		p.note(received, time.Now(), frame)
	}
	p.handling, _ = wire.Uint(headerField(frame, "\x0134="))
	if l.aboveGap.overflows(p.handling, p.state.NextIn(), len(frame), p.server.limits.MaxAboveGap) {
		l.logOut(fmt.Sprintf("too many messages above the gap at MsgSeqNum %d; answer the ResendRequest first", p.state.NextIn()))
		l.closeInput()
	}
	l.gate.waitUntil(func() bool { return p.state.Backlog() < p.server.limits.MaxBacklog || !l.isDelivering() })
}

// headerField returns the value after a prefix of the form SOH, tag, "=".
func headerField(frame []byte, prefix string) []byte {
	for i := 0; i+len(prefix) <= len(frame); i++ { // fields are too short for bytes.Index to pay
		if frame[i] == wire.SOH && frame[i+2] == prefix[2] && string(frame[i:i+len(prefix)]) == prefix {
			value, _, _ := bytes.Cut(frame[i+len(prefix):], []byte{wire.SOH})
			return value
		}
	}
	return nil
}

func (p *peer) read(frame []byte) {
	p.fields, _ = wire.Split(p.fields[:0], frame) // the front has split it once already
	p.handling, _ = wire.Uint(p.fields.Get(tag.MsgSeqNum))
}

func (p *peer) fromApp(frame []byte) quickfix.MessageRejectError {
	p.read(frame)
	switch {
	case p.isLinked():
		p.dialer.hear()
		return nil
	case isRefusal(p.fields.Get(tag.MsgType)) && !p.fields.Is(tag.MsgType, "Q"):
		p.noteRejection()
		return nil
	}
	if l := p.current; l != nil && l.wasStale(p.handling) { // which the library overlooks while it awaits a resend
		return errSendingTime
	}
	if reject := checkHeader(p.fields); reject != nil {
		return reject
	}
	command, reject := p.decoder.Decode(p.fields)
	if reject != nil {
		return reject
	}
	if _, isOrder := command.(*venue.NewOrder); isOrder && p.current != nil {
		p.current.startTiming()
	}
	if p.hearRequest(); p.server.hooks.Prepare != nil {
		p.state.Flush()
		p.server.hooks.Prepare(p.id, command)
	}
	if p.state.Queue(p.handling, cmp.Or(p.refuseIfYesterdays(), command)); p.current == nil || p.current.isIdle() {
		p.state.Flush()
	}
	return nil
}

// fromAdmin checks a session-level message, which the library then acts on.
func (p *peer) fromAdmin(frame []byte) quickfix.MessageRejectError {
	p.read(frame)
	l, msgType := p.current, p.fields.String(tag.MsgType)
	switch {
	case l == nil: // the first Logon, which the front has checked
		return nil
	case l.wasStale(p.handling): // it was when it came, though by the library's later look it is not
		return errSendingTime
	case msgType == "A": // the numbers are about to be reset
		l.flushOutbox()
		l.stopDelivery()
		l.askedAt = 0
	case msgType == "3" && p.isLinked():
		p.dialer.hear()
	case msgType == "3":
		p.noteRejection()
	case msgType == "5":
		l.learnGuestNumber()
		return l.onLogoutRequest(p.handling)
	}
	return cmp.Or(p.dictionary.Check(msgType, p.fields), checkHeader(p.fields), checkSeqNums(p.fields))
}

// noteRejection tells the operator that the client has refused a message of ours.
func (p *peer) noteRejection() {
	m, advice := p.fields, "if its dictionary is a stock one, set venue_tags = false"
	if m.Is(tag.RefMsgType, "f") || m.Is(tag.RefMsgType, "h") {
		advice = "if it wants no status messages, set unsolicited_status = false"
	}
	p.noisyLog.Warn().Str("msg_type", m.String(tag.MsgType)).Str("ref_seq_num", m.String(tag.RefSeqNum)).Str("ref_tag", m.String(tag.RefTagID)).
		Str("reason", m.String(tag.Text)).Msg("the client rejected a message; " + advice)
}

// A gapCount bounds the messages that the library stashes above a sequence gap.
type gapCount struct {
	messages, bytes int
	highest         int
	overflowed      bool
}

// overflows counts a message, and returns true the first time that there are too many.
func (g *gapCount) overflows(seqNum, expected, size, limit int) bool {
	if expected > g.highest {
		g.messages, g.bytes = 0, 0
	}
	if seqNum <= expected || g.overflowed {
		return false
	}
	g.messages, g.bytes, g.highest = g.messages+1, g.bytes+size, max(g.highest, seqNum)
	const usualSize = 512
	g.overflowed = g.messages > limit || g.bytes > limit*usualSize
	return g.overflowed
}
