package sequencer

import (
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
	written   []byte // see Waiting
	increment venue.Increment
	intake    intake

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
func (s *Session) NextIn() int {
	if next := s.intake.nextIn.Load(); next != 0 {
		return int(next)
	}
	return int(s.nextIn.Load())
}

// NextOut returns the MsgSeqNum of the next message to the peer.
func (s *Session) NextOut() int { return int(s.nextOut.Load()) }

// Backlog returns the bytes of undelivered messages that are in memory.
func (s *Session) Backlog() int { return int(s.outbox.backlog.Load()) }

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
	q := s.takeTurn()
	defer q.mu.Unlock()
	r.session = s.id
	q.write(r)
}

// Submit carries out a command from this session. See [Sequencer.Submit].
func (s *Session) Submit(seqNum int, command venue.Command) {
	s.Flush()
	s.sequencer.Submit(s.id, seqNum, command)
}

// LoggedOut tells the venue that the connection has ended. Delivery must have stopped.
func (s *Session) LoggedOut() {
	q := s.takeTurn()
	q.request(s.id, 0, s.logout())
	q.mu.Unlock()
}

func (s *Session) logout() *venue.Logout { return &venue.Logout{Delivered: uint64(s.outbox.delivered)} }

// Expect sets the MsgSeqNum expected from the peer.
func (s *Session) Expect(seqNum int) { s.write(record{kind: expecting, number: seqNum}) }

// Reset sets both sequence numbers to 1. The outbox is untouched.
func (s *Session) Reset() { s.write(record{kind: reset}) }

// Renumber sets the MsgSeqNum of the next message to the peer. Nothing may be being numbered.
// If that is to go back, what has been sent can no longer be resent.
func (s *Session) Renumber(next int) {
	q := s.takeTurn()
	defer q.mu.Unlock()
	if in := s.NextIn(); next < s.NextOut() {
		q.write(record{kind: reset, session: s.id})
		q.write(record{kind: expecting, session: s.id, number: in})
	}
	q.write(record{kind: sent, session: s.id, number: next - 1})
}

// EachSent calls visit with each resendable frame numbered from to to, read
// from the journal a batch at a time.
func (s *Session) EachSent(from, to int, visit func(seqNum int, frame []byte) error) error {
	q := s.takeTurn()
	stream, position := s.stream, q.ledger.position
	q.mu.Unlock()
	if err := q.journal.Wait(position); err != nil {
		return err
	}
	var r record
	return q.ledger.store.ReadStream(stream, uint64(from), uint64(to), func(stored journal.Record) error {
		if err := r.read(stored.Data); err != nil {
			return err
		}
		return visit(r.number, r.frame)
	})
}
