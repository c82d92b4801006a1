package session

// The store delivers.
//
// QuickFIX/Go v0.9.10 hands queued messages to its writer with a non-blocking
// send that it retries without parking, so under load it starves that writer.
// And once a message is with the writer, nothing can hold it back until it is
// durable. So messages do not leave that way. The library still numbers and
// builds each one, and then, under the session's send lock, asks the store to
// save it. The store journals it and adds it to the link's gate. For our own
// messages it returns errDelivered, which keeps the library from queueing them;
// the library's own go on to its socket, where they are discarded. Resent
// messages are not saved again, and reach the gate through Log.OnOutgoing.
//
// library_test.go fails if a new version of the library behaves otherwise.

import (
	"bytes"
	"errors"
	"sync"
	"sync/atomic"
	"time"

	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/internal/sequencer"
	"github.com/floorgate/floorgate/internal/wire"
)

var (
	errDelivered = errors.New("delivered by the store")
	errNotNow    = errors.New("the session cannot take a message now")
	errGone      = errors.New("the client has gone")
	errUnused    = errors.New("QuickFIX/Go does not use this method of the store")
)

// delivery is a peer's means of moving its outbox through the library.
type delivery struct {
	delivering atomic.Bool // from our Logon to our Logout
	resending  atomic.Bool // live messages wait behind a resend
	gapFillDue atomic.Bool // the resend ends with the next gap fill

	mu      sync.Mutex // held while delivering; taken before the library's send lock
	message *quickfix.Message
	batch   []sequencer.Message
	sending sequencer.Message
}

func (d *delivery) initDelivery() {
	d.message, d.batch = quickfix.NewMessage(), make([]sequencer.Message, 0, 256)
}

func (p *peer) resumeDelivery() {
	p.resending.Store(false)
	p.delivering.Store(true)
	p.state.Wake()
}

// stopDelivery returns once no message is being delivered.
func (p *peer) stopDelivery() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.delivering.Store(false)
}

func (p *peer) isDelivering(l *link) bool {
	return l != nil && p.delivering.Load() && !p.resending.Load() && !l.clientGone.Load()
}

// deliver numbers waiting messages until the gate is full.
func (p *peer) deliver(l *link) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for more := true; more && p.isDelivering(l) && l.gate.hasRoom(); more = len(p.batch) == cap(p.batch) {
		p.batch = p.state.Waiting(p.batch)
		for _, p.sending = range p.batch {
			if !errors.Is(quickfix.SendToTarget(p.wrap(p.sending.Fields), p.id), errDelivered) {
				return
			}
		}
	}
}

// flushOutbox delivers every message produced so far.
func (p *peer) flushOutbox(l *link) {
	latest, _ := p.state.Progress()
	for {
		produced, delivered := p.state.Progress()
		if delivered >= min(latest, produced) || !p.isDelivering(l) || !l.gate.waitForRoom() {
			return
		}
		p.deliver(l)
	}
}

// wrap gives the library fields that are already encoded, as the value of the
// first one. It counts and sums their bytes correctly, and neither sorts them
// nor allocates for each.
func (d *delivery) wrap(fields []byte) *quickfix.Message {
	msgType, rest, _ := bytes.Cut(fields[len("35="):len(fields)-1], []byte{wire.SOH})
	firstTag, value, _ := bytes.Cut(rest, []byte("="))
	first, _ := wire.Uint(firstTag)
	d.message.Header.SetBytes(tag.MsgType, msgType)
	if !d.message.Body.Has(wire.Tag(first)) {
		d.message.Body.Clear()
	}
	d.message.Body.SetBytes(wire.Tag(first), value)
	return d.message
}

// stores makes the library's MessageStore for each session.
type stores struct{ *Server }

func (s stores) Create(id quickfix.SessionID) (quickfix.MessageStore, error) {
	return store{s.peerOf(id)}, nil
}

type store struct{ *peer }

func isAdmin(frame []byte) bool {
	msgType := headerField(frame, "\x0135=")
	return len(msgType) == 1 && (msgType[0] >= '0' && msgType[0] <= '5' || msgType[0] == 'A')
}

func (s store) SaveMessageAndIncrNextSenderMsgSeqNum(seqNum int, frame []byte) error {
	l := s.link.Load()
	if isAdmin(frame) {
		if l != nil {
			s.note("sent", frame)
			l.gate.add(frame, s.state.Sent(seqNum, 0, nil))
			s.state.Wake()
		}
		return nil
	}
	if !s.isDelivering(l) {
		return errNotNow
	}
	resendable := frame
	if s.sending.IsMarketData() {
		resendable = nil
	}
	s.note("sent", frame)
	if l.gate.add(frame, s.state.Sent(seqNum, s.sending.Ordinal, resendable)) {
		s.state.Wake()
	}
	return errDelivered
}

// onOutgoing sees everything that the library writes, under the send lock.
func (p *peer) onOutgoing(frame []byte) {
	l := p.link.Load()
	if l == nil || !bytes.Contains(frame, []byte("\x0143=Y\x01")) {
		return
	}
	frame = wire.Reframe(frame) // the library miscounts a message that has a repeating group
	p.note("resent", frame)
	l.gate.add(frame, 0)
	if p.gapFillDue.CompareAndSwap(true, false) {
		p.resending.Store(false)
	}
	p.state.Wake()
}

// IterateMessages feeds a resend from the journal, as fast as the client reads.
// The library fills the gaps between the messages that it is given.
func (s store) IterateMessages(from, to int, resend func([]byte) error) error {
	l := s.link.Load()
	if from > to || l == nil {
		return nil
	}
	s.resending.Store(true)
	s.log.Info().Int("from", from).Int("to", to).Msg("resending")
	last := 0
	err := s.state.EachSent(from, to, func(seqNum int, frame []byte) error {
		if last = seqNum; !l.gate.waitForRoom() {
			return errGone
		}
		return resend(frame)
	})
	switch {
	case errors.Is(err, errGone):
		return nil // the library will see the connection end once it has read all that it was passed
	case err != nil:
		s.log.Error().Err(err).Msg("cannot resend from the journal")
		return err
	case last == to:
		s.resending.Store(false)
		s.state.Wake()
		return nil
	}
	// The library fills a gap at the end only up to a session-level message that it is shown.
	var heartbeat wire.Body
	heartbeat.String(tag.MsgType, "0")
	heartbeat.Int(tag.MsgSeqNum, int64(to))
	s.gapFillDue.Store(true)
	return resend(wire.AppendFrame(nil, s.id.BeginString, heartbeat))
}

func (s store) NextSenderMsgSeqNum() int { return s.state.NextOut() }
func (s store) NextTargetMsgSeqNum() int { return s.state.NextIn() }

// IncrNextTargetMsgSeqNum counts the message in hand, unless its command's
// record has done so. The library also calls it after rejecting a message that
// is out of sequence, which would skip one that has not been seen.
func (s store) IncrNextTargetMsgSeqNum() error {
	if s.handling == s.state.NextIn() {
		s.state.Expect(s.handling + 1)
	}
	return s.caughtUp()
}

func (s store) SetNextTargetMsgSeqNum(next int) error {
	s.state.Expect(next)
	return s.caughtUp()
}

func (s store) caughtUp() error {
	if s.isLinked() && s.loggedOn {
		s.dialer.announceIfCaughtUp()
	}
	return nil
}

func (s store) Reset() error {
	if s.state.NextIn() != 1 || s.state.NextOut() != 1 { // one Logon resets twice
		s.state.Reset()
	}
	return nil
}

// The rest serve session schedules and settings that we leave off.

func (store) CreationTime() time.Time                { return time.Time{} }
func (store) SetCreationTime(time.Time)              {}
func (store) Refresh() error                         { return nil }
func (store) Close() error                           { return nil }
func (store) IncrNextSenderMsgSeqNum() error         { return errUnused }
func (store) SetNextSenderMsgSeqNum(int) error       { return errUnused }
func (store) SaveMessage(int, []byte) error          { return errUnused }
func (store) GetMessages(int, int) ([][]byte, error) { return nil, errUnused }
