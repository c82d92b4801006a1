package sequencer

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/floorgate/floorgate/internal/journal"
	"github.com/floorgate/floorgate/internal/venue"
)

const defaultCheckpointEvery = 32 << 20

// A capture is a checkpoint, and the rows that must be stored before it.
type capture struct {
	journal.Checkpoint
	relies   journal.Position // on the records through here, if that is later
	day      uint32
	crowd    int // bytes of the crowd's commands since the checkpoint before
	finished journal.Rows
	outboxes []outboxCapture
}

type outboxCapture struct {
	session   *Session
	delivered Ordinal
	stale     Ordinal // see outbox.staleThrough
	waiting   []Message
	tidy      bool // it has rows that are now delivered
}

// isCheckpointDue bounds both the replay at the next start and the memory that
// finished orders and undelivered reports hold. The gap grows with the state,
// so that writing checkpoints stays a fixed share of the work. Each day also
// starts with one, which is where the journal is later cut.
func (l *Ledger) isCheckpointDue(o *Options) bool {
	return l.weight >= max(cmp.Or(o.CheckpointEvery, defaultCheckpointEvery), 4*l.stateSize) || l.checkpointDay != l.venue.DayNumber() ||
		l.crowdWeight >= max(o.crowdBytes()/4, 4*l.stateSize)
}

func (s *Sequencer) checkpointIfDue() {
	l := s.ledger
	if s.options.Stepped || s.checkpointing || !l.isCheckpointDue(&s.options) {
		return
	}
	s.checkpointing = true
	c := l.capture()
	if s.options.Digests {
		s.writeDigest(c.State)
	}
	s.background.Go(func() {
		s.leaveOutDelivered(c)
		if err := s.save(c); err != nil {
			s.journal.Fail(fmt.Errorf("checkpoint: %w", err))
			return
		}
		s.mu.Lock()
		defer s.mu.Unlock()
		s.ledger.release(c)
		if s.checkpointing = false; !s.closed {
			s.checkpointIfDue()
		}
	})
}

// leaveOutDelivered gives the messages in a capture a moment to go out. Those that do need no
// rows, since a replay from the checkpoint will meet the records that say so.
func (s *Sequencer) leaveOutDelivered(c *capture) {
	const moment = 25 * time.Millisecond
	if !slices.ContainsFunc(c.outboxes, func(box outboxCapture) bool { return len(box.waiting) > 0 }) {
		return
	}
	time.Sleep(moment)
	s.mu.Lock()
	defer s.mu.Unlock()
	for i := range c.outboxes {
		box := &c.outboxes[i]
		box.waiting = slices.DeleteFunc(box.waiting, func(m Message) bool { return m.Ordinal <= box.session.outbox.delivered })
	}
	c.relies = s.ledger.position
}

// Checkpoint takes a checkpoint of a stepped sequencer.
func (s *Sequencer) Checkpoint() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	c := s.ledger.capture()
	err := s.save(c)
	if err == nil {
		s.ledger.release(c)
	}
	return err
}

func (s *Sequencer) save(c *capture) error {
	if err := s.journal.Wait(max(c.Position, c.relies)); err != nil {
		return err
	}
	return s.ledger.save(c, &s.options)
}

func (l *Ledger) capture() *capture {
	c := &capture{Checkpoint: journal.Checkpoint{Position: l.position, State: l.State()}, finished: l.venue.Flush()}
	c.day, c.crowd = l.venue.DayNumber(), l.crowdWeight
	l.weight, l.crowdWeight, l.stateSize, l.checkpointDay = 0, 0, len(c.State), c.day
	for _, s := range l.sessions {
		box := &s.outbox
		c.outboxes = append(c.outboxes, outboxCapture{s, box.delivered, box.staleThrough, take(slices.Clone(box.inMemory())), box.tidied < min(box.delivered, box.stored)})
	}
	return c
}

// save stores a capture whose records are durable. It touches nothing but the store.
func (l *Ledger) save(c *capture, o *Options) error {
	err := l.store.SaveRows(c.finished)
	for _, box := range c.outboxes {
		if err == nil && len(box.waiting) > 0 {
			err = l.store.SaveRows(box.rows)
		}
	}
	if err == nil {
		err = l.store.SaveCheckpoint(c.Checkpoint)
	}
	for _, box := range c.outboxes {
		if err == nil && box.tidy {
			err = l.store.DeleteRows(outboxKey(box.session.id, 0), outboxKey(box.session.id, box.delivered+1))
		}
	}
	if err == nil {
		err = prune(l.store, c, o.KeepDays)
	}
	if err == nil && c.crowd > 0 {
		err = pruneCrowd(l.store, c, o.crowdBytes())
	}
	return err
}

func (box outboxCapture) rows(yield func(key, value []byte) bool) {
	for _, m := range box.waiting {
		if !yield(outboxKey(box.session.id, m.Ordinal), box.row(m)) {
			return
		}
	}
}

func (box outboxCapture) row(m Message) []byte {
	switch {
	case m.draft == nil:
		return m.Fields
	case m.Ordinal <= box.stale:
		return superseded
	}
	return m.draft.appendTo(nil, new(venue.Increment))
}

// release frees the memory of what a saved capture has put on disk.
func (l *Ledger) release(c *capture) {
	l.venue.Flushed()
	for _, box := range c.outboxes {
		if box.tidy {
			box.session.outbox.tidied = box.delivered
		}
		if n := len(box.waiting); n > 0 {
			box.session.outbox.storedThrough(box.waiting[n-1].Ordinal)
		}
	}
}
