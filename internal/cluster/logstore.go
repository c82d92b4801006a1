package cluster

import (
	"errors"
	"path/filepath"

	"github.com/hashicorp/raft"
	raftboltdb "github.com/hashicorp/raft-boltdb/v2"
	"go.etcd.io/bbolt"
)

// logStore is Raft's log.
//
// When the library installs a snapshot it keeps the follower's old entries,
// though they may be a deposed leader's that were never committed. If they reach
// the snapshot's index, it then rejects every entry that follows and is sent the
// snapshot again, for ever (its issue 697). IsMonotonic makes it delete them
// all. It still remembers the last one's index and term, so in that case the
// node also starts Raft again; see checkLogAfterRestore.
type logStore struct{ *raftboltdb.BoltStore }

func (logStore) IsMonotonic() bool { return true }

func openLogStore(dir string) (logStore, error) {
	db, err := raftboltdb.New(raftboltdb.Options{
		Path: filepath.Join(dir, "log.db"), MsgpackUseNewTimeFormat: true,
		// The list of free pages is rebuilt at each start, and not written with each entry.
		BoltOptions: &bbolt.Options{NoFreelistSync: true, FreelistType: bbolt.FreelistMapType},
	})
	return logStore{db}, err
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
func (l logStore) dropIfStale(snapshots *snapshotStore) error {
	snapshot, err := snapshots.latest()
	first, badFirst := l.FirstIndex()
	last, badLast := l.LastIndex()
	if err = errors.Join(err, badFirst, badLast); err != nil || last == 0 || first > snapshot.Index {
		return err
	}
	if last >= snapshot.Index {
		var entry raft.Log
		if err := l.GetLog(snapshot.Index, &entry); err != nil || entry.Term == snapshot.Term {
			return err
		}
	}
	return l.DeleteRange(first, last)
}
