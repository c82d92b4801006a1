package venue

import (
	"encoding/binary"
	"iter"
	"maps"
	"slices"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/codec"
)

// A blotter remembers the day's finished orders and its trades, for duplicate ClOrdIDs, status
// requests and busts. They stay in memory only until the next checkpoint.
type blotter struct {
	archive  *Archive
	day      uint32 // counts the trading days
	date     Date
	recent   []*sheaf // one for each day since the last flush
	flushing []*sheaf // on their way to the archive; never changed

	// A ClOrdID above a session's highest finished one is new.
	highest map[CompID]ClOrdID
	scratch []byte

	// An entry never changes, so these are laid over the entries.
	amended map[TradeID]*trade
	revised map[engine.OrderID]*revision
}

// A sheaf is what one flush adds to one day.
type sheaf struct {
	day      uint32
	rows     map[page][]byte
	mentions []mention
	spilled  map[fingerprint][]page // the mentions that the index had no room for
}

func newBlotter(archive *Archive) blotter {
	return blotter{
		archive: archive, highest: map[CompID]ClOrdID{},
		amended: map[TradeID]*trade{}, revised: map[engine.OrderID]*revision{},
	}
}

// turnPage starts a new day, on which every finished order's ClOrdID is free.
func (v *Venue) turnPage(date Date) {
	b := &v.blotter
	b.day, b.date = b.day+1, date
	clear(b.highest)
	clear(b.amended)
	clear(b.revised)
	v.fail(b.archive.open(b.day))
}

// today returns the sheaf of the present day in a list, or nil.
func (b *blotter) today(sheaves []*sheaf) *sheaf {
	if n := len(sheaves) - 1; n >= 0 && sheaves[n].day == b.day {
		return sheaves[n]
	}
	return nil
}

// inMemory returns the present day's sheaves, newest first. Either may be nil.
func (b *blotter) inMemory() [2]*sheaf { return [2]*sheaf{b.today(b.recent), b.today(b.flushing)} }

func (v *Venue) file(p page, e *entry) *sheaf {
	b := &v.blotter
	s := b.today(b.recent)
	if s == nil {
		s = &sheaf{day: b.day, rows: map[page][]byte{}, spilled: map[fingerprint][]page{}}
		b.recent = append(b.recent, s)
	}
	e.filed = v.requests
	s.rows[p] = e.appendTo(s.rows[p])
	return s
}

// fileUnder files an entry so that one of an order's ClOrdIDs finds it.
func (v *Venue) fileUnder(o *Order, id ClOrdID, p page, e entry) {
	b, owner := &v.blotter, o.owner.CompID
	e.number, e.name = uint64(o.Terms.ID), fingerprintOf(v.born, owner, id)
	if s, m := v.file(p, &e), (mention{e.name, p}); b.archive.index.note(m, b.archive.room) {
		s.mentions = append(s.mentions, m)
	} else {
		s.spilled[e.name], b.archive.hasSpilled = append(s.spilled[e.name], p), true
	}
	if id.above(b.highest[owner]) {
		b.highest[owner] = id
	}
}

// pagesOf returns the pages that may have an entry with a fingerprint.
func (v *Venue) pagesOf(name fingerprint) (pages []page) {
	b := &v.blotter
	if b.archive.hasSpilled {
		stored, err := b.archive.spilledPages(name)
		v.fail(err)
		pages = stored
		for _, s := range b.inMemory() {
			if s != nil {
				pages = append(pages, s.spilled[name]...)
			}
		}
	}
	for p := range b.archive.index.pagesOf(name) {
		pages = append(pages, p)
	}
	return pages
}

// search calls match with the entries of a page until it returns true. It skips those in the archive that
// were filed after a request: the archive can be ahead of a replay, which must see only what the first run saw.
func (v *Venue) search(p page, request uint64, match func(entry, codec.Codec) bool) {
	b := &v.blotter
	for _, s := range b.inMemory() {
		if s == nil {
			continue
		}
		found, err := searchRow(s.rows[p], match)
		if v.fail(err); found {
			return
		}
	}
	v.fail(b.archive.search(p, func(e entry, body codec.Codec) bool { return e.filed <= request && match(e, body) }))
}

func (id ClOrdID) above(other ClOrdID) bool {
	return len(id) > len(other) || len(id) == len(other) && id > other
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
		v.fileUnder(o, o.ClOrdID, byRequest.page(v.requests), entry{former: o.ClOrdID})
	}
	o.ClOrdID, o.owner.orders[id] = id, o
}

// finish closes o and moves it to the blotter.
func (v *Venue) finish(o *Order, status Status) {
	o.Status, o.finishedAt = status, v.requests
	delete(v.open, o.Terms.ID)
	delete(o.owner.orders, o.ClOrdID)
	v.forgetExpiry(o)
	if o.release(); o.isForgotten() {
		return
	}
	p := byOrderID.page(uint64(o.Terms.ID))
	for _, id := range o.formerIDs {
		delete(o.owner.orders, id)
		v.fileUnder(o, id, p, entry{former: id})
	}
	c := codec.Writer(v.blotter.scratch[:0])
	o.code(&c)
	v.blotter.scratch = c.Bytes()
	v.fileUnder(o, o.ClOrdID, p, entry{body: c.Bytes(), nameOnly: v.rules < OrderIDRules})
}

// Flush returns the entries that the archive lacks, as rows that
// another goroutine may read. Call Flushed once they are stored, and not Flush again before.
func (v *Venue) Flush() iter.Seq2[[]byte, []byte] {
	sheaves, requests := v.blotter.recent, v.requests
	v.blotter.flushing, v.blotter.recent = sheaves, nil
	return func(yield func(key, value []byte) bool) {
		for _, s := range sheaves {
			if !s.eachRow(requests, yield) {
				return
			}
		}
	}
}

func (s *sheaf) eachRow(requests uint64, yield func(key, value []byte) bool) bool {
	for _, p := range slices.Sorted(maps.Keys(s.rows)) {
		if !yield(binary.BigEndian.AppendUint64(p.prefix(s.day), requests), s.rows[p]) {
			return false
		}
	}
	for _, name := range slices.Sorted(maps.Keys(s.spilled)) {
		for _, p := range s.spilled[name] {
			if !yield((&mention{name, p}).spillKey(s.day), nil) {
				return false
			}
		}
	}
	c := codec.Writer(nil)
	codeMentions(&c, &s.mentions)
	return yield(binary.BigEndian.AppendUint64(indexes.prefix(s.day), requests), c.Bytes())
}

// Flushed frees the rows of the last Flush.
func (v *Venue) Flushed() { v.blotter.flushing = nil }
