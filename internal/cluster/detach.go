package cluster

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"

	"github.com/hashicorp/raft"
	"github.com/rs/zerolog"

	"github.com/floorgate/floorgate/internal/journal"
	"github.com/floorgate/floorgate/internal/sequencer"
)

// Detached is how far a node's history went. Of two nodes, the one with the
// later Term, or else the later Position, has all that the other may have acknowledged.
type Detached struct {
	Term     uint64
	Position journal.Position
}

// Detach makes a stopped node's data directory a single gateway's.
//
// The store may lack the last committed batches, which are durable in Raft's
// log. So the whole log is applied. Its last entries may not have been
// committed, which does no harm: they follow on, and nobody was told otherwise.
func Detach(data string) (d Detached, err error) {
	dir := filepath.Join(data, Folder)
	if _, err := os.Stat(dir); err != nil {
		return d, fmt.Errorf("%s is not a cluster node's data directory", data)
	}
	store, err := journal.Open(data, journal.Options{Replica: true})
	if err != nil {
		return d, err
	}
	defer func() { err = errors.Join(err, store.Close()) }()
	logs, err := openLogStore(dir, func(error) {}, zerolog.Nop())
	if err != nil {
		return d, err
	}
	r := &replica{store: store, fail: func(error) {}, keeping: sequencer.Options{KeepDays: math.MaxInt32}} // pruning is for a gateway that knows keep_days
	d.Term, err = applyLog(r, logs, dir)
	if r.settle(); err == nil {
		err = errors.Join(r.close(), store.Sync())
	}
	if err = errors.Join(err, logs.Close()); err != nil {
		return d, err
	}
	d.Position = r.at()
	return d, os.RemoveAll(dir)
}

func applyLog(r *replica, logs *logStore, dir string) (term uint64, err error) {
	snapshots, err := openSnapshotStore(dir, &Node{logs: logs})
	if err != nil {
		return 0, err
	}
	snapshot, err := snapshots.latest()
	if err = errors.Join(err, r.open(snapshots), logs.dropIfStale(snapshots)); err != nil {
		return 0, err
	}
	last, err := logs.LastIndex()
	term = snapshot.Term
	for index := snapshot.Index + 1; index <= last && err == nil; index++ {
		var entry raft.Log
		if err = logs.read(index, &entry); err == nil && entry.Type == raft.LogCommand {
			r.Apply(&entry)
			err = r.broken
		}
		term = entry.Term
	}
	return term, err
}
