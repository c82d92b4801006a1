package codec

import (
	"encoding/binary"
	"fmt"
)

// Format is a layout of everything stored. Each one only adds to the one before.
type Format int

// The formats, oldest first, each named for what it adds. A new one goes last.
const (
	First     Format = iota + 1
	Labelled         // records, rows and checkpoints say which format they are in
	SecondDay        // visits; orders named by OrderID; status subscriptions; the settings for these
	Checked          // a batch's checksum; digests; former ClOrdIDs in the blotter; max_conditional_orders
	Rehearsed        // busts, holds and the other interventions; guests; test symbols
	Living           // a symbol's crowd; messages kept apart from their batches
	Paged            // the blotter's pages and its index; compressed batches
	Accounted        // accounts and tapes; deputies
	Closing          // stops; the improvement tick; the close's cut-offs

	afterLast
	// Current is the format that is written.
	Current = afterLast - 1
)

// Has reports whether the bytes are recent enough to hold what a format added.
// If they are not, the caller leaves those fields as they are, which is zero.
func (c *Codec) Has(f Format) bool { return c.format >= f }

// Format returns the format that is being read or written.
func (c *Codec) Format() Format { return c.format }

// Check returns an error unless this program reads the format.
func (f Format) Check() error {
	switch {
	case f < First:
		return ErrDamaged
	case f > Current:
		return fmt.Errorf("the data is in format %d and this gateway reads formats up to %d; use the gateway that wrote it, or a newer one", f, Current)
	}
	return nil
}

// Label codes the format, at the head of a value that is stored by itself.
func Label(c *Codec) {
	Int(c, &c.format)
	c.Fail(c.format.Check())
}

// LateLabel is Label for a value that had none in the first format, where it
// starts with a number that is never negative. So its label is the format, negated.
func LateLabel(c *Codec) {
	if first, _ := binary.Varint(c.buf); c.reading && first >= 0 {
		return
	}
	negated := -c.format
	Int(c, &negated)
	c.format = -negated
	c.Fail(c.format.Check())
}
