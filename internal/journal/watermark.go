package journal

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/floorgate/floorgate/internal/codec"
)

// A Watermark is a small file of numbers that a database is known to have made durable.
//
// Pebble often takes damage in its newest write-ahead log for a torn tail, and
// silently drops all that follows; bbolt likewise goes back a transaction. A watermark shows
// that up. It is written after each sync and is not itself synced, so it can lag behind but never lead.
type Watermark struct {
	vfs.File
	buf []byte // the numbers and their checksum
}

const watermarkFile = "WATERMARK"

// OpenWatermark opens a directory's watermark for writing.
func OpenWatermark(fs vfs.FS, dir string) (*Watermark, error) {
	file, err := fs.OpenReadWrite(fs.PathJoin(dir, watermarkFile), vfs.WriteCategoryUnspecified)
	if err != nil {
		return nil, err
	}
	return &Watermark{File: file}, nil
}

// Set replaces the numbers, of which there must always be as many.
func (w *Watermark) Set(marks ...uint64) error {
	w.buf = w.buf[:0]
	for _, mark := range marks {
		w.buf = binary.BigEndian.AppendUint64(w.buf, mark)
	}
	w.buf = binary.BigEndian.AppendUint32(w.buf, crc32.ChecksumIEEE(w.buf))
	_, err := w.WriteAt(w.buf, 0)
	return err
}

// ReadWatermark fills in marks, or returns false if the file is absent or torn.
func ReadWatermark(fs vfs.FS, dir string, marks []uint64) bool {
	file, err := fs.Open(fs.PathJoin(dir, watermarkFile))
	if err != nil {
		return false
	}
	size := 8 * len(marks)
	buf := make([]byte, size+crc32.Size)
	_, err = io.ReadFull(file, buf)
	if errors.Join(err, file.Close()) != nil || binary.BigEndian.Uint32(buf[size:]) != crc32.ChecksumIEEE(buf[:size]) {
		return false
	}
	_, _ = binary.Decode(buf, binary.BigEndian, marks) // it is long enough
	return true
}

// checkWatermark opens the database read-only, which leaves any damage as it is for a person to look at.
func checkWatermark(dir string, o Options, lock *pebble.Lock) error {
	var marks [1]uint64
	ReadWatermark(o.FS, dir, marks[:])
	mark := Position(marks[0])
	if mark == 0 {
		return nil
	}
	o.ReadOnly = true
	db, err := pebble.Open(dir, pebbleOptions(o, lock, func(error) {}))
	if err != nil {
		return err
	}
	last, err := (&Store{db: db}).Last()
	if err = errors.Join(err, db.Close()); err == nil && last < mark {
		return fmt.Errorf("%w: the journal ends at record %d, but %d had been made durable", codec.ErrDamaged, last, mark)
	}
	return err
}

// Last returns the position of the last record stored.
func (s *Store) Last() (last Position, err error) {
	for _, in := range []space{checkpointSpace, batchSpace} {
		err = errors.Join(err, s.scan(in.key(), in.end(), func(it *pebble.Iterator) error {
			if it.Last() {
				last = max(last, Position(lastPart(it.Key())))
			}
			return nil
		}))
	}
	return last, err
}
