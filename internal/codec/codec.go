// Package codec is the binary form of everything that Floorgate stores.
//
// A type describes itself once, in a function that passes each field to this
// package, and that one function both writes and reads it. Fields are
// positional varints. A value starts with the [Format] that it was written in,
// and a field that came later is coded only if [Codec.Has] its format.
// docs/architecture.md has the recipe.
package codec

import (
	"cmp"
	"encoding"
	"encoding/binary"
	"errors"
	"maps"
	"slices"
	"time"
)

// ErrDamaged is the error for bytes that no writer produced.
var ErrDamaged = errors.New("stored data is damaged")

// Codec writes values to bytes, or reads them back. After an error, reads give zeros.
type Codec struct {
	buf     []byte
	reading bool
	format  Format
	err     error
}

// Writer returns a Codec that appends to buf.
func Writer(buf []byte) Codec { return Codec{buf: buf, format: Current} }

// Reader returns a Codec that reads data.
func Reader(data []byte) Codec { return Codec{buf: data, reading: true, format: First} }

// Within returns a Codec that reads a blob which c has read, and which is in c's format.
func (c *Codec) Within(blob []byte) Codec { return Codec{buf: blob, reading: true, format: c.format} }

// Reading reports whether c fills in the values that it is given.
func (c *Codec) Reading() bool { return c.reading }

// Bytes returns what has been written, or what is left to read.
func (c *Codec) Bytes() []byte { return c.buf }

// Fail records the first error and ends reading.
func (c *Codec) Fail(err error) {
	if c.err == nil && err != nil {
		c.err, c.buf = err, nil
	}
}

// Err returns the first error.
func (c *Codec) Err() error { return c.err }

// Finish returns the first error, counting unread bytes as one.
func (c *Codec) Finish() error {
	if c.reading && len(c.buf) > 0 {
		c.Fail(ErrDamaged)
	}
	return c.err
}

type integer interface {
	~int | ~int64 | ~uint8 | ~uint32 | ~uint64
}

// Int codes an integer.
func Int[T integer](c *Codec, v *T) {
	if !c.reading {
		c.buf = binary.AppendVarint(c.buf, int64(*v))
		return
	}
	n, size := binary.Varint(c.buf)
	if *v = T(n); size <= 0 || int64(*v) != n {
		*v = 0
		c.Fail(ErrDamaged)
		return
	}
	c.buf = c.buf[size:]
}

// Ints codes several integers of one type.
func Ints[T integer](c *Codec, values ...*T) {
	for _, v := range values {
		Int(c, v)
	}
}

// Enum codes an integer that is at most last.
func Enum[T ~uint8](c *Codec, v *T, last T) {
	if Int(c, v); *v > last {
		*v = 0
		c.Fail(ErrDamaged)
	}
}

// Flags codes up to 63 booleans as one integer.
func Flags(c *Codec, flags ...*bool) {
	var bits int64
	for i, f := range flags {
		if *f {
			bits |= 1 << i
		}
	}
	if Int(c, &bits); c.reading {
		for i, f := range flags {
			*f = bits&(1<<i) != 0
		}
	}
}

// Len codes the number of items that follow, each of at least one byte.
func Len(c *Codec, n int) int {
	if Int(c, &n); c.reading && (n < 0 || n > len(c.buf)) {
		c.Fail(ErrDamaged)
		return 0
	}
	return n
}

// Blob codes bytes. What it reads aliases the input.
func Blob(c *Codec, v *[]byte) {
	n := Len(c, len(*v))
	if c.reading {
		*v, c.buf = c.buf[:n:n], c.buf[n:]
	} else {
		c.buf = append(c.buf, *v...)
	}
}

// String codes a string.
func String[T ~string](c *Codec, v *T) {
	n := Len(c, len(*v))
	if c.reading {
		*v, c.buf = T(c.buf[:n]), c.buf[n:]
	} else {
		c.buf = append(c.buf, *v...)
	}
}

// Time codes an instant. It reads back in UTC.
func Time(c *Codec, v *time.Time) {
	var seconds, nanos int64
	if !v.IsZero() {
		seconds, nanos = v.Unix(), int64(v.Nanosecond())+1
	}
	if Ints(c, &seconds, &nanos); !c.reading {
		return
	}
	if *v = (time.Time{}); nanos != 0 {
		*v = time.Unix(seconds, nanos-1).UTC()
	}
}

// Slice codes a slice, item by item.
func Slice[T any](c *Codec, v *[]T, item func(*Codec, *T)) {
	n := Len(c, len(*v))
	if !c.reading {
		for i := range *v {
			item(c, &(*v)[i])
		}
		return
	}
	for *v = nil; n > 0 && c.err == nil; n-- {
		var next T
		item(c, &next)
		*v = append(*v, next)
	}
}

// Map codes a map in the order of its keys. It reads into one that is empty.
func Map[K cmp.Ordered, V any](c *Codec, m map[K]V, key func(*Codec, *K), value func(*Codec, *V)) {
	keys := slices.Sorted(maps.Keys(m))
	Slice(c, &keys, func(c *Codec, k *K) {
		key(c, k)
		v := m[*k]
		if value(c, &v); c.reading {
			m[*k] = v
		}
	})
}

// Binary codes a value that has a binary form of its own.
func Binary[T interface {
	encoding.BinaryAppender
	encoding.BinaryUnmarshaler
}](c *Codec, v T) {
	const prefix = 4
	if !c.reading {
		start := len(c.buf)
		buf, err := v.AppendBinary(append(c.buf, make([]byte, prefix)...))
		if c.Fail(err); c.err == nil {
			c.buf = buf
			binary.LittleEndian.PutUint32(buf[start:], uint32(len(buf)-start-prefix))
		}
		return
	}
	if len(c.buf) < prefix || int(binary.LittleEndian.Uint32(c.buf)) > len(c.buf)-prefix {
		c.Fail(ErrDamaged)
		return
	}
	end := prefix + int(binary.LittleEndian.Uint32(c.buf))
	data := c.buf[prefix:end]
	c.buf = c.buf[end:]
	c.Fail(v.UnmarshalBinary(data))
}
