// Package journal keeps the venue's history: an ordered log of records that
// become durable in batches, and the checkpoints that shorten its replay.
package journal

import (
	"errors"
	"sync"
	"sync/atomic"
	"time"
)

// Position counts records from the first ever written. A record's position is
// the number of records up to and including it.
type Position uint64

// A Stream is a series of numbered records that can be read back by number,
// such as the messages sent to one session. Zero is no stream.
type Stream uint64

// Record is one entry in the journal.
type Record struct {
	Stream Stream
	Number uint64 // rises within a stream
	Data   []byte
}

// A Committer makes batches durable, one at a time and in order. It must not
// keep a batch's bytes.
type Committer interface {
	Commit(Batch) error
}

// ErrClosed is the error for waiting on a record that was appended too late.
var ErrClosed = errors.New("the journal is closed")

const (
	// flushEvery bounds how long a record that no output waits for stays in memory.
	flushEvery = 50 * time.Millisecond
	// maxPending is how far appends may run ahead of the disk before Throttle waits.
	maxPending = 8 << 20
)

// Journal gathers records in memory and commits them in groups. Whoever first
// waits for a record commits everything appended so far, so a lone order pays
// for one sync and no hand-off, and a crowd shares one.
type Journal struct {
	committer Committer
	pending   atomic.Int64 // bytes in open
	failed    chan struct{}
	stop      chan struct{}
	stopped   sync.WaitGroup

	mu         sync.Mutex
	committed  sync.Cond
	open       Batch
	spare      []byte
	durable    Position
	committing bool
	err        error // once set, nothing more becomes durable
}

// New returns a journal whose next record follows last.
func New(committer Committer, last Position) *Journal {
	j := &Journal{
		committer: committer, open: Batch{After: last, Last: last}, durable: last,
		failed: make(chan struct{}), stop: make(chan struct{}),
	}
	j.committed.L = &j.mu
	return j
}

// Append copies a record into the open batch. It never waits for the disk.
func (j *Journal) Append(r Record) Position {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.open.add(r)
	j.pending.Store(int64(len(j.open.Records)))
	return j.open.Last
}

// Last returns the position of the latest record.
func (j *Journal) Last() Position {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.open.Last
}

// Wait returns once every record up to p is durable.
func (j *Journal) Wait(p Position) error {
	j.mu.Lock()
	defer j.mu.Unlock()
	for j.durable < p {
		switch {
		case j.err != nil:
			return j.err
		case p > j.open.Last:
			return ErrClosed
		case j.committing:
			j.committed.Wait()
		default:
			j.commit()
		}
	}
	return nil
}

// Sync returns once every record appended so far is durable.
func (j *Journal) Sync() error { return j.Wait(j.Last()) }

// Throttle waits for the disk if too much is waiting for it.
func (j *Journal) Throttle() {
	if j.pending.Load() > maxPending {
		_ = j.Sync() // a failure reaches the owner through Failed
	}
}

// commit is called with the lock held, and releases it while the disk works.
func (j *Journal) commit() {
	batch := j.open
	j.open, j.committing = Batch{After: batch.Last, Last: batch.Last, Records: j.spare[:0]}, true
	j.pending.Store(0)
	j.mu.Unlock()
	err := j.committer.Commit(batch)
	j.mu.Lock()
	j.spare, j.committing = batch.Records, false
	if err != nil {
		j.fail(err)
	} else {
		j.durable = batch.Last
	}
	j.committed.Broadcast()
}

// Fail stops anything more from becoming durable, and so from being sent.
func (j *Journal) Fail(err error) {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.fail(err)
}

func (j *Journal) fail(err error) {
	if j.err == nil {
		j.err = err
		close(j.failed)
	}
}

// Failed is closed when the journal fails or is closed. Err then says why.
func (j *Journal) Failed() <-chan struct{} { return j.failed }

// Err returns the error that ended the journal, or nil.
func (j *Journal) Err() error {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.err
}

// FlushIdly starts committing, now and then, the records that no output is waiting for.
func (j *Journal) FlushIdly() { j.stopped.Go(j.flushIdly) }

func (j *Journal) flushIdly() {
	tick := time.NewTicker(flushEvery)
	defer tick.Stop()
	for {
		select {
		case <-j.stop:
			return
		case <-tick.C:
			if j.Sync() != nil {
				return
			}
		}
	}
}

// Close commits what is left.
func (j *Journal) Close() error {
	close(j.stop)
	j.stopped.Wait()
	err := j.Sync()
	j.Fail(ErrClosed)
	return err
}
