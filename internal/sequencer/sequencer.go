// Package sequencer is the venue's one writer. It puts commands in order,
// applies them, journals them, and queues the messages that they cause.
//
// Callers take turns under one lock, and nothing under that lock waits for a
// sync or a socket. State in memory therefore runs ahead of the disk, and every
// output must wait for the journal before it leaves the process.
package sequencer

import (
	"errors"
	"sync"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"

	"github.com/floorgate/floorgate/internal/calendar"

	"github.com/floorgate/floorgate/internal/clock"
	"github.com/floorgate/floorgate/internal/codec"
	"github.com/floorgate/floorgate/internal/journal"
	"github.com/floorgate/floorgate/internal/venue"
)

// Options configure a Sequencer.
type Options struct {
	Reference *venue.Reference
	Keep      venue.Additions
	Schedule  calendar.Schedule
	Clock     clock.Clock
	Log       zerolog.Logger
	// Committer makes records durable. Nil means the ledger's own store.
	Committer journal.Committer
	// CheckpointEvery is the least that is recorded between checkpoints, in bytes. Zero means 32 MiB.
	CheckpointEvery int
	// KeepDays is how many earlier trading days stay in the journal. Zero means 7.
	KeepDays int
	// CrowdBytes is how much of the crowd's commands stays in the journal. Zero means 1 GiB.
	CrowdBytes int
	// Digests has the ledger's digest journaled now and then, for other nodes to check.
	Digests bool
	// Stepped leaves every commit and checkpoint to the caller, so that a simulation can be repeated exactly.
	Stepped bool
}

// Sequencer runs a ledger live.
type Sequencer struct {
	options Options
	journal *journal.Journal

	mu            sync.Mutex
	ledger        *Ledger
	codec         codec.Codec
	alarm         time.Time
	closed        bool
	checkpointing bool
	background    sync.WaitGroup
	digest        lastDigest
	pulse         pulse
	reference     atomic.Pointer[venue.Reference]
	deciding      bool       // the crowd must wait
	movingClock   sync.Mutex // held by MoveClock
	isStopping    atomic.Bool
}

// Start takes over a recovered ledger. It logs out the sessions that the last
// run left logged on, adopts the reference data, and catches up with the clock.
func Start(l *Ledger, o Options) (*Sequencer, error) {
	if o.Committer == nil {
		o.Committer = l.store
	}
	s := &Sequencer{options: o, ledger: l, journal: journal.New(o.Committer, l.position)}
	s.pulse.stop = make(chan struct{})
	if err := s.begin(); err != nil {
		return nil, errors.Join(err, s.stop())
	}
	if !o.Stepped {
		s.journal.FlushIdly()
		s.background.Go(s.takePulse)
	}
	return s, nil
}

func (s *Sequencer) begin() error {
	s.mu.Lock()
	l := s.ledger
	l.log, l.counts, l.verifies = s.options.Log, Counts{}, false
	s.write(record{kind: started, number: int(venue.RulesVersion)})
	// These come before the clock moves: the sessions left when the last run ended.
	for _, id := range l.venue.LoggedOn() {
		s.write(record{kind: requested, request: venue.Request{Time: l.venue.Now(), From: id, Command: l.sessions[id].logout()}})
	}
	if behind := l.venue.Now().Sub(s.Now()); behind > time.Second {
		l.log.Warn().Msgf("the clock is %v behind the journal; venue time carries on from there, 1%% slow until the clock has caught up", behind.Round(time.Second))
	}
	s.options.Clock.CarryOnFrom(l.venue.Now())
	now := s.Now()
	if day, _ := l.venue.Day(); day.Date == 0 {
		s.write(record{kind: requested, request: venue.Request{Time: now, Command: s.options.Schedule.After(now)}})
	}
	s.request("", 0, &venue.Tick{})
	if day, _ := l.venue.Day(); day != *s.options.Schedule.After(l.venue.Now()) { // the schedule has been edited
		s.request("", 0, s.options.Schedule.After(l.venue.Now()))
	}
	for _, session := range l.sessions {
		session.sequencer = s
	}
	err := s.adopt(s.withAdditions(s.options.Reference))
	s.noteFigures()
	s.mu.Unlock()
	return errors.Join(err, s.journal.Sync())
}

// UseRules has the venue follow another version of the rules, as a scenario of old history needs.
func (s *Sequencer) UseRules(r venue.Rules) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.write(record{kind: started, number: int(r)})
}

// Journal returns the journal, for outputs to wait on.
func (s *Sequencer) Journal() *journal.Journal { return s.journal }

// Session returns a configured session.
func (s *Sequencer) Session(id venue.CompID) *Session {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.ledger.sessions[id]
}

// Submit carries out a command. seqNum is the MsgSeqNum that brought it, or zero.
func (s *Sequencer) Submit(from venue.CompID, seqNum int, command venue.Command) {
	s.journal.Throttle()
	s.mu.Lock()
	s.request(from, seqNum, command)
	s.mu.Unlock() // not deferred: after a panic, nobody may see the half-applied command
}

// Entry is a command and whom it is from.
type Entry struct {
	From    venue.CompID
	Command venue.Command
}

// View calls read with the venue, and returns once all that it saw is durable.
func (s *Sequencer) View(read func(*venue.Venue)) error {
	return s.Decide(func(v *venue.Venue) []Entry {
		read(v)
		return nil
	})
}

// Decide shows the venue to decide and carries out the commands that it
// returns, with no other command between. It returns once they are durable.
func (s *Sequencer) Decide(decide func(*venue.Venue) []Entry) error {
	return s.DecideAndHear(decide, nil)
}

// DecideAndHear is Decide that also shows hear each message that the commands cause.
func (s *Sequencer) DecideAndHear(decide func(*venue.Venue) []Entry, hear func(*venue.Member, venue.Message)) error {
	s.mu.Lock()
	s.catchUp(s.Now())
	s.ledger.listener, s.deciding = hear, true
	for _, e := range decide(s.ledger.venue) {
		s.request(e.From, 0, e.Command)
	}
	s.ledger.listener, s.deciding = nil, false
	s.catchUp(s.Now())
	s.setAlarm()
	s.reference.Store(s.ledger.venue.Reference())
	seen := s.ledger.position
	if s.closed {
		seen = journal.Latest // the commands were not carried out
	}
	s.mu.Unlock()
	return s.journal.Wait(seen)
}

func (s *Sequencer) request(from venue.CompID, seqNum int, command venue.Command) {
	now := s.options.Clock.Now()
	s.catchUp(now)
	s.requestAt(now, from, seqNum, command)
	s.setAlarm()
}

func (s *Sequencer) requestAt(at time.Time, from venue.CompID, seqNum int, command venue.Command) {
	// As each day closes the venue is given the next, however many have passed.
	for day, _ := s.ledger.venue.Day(); !at.Before(day.Close) && !s.closed; day, _ = s.ledger.venue.Day() {
		s.write(record{kind: requested, request: venue.Request{Time: day.Close, Command: s.options.Schedule.After(day.Close)}})
	}
	s.write(record{kind: requested, request: venue.Request{Time: at, SeqNum: seqNum, From: from, Command: command}})
}

// write applies a record and then journals it. In that order, a command that
// crashed the process could not be in the journal to crash every restart.
func (s *Sequencer) write(r record) {
	if s.closed {
		return
	}
	l := s.ledger
	l.record, s.codec = r, codec.Writer(s.codec.Bytes()[:0])
	if err := l.apply(&l.record); err != nil {
		s.fail(err)
		return
	}
	l.record.code(&s.codec)
	stored := journal.Record{Data: s.codec.Bytes()}
	if r.frame != nil {
		stored.Stream, stored.Number = l.sessions[r.session].stream, uint64(r.number)
	}
	l.position = s.journal.Append(stored)
	l.weigh(&l.record, len(stored.Data))
	s.checkpointIfDue()
}

// fail stops the sequencer for good, with the ledger at a position that never
// becomes durable so that nothing more gets out.
func (s *Sequencer) fail(err error) {
	s.closed, s.ledger.position = true, journal.Latest
	s.journal.Fail(err)
}

// Close takes a last checkpoint, so that the next start has nothing to replay. It does not close the store.
func (s *Sequencer) Close() error {
	if err := s.stop(); err != nil {
		return err
	}
	return s.save(s.ledger.capture())
}

// Abandon stops without committing anything more, as a crash would.
func (s *Sequencer) Abandon() {
	s.journal.Fail(journal.ErrClosed)
	_ = s.stop()
}

func (s *Sequencer) stop() error {
	s.mu.Lock()
	s.closed = true
	s.mu.Unlock()
	s.options.Clock.StopAlarm()
	close(s.pulse.stop)
	s.background.Wait()
	failure := s.journal.Err()
	if err := s.journal.Close(); failure == nil {
		return err
	}
	return failure
}
