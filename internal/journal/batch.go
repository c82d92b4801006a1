package journal

import (
	"fmt"
	"hash/crc32"

	"github.com/floorgate/floorgate/internal/codec"
)

// Batch is the records at positions After+1 to Last, which become durable together.
type Batch struct {
	After, Last Position
	Records     []byte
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

func (b *Batch) code(c *codec.Codec) {
	codec.Label(c)
	codec.Ints(c, &b.After, &b.Last)
	codec.Blob(c, &b.Records)
	if b.Last <= b.After {
		c.Fail(codec.ErrDamaged)
	}
	if c.Has(codec.Checked) {
		sum := b.checksum() + uint32(c.Format()-codec.Checked) // so that it covers the label too
		stored := sum
		if codec.Int(c, &stored); stored != sum {
			c.Fail(fmt.Errorf("%w: records %d to %d do not match their checksum", codec.ErrDamaged, b.After+1, b.Last))
		}
	}
}

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// checksum goes wherever the batch does: over the network, through Raft's log, and into each store.
func (b *Batch) checksum() uint32 {
	return crc32.Update(uint32(b.After)*31+uint32(b.Last), castagnoli, b.Records)
}

// AppendBinary implements encoding.BinaryAppender.
func (b *Batch) AppendBinary(buf []byte) ([]byte, error) {
	c := codec.Writer(buf)
	b.code(&c)
	return c.Bytes(), c.Err()
}

// UnmarshalBinary reads a batch whose Records alias data.
func (b *Batch) UnmarshalBinary(data []byte) error {
	c := codec.Reader(data)
	b.code(&c)
	return c.Finish()
}
