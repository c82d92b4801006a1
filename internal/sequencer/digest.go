package sequencer

// A cluster's leader journals a digest of its ledger now and then, and each
// follower checks its own against that as it applies the record.

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"time"

	"github.com/floorgate/floorgate/internal/codec"
	"github.com/floorgate/floorgate/internal/journal"
)

const (
	digestEvery = 2 * time.Second
	// A ledger with more open orders than this takes too long to code, and has a digest only at each checkpoint.
	smallLedger = 10_000
)

// lastDigest is when the sequencer last journaled one.
type lastDigest struct {
	at       time.Time
	position journal.Position
	size     int // of the state
}

func digestOf(state []byte) []byte { return new(sha256.Sum256(state))[:16] }

func (l *Ledger) verify(r *record) error {
	if l.verifies && codec.Format(r.number) == codec.Current && !bytes.Equal(r.digest, digestOf(l.State())) {
		return fmt.Errorf("%w: this node's books or sessions differ from those of the leader that wrote the record", codec.ErrDamaged)
	}
	return nil
}

// writeDigest is given the state as it is now.
func (s *Sequencer) writeDigest(state []byte) {
	s.write(record{kind: digested, number: int(codec.Current), digest: digestOf(state)})
	s.digest = lastDigest{time.Now(), s.ledger.position, len(state)}
}

// digestIfDue spaces digests by records too, so that checking them is a bounded share of a replay.
func (s *Sequencer) digestIfDue() {
	const bytesPerRecord = 4 << 10
	l, last := s.ledger, &s.digest
	if s.options.Digests && !s.closed && time.Since(last.at) >= digestEvery && int(l.position-last.position) > last.size/bytesPerRecord && l.venue.OpenCount() <= smallLedger {
		s.writeDigest(l.State())
	}
}
