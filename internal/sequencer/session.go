package sequencer

import (
	"slices"
	"sync/atomic"

	"github.com/floorgate/floorgate/internal/codec"
	"github.com/floorgate/floorgate/internal/journal"
	"github.com/floorgate/floorgate/internal/venue"
)

// Session is the durable state of one FIX session.
type Session struct {
	id        venue.CompID
	sequencer *Sequencer
	ready     chan struct{}
	drained   atomic.Bool

	// Written under the sequencer's lock; the numbers may be read without it.
	nextIn, nextOut atomic.Int64
	version         venue.Version
	stream          journal.Stream // holds what was sent since the last reset
	outbox          outbox
	visit           Visit
}

func newSession(id venue.CompID) *Session { return &Session{id: id, ready: make(chan struct{}, 1)} }

func (s *Session) code(c *codec.Codec) {
	in, out := s.nextIn.Load(), s.nextOut.Load()
	codec.Ints(c, &in, &out)
	s.nextIn.Store(in)
	s.nextOut.Store(out)
	codec.String(c, &s.version)
	codec.Int(c, &s.stream)
	if s.outbox.code(c); c.Has(codec.SecondDay) {
		s.visit.code(c)
	}
}

// NextIn returns the MsgSeqNum expected from the peer.
func (s *Session) NextIn() int { return int(s.nextIn.Load()) }

// NextOut returns the MsgSeqNum of the next message to the peer.
func (s *Session) NextOut() int { return int(s.nextOut.Load()) }

// Backlog returns the bytes of undelivered messages that are in memory.
func (s *Session) Backlog() int { return int(s.outbox.backlog.Load()) }

// IsDrained reports whether nothing waited when Sent was last called. A message that came later has signalled Ready.
func (s *Session) IsDrained() bool { return s.drained.Load() }

// Ready receives after a message joins the outbox, and after Wake.
func (s *Session) Ready() <-chan struct{} { return s.ready }

// Wake signals Ready.
func (s *Session) Wake() {
	select {
	case s.ready <- struct{}{}:
	default:
	}
}

func (s *Session) write(r record) {
	s.sequencer.mu.Lock()
	defer s.sequencer.mu.Unlock()
	r.session = s.id
	s.sequencer.write(r)
}

// Submit carries out a command from this session. See [Sequencer.Submit].
func (s *Session) Submit(seqNum int, command venue.Command) {
	s.sequencer.Submit(s.id, seqNum, command)
}

// LoggedOut tells the venue that the connection has ended. Delivery must have stopped.
func (s *Session) LoggedOut() {
	s.sequencer.mu.Lock()
	s.sequencer.request(s.id, 0, s.logout())
	s.sequencer.mu.Unlock()
}

func (s *Session) logout() *venue.Logout { return &venue.Logout{Delivered: uint64(s.outbox.delivered)} }

// Expect sets the MsgSeqNum expected from the peer.
func (s *Session) Expect(seqNum int) { s.write(record{kind: expecting, number: seqNum}) }

// Reset sets both sequence numbers to 1. The outbox is untouched.
func (s *Session) Reset() { s.write(record{kind: reset}) }

// Renumber sets the MsgSeqNum of the next message to the peer. Nothing may be being numbered.
// If that is to go back, what has been sent can no longer be resent.
func (s *Session) Renumber(next int) {
	q := s.sequencer
	q.mu.Lock()
	defer q.mu.Unlock()
	if in := s.NextIn(); next < s.NextOut() {
		q.write(record{kind: reset, session: s.id})
		q.write(record{kind: expecting, session: s.id, number: in})
	}
	q.write(record{kind: sent, session: s.id, number: next - 1})
}

// Numbered is a message that has been given a MsgSeqNum.
type Numbered struct {
	SeqNum  int
	Ordinal Ordinal // in the outbox; zero for a session-level message
	Frame   []byte  // kept for resending unless it is nil
}

// Sent records that messages are numbered. They may go out once the journal is durable through the position returned.
func (s *Session) Sent(messages ...Numbered) journal.Position {
	q := s.sequencer
	q.mu.Lock()
	defer q.mu.Unlock()
	for _, m := range messages {
		q.write(record{kind: sent, session: s.id, number: m.SeqNum, ordinal: m.Ordinal, frame: m.Frame})
	}
	if s.drained.Store(s.outbox.waiting() == 0); q.closed {
		return journal.Latest // never durable, so they never go out
	}
	return q.ledger.position
}

// Progress returns the ordinals of the latest message produced and the latest delivered.
func (s *Session) Progress() (produced, delivered Ordinal) {
	s.sequencer.mu.Lock()
	defer s.sequencer.mu.Unlock()
	if s.sequencer.closed {
		return 0, 0 // nothing more can be delivered
	}
	return s.outbox.produced, s.outbox.delivered
}

// Waiting fills dst, at most to its capacity, with the next undelivered messages. They
// stay in the outbox until Sent names them.
func (s *Session) Waiting(dst []Message) []Message {
	for {
		next := s.peek(dst[:0])
		if len(next) == 0 {
			return next
		}
		last := next[len(next)-1].Ordinal
		for i, m := range next {
			next[i] = Message{Ordinal: m.Ordinal, Fields: m.written()}
		}
		if next = slices.DeleteFunc(next, Message.isSuperseded); len(next) > 0 {
			return next
		}
		s.write(record{kind: sent, ordinal: last})
	}
}

func (s *Session) peek(dst []Message) []Message {
	q := s.sequencer
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.closed {
		return dst
	}
	next, err := s.outbox.peek(dst, q.ledger.store, s.id)
	if err != nil {
		q.fail(err)
		return dst
	}
	for i, m := range next {
		if m.Ordinal <= s.outbox.staleThrough && m.perishes() {
			next[i] = Message{Ordinal: m.Ordinal, Fields: superseded}
		}
	}
	return next
}

// EachSent calls visit with each resendable frame numbered from to to, read
// from the journal a batch at a time.
func (s *Session) EachSent(from, to int, visit func(seqNum int, frame []byte) error) error {
	q := s.sequencer
	q.mu.Lock()
	stream, position := s.stream, q.ledger.position
	q.mu.Unlock()
	if err := q.journal.Wait(position); err != nil {
		return err
	}
	return q.ledger.store.ReadStream(stream, uint64(from), uint64(to), func(stored journal.Record) error {
		r, err := readRecord(stored.Data)
		if err != nil {
			return err
		}
		return visit(r.number, r.frame)
	})
}
