package journal

import (
	"bufio"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/cockroachdb/pebble/v2"

	"github.com/floorgate/floorgate/internal/codec"
)

// A backup is gzip, whose checksum guards it. Inside are this line, then every
// key and value with their lengths before them, then an empty key.
const backupHeading = "Floorgate backup 1\n"

// Image is a store as it stood at one moment.
type Image struct{ snapshot *pebble.Snapshot }

// Image returns the store as it is now, while writing goes on. The caller must close it.
func (s *Store) Image() *Image { return &Image{s.db.NewSnapshot()} }

// Close lets the store reclaim what the image holds on to.
func (m *Image) Close() error { return m.snapshot.Close() }

// Export writes a backup. It reads, and so verifies, every byte stored.
func (m *Image) Export(w io.Writer) error {
	it, err := m.snapshot.NewIter(nil)
	if err != nil {
		return err
	}
	zipped, _ := gzip.NewWriterLevel(w, gzip.BestSpeed)
	out := bufio.NewWriter(zipped) // keeps its first error for Flush
	_, err = out.WriteString(backupHeading)
	for it.First(); it.Valid() && err == nil; it.Next() {
		for _, part := range [][]byte{it.Key(), it.Value()} {
			_, _ = out.Write(binary.AppendUvarint(out.AvailableBuffer(), uint64(len(part))))
			_, err = out.Write(part)
		}
	}
	if err = errors.Join(err, it.Close()); err != nil {
		return asDamage(err)
	}
	return errors.Join(out.WriteByte(0), out.Flush(), zipped.Close())
}

// Import replaces all that the store holds with a backup. Until it has
// succeeded the store is marked as incomplete, and Open refuses it.
func (s *Store) Import(r io.Reader) error {
	zipped, err := gzip.NewReader(r)
	if err != nil {
		return fmt.Errorf("not a Floorgate backup: %w", err)
	}
	in := bufio.NewReader(zipped)
	if heading, _ := in.Peek(len(backupHeading)); string(heading) != backupHeading {
		return errors.New("not a Floorgate backup, or one from a newer gateway")
	}
	_, _ = in.Discard(len(backupHeading))

	s.raised.Store(false)
	write := s.db.NewBatch()
	defer func() { _ = write.Close() }()
	err = errors.Join(s.watermark.Set(0), s.watermark.Sync(), write.DeleteRange([]byte{0}, []byte{0xff}, nil), write.Set(formatSpace.key(), []byte(incomplete), nil))
	var format []byte
	for err == nil {
		var key, value []byte
		if key, err = readPart(in); err != nil || len(key) == 0 {
			break
		}
		if value, err = readPart(in); space(key[0]) == formatSpace {
			format = value
		} else if err == nil {
			err = write.Set(key, value, nil)
		}
		if err == nil && write.Len() > 4<<20 {
			err = write.Commit(pebble.NoSync)
			write.Reset()
		}
	}
	if err == nil {
		_, err = io.Copy(io.Discard, in) // reaches gzip's checksum
	}
	if err != nil {
		return fmt.Errorf("the backup is damaged or cut short: %w", err)
	}
	if err = errors.Join(checkVersion(format), write.Set(formatSpace.key(), format, nil)); err != nil {
		return err
	}
	return write.Commit(pebble.Sync)
}

func readPart(in *bufio.Reader) ([]byte, error) {
	n, err := binary.ReadUvarint(in)
	if err != nil {
		return nil, err
	}
	// Reading as it comes means that a wrong length cannot claim all the memory.
	part, err := io.ReadAll(io.LimitReader(in, int64(min(n, 1<<40))))
	if err == nil && uint64(len(part)) != n {
		err = codec.ErrDamaged
	}
	return part, err
}
