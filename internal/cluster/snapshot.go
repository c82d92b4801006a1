package cluster

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/hashicorp/raft"

	"github.com/floorgate/floorgate/internal/codec"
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
		return nil, s.node.logs.written(err)
	}
	s.receiving.Add(1)
	return &incoming{SnapshotSink: sink, to: s, index: index, done: sync.OnceFunc(func() { s.receiving.Add(-1) })}, nil
}

type incoming struct {
	raft.SnapshotSink
	to        *snapshotStore
	index     uint64
	done      func()
	size      int
	cancelled bool
}

// Write refuses more than a bookmark while the ledger is lent. To install it
// Raft's main loop would wait for the ledger, whose sequencer would be waiting
// for that loop to say that it is deposed. The peer sends it again.
func (in *incoming) Write(b []byte) (int, error) {
	if in.size += len(b); in.size > bookmarkSize && in.to.node.borrowing.Load() {
		return 0, errNotNow
	}
	n, err := in.SnapshotSink.Write(b)
	return n, in.to.node.logs.written(err)
}

func (in *incoming) Close() error {
	defer in.done()
	err := in.SnapshotSink.Close()
	if err == nil && !in.cancelled {
		err = in.to.seal(in.ID(), in.index)
	}
	return in.to.node.logs.written(err)
}

// seal keeps a checksum of a snapshot's description. The library keeps one only of its contents.
func (s *snapshotStore) seal(id string, index uint64) error {
	sum, err := s.describedSum(id)
	if errors.Is(err, os.ErrNotExist) {
		return nil // a later snapshot has taken its place
	}
	var seal *journal.Watermark
	if err == nil {
		seal, err = journal.OpenWatermark(vfs.Default, s.folderOf(id))
	}
	if err != nil {
		return err
	}
	return errors.Join(seal.Set(sum), seal.Close(), s.node.logs.marks.set(lastSnapshot, index))
}

func (s *snapshotStore) folderOf(id string) string { return filepath.Join(s.dir, "snapshots", id) }

func (s *snapshotStore) describedSum(id string) (uint64, error) {
	description, err := os.ReadFile(filepath.Join(s.folderOf(id), "meta.json"))
	return 1<<32 | uint64(crc32.ChecksumIEEE(description)), err
}

// verifyLatest is latest, with the snapshot checked.
func (s *snapshotStore) verifyLatest() (*raft.SnapshotMeta, error) {
	meta, err := s.latest()
	if err != nil || meta.Index == 0 && meta.ID == "" {
		return meta, err
	}
	var sealed [1]uint64
	journal.ReadWatermark(vfs.Default, s.folderOf(meta.ID), sealed[:])
	sum, err := s.describedSum(meta.ID)
	if err == nil {
		var contents io.ReadCloser
		if _, contents, err = s.FileSnapshotStore.Open(meta.ID); err == nil {
			err = contents.Close()
		}
	}
	if err != nil || sealed[0] != 0 && sealed[0] != sum {
		return nil, errors.Join(fmt.Errorf("%w: Raft's snapshot %s is not as it was written", codec.ErrDamaged, meta.ID), err)
	}
	return meta, nil
}

func (in *incoming) Cancel() error {
	defer in.done()
	in.cancelled = true
	return in.SnapshotSink.Cancel()
}

// latest returns a zero SnapshotMeta if there is no snapshot.
func (s *snapshotStore) latest() (*raft.SnapshotMeta, error) {
	all, err := s.List()
	return append(all, &raft.SnapshotMeta{})[0], err
}

func (s *snapshotStore) isLatest(id string) bool {
	meta, _ := s.latest()
	return meta.ID == id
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
	if err != nil {
		if _, damage := s.verifyLatest(); errors.Is(damage, codec.ErrDamaged) && s.isLatest(id) {
			s.node.end(damage)
		}
	}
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
		s.node.end(fmt.Errorf("this node cannot copy its data for another, and stops so that one which can will lead: %w", err))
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
