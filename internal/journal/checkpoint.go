package journal

import (
	"errors"
	"iter"

	"github.com/cockroachdb/pebble/v2"
)

// Checkpoint is the state that the records up to Position replay to.
type Checkpoint struct {
	Position Position
	State    []byte
}

// Rows are keys and values that belong to the state but are too many to keep
// in memory, such as finished orders. A row's value depends only on the
// journal, so writing it twice does no harm.
type Rows = iter.Seq2[[]byte, []byte]

// rowsPerWrite keeps a write of rows from holding up the commits behind it.
const rowsPerWrite = 128 << 10

func rowKey(key []byte) []byte { return append([]byte{byte(tableSpace)}, key...) }

// SaveRows stores rows. They are durable once a later checkpoint is.
func (s *Store) SaveRows(rows Rows) (err error) {
	if err := s.raiseFormat(); err != nil {
		return err
	}
	write := s.db.NewBatch()
	defer func() { err = errors.Join(err, write.Close()) }()
	full := rowKey(nil)
	for key, value := range rows {
		full = append(full[:1], key...)
		if err := write.Set(full, value, nil); err != nil {
			return err
		}
		if write.Len() >= rowsPerWrite {
			if err := write.Commit(pebble.NoSync); err != nil {
				return err
			}
			write.Reset()
		}
	}
	return write.Commit(pebble.NoSync)
}

// Row returns the value of one row.
func (s *Store) Row(key []byte) (value []byte, found bool, err error) { return s.get(rowKey(key)) }

// EachRow calls visit with the rows whose keys are in [from, to), until it returns false.
func (s *Store) EachRow(from, to []byte, visit func(key, value []byte) bool) error {
	return s.scan(rowKey(from), rowKey(to), func(it *pebble.Iterator) error {
		for ok := it.First(); ok; {
			ok = visit(it.Key()[1:], it.Value()) && it.Next()
		}
		return nil
	})
}

// DeleteRows deletes the rows whose keys are in [from, to).
func (s *Store) DeleteRows(from, to []byte) error {
	return s.db.DeleteRange(rowKey(from), rowKey(to), pebble.NoSync)
}

// SaveCheckpoint stores a checkpoint, whose records must already be durable.
func (s *Store) SaveCheckpoint(c Checkpoint) error {
	if err := s.raiseFormat(); err != nil {
		return err
	}
	return s.db.Set(checkpointSpace.key(uint64(c.Position)), c.State, pebble.Sync)
}

// Latest stands for a position after every record.
const Latest Position = 1<<63 - 1

// CheckpointAt returns the latest checkpoint at or before p, or a zero one if there is none.
func (s *Store) CheckpointAt(p Position) (c Checkpoint, err error) {
	err = s.scan(checkpointSpace.key(), checkpointSpace.key(uint64(p)+1), func(it *pebble.Iterator) error {
		if it.Last() {
			c = Checkpoint{Position(lastPart(it.Key())), append([]byte(nil), it.Value()...)}
		}
		return nil
	})
	return c, err
}

// Starts returns the positions from which the journal can be replayed, in
// order: its beginning unless that has been pruned, and each checkpoint.
func (s *Store) Starts() (starts []Position, err error) {
	err = s.scan(batchSpace.key(), batchSpace.end(), func(it *pebble.Iterator) error {
		if !it.First() {
			return nil
		}
		var first Batch
		err := first.UnmarshalBinary(it.Value())
		if first.After == 0 {
			starts = append(starts, 0)
		}
		return err
	})
	return starts, errors.Join(err, s.scan(checkpointSpace.key(), checkpointSpace.end(), func(it *pebble.Iterator) error {
		for it.First(); it.Valid(); it.Next() {
			starts = append(starts, Position(lastPart(it.Key())))
		}
		return nil
	}))
}
