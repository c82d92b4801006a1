package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"sync"
	"sync/atomic"

	"github.com/hashicorp/raft"

	"github.com/floorgate/floorgate/internal/codec"
	"github.com/floorgate/floorgate/internal/journal"
	"github.com/floorgate/floorgate/internal/sequencer"
)

// A replica is the state machine that Raft drives: the store, and a ledger that follows it.
type replica struct {
	store     *journal.Store
	keeping   sequencer.Options
	fail      func(error)
	restored  func()
	snapshots *snapshotStore

	lent     sync.Mutex // held while a sequencer has the ledger; taken before mu
	mu       sync.Mutex
	standby  *sequencer.Standby // nil while the ledger is lent
	broken   error
	batch    journal.Batch // reused
	position atomic.Uint64 // of the store's last record; written under mu
}

func (r *replica) at() journal.Position { return journal.Position(r.position.Load()) }

// open recovers the ledger, and finishes installing a snapshot if a crash interrupted that.
func (r *replica) open(snapshots *snapshotStore) error {
	r.snapshots = snapshots
	incomplete, err := r.store.IsIncomplete()
	if err == nil && !incomplete {
		err = r.recover()
	}
	if err != nil {
		return err
	}
	position, backup, err := snapshots.openLatest()
	if err != nil {
		return err
	}
	defer func() { _ = backup.Close() }()
	if !incomplete && r.at() >= position {
		return nil
	}
	if err := r.install(backup); err != nil {
		return fmt.Errorf("%w: the journal ends at record %d, and Raft's snapshot is of record %d", codec.ErrDamaged, r.at(), position)
	}
	return nil
}

func (r *replica) recover() error {
	standby, err := sequencer.StandBy(r.store, r.keeping)
	if err == nil {
		r.standby = standby
		r.position.Store(uint64(standby.Position()))
	}
	return err
}

// check stops the node at its first fault. It is called under mu.
func (r *replica) check(err error) error {
	if err != nil && r.broken == nil {
		r.broken = err
		r.fail(err)
	}
	return r.broken
}

// Apply returns nil or an error.
//
// A batch that does not come next changes nothing, on every node alike. Either
// the store has it already, being ahead of the snapshot that Raft started from,
// or a deposed sequencer sent it late.
func (r *replica) Apply(entry *raft.Log) any {
	r.mu.Lock()
	defer r.mu.Unlock()
	b := &r.batch
	if err := r.check(b.UnmarshalBinary(entry.Data)); err != nil {
		return err
	}
	switch {
	case b.After < r.at():
		return ErrDeposed
	case b.After > r.at():
		return r.check(fmt.Errorf("%w: records %d to %d are missing", codec.ErrDamaged, r.at()+1, b.After))
	}
	err := r.store.Add(*b)
	if err == nil && r.standby != nil {
		err = r.standby.Apply(*b)
	}
	if err == nil {
		r.position.Store(uint64(b.Last))
	}
	return r.check(err)
}

// lend gives use the ledger, and afterwards replaces it unless the node is closing.
func (r *replica) lend(life context.Context, use func(*sequencer.Ledger) error) error {
	r.lent.Lock()
	defer r.lent.Unlock()
	r.mu.Lock()
	ledger, err := r.standby.Yield()
	r.standby, err = nil, r.check(err)
	r.mu.Unlock()
	if err != nil {
		return err
	}
	if err = use(ledger); life.Err() != nil {
		return err
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	return cmp.Or(r.check(r.recover()), err)
}

// Snapshot lets Raft shorten its log.
func (r *replica) Snapshot() (raft.FSMSnapshot, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.broken != nil || r.snapshots.isFeedingAPeer() {
		return nil, errNotNow
	}
	return bookmark{r.store, r.at()}, nil
}

var errNotNow = errors.New("a snapshot must wait")

// Restore installs a leader's snapshot.
func (r *replica) Restore(snapshot io.ReadCloser) error {
	r.lent.Lock()
	defer r.lent.Unlock()
	r.mu.Lock()
	defer r.mu.Unlock()
	_, err := readPosition(snapshot)
	if err == nil {
		err = r.install(snapshot)
	}
	r.restored()
	return r.check(err)
}

func (r *replica) install(backup io.Reader) error {
	r.settle()
	if err := r.store.Import(backup); err != nil {
		return err
	}
	return r.recover()
}

// settle waits until the ledger has stopped using the store.
func (r *replica) settle() {
	if r.standby != nil {
		_, _ = r.standby.Yield() // the ledger is about to be dropped
	}
}

func (r *replica) close() error {
	if r.standby == nil {
		return nil
	}
	return r.standby.Close()
}
