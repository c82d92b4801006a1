package sequencer

import (
	"errors"
	"slices"

	"github.com/floorgate/floorgate/internal/journal"
	"github.com/floorgate/floorgate/internal/venue"
)

// A Witness watches the journal being played again. It must not keep or change what it is shown.
type Witness interface {
	// Before is called with the venue as a request found it. Then its timers fire.
	Before(*venue.Venue, *venue.Request)
	// Command is called once they have, and then the command is applied.
	Command(journal.Position, *venue.Venue, *venue.Request)
	// Told is called with each message.
	Told(to *venue.Member, m venue.Message)
	// After ends the request. An error ends the play.
	After(*venue.Venue) error
}

// ErrEnough is the error with which a Witness ends a play that has not failed.
var ErrEnough = errors.New("seen enough")

// History is a journal up to some position. It may be read while the venue runs.
type History struct {
	Store   *journal.Store
	Through journal.Position
}

// History returns all that has happened so far, once it is durable.
func (s *Sequencer) History() (History, error) {
	through := s.journal.Last()
	return History{s.ledger.store, through}, s.journal.Wait(through)
}

// A Chapter is the records from one checkpoint to the next. Each is played
// from its own checkpoint, so memory does not grow with the history.
type Chapter struct {
	store          *journal.Store
	archive        *venue.Archive // shared, so only the chapter that was opened last may be used
	after, through journal.Position
}

// Chapters returns those that have not been pruned, oldest first.
func (h History) Chapters() (chapters []Chapter, err error) {
	starts, err := h.Store.Starts()
	starts = slices.DeleteFunc(starts, func(p journal.Position) bool { return p >= h.Through })
	archive := venue.NewArchive(h.Store)
	for i, ends := 0, append(starts, h.Through)[1:]; i < len(starts); i++ {
		chapters = append(chapters, Chapter{h.Store, archive, starts[i], ends[i]})
	}
	return chapters, err
}

// IsFirst reports whether the journal began with the chapter.
func (c Chapter) IsFirst() bool { return c.after == 0 }

// Opening returns the venue as the chapter finds it.
func (c Chapter) Opening() (*venue.Venue, error) {
	l, err := c.open()
	if err != nil {
		return nil, err
	}
	return l.venue, nil
}

func (c Chapter) open() (*Ledger, error) {
	l, err := restore(c.store, c.archive, c.after)
	if err == nil && l.position != c.after {
		return nil, errors.New("the oldest history was pruned while it was being read; ask again")
	}
	return l, err
}

// Play shows some chapters to a witness.
func Play(chapters []Chapter, w Witness) error {
	for _, c := range chapters {
		l, err := c.open()
		if err != nil {
			return err
		}
		l.witness = w
		_, err = c.store.Replay(l.position, func(p journal.Position, r journal.Record) error {
			if p > c.through {
				return errChapterOver
			}
			return l.Replay(p, r)
		})
		if errors.Is(err, ErrEnough) {
			return nil
		} else if err != nil && !errors.Is(err, errChapterOver) {
			return err
		}
	}
	return nil
}

var errChapterOver = errors.New("the chapter is over")

// reenact is venue.Apply with a witness.
func (l *Ledger) reenact(r *venue.Request) error {
	shown := *r
	shown.From = l.venue.Sender(r)
	l.witness.Before(l.venue, &shown)
	l.venue.PassTime(r.Time)
	l.witness.Command(l.position+1, l.venue, &shown)
	if err := l.venue.Apply(r); err != nil {
		return err
	}
	return l.witness.After(l.venue)
}
