package sequencer

import (
	"sync"
	"sync/atomic"
	"time"

	"github.com/floorgate/floorgate/internal/venue"
)

// An intake holds requests of one session that arrived together, so that they share a turn
// of the lock. Otherwise the books would move from one processor's cache to another's with each order.
type intake struct {
	mu       sync.Mutex // taken before the sequencer's
	requests []venue.Request
	nextIn   atomic.Int64 // after the last of them; zero if there are none
}

const (
	intakeSize = 64
	// longestTurn is when a session lets others go ahead of the rest of its intake.
	longestTurn = time.Millisecond
)

// Queue takes a command that the given MsgSeqNum brought, and counts that as received. The command is carried
// out by the next Flush at the latest, and before anything else that is done to the session.
func (s *Session) Queue(seqNum int, command venue.Command) {
	in := &s.intake
	in.mu.Lock()
	in.requests = append(in.requests, venue.Request{SeqNum: seqNum, Command: command})
	in.nextIn.Store(int64(seqNum) + 1)
	isFull := len(in.requests) >= intakeSize
	if in.mu.Unlock(); isFull || !isAboutOneOrder(command) {
		s.Flush()
	}
}

// isAboutOneOrder is false of requests that can each be answered at length, any number of times.
// Those must show in the session's backlog before it takes the next.
func isAboutOneOrder(command venue.Command) bool {
	switch command.(type) {
	case *venue.NewOrder, *venue.Cancel, *venue.Replace:
		return true
	}
	return false
}

// Flush carries out the commands that are queued.
func (s *Session) Flush() {
	in, q := &s.intake, s.sequencer
	if in.nextIn.Load() == 0 {
		return
	}
	in.mu.Lock()
	for rest := in.requests; len(rest) > 0; {
		q.journal.Throttle()
		q.mu.Lock()
		for began := time.Now(); len(rest) > 0 && time.Since(began) < longestTurn; rest = rest[1:] {
			q.request(s.id, rest[0].SeqNum, rest[0].Command)
		}
		q.mu.Unlock() // not deferred: after a panic, nobody may see the half-applied command
	}
	clear(in.requests)
	in.requests = in.requests[:0]
	in.nextIn.Store(0)
	in.mu.Unlock()
}

// takeTurn takes the sequencer's lock, after the commands that are queued.
func (s *Session) takeTurn() *Sequencer {
	s.Flush()
	s.sequencer.mu.Lock()
	return s.sequencer
}
