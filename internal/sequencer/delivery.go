package sequencer

import (
	"slices"

	"github.com/floorgate/floorgate/internal/journal"
)

// Waiting fills dst, at most to its capacity, with the next undelivered messages. They
// stay in the outbox until Sent names them, and their fields are valid until the next call.
func (s *Session) Waiting(dst []Message) []Message {
	for {
		next := s.peek(dst[:0])
		if len(next) == 0 {
			return next
		}
		last := next[len(next)-1].Ordinal
		if s.written = s.written[:0]; cap(s.written) > 4*behindBy {
			s.written = nil
		}
		for i, m := range next {
			if start := len(s.written); m.draft != nil {
				s.written = m.draft.appendTo(s.written, &s.increment)
				next[i] = Message{Ordinal: m.Ordinal, Fields: s.written[start:]}
			}
		}
		if next = slices.DeleteFunc(next, Message.isSuperseded); len(next) > 0 {
			return next
		}
		s.Sent(Numbered{Ordinal: last})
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
	for i, m := range messages {
		// A record speaks for all before it too, so market data needs only one for a run of messages.
		if i+1 == len(messages) || m.Frame != nil || messages[i+1].SeqNum <= m.SeqNum || messages[i+1].Ordinal <= m.Ordinal {
			q.write(record{kind: sent, session: s.id, number: m.SeqNum, ordinal: m.Ordinal, frame: m.Frame})
		}
	}
	if s.drained.Store(s.outbox.waiting() == 0); q.closed {
		return journal.Latest // never durable, so they never go out
	}
	return q.ledger.position
}

// IsDrained reports whether nothing waited when Sent was last called. A message that came later has signalled Ready.
func (s *Session) IsDrained() bool { return s.drained.Load() }

// Progress returns the ordinals of the latest message produced and the latest delivered.
func (s *Session) Progress() (produced, delivered Ordinal) {
	q := s.takeTurn()
	defer q.mu.Unlock()
	if q.closed {
		return 0, 0 // nothing more can be delivered
	}
	return s.outbox.produced, s.outbox.delivered
}
