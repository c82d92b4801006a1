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

	// A row never changes, so these are laid over the rows.
	amended map[TradeID]*trade
	revised map[engine.OrderID]*revision
}

// A blotterKey is 'b', the day, a CompID, a zero byte and a ClOrdID; its
// row is the order. Or it is 'b', the day, a zero byte and an OrderID; its row is the ClOrdID.
// Or it is 'b', the day, a byte of one and a TradeID; its row is the trade.
type blotterKey string

func newBlotter(archive Archive) blotter {
	return blotter{
		archive: archive, recent: map[blotterKey][]byte{}, highest: map[CompID]ClOrdID{},
		amended: map[TradeID]*trade{}, revised: map[engine.OrderID]*revision{},
	}
}

func dayPrefix(buf []byte, day uint32) []byte {
	return binary.BigEndian.AppendUint32(append(buf, 'b'), day)
}

// turnPage starts a new day, on which every finished order's ClOrdID is free.
func (b *blotter) turnPage(date Date) {
	b.day, b.date = b.day+1, date
	clear(b.highest)
	clear(b.amended)
	clear(b.revised)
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

// codeRow codes a finished order or, for a former ClOrdID, only the OrderID and the request that renamed it.
func (o *Order) codeRow(c *codec.Codec, isFormer *bool) {
	if codec.LateLabel(c); c.Has(codec.Checked) {
		codec.Flags(c, isFormer)
	}
	if *isFormer {
		codec.Int(c, &o.Terms.ID)
		codec.Int(c, &o.finishedAt)
	} else {
		o.code(c)
	}
}

func (b *blotter) newRow(o *Order, isFormer bool) []byte {
	c := codec.Writer(b.scratch[:0])
	o.codeRow(&c, &isFormer)
	b.scratch = c.Bytes()
	return slices.Clone(b.scratch)
}

func (b *blotter) file(owner CompID, id ClOrdID, row []byte) {
	if b.recent[blotterKey(b.key(owner, id))] = row; id.above(b.highest[owner]) {
		b.highest[owner] = id
	}
}

// maxFormerIDs is how many of an open order's former ClOrdIDs stay in memory. The rest go to the blotter.
const maxFormerIDs = 4

// rename gives o the ClOrdID of the request that changed it. Status requests may still use the old one.
func (v *Venue) rename(o *Order, id ClOrdID) {
	switch {
	case o.owner.Unseen:
		delete(o.owner.orders, o.ClOrdID)
	case len(o.formerIDs) < maxFormerIDs || v.rules < BoundedRules:
		o.formerIDs = append(o.formerIDs, o.ClOrdID)
	default:
		delete(o.owner.orders, o.ClOrdID)
		v.blotter.file(o.owner.CompID, o.ClOrdID, v.blotter.newRow(&Order{Ticket: Ticket{Terms: engine.Order{ID: o.Terms.ID}}, finishedAt: v.requests}, true))
	}
	o.ClOrdID, o.owner.orders[id] = id, o
}

// finish closes o and moves it to the blotter.
func (v *Venue) finish(o *Order, status Status) {
	o.Status, o.finishedAt = status, v.requests
	delete(v.open, o.Terms.ID)
	v.forgetExpiry(o)
	if o.release(); o.isForgotten() {
		delete(o.owner.orders, o.ClOrdID)
		return
	}
	b := &v.blotter
	row := b.newRow(o, false)
	file := func(id ClOrdID) {
		delete(o.owner.orders, id)
		b.file(o.owner.CompID, id, row)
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
	return v.findByIDAsOf(owner, id, v.requests-1)
}

func (v *Venue) findByIDAsOf(owner *member, id engine.OrderID, request uint64) *Order {
	o := v.open[id]
	if o == nil && id != 0 && id <= v.orderIDs {
		if clOrdID, found, _ := v.row(v.blotter.idKey(id)); found {
			o = v.findAsOf(owner, ClOrdID(clOrdID), request)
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
	o, c, isFormer := &Order{owner: owner}, codec.Reader(row), false
	o.codeRow(&c, &isFormer)
	switch v.fail(c.Finish()); {
	case archived && o.finishedAt > request:
		return nil
	case isFormer:
		return v.findByIDAsOf(owner, o.Terms.ID, request)
	}
	if r := v.blotter.revised[o.Terms.ID]; r != nil {
		o.Status, o.Cum, o.Busted, o.Notional = r.status, r.cum, r.busted, r.notional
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
