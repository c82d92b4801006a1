package venue

import (
	"encoding/binary"
	"iter"
	"maps"
	"slices"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/codec"
)

// Archive holds the rows that a [Flush] gave it.
type Archive interface {
	Row(key []byte) (value []byte, found bool, err error)
}

// A blotter remembers the day's finished orders, for duplicate ClOrdIDs and
// status requests. They stay in memory only until the next checkpoint, so
// memory follows the open orders and not the day's volume.
type blotter struct {
	archive  Archive
	day      uint32 // counts the trading days
	date     Date
	recent   map[blotterKey][]byte
	flushing map[blotterKey][]byte // on their way to the archive; never changed

	// Most clients count upward, so a ClOrdID above a session's highest
	// finished one is known to be new without a look at the disk.
	highest map[CompID]ClOrdID
	scratch []byte
}

// A blotterKey is 'b', the day, a CompID, a zero byte and a ClOrdID; its
// row is the order. Or it is 'b', the day, a zero byte and an OrderID; its row is the ClOrdID.
type blotterKey string

func newBlotter(archive Archive) blotter {
	return blotter{archive: archive, recent: map[blotterKey][]byte{}, highest: map[CompID]ClOrdID{}}
}

func dayPrefix(buf []byte, day uint32) []byte {
	return binary.BigEndian.AppendUint32(append(buf, 'b'), day)
}

// turnPage starts a new day, on which every finished order's ClOrdID is free.
func (b *blotter) turnPage(date Date) {
	b.day, b.date = b.day+1, date
	clear(b.highest)
}

// RowsBefore returns the range of archive keys that hold the orders of days before a [Venue.DayNumber].
func RowsBefore(day uint32) (from, to []byte) { return dayPrefix(nil, 0), dayPrefix(nil, day) }

func (b *blotter) key(owner CompID, id ClOrdID) []byte {
	b.scratch = append(append(append(dayPrefix(b.scratch[:0], b.day), owner...), 0), id...)
	return b.scratch
}

func (b *blotter) idKey(id engine.OrderID) []byte {
	b.scratch = binary.BigEndian.AppendUint64(append(dayPrefix(b.scratch[:0], b.day), 0), uint64(id))
	return b.scratch
}

// row also reports whether the row came from the archive.
func (v *Venue) row(key []byte) (row []byte, found, archived bool) {
	b := &v.blotter
	if row, found = b.recent[blotterKey(key)]; !found {
		row, found = b.flushing[blotterKey(key)]
	}
	if found {
		return row, true, false
	}
	row, found, err := b.archive.Row(key)
	v.fail(err)
	return row, found, true
}

func (id ClOrdID) above(other ClOrdID) bool {
	return len(id) > len(other) || len(id) == len(other) && id > other
}

func (o *Order) codeRow(c *codec.Codec) {
	codec.LateLabel(c)
	o.code(c)
}

// finish closes o and moves it to the blotter.
func (v *Venue) finish(o *Order, status Status) {
	o.Status, o.finishedAt = status, v.requests
	delete(v.open, o.Terms.ID)
	v.forgetExpiry(o)
	o.owner.openCount--
	b := &v.blotter
	c := codec.Writer(b.scratch[:0])
	o.codeRow(&c)
	b.scratch = c.Bytes()
	row := slices.Clone(b.scratch)
	file := func(id ClOrdID) {
		delete(o.owner.orders, id)
		b.recent[blotterKey(b.key(o.owner.CompID, id))] = row
		if id.above(b.highest[o.owner.CompID]) {
			b.highest[o.owner.CompID] = id
		}
	}
	for _, id := range o.formerIDs {
		file(id)
	}
	file(o.ClOrdID)
	if v.rules >= OrderIDRules { // before that, a replay would find what a checkpoint does not
		b.recent[blotterKey(b.idKey(o.Terms.ID))] = []byte(o.ClOrdID)
	}
}

// Find returns the session's order, open or finished today, that has had this ClOrdID, or nil.
func (v *Venue) Find(owner CompID, id ClOrdID) *Order {
	if m := v.members[owner]; m != nil {
		return v.findAsOf(m, id, v.requests)
	}
	return nil
}

// find is Find during a request.
func (v *Venue) find(owner *member, id ClOrdID) *Order { return v.findAsOf(owner, id, v.requests-1) }

// findByID is find for an OrderID.
func (v *Venue) findByID(owner *member, id engine.OrderID) *Order {
	o := v.open[id]
	if o == nil && id != 0 && id <= v.orderIDs {
		if clOrdID, found, _ := v.row(v.blotter.idKey(id)); found {
			o = v.find(owner, ClOrdID(clOrdID))
		}
	}
	if o == nil || o.owner != owner || o.Terms.ID != id {
		return nil
	}
	return o
}

// findAsOf ignores archived orders that finished after the given request. The
// archive can be ahead of a replay, which must see only what the first run saw.
func (v *Venue) findAsOf(owner *member, id ClOrdID, request uint64) *Order {
	if o := owner.orders[id]; o != nil {
		return o
	}
	if id == "" || id.above(v.blotter.highest[owner.CompID]) {
		return nil
	}
	row, found, archived := v.row(v.blotter.key(owner.CompID, id))
	if !found {
		return nil
	}
	o, c := &Order{owner: owner}, codec.Reader(row)
	o.codeRow(&c)
	if v.fail(c.Finish()); archived && o.finishedAt > request {
		return nil
	}
	return o
}

// Flush returns the finished orders that the archive lacks, as rows that
// another goroutine may read. Call Flushed once they are stored, and not Flush again before.
func (v *Venue) Flush() iter.Seq2[[]byte, []byte] {
	rows := v.blotter.recent
	v.blotter.flushing, v.blotter.recent = rows, map[blotterKey][]byte{}
	return func(yield func(key, value []byte) bool) {
		for _, key := range slices.Sorted(maps.Keys(rows)) {
			if !yield([]byte(key), rows[key]) {
				return
			}
		}
	}
}

// Flushed frees the rows of the last Flush.
func (v *Venue) Flushed() { v.blotter.flushing = nil }
