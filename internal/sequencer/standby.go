package sequencer

import (
	"github.com/floorgate/floorgate/internal/journal"
)

// Standby keeps a ledger warm with batches that another node's sequencer wrote.
// It checks their digests, and takes checkpoints of its own. One goroutine at a time may use it.
type Standby struct {
	options Options
	ledger  *Ledger
	saving  *capture
	saved   chan error
}

// StandBy recovers a ledger. Of the options it uses CheckpointEvery, KeepDays and CrowdBytes.
func StandBy(store *journal.Store, o Options) (*Standby, error) {
	l, err := recoverLedger(store, true)
	return &Standby{options: o, ledger: l, saved: make(chan error, 1)}, err
}

// Position returns the position of the last record applied.
func (s *Standby) Position() journal.Position { return s.ledger.position }

// Apply applies the next batch, which must be in the store already.
func (s *Standby) Apply(b journal.Batch) error {
	l := s.ledger
	if err := b.Each(l.Replay); err != nil {
		return err
	}
	if len(s.saved) > 0 {
		if _, err := s.Yield(); err != nil {
			return err
		}
	}
	if s.saving == nil && l.isCheckpointDue(&s.options) {
		c := l.capture()
		s.saving = c
		go func() { s.saved <- l.save(c, &s.options) }()
	}
	return nil
}

// Yield waits for any checkpoint to be saved, and returns the ledger for [Start].
func (s *Standby) Yield() (*Ledger, error) {
	if s.saving != nil {
		c := s.saving
		s.saving = nil
		if err := <-s.saved; err != nil {
			return nil, err
		}
		s.ledger.release(c)
	}
	return s.ledger, nil
}

// Close takes a last checkpoint, as [Sequencer.Close] does.
func (s *Standby) Close() error {
	l, err := s.Yield()
	if err != nil || l.position == 0 {
		return err
	}
	return l.save(l.capture(), &s.options)
}
