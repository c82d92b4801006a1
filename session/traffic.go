package session

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

// Passage is a message that came in or went out.
type Passage struct {
	Time     time.Time
	Incoming bool
	frame    []byte
}

// Fields returns the message without its passwords. A very long one is cut short.
func (p Passage) Fields() wire.Fields {
	fields, _ := wire.Split(nil, p.frame)
	return slices.DeleteFunc(fields, wire.IsSecret)
}

// traffic keeps a session's latest messages for the operator, in buffers that it reuses.
type traffic struct {
	mu         sync.Mutex
	latest     [32]Passage
	count      int
	lastReject Passage
}

const longestKept = 2 << 10

func (p *Passage) keep(frame []byte, incoming bool, at time.Time) {
	*p = Passage{at, incoming, append(p.frame[:0], frame[:min(len(frame), longestKept)]...)}
}

// A direction is how a message passed, as the log says it.
type direction string

const (
	received direction = "received"
	sent     direction = "sent"
	resent   direction = "resent"
)

// note records messages for the operator and in the message log.
func (p *peer) note(what direction, now time.Time, frames ...[]byte) {
	if p.keep(what, now, frames...); p.messageLog != nil {
		for _, frame := range frames {
			p.messageLog.Add(frame, now)
		}
	}
}

// noteLogon puts a Logon in the message log, without its password.
func (p *peer) noteLogon(logon wire.Fields) {
	if p.messageLog != nil {
		body := slices.DeleteFunc(slices.Clone(logon[2:len(logon)-1]), func(f wire.Field) bool { return wire.IsSecret(f) || f.Tag == tag.RawDataLength })
		p.messageLog.Add(wire.AppendFrame(nil, string(logon[0].Value), body.AppendTo(nil)), time.Now())
	}
}

// keep records messages for the operator, and logs them at debug level.
func (p *peer) keep(what direction, now time.Time, frames ...[]byte) {
	t, incoming := &p.traffic, what == received
	t.mu.Lock()
	for i, frame := range frames {
		if len(frames)-i <= len(t.latest) {
			t.latest[t.count%len(t.latest)].keep(frame, incoming, now)
		}
		if t.count++; what == sent && isReject(frame) {
			t.lastReject.keep(frame, incoming, now)
		}
	}
	t.mu.Unlock()
	for _, frame := range frames {
		event := p.log.Debug()
		if !event.Enabled() {
			return
		}
		event.Str("fix", Passage{frame: frame}.Fields().Printable()).Msg(string(what))
	}
}

func isReject(frame []byte) bool {
	msgType := headerField(frame, "\x0135=")
	return isRefusal(msgType) || string(msgType) == "8" && endsInText(frame) && string(headerField(frame, "\x01150=")) == "8"
}

// endsInText tells most reports at a glance from those that give a reason.
func endsInText(frame []byte) bool {
	body := frame[:max(0, len(frame)-len("\x0110=000\x01"))]
	return bytes.HasPrefix(body[bytes.LastIndexByte(body, wire.SOH)+1:], []byte("58="))
}

// Traffic returns a configured session's latest messages, newest first, and
// the last reject that it was sent, whose Time is zero if there has been none.
func (s *Server) Traffic(id venue.CompID) (latest []Passage, lastReject Passage) {
	p := s.peer(id)
	if p == nil {
		return nil, Passage{}
	}
	t := &p.traffic
	t.mu.Lock()
	defer t.mu.Unlock()
	clone := func(p Passage) Passage { return Passage{p.Time, p.Incoming, slices.Clone(p.frame)} }
	for i := t.count - 1; i >= max(0, t.count-len(t.latest)); i-- {
		latest = append(latest, clone(t.latest[i%len(t.latest)]))
	}
	return latest, clone(t.lastReject)
}

// latestApplicationMessage returns the latest that went out whole on the present connection, or nil.
func (t *traffic) latestApplicationMessage() []byte {
	t.mu.Lock()
	defer t.mu.Unlock()
	for i := t.count - 1; i >= max(0, t.count-len(t.latest)); i-- {
		p := &t.latest[i%len(t.latest)]
		frame, err := wire.NewReader(bytes.NewReader(p.frame), longestKept).Next()
		switch msgType := string(headerField(frame, "\x0135=")); {
		case msgType == "A":
			return nil
		case err == nil && !p.Incoming && len(headerField(frame, "\x0143=")) == 0 && !slices.Contains([]string{"0", "1", "2", "3", "4", "5"}, msgType):
			return frame
		}
	}
	return nil
}

// ErrConnected is the error for resetting a session that is in use.
var ErrConnected = errors.New("is connected; its numbers can be reset only while it is not")

// Reset sets both of a configured session's sequence numbers to 1. Reports that wait for it are kept.
func (s *Server) Reset(id venue.CompID) error {
	p := s.peer(id)
	if p == nil {
		return fmt.Errorf("%s has no connection to reset", id)
	}
	select {
	case p.seat <- struct{}{}:
		defer p.leaveSeat()
	default:
		return fmt.Errorf("%s %w", id, ErrConnected)
	}
	p.state.Reset()
	p.log.Info().Msg("sequence numbers reset by the operator")
	return s.sequencer.Journal().Sync()
}
