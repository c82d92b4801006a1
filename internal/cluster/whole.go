package cluster

// A node that has lost any part of its state must not vote: it might elect a
// leader that lacks an entry which it helped to commit. So it proves itself whole before Raft starts.

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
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

// openMarks makes a new watermark durable at once, so a log that has a checked term must have one.
func openMarks(dir string, isRequired bool) (m *marks, err error) {
	m = new(marks)
	found := journal.ReadWatermark(vfs.Default, dir, m.values[:])
	if isRequired && !found {
		return nil, fmt.Errorf("%w: Raft has lost its watermark, and cannot tell whether it has lost more", codec.ErrDamaged)
	}
	if m.file, err = journal.OpenWatermark(vfs.Default, dir); err != nil || found {
		return m, err
	}
	folder, err := os.Open(dir)
	if err == nil {
		err = errors.Join(m.file.Set(m.values[:]...), m.file.Sync(), folder.Sync(), folder.Close())
	}
	if err != nil {
		return nil, errors.Join(journal.Unwritable(err), m.file.Close())
	}
	return m, nil
}

// checkStillThere returns an error if the log's file has been removed, replaced or cut while it is open.
// Writes to such a file still succeed, and none of them would outlast the process.
func (l *logStore) checkStillThere() error {
	now, err := os.Stat(filepath.Join(l.data, Folder, logFile))
	switch {
	case errors.Is(err, os.ErrNotExist) || err == nil && l.file != nil && (!os.SameFile(now, l.file) || now.Size() < l.file.Size()):
		return fmt.Errorf("%w: %s has been removed, replaced or cut short while in use", codec.ErrDamaged, logFile)
	case err == nil:
		l.file = now
	}
	return nil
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
	var db *raftboltdb.BoltStore
	err := unlessItPanics(func() error { return checkLength(path) })
	if err == nil {
		db, err = openBolt(path, &bbolt.Options{ReadOnly: true})
	}
	if err == nil {
		err = errors.Join(unlessItPanics((&logStore{BoltStore: db}).readAll), db.Close())
	}
	if err != nil && !errors.Is(err, codec.ErrDamaged) && !errors.Is(err, os.ErrPermission) {
		return fmt.Errorf("%w: %s: %w", codec.ErrDamaged, logFile, err)
	}
	return err
}

// checkLength refuses a file that has lost even free pages. bbolt would use those again, beyond what it has mapped.
func checkLength(path string) error {
	db, err := bbolt.Open(path, 0o600, &bbolt.Options{ReadOnly: true})
	if err != nil {
		return err
	}
	return errors.Join(db.View(func(tx *bbolt.Tx) error {
		info, err := os.Stat(path)
		if err == nil && info.Size() < tx.Size() {
			err = fmt.Errorf("it has %d of its %d bytes", info.Size(), tx.Size())
		}
		return err
	}), db.Close())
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
