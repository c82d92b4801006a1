package cluster

import (
	"encoding/binary"
	"errors"
	"io"
	"os"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hashicorp/raft"

	"github.com/floorgate/floorgate/internal/journal"
)

// A snapshot is a position and then a backup of the store: its checkpoints, and
// the history that resends and explanations need.
//
// That can be gigabytes, and the store already holds it. So a node's own
// snapshot is a bookmark, the position alone, and the backup is made only when
// a peer needs it. It is then later than the bookmark, which does no harm, since
// a replica skips the batches that it has.
type bookmark struct {
	store    *journal.Store
	position journal.Position
}

const bookmarkSize = 8

func (b bookmark) Persist(sink raft.SnapshotSink) error {
	if err := b.store.Sync(); err != nil {
		return err
	}
	return binary.Write(sink, binary.BigEndian, b.position)
}

func (bookmark) Release() {}

func readPosition(snapshot io.Reader) (p journal.Position, err error) {
	err = binary.Read(snapshot, binary.BigEndian, &p)
	return p, err
}

type snapshotStore struct {
	*raft.FileSnapshotStore
	node      *Node
	dir       string
	receiving atomic.Int32
	sending   atomic.Int32
	lastSent  atomic.Int64 // in Unix seconds
}

func openSnapshotStore(dir string, n *Node) (*snapshotStore, error) {
	files, err := raft.NewFileSnapshotStoreWithLogger(dir, 1, libraryLog(n.Log))
	return &snapshotStore{FileSnapshotStore: files, node: n, dir: dir}, err
}

// Create starts a snapshot: this node's own, or a peer's.
func (s *snapshotStore) Create(version raft.SnapshotVersion, index, term uint64, c raft.Configuration, since uint64, t raft.Transport) (raft.SnapshotSink, error) {
	sink, err := s.FileSnapshotStore.Create(version, index, term, c, since, t)
	if err != nil {
		return nil, err
	}
	s.receiving.Add(1)
	return &incoming{SnapshotSink: sink, to: s, done: sync.OnceFunc(func() { s.receiving.Add(-1) })}, nil
}

type incoming struct {
	raft.SnapshotSink
	to   *snapshotStore
	done func()
	size int
}

// Write refuses more than a bookmark while the ledger is lent. To install it
// Raft's main loop would wait for the ledger, whose sequencer would be waiting
// for that loop to say that it is deposed. The peer sends it again.
func (in *incoming) Write(b []byte) (int, error) {
	if in.size += len(b); in.size > bookmarkSize && in.to.node.borrowing.Load() {
		return 0, errNotNow
	}
	return in.SnapshotSink.Write(b)
}

func (in *incoming) Close() error {
	defer in.done()
	return in.SnapshotSink.Close()
}

func (in *incoming) Cancel() error {
	defer in.done()
	return in.SnapshotSink.Cancel()
}

// latest returns a zero SnapshotMeta if there is no snapshot.
func (s *snapshotStore) latest() (*raft.SnapshotMeta, error) {
	all, err := s.List()
	return append(all, &raft.SnapshotMeta{})[0], err
}

// openLatest returns the latest snapshot's position, and whatever follows it.
func (s *snapshotStore) openLatest() (journal.Position, io.ReadCloser, error) {
	meta, err := s.latest()
	if err != nil || meta.ID == "" {
		return 0, io.NopCloser(strings.NewReader("")), err
	}
	_, snapshot, err := s.FileSnapshotStore.Open(meta.ID)
	if err != nil {
		return 0, nil, err
	}
	position, err := readPosition(snapshot)
	if err != nil {
		return 0, nil, errors.Join(err, snapshot.Close())
	}
	return position, snapshot, nil
}

// Open makes a bookmark into a whole snapshot.
func (s *snapshotStore) Open(id string) (*raft.SnapshotMeta, io.ReadCloser, error) {
	meta, snapshot, err := s.FileSnapshotStore.Open(id)
	if err != nil || meta.Size > bookmarkSize {
		return meta, snapshot, err
	}
	defer func() { _ = snapshot.Close() }()
	// Raft asks again and again for a peer that is down.
	if !slices.ContainsFunc(*s.node.peers.Load(), func(p Status) bool { return p.hasJoined() && p.Applied <= meta.Index }) {
		return nil, nil, errNotNow
	}
	file, err := os.CreateTemp(s.dir, "sending-")
	if err != nil {
		return nil, nil, err
	}
	s.sending.Add(1)
	whole, image := outgoing{file, s}, s.node.Store.Image()
	_, err = io.Copy(file, snapshot)
	if err = errors.Join(os.Remove(file.Name()), err, image.Export(file), image.Close()); err == nil {
		meta.Size, err = file.Seek(0, io.SeekCurrent)
	}
	if err == nil {
		_, err = file.Seek(0, io.SeekStart)
	}
	if err != nil {
		return nil, nil, errors.Join(err, whole.Close())
	}
	return meta, whole, nil
}

type outgoing struct {
	*os.File
	from *snapshotStore
}

func (o outgoing) Close() error {
	o.from.lastSent.Store(time.Now().Unix())
	o.from.sending.Add(-1)
	return o.File.Close()
}

// isFeedingAPeer reports whether the log must be left as it is. If it were
// shortened while a peer took in a snapshot, the peer would need another, and so on for ever.
func (s *snapshotStore) isFeedingAPeer() bool {
	const toCatchUp = 30 * time.Second
	return s.sending.Load() > 0 || time.Since(time.Unix(s.lastSent.Load(), 0)) < toCatchUp
}
