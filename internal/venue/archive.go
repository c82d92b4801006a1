package venue

import (
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"math"
	"time"

	"github.com/floorgate/floorgate/internal/codec"
)

// Rows holds what [Venue.Flush] has returned.
type Rows interface {
	Row(key []byte) (value []byte, found bool, err error)
	// EachRow calls visit with the rows whose keys are in [from, to), until it returns false.
	EachRow(from, to []byte, visit func(key, value []byte) bool) error
}

// Archive is the blotter's rows, and an index in memory of one day's ClOrdIDs,
// so that a new one is known to be new without a look at the disk.
//
// An index that holds too much only costs a look. So the venues that replay one
// history, one at a time, can share an Archive and read its index once.
type Archive struct {
	rows       Rows
	day        uint32 // zero before the first
	hasUnpaged bool   // the day began in an older format
	index      index
	room       int // in the index
	hasSpilled bool
}

// mostIndexed bounds the index to 256 MiB. The ClOrdIDs of a day that has more are looked for on disk.
const mostIndexed = 16_000_000

// NewArchive returns an Archive of some rows.
func NewArchive(rows Rows) *Archive {
	return &Archive{rows: rows, room: mostIndexed}
}

// A fingerprint stands for a session's ClOrdID, and now and then for two.
type fingerprint uint32

// fingerprintOf is salted with a moment that clients do not know exactly, so that none can make many agree.
func fingerprintOf(born time.Time, owner CompID, id ClOrdID) fingerprint {
	var room [96]byte
	salted := binary.BigEndian.AppendUint64(room[:0], uint64(born.UnixNano()))
	sum := sha256.Sum256(append(append(append(salted, owner...), 0), id...))
	return fingerprint(binary.BigEndian.Uint32(sum[:]))
}

// A mention says that a page has an entry with a fingerprint.
type mention struct {
	name fingerprint
	page page
}

func (m *mention) code(c *codec.Codec) {
	codec.Int(c, &m.name)
	codec.Int(c, &m.page)
}

func codeMentions(c *codec.Codec, mentions *[]mention) {
	codec.Label(c)
	codec.Slice(c, mentions, func(c *codec.Codec, m *mention) { m.code(c) })
}

// open reads a day's index, unless it is the one that is held.
func (a *Archive) open(day uint32) error {
	if a.day == day {
		return nil
	}
	a.day, a.index = day, index{}
	var damage error
	err := a.rows.EachRow(indexes.prefix(day), (indexes + 1).prefix(day), func(_, row []byte) bool {
		var mentions []mention
		c := codec.Reader(row)
		codeMentions(&c, &mentions)
		for _, m := range mentions {
			a.index.note(m, math.MaxInt)
		}
		damage = c.Finish()
		return damage == nil
	})
	a.hasSpilled = false
	return errors.Join(err, damage, a.lookFor(&a.hasSpilled, spills.prefix(day), (spills+1).prefix(day)), a.lookForUnpaged())
}

// lookFor sets found if there is any row in [from, to).
func (a *Archive) lookFor(found *bool, from, to []byte) error {
	return a.rows.EachRow(from, to, func(_, _ []byte) bool {
		*found = true
		return false
	})
}

func spillPrefix(day uint32, name fingerprint) []byte {
	return binary.BigEndian.AppendUint32(spills.prefix(day), uint32(name))
}

func (m *mention) spillKey(day uint32) []byte {
	return binary.BigEndian.AppendUint32(spillPrefix(day, m.name), uint32(m.page))
}

// spilledPages is pagesOf for the mentions that are on disk alone.
func (a *Archive) spilledPages(name fingerprint) (pages []page, err error) {
	err = a.rows.EachRow(spillPrefix(a.day, name), append(spillPrefix(a.day, name), 0xff), func(key, _ []byte) bool {
		pages = append(pages, page(binary.BigEndian.Uint32(key[len(key)-4:])))
		return true
	})
	return pages, err
}

// search is searchRow for all the stored rows of a page.
func (a *Archive) search(p page, match func(entry, codec.Codec) bool) error {
	var found bool
	var damage error
	err := a.rows.EachRow(p.prefix(a.day), append(p.prefix(a.day), 0xff), func(_, row []byte) bool {
		found, damage = searchRow(row, match)
		return !found && damage == nil
	})
	return errors.Join(err, damage)
}
