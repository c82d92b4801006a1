package cluster

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"os"
	"path/filepath"
	"slices"

	"github.com/hashicorp/raft"
	raftboltdb "github.com/hashicorp/raft-boltdb/v2"
	"github.com/rs/zerolog"
	"go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"

	"github.com/floorgate/floorgate/internal/codec"
	"github.com/floorgate/floorgate/internal/journal"
)

// logStore is Raft's log, with its term and its vote. bbolt checks none of that, so each value is given a checksum here.
//
// When the library installs a snapshot it keeps the follower's old entries,
// though they may be a deposed leader's that were never committed. If they reach
// the snapshot's index, it then rejects every entry that follows and is sent the
// snapshot again, for ever (its issue 697). IsMonotonic makes it delete them
// all. It still remembers the last one's index and term, so in that case the
// node also starts Raft again; see checkLogAfterRestore.
type logStore struct {
	*raftboltdb.BoltStore
	marks *marks
	fail  func(error) // stops the node
	log   zerolog.Logger
	data  string
	file  os.FileInfo // as checkStillThere last saw it
}

func (*logStore) IsMonotonic() bool { return true }

const logFile = "log.db"

func openLogStore(dir string, fail func(error), log zerolog.Logger) (l *logStore, err error) {
	l = &logStore{fail: fail, log: log, data: filepath.Dir(dir)}
	if err = verifyLog(filepath.Join(dir, logFile)); err == nil {
		// The list of free pages is rebuilt at each start, and not written with each entry.
		l.BoltStore, err = openBolt(filepath.Join(dir, logFile), &bbolt.Options{NoFreelistSync: true, FreelistType: bbolt.FreelistMapType})
	}
	if err != nil {
		return nil, err
	}
	_, unchecked := l.BoltStore.Get(checkedKey(termKey))
	if l.marks, err = openMarks(dir, unchecked == nil); err != nil {
		return nil, errors.Join(err, l.BoltStore.Close())
	}
	return l, nil
}

func (l *logStore) Close() error { return errors.Join(l.BoltStore.Close(), l.marks.file.Close()) }

func checksumOf(entry *raft.Log) []byte {
	heading := append(binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(nil, entry.Index), entry.Term), byte(entry.Type))
	return binary.BigEndian.AppendUint32(nil, crc32.Update(crc32.ChecksumIEEE(heading), crc32.IEEETable, entry.Data))
}

func (l *logStore) StoreLog(entry *raft.Log) error { return l.StoreLogs([]*raft.Log{entry}) }

// StoreLogs refuses a batch that was damaged on its way here, and the leader sends it again.
func (l *logStore) StoreLogs(entries []*raft.Log) error {
	checked := make([]*raft.Log, len(entries))
	for i, entry := range entries {
		if entry.Type == raft.LogCommand {
			if err := journal.CheckBatch(entry.Data); err != nil {
				return fmt.Errorf("entry %d as it arrived: %w", entry.Index, err)
			}
		}
		checked[i] = new(*entry)
		checked[i].Extensions = checksumOf(entry)
	}
	err := unlessItPanics(func() error { return l.BoltStore.StoreLogs(checked) })
	if l.haltIfDamaged(err); err == nil {
		err = l.marks.set(lastEntry, entries[len(entries)-1].Index)
	}
	return l.written(err)
}

// written stops the node if a write has failed. Raft would only try again, and fall ever further behind.
func (l *logStore) written(err error) error {
	if err != nil {
		l.fail(journal.Unwritable(err))
	}
	return err
}

// GetLog ends the process if the entry is damaged, as Raft might with a panic.
func (l *logStore) GetLog(index uint64, entry *raft.Log) error {
	err := l.read(index, entry)
	l.haltIfDamaged(err)
	return err
}

func (l *logStore) haltIfDamaged(err error) {
	if errors.Is(err, codec.ErrDamaged) {
		journal.Halt(l.log, fmt.Errorf("%w; %s", err, Advice(l.data)))
	}
}

// read checks an entry, unless it is from a gateway that wrote no checksums.
func (l *logStore) read(index uint64, entry *raft.Log) error {
	*entry = raft.Log{}
	err := unlessItPanics(func() error { return l.BoltStore.GetLog(index, entry) })
	switch {
	case errors.Is(err, raft.ErrLogNotFound) || errors.Is(err, bolterrors.ErrDatabaseNotOpen):
		return err
	case err != nil || entry.Index != index || len(entry.Extensions) > 0 && !slices.Equal(entry.Extensions, checksumOf(entry)):
		return fmt.Errorf("%w: entry %d of Raft's log is not as it was written", codec.ErrDamaged, index)
	}
	entry.Extensions = nil
	return nil
}

func (l *logStore) DeleteRange(from, to uint64) error {
	err := l.marks.lowerFor(from, to)
	if err == nil {
		err = l.BoltStore.DeleteRange(from, to)
	}
	return l.written(err)
}

// Raft's keys.
var (
	termKey      = []byte("CurrentTerm")
	voteTermKey  = []byte("LastVoteTerm")
	candidateKey = []byte("LastVoteCand")
)

func checkedKey(key []byte) []byte { return append([]byte("checked "), key...) }

// Set ends the process if it fails, as Raft would with a panic.
func (l *logStore) Set(key, value []byte) error {
	err := l.BoltStore.Set(checkedKey(key), binary.BigEndian.AppendUint32(slices.Clone(value), crc32.ChecksumIEEE(value)))
	switch {
	case err != nil:
	case slices.Equal(key, termKey):
		err = l.marks.set(currentTerm, binary.BigEndian.Uint64(value))
	case slices.Equal(key, candidateKey): // the second half of a vote
		term, _ := l.GetUint64(voteTermKey)
		err = l.marks.set(votedIn, term)
	}
	if err != nil {
		journal.Halt(l.log, journal.Unwritable(err))
	}
	return nil
}

func (l *logStore) Get(key []byte) ([]byte, error) {
	stored, err := l.BoltStore.Get(checkedKey(key))
	if errors.Is(err, raftboltdb.ErrKeyNotFound) {
		return l.BoltStore.Get(key)
	}
	size := len(stored) - crc32.Size
	if err != nil || size < 0 || binary.BigEndian.Uint32(stored[size:]) != crc32.ChecksumIEEE(stored[:size]) {
		return nil, cmp.Or(err, fmt.Errorf("%w: Raft's %s is not as it was written", codec.ErrDamaged, key))
	}
	return stored[:size], nil
}

func (l *logStore) SetUint64(key []byte, n uint64) error {
	return l.Set(key, binary.BigEndian.AppendUint64(nil, n))
}

func (l *logStore) GetUint64(key []byte) (n uint64, err error) {
	value, err := l.Get(key)
	if err == nil {
		_, err = binary.Decode(value, binary.BigEndian, &n)
	}
	return n, err
}

// checkLogAfterRestore is called while a snapshot is installed, before the old entries are deleted.
func (n *Node) checkLogAfterRestore() {
	snapshot, err := n.snapshots.latest()
	last, badLog := n.logs.LastIndex()
	if err != nil || badLog != nil || last >= snapshot.Index {
		select {
		case n.restart <- struct{}{}:
		default:
		}
	}
}

// dropIfStale empties a log that does not lead into the latest snapshot, as a
// crash or a restart in the middle of an installation leaves it.
func (l *logStore) dropIfStale(snapshots *snapshotStore) error {
	snapshot, err := snapshots.latest()
	first, badFirst := l.FirstIndex()
	last, badLast := l.LastIndex()
	if err = errors.Join(err, badFirst, badLast); err != nil || last == 0 || first > snapshot.Index {
		return err
	}
	if last >= snapshot.Index {
		var entry raft.Log
		if err := l.read(snapshot.Index, &entry); err != nil || entry.Term == snapshot.Term {
			return err
		}
	}
	return l.DeleteRange(first, last)
}
