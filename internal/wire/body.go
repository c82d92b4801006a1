package wire

import (
	"bytes"
	"encoding/binary"
	"strconv"
	"time"

	"github.com/quickfixgo/tag"
)

// Body is a run of fields being written.
type Body []byte

func (b *Body) tag(t Tag) { *b = append(appendInt(*b, int64(t)), '=') }

// appendInt is quicker than strconv's for the small numbers that most tags and values are.
func appendInt(b []byte, n int64) []byte {
	switch {
	case n < 0 || n >= 1000:
		return strconv.AppendInt(b, n, 10)
	case n < 10:
		return append(b, '0'+byte(n))
	case n < 100:
		return append(b, '0'+byte(n/10), '0'+byte(n%10))
	}
	return append(b, '0'+byte(n/100), '0'+byte(n/10%10), '0'+byte(n%10))
}

// String adds a field, unless the value is empty.
func (b *Body) String(t Tag, value string) {
	if value != "" {
		b.tag(t)
		*b = append(append(*b, value...), SOH)
	}
}

// Bytes adds a field as it is.
func (b *Body) Bytes(t Tag, value []byte) {
	b.tag(t)
	*b = append(append(*b, value...), SOH)
}

// Char adds a one-character field, unless the value is zero.
func (b *Body) Char(t Tag, value byte) {
	if value != 0 {
		b.tag(t)
		*b = append(*b, value, SOH)
	}
}

// Int adds a whole number.
func (b *Body) Int(t Tag, value int64) {
	b.tag(t)
	*b = append(appendInt(*b, value), SOH)
}

// Time adds a UTCTimestamp in milliseconds, the finest that FIX 4.2 allows.
func (b *Body) Time(t Tag, value time.Time) {
	value = value.UTC()
	year, month, day := value.Date()
	hour, minute, second := value.Clock()
	millis := value.Nanosecond() / int(time.Millisecond)
	two := func(b []byte, n int) []byte { return append(b, '0'+byte(n/10%10), '0'+byte(n%10)) }
	b.tag(t)
	out := append(two(two(two(two(*b, year/100), year), int(month)), day), '-')
	out = two(append(two(append(two(out, hour), ':'), minute), ':'), second)
	*b = append(two(append(out, '.', '0'+byte(millis/100)), millis), SOH)
}

// AppendFrame wraps a body, which starts with MsgType and may be in parts, in BeginString, BodyLength and CheckSum.
func AppendFrame(dst []byte, beginString string, body ...[]byte) []byte {
	start, frame, length := len(dst), Body(dst), 0
	for _, part := range body {
		length += len(part)
	}
	frame.String(tag.BeginString, beginString)
	frame.Int(tag.BodyLength, int64(length))
	for _, part := range body {
		frame = append(frame, part...)
	}
	sum := Checksum(frame[start:])
	return append(frame, '1', '0', '=', '0'+sum/100, '0'+sum/10%10, '0'+sum%10, SOH)
}

// Checksum returns the sum of the bytes, modulo 256.
func Checksum(b []byte) (sum byte) {
	const evenBytes, eachLane = 0x00ff00ff00ff00ff, 0x0001000100010001
	var lanes uint64 // four sums, each in 16 bits
	for ; len(b) >= 8; b = b[8:] {
		word := binary.LittleEndian.Uint64(b)
		lanes = (lanes + word&evenBytes + word>>8&evenBytes) & evenBytes
	}
	sum = byte(lanes * eachLane >> 48)
	for _, c := range b {
		sum += c
	}
	return sum
}

// Printable returns a frame with | for SOH.
func Printable(frame []byte) string { return string(bytes.ReplaceAll(frame, []byte{SOH}, []byte{'|'})) }

// AppendTo writes the fields after b.
func (fs Fields) AppendTo(b Body) Body {
	for _, f := range fs {
		b.Bytes(f.Tag, f.Value)
	}
	return b
}

// Printable returns the fields with | after each.
func (fs Fields) Printable() string { return Printable(fs.AppendTo(nil)) }
