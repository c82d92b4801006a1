package sequencer

import (
	"cmp"
	"encoding/binary"
	"errors"

	"github.com/floorgate/floorgate/internal/journal"
	"github.com/floorgate/floorgate/internal/venue"
)

const defaultKeepDays = 7

// dayKey is the row that holds the position of a trading day's first checkpoint.
func dayKey(day uint32) []byte { return binary.BigEndian.AppendUint32([]byte{'d'}, day) }

// prune deletes the days that are too old to keep, once a checkpoint of a new day is saved.
func prune(store *journal.Store, c *capture, keepDays int) error {
	if _, marked, err := store.Row(dayKey(c.day)); err != nil || marked {
		return err
	}
	err := store.SaveRows(func(yield func(key, value []byte) bool) {
		yield(dayKey(c.day), binary.BigEndian.AppendUint64(nil, uint64(c.Position)))
	})
	keep := uint32(cmp.Or(keepDays, defaultKeepDays))
	if err != nil || c.day <= keep {
		return err
	}
	var oldest uint32
	var cut journal.Position
	err = store.EachRow(dayKey(0), dayKey(c.day-keep+1), func(key, value []byte) bool {
		oldest, cut = binary.BigEndian.Uint32(key[1:]), journal.Position(binary.BigEndian.Uint64(value))
		return true
	})
	if err != nil || cut == 0 {
		return err
	}
	return errors.Join(store.DeleteRows(dayKey(0), dayKey(oldest)), store.DeleteRows(venue.RowsBefore(oldest)), store.Prune(cut))
}

func (o *Options) crowdBytes() int { return cmp.Or(o.CrowdBytes, 1<<30) }

// crowdKey is the row that holds how many bytes of the crowd's commands the chapter that ends at a position has.
func crowdKey(end journal.Position) []byte {
	return binary.BigEndian.AppendUint64([]byte{'c'}, uint64(end))
}

// pruneCrowd gives up the oldest chapters of the history, so that it holds no more than keep bytes of the
// crowd's commands. The latest always stays, and so do all the messages that a client could ask for again.
func pruneCrowd(store *journal.Store, c *capture, keep int) error {
	var ends []journal.Position
	var sizes []int
	err := errors.Join(
		store.SaveRows(func(yield func(key, value []byte) bool) {
			yield(crowdKey(c.Position), binary.BigEndian.AppendUint64(nil, uint64(c.crowd)))
		}),
		store.EachRow(crowdKey(0), crowdKey(c.Position), func(key, value []byte) bool {
			ends, sizes = append(ends, journal.Position(binary.BigEndian.Uint64(key[1:]))), append(sizes, int(binary.BigEndian.Uint64(value)))
			return true
		}))
	for i, kept := len(ends)-1, c.crowd; i >= 0 && err == nil; i-- {
		if kept += sizes[i]; kept > keep {
			return errors.Join(store.Thin(ends[i]), store.DeleteRows(crowdKey(0), crowdKey(ends[i]+1)))
		}
	}
	return err
}
