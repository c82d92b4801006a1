package session

// What the library has parsed and put in sequence comes here, on the session's own goroutine.

import (
	"bytes"
	"cmp"
	"fmt"
	"time"

	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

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
	isKeepingUp := func() bool { return p.state.Backlog() < p.server.limits.MaxBacklog || !l.isDelivering() }
	if !isKeepingUp() || !l.gate.hasRoom() {
		p.state.Flush()
		l.gate.waitUntil(isKeepingUp)
	}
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
		p.server.hooks.Prepare(p.trader, command)
	}
	if p.state.Queue(p.handling, cmp.Or(p.refuseIfYesterdays(), command)); p.current == nil || p.current.isIdle() {
		p.state.Flush()
	}
	return nil
}

// fromAdmin checks a session-level message, which the library then acts on.
func (p *peer) fromAdmin(frame []byte) quickfix.MessageRejectError {
	p.state.Flush()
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
