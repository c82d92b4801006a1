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
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

// A peer is one configured session, across all its connections.
type peer struct {
	server   *Server
	id       quickfix.SessionID
	settings *settings.Session
	state    *sequencer.Session
	log      zerolog.Logger
	noisyLog zerolog.Logger // for what a client can cause at will

	seat   chan struct{}
	link   atomic.Pointer[link]
	dialer *dialer // set if the venue makes the connection
	delivery
	traffic traffic

	// Used only on the library's goroutine for this session.
	dictionary *dictionary.Dictionary
	decoder    *fix.Decoder
	fields     wire.Fields
	handling   int // the MsgSeqNum of the message in hand
	loggedOn   bool
}

func newPeer(s *Server, m *venue.Member) *peer {
	p := &peer{
		server: s, settings: s.settings.Sessions[m.CompID], state: s.sequencer.Session(m.CompID),
		id: quickfix.SessionID{
			BeginString: string(m.Version), SenderCompID: string(cmp.Or(s.settings.Sessions[m.CompID].KnownAs, s.settings.CompID)), TargetCompID: string(m.CompID),
			Qualifier: nextQualifier(),
		},
		log:  s.log.With().Str("session", string(m.CompID)).Logger(),
		seat: make(chan struct{}, 1), dictionary: dictionary.For(m.Version), decoder: fix.NewDecoder(m.Version),
	}
	p.noisyLog = p.log.Sample(&zerolog.BurstSampler{Burst: 10, Period: time.Second})
	p.initDelivery()
	return p
}

func (p *peer) isLinked() bool { return p.settings.Connect != "" }

func (p *peer) onLogon() {
	l := p.link.Load()
	if l == nil {
		return
	}
	if !p.loggedOn {
		if p.loggedOn = true; p.isLinked() {
			p.dialer.logon = p.handling
		} else {
			p.state.Submit(0, &venue.Logon{})
		}
		p.log.Info().Stringer("peer", l.client.RemoteAddr()).Msg("logged on")
	}
	p.resumeDelivery()
	l.loggedOnOnce.Do(func() { close(l.loggedOn) })
}

func (p *peer) onLogout() {
	p.stopDelivery()
	if p.loggedOn {
		p.loggedOn = false
		p.state.LoggedOut()
		p.log.Info().Msg("logged out")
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
	p.note("received", frame)
	p.handling, _ = wire.Uint(headerField(frame, "\x0134="))
	if l.aboveGap.overflows(p.handling, p.state.NextIn(), len(frame), p.server.limits.MaxAboveGap) {
		p.logOut(fmt.Sprintf("too many messages above the gap at MsgSeqNum %d; answer the ResendRequest first", p.state.NextIn()))
		l.hangUp()
	}
	l.gate.waitUntil(func() bool { return p.state.Backlog() < p.server.limits.MaxBacklog || !p.isDelivering(l) })
}

// headerField returns the value after a prefix of the form SOH, tag, "=".
func headerField(frame []byte, prefix string) []byte {
	_, rest, _ := bytes.Cut(frame, []byte(prefix))
	value, _, _ := bytes.Cut(rest, []byte{wire.SOH})
	return value
}

func (p *peer) read(frame []byte) {
	p.fields, _ = wire.Split(p.fields[:0], frame) // the front has split it once already
	p.handling, _ = wire.Uint(p.fields.Get(tag.MsgSeqNum))
}

func (p *peer) fromApp(frame []byte) quickfix.MessageRejectError {
	if p.read(frame); p.isLinked() {
		p.dialer.hear()
		return nil
	}
	command, reject := p.decoder.Decode(p.fields)
	if reject != nil {
		p.flushOutbox(p.link.Load())
		return reject
	}
	if _, isOrder := command.(*venue.NewOrder); isOrder {
		p.link.Load().startTiming()
	}
	p.state.Submit(p.handling, command)
	return nil
}

// fromAdmin checks a session-level message. The library's answer to it must
// follow the reports that the venue has already produced.
func (p *peer) fromAdmin(frame []byte) quickfix.MessageRejectError {
	p.read(frame)
	msgType := p.fields.String(tag.MsgType)
	reject := p.dictionary.Check(msgType, p.fields)
	if reject == nil {
		reject = checkSeqNums(p.fields)
	}
	if reject != nil || msgType == "1" || msgType == "5" || msgType == "A" {
		p.flushOutbox(p.link.Load())
	}
	switch {
	case msgType == "3" && p.isLinked() && reject == nil:
		p.dialer.hear()
	case msgType == "A":
		p.stopDelivery() // the numbers may be about to be reset
	case msgType == "3":
		p.noisyLog.Warn().Str("ref_seq_num", p.fields.String(tag.RefSeqNum)).Str("ref_tag", p.fields.String(tag.RefTagID)).
			Str("reason", p.fields.String(tag.Text)).Msg("the client rejected a message; if its dictionary is a stock one, set venue_tags = false")
	}
	return reject
}

// checkSeqNums range-checks the numbers that the library would loop over or store.
func checkSeqNums(m wire.Fields) quickfix.MessageRejectError {
	begin, beginOK := wire.Uint(m.Get(tag.BeginSeqNo))
	end, endOK := wire.Uint(m.Get(tag.EndSeqNo))
	next, nextOK := wire.Uint(m.Get(tag.NewSeqNo))
	switch resend := m.Is(tag.MsgType, "2"); {
	case resend && (!beginOK || begin < 1 || begin > maxSeqNum):
		return quickfix.ValueIsIncorrect(tag.BeginSeqNo)
	case resend && (!endOK || end != 0 && end < begin):
		return quickfix.ValueIsIncorrect(tag.EndSeqNo)
	case m.Is(tag.MsgType, "4") && (!nextOK || next > maxSeqNum):
		return quickfix.ValueIsIncorrect(tag.NewSeqNo)
	}
	return nil
}

// toAdmin finishes a message of the library's, under the session's send lock.
func (p *peer) toAdmin(m *quickfix.Message) {
	if p.isLinked() && m.IsMsgTypeOf("A") {
		p.dialer.holdLogon(m)
	}
	l := p.link.Load()
	if l == nil {
		return
	}
	for _, f := range l.route {
		if !m.Header.Has(f.Tag) {
			m.Header.SetBytes(f.Tag, f.Value)
		}
	}
	text, _ := m.Body.GetString(tag.Text)
	switch msgType, _ := m.MsgType(); {
	case msgType == "A" && l.noHeartbeats:
		m.Body.SetInt(tag.HeartBtInt, 0)
	case msgType == "3":
		p.server.metrics.SessionRejects.Inc()
		refTag, _ := m.Body.GetString(tag.RefTagID)
		p.noisyLog.Warn().Str("ref_tag", refTag).Str("reason", text).Msg("malformed message rejected")
	case msgType == "5":
		p.delivering.Store(false) // nothing may be numbered after a Logout
		if text != "" {
			p.log.Warn().Str("reason", text).Msg("Logout sent")
		} else if p.server.life.Err() != nil {
			m.Body.SetString(tag.Text, "the venue is shutting down")
		}
	}
}

// logOut sends a Logout of our own.
func (p *peer) logOut(reason string) {
	m := quickfix.NewMessage()
	m.Header.SetString(tag.MsgType, "5")
	m.Body.SetString(tag.Text, reason)
	_ = quickfix.SendToTarget(m, p.id) // it fails only if the session is gone already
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
