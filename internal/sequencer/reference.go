package sequencer

import (
	"cmp"

	"github.com/floorgate/floorgate/internal/venue"
)

// Reference returns the reference data in force. It takes no lock.
func (s *Sequencer) Reference() *venue.Reference { return s.reference.Load() }

func (s *Sequencer) withAdditions(configured *venue.Reference) *venue.Reference {
	return configured.Keeping(s.ledger.venue.Reference(), s.options.Keep)
}

// adopt journals reference data that differs from the venue's, unless it would strand something.
func (s *Sequencer) adopt(r *venue.Reference) error {
	l := s.ledger
	if !r.Equal(l.venue.Reference()) {
		if err := l.checkChange(r); err != nil {
			return err
		}
		s.request("", 0, r)
	}
	for _, session := range l.sessions {
		if session.sequencer == nil {
			session.sequencer = s
		}
	}
	s.reference.Store(l.venue.Reference())
	return nil
}

// Amend shows the venue to change, adopts the reference data that it returns, and then carries out its commands.
func (s *Sequencer) Amend(change func(*venue.Venue) (*venue.Reference, []Entry, error)) error {
	var refused error
	err := s.Decide(func(v *venue.Venue) []Entry {
		r, entries, err := change(v)
		if refused = err; err == nil {
			refused = s.adopt(r)
		}
		if refused != nil {
			return nil
		}
		return entries
	})
	return cmp.Or(refused, err)
}

// Configure adopts configured reference data, as a start would.
func (s *Sequencer) Configure(configured *venue.Reference) error {
	return s.Amend(func(*venue.Venue) (*venue.Reference, []Entry, error) { return s.withAdditions(configured), nil, nil })
}

// CheckConfiguration returns the error that Configure would return now.
func (s *Sequencer) CheckConfiguration(configured *venue.Reference) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.ledger.checkChange(s.withAdditions(configured))
}
