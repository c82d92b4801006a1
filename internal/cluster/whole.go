package cluster

// A node that has lost any part of its state must not vote: it might elect a
// leader that lacks an entry which it helped to commit. So it proves itself whole before Raft starts.

import (
	"errors"
	"fmt"
	"os"
	"runtime/debug"
	"sync"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/hashicorp/raft"
	raftboltdb "github.com/hashicorp/raft-boltdb/v2"
	"go.etcd.io/bbolt"

	"github.com/floorgate/floorgate/internal/codec"
	"github.com/floorgate/floorgate/internal/journal"
)

// A mark is one of the numbers in Raft's watermark.
type mark int

const (
	currentTerm mark = iota
	votedIn
	lastEntry
	lastSnapshot
	markCount
)

// marks say how far Raft's state is known to have gone.
type marks struct {
	mu     sync.Mutex
	file   *journal.Watermark
	values [markCount]uint64
}

func openMarks(dir string) (m *marks, err error) {
	m = new(marks)
	journal.ReadWatermark(vfs.Default, dir, m.values[:])
	m.file, err = journal.OpenWatermark(vfs.Default, dir)
	return m, err
}

func (m *marks) set(which mark, to uint64) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.values[which] = to
	return m.file.Set(m.values[:]...)
}

// lowerFor must be durable before entries at the end of the log are deleted.
func (m *marks) lowerFor(from, to uint64) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	if to < m.values[lastEntry] || from > m.values[lastEntry] {
		return nil
	}
	m.values[lastEntry] = max(from, 1) - 1
	return errors.Join(m.file.Set(m.values[:]...), m.file.Sync())
}

// unlessItPanics is for bbolt, which meets a damaged page with a panic, and a short file with a fault.
func unlessItPanics(read func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%w: %s: %v", codec.ErrDamaged, logFile, cause)
		}
	}()
	return read()
}

func openBolt(path string, o *bbolt.Options) (db *raftboltdb.BoltStore, err error) {
	err = unlessItPanics(func() error {
		db, err = raftboltdb.New(raftboltdb.Options{Path: path, MsgpackUseNewTimeFormat: true, BoltOptions: o})
		return err
	})
	return db, err
}

// verifyLog reads every entry and value. It opens the file read-only, since otherwise bbolt walks it on a goroutine of its own.
func verifyLog(path string) error {
	if info, err := os.Stat(path); err != nil || info.Size() == 0 {
		return nil //nolint:nilerr // whether there should be a log is for checkNothingIsLost to say
	}
	db, err := openBolt(path, &bbolt.Options{ReadOnly: true})
	if err == nil {
		err = errors.Join(unlessItPanics((&logStore{BoltStore: db}).readAll), db.Close())
	}
	if err != nil && !errors.Is(err, codec.ErrDamaged) && !errors.Is(err, os.ErrPermission) {
		return fmt.Errorf("%w: %s: %w", codec.ErrDamaged, logFile, err)
	}
	return err
}

func (l *logStore) readAll() error {
	for _, key := range [][]byte{termKey, voteTermKey, candidateKey} {
		if _, err := l.Get(key); err != nil && !errors.Is(err, raftboltdb.ErrKeyNotFound) {
			return err
		}
	}
	first, badFirst := l.FirstIndex()
	last, badLast := l.LastIndex()
	err := errors.Join(badFirst, badLast)
	if err == nil && first > last {
		err = errors.New("its entries are out of order")
	}
	for index := max(first, 1); index <= last && err == nil; index++ {
		err = l.read(index, new(raft.Log))
	}
	return err
}

// checkNothingIsLost holds the log, the snapshot and the watermark to each other.
func (l *logStore) checkNothingIsLost(snapshots *snapshotStore) error {
	snapshot, err := snapshots.verifyLatest()
	if err != nil {
		return err
	}
	term, _ := l.GetUint64(termKey) // verifyLog has read these, so an error means that there is none
	voteTerm, _ := l.GetUint64(voteTermKey)
	candidate, _ := l.Get(candidateKey)
	first, _ := l.FirstIndex()
	last, _ := l.LastIndex()
	var lost string
	switch had := l.marks.values; {
	case term < had[currentTerm] || term == 0 && snapshot.Index+last > 0:
		lost = "its term"
	case voteTerm < had[votedIn] || candidate == nil && had[votedIn] > 0:
		lost = "its vote"
	case snapshot.Index < had[lastSnapshot] || first > snapshot.Index+1:
		lost = "its snapshot"
	case max(last, snapshot.Index) < had[lastEntry]:
		lost = fmt.Sprintf("the entries after %d", max(last, snapshot.Index))
	default:
		return nil
	}
	return fmt.Errorf("%w: Raft has lost %s", codec.ErrDamaged, lost)
}
