package journal

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"

	"github.com/floorgate/floorgate/internal/codec"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/bloom"
	"github.com/cockroachdb/pebble/v2/sstable"
	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"
)

// A space is the first byte of a key.
type space byte

const (
	formatSpace     space = 'F' // the latest format of anything stored
	streamSpace     space = 'I' // stream, number → the batch in which that number and later ones begin
	tableSpace      space = 'K' // see Checkpoint.Rows
	resendSpace     space = 'R' // last position → what Thin has left of a batch
	checkpointSpace space = 'S' // position → state
	batchSpace      space = 'Z' // last position → batch
)

func (s space) key(parts ...uint64) []byte {
	key := append(make([]byte, 0, 17), byte(s))
	for _, part := range parts {
		key = binary.BigEndian.AppendUint64(key, part)
	}
	return key
}

func (s space) end() []byte { return []byte{byte(s) + 1} }

// lastPart returns the number that ends a key.
func lastPart(key []byte) uint64 {
	if len(key) < 8 {
		return 0
	}
	return binary.BigEndian.Uint64(key[len(key)-8:])
}

// Store is a data directory: a Pebble database that holds batches and checkpoints.
type Store struct {
	db        *pebble.DB
	lock      *pebble.Lock
	watermark *Watermark
	raised    atomic.Bool // see raiseFormat
	damage    atomic.Pointer[error]

	// Commit's scratch.
	mu      sync.Mutex
	buf     []byte
	indexed map[Stream]bool
}

// Options are the ways to open a Store. The zero value is the real disk and no log.
type Options struct {
	FS       vfs.FS
	Log      zerolog.Logger
	ReadOnly bool
	// Replica opens a store whose import was interrupted, so that it can be imported again.
	Replica bool
}

// ErrInUse is the error for a data directory that another process has open.
var ErrInUse = errors.New("another gateway is using it; stop that one, or choose another directory with --data")

// Open opens the data directory, creating it if need be.
func Open(dir string, o Options) (*Store, error) {
	s, err := open(dir, o)
	if err != nil {
		return nil, fmt.Errorf("data directory %s: %w", dir, err)
	}
	return s, nil
}

func open(dir string, o Options) (*Store, error) {
	if o.FS == nil {
		o.FS = vfs.Default
	}
	if err := prepareDirectory(o, dir); err != nil {
		return nil, err
	}
	lock, err := pebble.LockDirectory(dir, o.FS)
	if errors.Is(err, syscall.EAGAIN) || err != nil && strings.Contains(err.Error(), "lock held") {
		return nil, ErrInUse
	} else if err != nil {
		return nil, err
	}
	s := &Store{lock: lock, indexed: map[Stream]bool{}}
	if err = checkWatermark(dir, o, lock); err == nil {
		s.db, err = pebble.Open(dir, pebbleOptions(o, lock, s.noteDamage))
	}
	if err != nil {
		return nil, errors.Join(asDamageAtOpen(err), lock.Close())
	}
	if err = s.checkFormat(o.ReadOnly); err == nil && !o.ReadOnly || o.Replica && errors.Is(err, ErrIncomplete) {
		s.watermark, err = OpenWatermark(o.FS, dir)
	}
	if err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

// prepareDirectory makes the directory, and makes its own entry durable.
func prepareDirectory(o Options, dir string) error {
	if _, err := o.FS.Stat(dir); o.ReadOnly || !errors.Is(err, os.ErrNotExist) {
		return err
	}
	parent := o.FS.PathDir(dir)
	if err := prepareDirectory(o, parent); err != nil {
		return err
	}
	if err := o.FS.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	return syncDirectory(o.FS, parent)
}

func pebbleOptions(o Options, lock *pebble.Lock, damaged func(error)) *pebble.Options {
	options := &pebble.Options{
		FS: disk{vfs.OnDiskFull(o.FS, func() { Halt(o.Log, Unwritable(syscall.ENOSPC)) })}, Lock: lock, ReadOnly: o.ReadOnly, Logger: pebbleLog{o.Log},
		// Pinned, so that a newer Pebble changes nothing on disk by itself.
		FormatMajorVersion:          pebble.FormatWALSyncChunks,
		EventListener:               listener(o.Log, damaged),
		MemTableSize:                16 << 20,
		MemTableStopWritesThreshold: 4,
		L0StopWritesThreshold:       64,
		CacheSize:                   16 << 20,
	}
	for i := range options.Levels {
		options.Levels[i].FilterPolicy = bloom.FilterPolicy(10)
		options.Levels[i].Compression = func() *sstable.CompressionProfile { return sstable.FastestCompression }
	}
	if _, isInMemory := o.FS.(*vfs.MemFS); isInMemory { // where each memtable has its log, and its spares, in memory too
		options.MemTableSize, options.CacheSize, options.MaxManifestFileSize = 2<<20, 4<<20, 256<<10
	} else {
		options.Experimental.SpanPolicyFunc = endOfSeries
		// What is flushed is soon written again, and most of it is compressed already.
		options.Levels[0].Compression = func() *sstable.CompressionProfile { return sstable.NoCompression }
	}
	return options
}

// seriesPrefix is how much of a row's key says which series it is in. Within most, keys only rise.
const seriesPrefix = 6

// endOfSeries has Pebble keep each space, and each series of rows, in files of its own. A file that held
// the newest keys of two would overlap all the older keys between, and compaction would rewrite those again and again.
func endOfSeries(key []byte) (_ pebble.SpanPolicy, end []byte, _ error) {
	shared := 1
	if len(key) > seriesPrefix && space(key[0]) == tableSpace {
		shared += seriesPrefix
	}
	end = bytes.Clone(key[:min(shared, len(key))])
	for ; len(end) > 0; end = end[:len(end)-1] {
		if end[len(end)-1]++; end[len(end)-1] != 0 {
			break
		}
	}
	return pebble.SpanPolicy{}, end, nil
}

func (s *Store) checkFormat(readOnly bool) error {
	stored, found, err := s.get(formatSpace.key())
	switch {
	case err != nil:
		return err
	case !found && !readOnly:
		return s.raiseFormat()
	}
	return checkVersion(stored)
}

// raiseFormat marks the directory as being in the current format, so that an
// older gateway refuses it. It comes before each write and not when the store
// is opened, so that an upgrade which fails to start can be taken back.
func (s *Store) raiseFormat() error {
	if s.raised.Load() {
		return nil
	}
	err := s.db.Set(formatSpace.key(), []byte(strconv.Itoa(int(codec.Current))), pebble.Sync)
	s.raised.Store(err == nil)
	return err
}

// incomplete stands in for the format version while a backup is being imported.
const incomplete = "incomplete"

// ErrIncomplete is the error for a data directory whose import was interrupted.
var ErrIncomplete = errors.New("a restore into it was interrupted; restore the backup again, into another directory")

// IsIncomplete reports whether an import was interrupted.
func (s *Store) IsIncomplete() (bool, error) {
	stored, _, err := s.get(formatSpace.key())
	return string(stored) == incomplete, err
}

func checkVersion(stored []byte) error {
	if string(stored) == incomplete {
		return ErrIncomplete
	}
	version, _ := strconv.Atoi(string(stored))
	return codec.Format(version).Check()
}

func (s *Store) get(key []byte) (value []byte, found bool, err error) {
	borrowed, closer, err := s.db.Get(key)
	if errors.Is(err, pebble.ErrNotFound) {
		return nil, false, nil
	} else if err != nil {
		return nil, false, asDamage(err)
	}
	return append(value, borrowed...), true, closer.Close()
}

// scan runs use on an iterator over [from, to), and reports any error that it met.
func (s *Store) scan(from, to []byte, use func(*pebble.Iterator) error) error {
	it, err := s.db.NewIter(&pebble.IterOptions{LowerBound: from, UpperBound: to})
	if err != nil {
		return err
	}
	err = use(it)
	return asDamage(errors.Join(err, it.Close()))
}

// Close releases the directory.
func (s *Store) Close() (err error) {
	if s.watermark != nil {
		err = s.watermark.Close()
	}
	return errors.Join(err, s.db.Close(), s.lock.Close())
}
