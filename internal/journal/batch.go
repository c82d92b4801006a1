package journal

import (
	"fmt"
	"hash/crc32"
	"slices"
	"sync"

	"github.com/klauspost/compress/s2"

	"github.com/floorgate/floorgate/internal/codec"
)

// Batch is the records at positions After+1 to Last, which become durable together.
type Batch struct {
	After, Last Position
	Records     []byte

	encoded []byte // what it was read from, if it was
	room    []byte // for Records, when a compressed batch is read into this one
}

func (r *Record) code(c *codec.Codec) {
	if codec.Int(c, &r.Stream); r.Stream != 0 {
		codec.Int(c, &r.Number)
	}
	codec.Blob(c, &r.Data)
}

func (b *Batch) add(r Record) {
	c := codec.Writer(b.Records)
	r.code(&c)
	b.Records = c.Bytes()
	b.Last++
}

// Each calls visit with each record, whose Data aliases the batch.
func (b *Batch) Each(visit func(Position, Record) error) error {
	c := codec.Reader(b.Records)
	for p := b.After + 1; p <= b.Last; p++ {
		var r Record
		if r.code(&c); c.Err() != nil {
			break
		}
		if err := visit(p, r); err != nil {
			return err
		}
	}
	if err := c.Finish(); err != nil {
		return fmt.Errorf("journal records %d to %d: %w", b.After+1, b.Last, err)
	}
	return nil
}

// An envelope is a batch as it is stored.
type envelope struct {
	after, last Position
	packing     packing
	contents    []byte
}

type packing uint8

const (
	plain packing = iota
	snappy
)

func (e *envelope) code(c *codec.Codec) {
	codec.Label(c)
	if codec.Ints(c, &e.after, &e.last); c.Has(codec.Paged) {
		codec.Enum(c, &e.packing, snappy)
	}
	codec.Blob(c, &e.contents)
	if e.last <= e.after {
		c.Fail(codec.ErrDamaged)
	}
	if c.Has(codec.Checked) {
		sum := e.checksum() + uint32(c.Format()-codec.Checked) // so that it covers the label too
		stored := sum
		if codec.Int(c, &stored); stored != sum {
			c.Fail(fmt.Errorf("%w: records %d to %d do not match their checksum", codec.ErrDamaged, e.after+1, e.last))
		}
	}
}

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// checksum goes wherever the batch does: over the network, through Raft's log, and into each store.
func (e *envelope) checksum() uint32 {
	return crc32.Update(uint32(e.after)*31+uint32(e.last)+uint32(e.packing)<<31, castagnoli, e.contents)
}

func readEnvelope(data []byte) (e envelope, err error) {
	c := codec.Reader(data)
	e.code(&c)
	return e, c.Finish()
}

// CheckBatch returns an error if the bytes of a batch are not as they were written.
func CheckBatch(data []byte) error {
	_, err := readEnvelope(data)
	return err
}

// worthCompressing is the size from which a batch is compressed. FIX shrinks to about a quarter,
// and each byte saved here is one that the log, the network and the tables all would have copied.
const worthCompressing = 4 << 10

var compressing = sync.Pool{New: func() any { return new([]byte) }}

// AppendBinary implements encoding.BinaryAppender.
func (b *Batch) AppendBinary(buf []byte) ([]byte, error) {
	if b.encoded != nil {
		return append(buf, b.encoded...), nil
	}
	e := envelope{after: b.After, last: b.Last, contents: b.Records}
	if size := s2.MaxEncodedLen(len(b.Records)); len(b.Records) >= worthCompressing && size > 0 {
		room := compressing.Get().(*[]byte)
		defer compressing.Put(room)
		*room = slices.Grow((*room)[:0], size)
		e.packing, e.contents = snappy, s2.EncodeSnappy((*room)[:size], b.Records)
	}
	c := codec.Writer(buf)
	e.code(&c)
	return c.Bytes(), c.Err()
}

// UnmarshalBinary reads a batch, which is valid until data changes or another is read into it.
func (b *Batch) UnmarshalBinary(data []byte) error {
	e, err := readEnvelope(data)
	b.After, b.Last, b.Records, b.encoded = e.after, e.last, e.contents, data
	if err != nil || e.packing == plain {
		return err
	}
	const mostGrowth = 22 // of a Snappy block
	size, err := s2.DecodedLen(e.contents)
	if err == nil && size <= mostGrowth*len(e.contents) {
		b.room = slices.Grow(b.room[:0], size)
		b.Records, err = s2.Decode(b.room[:size], e.contents)
	}
	if err != nil || len(b.Records) != size {
		return fmt.Errorf("%w: records %d to %d cannot be uncompressed", codec.ErrDamaged, b.After+1, b.Last)
	}
	return nil
}
