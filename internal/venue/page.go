package venue

import (
	"encoding/binary"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/codec"
)

// A page holds the blotter's entries for a run of numbers. These rise through the
// day, whatever ClOrdIDs a client chooses, so the disk only ever appends.
// The series is in the top two bits. Runs that are 2³⁰ apart share a page.
type page uint32

// A series is the pages that are numbered by one thing. It is stored in their keys.
type series byte

const (
	byOrderID series = iota // finished orders, and their first few former ClOrdIDs
	byTradeID               // trades
	byRequest               // the former ClOrdIDs of an order that has had many
	indexes                 // not pages, but what each flush adds to the index
	spills                  // nor these, but a row for each mention that the index had no room for
)

const (
	numbersPerPage = 32
	seriesShift    = 30
)

func (s series) page(number uint64) page {
	return page(s)<<seriesShift | page(number/numbersPerPage%(1<<seriesShift))
}

func dayPrefix(day uint32) []byte {
	return binary.BigEndian.AppendUint32(append(make([]byte, 0, 32), 'b'), day)
}

// RowsBefore returns the range of archive keys that hold the orders of days before a [Venue.DayNumber].
func RowsBefore(day uint32) (from, to []byte) { return dayPrefix(0), dayPrefix(day) }

// prefix leaves the first two bytes to unpaged.go.
func (s series) prefix(day uint32) []byte { return append(dayPrefix(day), 2+byte(s)) }

// prefix begins the keys of a page. Each flush that adds to it has a row, whose key goes on with the count of requests.
func (p page) prefix(day uint32) []byte {
	return binary.BigEndian.AppendUint32(series(p>>seriesShift).prefix(day), uint32(p))
}

// An entry is a finished order, a former ClOrdID of an order, or a trade.
type entry struct {
	number uint64 // the OrderID or the TradeID
	name   fingerprint
	filed  uint64  // the request that made the entry
	former ClOrdID // if this is one
	// nameOnly is an order that finished under rules in which its OrderID could not find it.
	nameOnly bool
	body     []byte // the order or the trade
}

func (e *entry) code(c *codec.Codec) {
	codec.Ints(c, &e.number, &e.filed)
	codec.Int(c, &e.name)
	codec.String(c, &e.former)
	codec.Flags(c, &e.nameOnly)
	codec.Blob(c, &e.body)
}

func (e *entry) orderID() engine.OrderID { return engine.OrderID(e.number) }

// appendTo adds the entry to a row of its page.
func (e *entry) appendTo(row []byte) []byte {
	c := codec.Writer(row)
	if len(row) == 0 {
		codec.Label(&c)
	}
	e.code(&c)
	return c.Bytes()
}

// searchRow calls match with each entry of a row, and a reader of its body, until it returns true.
func searchRow(row []byte, match func(entry, codec.Codec) bool) (found bool, err error) {
	if len(row) == 0 {
		return false, nil
	}
	c := codec.Reader(row)
	for codec.Label(&c); len(c.Bytes()) > 0 && !found; {
		var e entry
		e.code(&c)
		found = c.Err() == nil && match(e, c.Within(e.body))
	}
	return found, c.Err()
}
