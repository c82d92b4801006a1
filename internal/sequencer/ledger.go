package sequencer

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/rs/zerolog"

	"github.com/floorgate/floorgate/internal/codec"
	"github.com/floorgate/floorgate/internal/journal"
	"github.com/floorgate/floorgate/internal/venue"
)

// Ledger is everything that a journal's records add up to: the venue, and each
// session's sequence numbers and outbox. Live trading and recovery both change
// it through apply alone, so they cannot disagree.
type Ledger struct {
	store    *journal.Store
	position journal.Position
	venue    *venue.Venue
	sessions map[venue.CompID]*Session
	streams  journal.Stream // the last one given out

	weight        int // bytes recorded and queued since the last checkpoint
	crowdWeight   int // of those, the crowd's commands
	stateSize     int // of the last checkpoint
	checkpointDay uint32
	record        record         // reused, so that writing or replaying one does not allocate
	paper         []byte         // what is left of the sheet that messages are written on
	log           zerolog.Logger // silent until the ledger is live

	witness  Witness                            // set while history is played again, when messages go to it alone
	listener func(*venue.Member, venue.Message) // hears the messages of the console's command
	crowd    Crowd
	counts   Counts
	verifies bool // it checks itself against the digests in the journal
}

func newLedger(store *journal.Store, archive *venue.Archive) *Ledger {
	l := &Ledger{store: store, sessions: map[venue.CompID]*Session{}}
	l.venue = venue.New(output{l}, archive)
	return l
}

// Venue returns the venue of a ledger that is not live.
func (l *Ledger) Venue() *venue.Venue { return l.venue }

// Recover rebuilds the ledger from the latest checkpoint and the records after it.
func Recover(store *journal.Store) (*Ledger, error) { return recoverLedger(store, false) }

func recoverLedger(store *journal.Store, verify bool) (*Ledger, error) {
	l, err := restore(store, venue.NewArchive(store), journal.Latest)
	if err != nil {
		return nil, err
	}
	l.verifies = verify
	_, err = store.Replay(l.position, l.Replay)
	return l, err
}

// restore reads the latest checkpoint at or before a position.
func restore(store *journal.Store, archive *venue.Archive, at journal.Position) (*Ledger, error) {
	l := newLedger(store, archive)
	checkpoint, err := store.CheckpointAt(at)
	if err != nil || checkpoint.Position == 0 {
		return l, err
	}
	c := codec.Reader(checkpoint.State)
	if l.code(&c); c.Finish() != nil {
		return nil, fmt.Errorf("checkpoint at record %d: %w", checkpoint.Position, c.Err())
	}
	l.position, l.stateSize, l.checkpointDay = checkpoint.Position, len(checkpoint.State), l.venue.DayNumber()
	return l, nil
}

// Replay applies a record that is already in the journal.
func (l *Ledger) Replay(p journal.Position, stored journal.Record) error {
	r := &l.record
	err := r.read(stored.Data)
	if err == nil {
		err = l.apply(r)
	}
	if err != nil {
		return fmt.Errorf("journal record %d: %w", p, err)
	}
	l.position = p
	l.weigh(r, len(stored.Data))
	return nil
}

func (l *Ledger) weigh(r *record, size int) {
	if l.weight += size; r.kind == requested && r.request.SeqNum == 0 && l.venue.IsUnseen(r.request.From) {
		l.crowdWeight += size
	}
}

func (l *Ledger) apply(r *record) error {
	switch r.kind {
	case started:
		if venue.Rules(r.number) >= venue.OrderIDRules {
			l.assumeVisits()
		}
		return l.venue.UseRules(venue.Rules(r.number))
	case requested:
		return l.applyRequest(r)
	case digested:
		return l.verify(r)
	}
	s := l.sessions[r.session]
	if s == nil || r.ordinal > s.outbox.produced {
		return errors.New("it does not follow from the records before it")
	}
	switch r.kind {
	case expecting:
		s.nextIn.Store(int64(r.number))
	case sent:
		if s.outbox.deliverThrough(r.ordinal); r.number != 0 {
			s.nextOut.Store(int64(r.number) + 1)
		}
	case visited:
		s.visit = r.visit
	default:
		l.restart(s)
	}
	return nil
}

func (l *Ledger) applyRequest(r *record) error {
	if reference, ok := r.request.Command.(*venue.Reference); ok {
		l.enrol(reference.Members)
	}
	var err error
	if l.witness == nil {
		err = l.venue.Apply(&r.request)
	} else {
		err = l.reenact(&r.request)
	}
	if err != nil {
		return err
	}
	if s := l.sessions[r.request.From]; r.request.SeqNum != 0 && s != nil {
		s.nextIn.Store(int64(r.request.SeqNum) + 1)
	} else if _, ok := r.request.Command.(*venue.Logout); ok {
		s.outbox.staleThrough = s.outbox.produced
	}
	return nil
}

// enrol makes sure that each member has a session. One that leaves the
// configuration keeps its numbers and its outbox, in case it comes back.
func (l *Ledger) enrol(members []venue.Member) {
	for _, m := range members {
		s := l.sessions[m.CompID]
		if s == nil {
			s = newSession(m.CompID)
			l.sessions[m.CompID] = s
		}
		if s.version != m.Version { // to FIX, another BeginString is another session
			if s.version = m.Version; m.Principal != "" { // nobody can drain a deputy first, and what waits for it is in the old version
				s.outbox.deliverThrough(s.outbox.produced)
			}
			l.restart(s)
		}
	}
}

func (l *Ledger) restart(s *Session) {
	l.streams++
	s.stream = l.streams
	s.nextIn.Store(1)
	s.nextOut.Store(1)
}

func (l *Ledger) code(c *codec.Codec) {
	codec.LateLabel(c)
	rules := l.venue.Rules()
	codec.Int(c, &rules)
	codec.Int(c, &l.streams)
	ids := slices.Sorted(maps.Keys(l.sessions))
	codec.Slice(c, &ids, func(c *codec.Codec, id *venue.CompID) {
		if codec.String(c, id); c.Reading() {
			l.sessions[*id] = newSession(*id)
		}
		l.sessions[*id].code(c)
	})
	if l.venue.Code(c); c.Reading() && c.Err() == nil {
		c.Fail(l.venue.UseRules(rules))
	}
}

// State returns the ledger as a checkpoint holds it. Equal ledgers give equal bytes.
func (l *Ledger) State() []byte {
	c := codec.Writer(make([]byte, 0, l.stateSize))
	l.code(&c)
	return c.Bytes()
}

// checkChange returns an error if adopting the reference data would strand an order or a report.
func (l *Ledger) checkChange(r *venue.Reference) error {
	for _, m := range r.Members {
		if s := l.sessions[m.CompID]; s != nil && s.version != m.Version && s.outbox.waiting() > 0 && m.IsClient() {
			return fmt.Errorf("the begin_string of session %s has changed, but %d %s messages still wait for it; "+
				"start with the old setting and let it log on first, or use a new data directory", m.CompID, s.outbox.waiting(), s.version)
		}
	}
	return l.venue.CheckChange(r)
}
