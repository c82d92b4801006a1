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

// A watermark is a small file that holds a position known to have been durable.
//
// Pebble often takes damage in its newest write-ahead log for a torn tail, and
// silently drops all that follows. The watermark shows that up. It is written
// after each sync and never synced itself, so it can lag behind but never lead.
type watermark struct {
	file vfs.File
	buf  [12]byte // the position and its checksum
}

const watermarkFile = "WATERMARK"

func openWatermark(fs vfs.FS, dir string) (*watermark, error) {
	file, err := fs.OpenReadWrite(fs.PathJoin(dir, watermarkFile), vfs.WriteCategoryUnspecified)
	if err != nil {
		return nil, err
	}
	return &watermark{file: file}, nil
}

func (w *watermark) set(p Position) error {
	binary.BigEndian.PutUint64(w.buf[:], uint64(p))
	binary.BigEndian.PutUint32(w.buf[8:], crc32.ChecksumIEEE(w.buf[:8]))
	_, err := w.file.WriteAt(w.buf[:], 0)
	return err
}

// readWatermark returns zero if the file is absent or torn.
func readWatermark(fs vfs.FS, dir string) Position {
	file, err := fs.Open(fs.PathJoin(dir, watermarkFile))
	if err != nil {
		return 0
	}
	var buf [12]byte
	_, err = io.ReadFull(file, buf[:])
	if errors.Join(err, file.Close()) != nil || binary.BigEndian.Uint32(buf[8:]) != crc32.ChecksumIEEE(buf[:8]) {
		return 0
	}
	return Position(binary.BigEndian.Uint64(buf[:]))
}

// checkWatermark opens the database read-only, which leaves any damage as it is for a person to look at.
func checkWatermark(dir string, o Options, lock *pebble.Lock) error {
	mark := readWatermark(o.FS, dir)
	if mark == 0 {
		return nil
	}
	o.ReadOnly = true
	db, err := pebble.Open(dir, pebbleOptions(o, lock))
	if err != nil {
		return err
	}
	last, err := (&Store{db: db}).Last()
	if err = errors.Join(err, db.Close()); err == nil && last < mark {
		return fmt.Errorf("%w, so restore a backup: the journal ends at record %d, but %d had been made durable", codec.ErrDamaged, last, mark)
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
