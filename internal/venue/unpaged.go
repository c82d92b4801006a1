package venue

// Before the format codec.Paged, the blotter had a row for each key. A day that
// began then still has them. After 'b' and the day, a key goes on with:
//
//	a CompID, a zero byte and a ClOrdID   the order, or the OrderID of a former ClOrdID
//	a zero byte and an OrderID            the ClOrdID
//	a byte of one and a TradeID           the trade

import (
	"encoding/binary"
	"errors"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/codec"
)

func (a *Archive) lookForUnpaged() error {
	a.hasUnpaged = false
	return errors.Join(
		a.lookFor(&a.hasUnpaged, dayPrefix(a.day), byOrderID.prefix(a.day)),
		a.lookFor(&a.hasUnpaged, (spills+1).prefix(a.day), dayPrefix(a.day+1)))
}

func (v *Venue) unpagedRow(keyAfterDay []byte) (row []byte, found bool) {
	a := v.blotter.archive
	row, found, err := a.rows.Row(append(dayPrefix(a.day), keyAfterDay...))
	v.fail(err)
	return row, found
}

func (v *Venue) findUnpaged(owner *member, id ClOrdID, request uint64) *Order {
	row, found := v.unpagedRow([]byte(string(owner.CompID) + "\x00" + string(id)))
	if !found {
		return nil
	}
	o, c, isFormer := &Order{owner: owner}, codec.Reader(row), false
	if codec.LateLabel(&c); c.Has(codec.Checked) {
		codec.Flags(&c, &isFormer)
	}
	if isFormer {
		codec.Int(&c, &o.Terms.ID)
		codec.Int(&c, &o.finishedAt)
	} else {
		o.code(&c)
	}
	switch v.fail(c.Finish()); {
	case o.finishedAt > request:
		return nil
	case isFormer:
		return v.findByIDAsOf(owner, o.Terms.ID, request)
	}
	return v.blotter.asRevised(o)
}

func (v *Venue) findUnpagedByID(owner *member, id engine.OrderID, request uint64) *Order {
	if clOrdID, found := v.unpagedRow(binary.BigEndian.AppendUint64([]byte{0}, uint64(id))); found {
		return v.findUnpaged(owner, ClOrdID(clOrdID), request)
	}
	return nil
}

func (v *Venue) findUnpagedTrade(id TradeID) *trade {
	row, found := v.unpagedRow(binary.BigEndian.AppendUint64([]byte{1}, uint64(id)))
	if !found {
		return nil
	}
	t, c := new(trade), codec.Reader(row)
	codec.Label(&c)
	t.code(&c)
	v.fail(c.Finish())
	return t
}
