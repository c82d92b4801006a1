package journal

import (
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/cockroachdb/pebble/v2"

	"github.com/floorgate/floorgate/internal/codec"
)

// Commit writes a batch, as one key, and syncs it.
func (s *Store) Commit(b Batch) error { return s.write(b, pebble.Sync) }

// Add writes a batch that is durable elsewhere, and does not sync it.
func (s *Store) Add(b Batch) error { return s.write(b, pebble.NoSync) }

// Sync makes durable all that has been added.
func (s *Store) Sync() error { return s.db.LogData(nil, pebble.Sync) }

func (s *Store) write(b Batch, how *pebble.WriteOptions) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	err := s.raiseFormat()
	if err == nil {
		s.buf, err = b.AppendBinary(s.buf[:0])
	}
	if err != nil {
		return err
	}
	write, key := s.db.NewBatch(), batchSpace.key(uint64(b.Last))
	clear(s.indexed)
	err = b.Each(func(_ Position, r Record) error {
		if r.Stream == 0 || s.indexed[r.Stream] {
			return nil
		}
		s.indexed[r.Stream] = true
		return write.Set(streamSpace.key(uint64(r.Stream), r.Number), key[1:], nil)
	})
	if err = errors.Join(err, write.Set(key, s.buf, nil)); err == nil {
		err = write.Commit(how)
	}
	if err == nil && how.Sync {
		err = s.watermark.Set(uint64(b.Last))
	}
	return errors.Join(err, write.Close())
}

// Replay calls visit with every record after a position, in order, and returns
// the last position. A missing record is an error.
func (s *Store) Replay(after Position, visit func(Position, Record) error) (Position, error) {
	err := s.scan(batchSpace.key(uint64(after)+1), batchSpace.end(), func(it *pebble.Iterator) error {
		var b Batch
		for it.First(); it.Valid(); it.Next() {
			if err := b.UnmarshalBinary(it.Value()); err != nil {
				return fmt.Errorf("journal batch %d: %w", lastPart(it.Key()), err)
			}
			if b.After > after {
				return fmt.Errorf("journal records %d to %d are missing: %w", after+1, b.After, codec.ErrDamaged)
			}
			err := b.Each(func(p Position, r Record) error {
				if p <= after {
					return nil
				}
				after = p
				return visit(p, r)
			})
			if err != nil {
				return err
			}
		}
		return nil
	})
	return after, err
}

// ReadStream calls visit with a stream's durable records numbered from to to.
// It holds one batch in memory at a time. Pruned records are skipped.
func (s *Store) ReadStream(stream Stream, from, to uint64, visit func(Record) error) error {
	lower, upper := streamSpace.key(uint64(stream)), streamSpace.key(uint64(stream), to+1)
	return s.scan(lower, upper, func(it *pebble.Iterator) error {
		if !it.SeekLT(streamSpace.key(uint64(stream), from+1)) {
			it.First()
		}
		var b Batch
		for ; it.Valid(); it.Next() {
			data, found, err := s.get(append(batchSpace.key(), it.Value()...))
			if err == nil && !found {
				data, found, err = s.get(append(resendSpace.key(), it.Value()...))
			}
			if err != nil {
				return err
			} else if !found {
				continue
			}
			if err := b.UnmarshalBinary(data); err != nil {
				return err
			}
			err = b.Each(func(_ Position, r Record) error {
				if r.Stream != stream || r.Number < from || r.Number > to {
					return nil
				}
				return visit(r)
			})
			if err != nil {
				return err
			}
		}
		return nil
	})
}

// Prune deletes the checkpoints before the one at p, and the batches that it covers.
func (s *Store) Prune(p Position) error {
	write := s.db.NewBatch()
	err := s.scan(streamSpace.key(), streamSpace.end(), func(it *pebble.Iterator) error {
		for it.First(); it.Valid(); {
			stream := binary.BigEndian.Uint64(it.Key()[1:])
			keepFrom := streamSpace.key(stream + 1)
			for ; it.Valid() && binary.BigEndian.Uint64(it.Key()[1:]) == stream; it.Next() {
				if Position(lastPart(it.Value())) > p {
					keepFrom = streamSpace.key(stream, lastPart(it.Key()))
					break
				}
			}
			if err := write.DeleteRange(streamSpace.key(stream), keepFrom, nil); err != nil {
				return err
			}
			it.SeekGE(streamSpace.key(stream + 1))
		}
		return nil
	})
	return s.cut(write, p, errors.Join(err, write.DeleteRange(resendSpace.key(), resendSpace.key(uint64(p)+1), nil)))
}

// Thin is Prune that keeps the records of streams, for ReadStream.
func (s *Store) Thin(p Position) error {
	write := s.db.NewBatch()
	return s.cut(write, p, s.scan(batchSpace.key(), batchSpace.key(uint64(p)+1), func(it *pebble.Iterator) error {
		for it.First(); it.Valid(); it.Next() {
			var whole, kept Batch
			err := whole.UnmarshalBinary(it.Value())
			if err == nil {
				err = whole.Each(func(_ Position, r Record) error {
					if r.Stream != 0 {
						kept.add(r)
					}
					return nil
				})
			}
			if err == nil && kept.Last > 0 {
				data, _ := kept.AppendBinary(nil) // only an empty batch cannot be written
				err = write.Set(resendSpace.key(uint64(whole.Last)), data, nil)
			}
			if err != nil {
				return err
			}
		}
		return nil
	}))
}

// cut ends a write by deleting what comes before the checkpoint at p, unless preparing it has failed.
func (s *Store) cut(write *pebble.Batch, p Position, err error) error {
	err = errors.Join(err,
		write.DeleteRange(batchSpace.key(), batchSpace.key(uint64(p)+1), nil),
		write.DeleteRange(checkpointSpace.key(), checkpointSpace.key(uint64(p)), nil))
	if err == nil {
		err = write.Commit(pebble.Sync)
	}
	return errors.Join(err, write.Close())
}
