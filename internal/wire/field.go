// Package wire reads and writes FIX's tag=value form, with no knowledge of
// sessions or orders.
package wire

import (
	"bytes"
	"time"

	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/tag"
)

// SOH ends every field.
const SOH = '\x01'

// Tag is a FIX tag number.
type Tag = quickfix.Tag

// Field is one tag and its value, which aliases the frame that it came from.
type Field struct {
	Tag   Tag
	Value []byte
}

// Fields are a message's fields in order.
type Fields []Field

// Get returns the first value of a tag, or nil.
func (fs Fields) Get(t Tag) []byte {
	for i := range fs {
		if fs[i].Tag == t {
			return fs[i].Value
		}
	}
	return nil
}

// String returns the first value of a tag, or "".
func (fs Fields) String(t Tag) string { return string(fs.Get(t)) }

// Has reports whether the tag is present.
func (fs Fields) Has(t Tag) bool { return fs.Get(t) != nil }

// Is reports whether the tag has this value.
func (fs Fields) Is(t Tag, value string) bool { return string(fs.Get(t)) == value }

// dataAfter returns the data field whose length t gives, or zero. A data field may contain SOH.
func dataAfter(t Tag) Tag {
	switch t {
	case tag.SignatureLength:
		return tag.Signature
	case tag.SecureDataLen, tag.RawDataLength, tag.XmlDataLen, tag.EncodedIssuerLen, tag.EncodedSecurityDescLen,
		tag.EncodedListExecInstLen, tag.EncodedTextLen, tag.EncodedSubjectLen, tag.EncodedHeadlineLen,
		tag.EncodedAllocTextLen, tag.EncodedUnderlyingIssuerLen, tag.EncodedUnderlyingSecurityDescLen,
		tag.EncodedListStatusTextLen, tag.EncodedLegIssuerLen, tag.EncodedLegSecurityDescLen, tag.SecurityXMLLen,
		tag.EncryptedPasswordLen, tag.EncryptedNewPasswordLen:
		return t + 1
	}
	return 0
}

// IsData reports whether t is a data field or the length of one.
func IsData(t Tag) bool {
	return dataAfter(t) != 0 || dataAfter(t-1) == t && t != 0 || t == tag.Signature
}

// IsSecret reports whether a field may hold a password.
func IsSecret(f Field) bool {
	return f.Tag == tag.Password || f.Tag == tag.NewPassword || f.Tag == tag.RawData
}

// Split appends a frame's fields to dst. It returns false if the frame is not
// a run of fields with whole numbers for tags.
func Split(dst Fields, frame []byte) (Fields, bool) {
	var data Tag
	var dataLength int
	for len(frame) > 0 {
		t, rest, ok := cutTag(frame)
		if !ok {
			return dst, false
		}
		end := dataLength
		if t != data || data == 0 || end >= len(rest) || rest[end] != SOH {
			if end = bytes.IndexByte(rest, SOH); end < 0 {
				return dst, false
			}
		}
		dst, frame = append(dst, Field{t, rest[:end:end]}), rest[end+1:]
		if data = dataAfter(t); data != 0 {
			if dataLength, ok = Uint(rest[:end]); !ok {
				data = 0
			}
		}
	}
	return dst, true
}

func cutTag(b []byte) (t Tag, rest []byte, ok bool) {
	const longest = 9
	sign := Tag(1)
	if b[0] == '-' { // invalid, but FIX answers it with a Reject and not with silence
		sign, b = -1, b[1:]
	}
	for i, c := range b {
		switch {
		case c == '=':
			return sign * t, b[i+1:], i > 0
		case c < '0' || c > '9' || i == longest:
			return 0, nil, false
		}
		t = t*10 + Tag(c-'0')
	}
	return 0, nil, false
}

// Uint reads digits, leading zeros allowed. It fails rather than overflow.
func Uint(b []byte) (n int, ok bool) {
	const largest = 1<<63/10 - 1
	for _, c := range b {
		if c < '0' || c > '9' || int64(n) > largest {
			return 0, false
		}
		n = n*10 + int(c-'0')
	}
	return n, len(b) > 0
}

// Time reads a UTCTimestamp with any number of decimals.
func Time(b []byte) (time.Time, bool) {
	const whole = len("20060102-15:04:05")
	if len(b) < whole || b[8] != '-' || b[11] != ':' || b[14] != ':' {
		return time.Time{}, false
	}
	var part [6]int
	for i, span := range [...][2]int{{0, 4}, {4, 6}, {6, 8}, {9, 11}, {12, 14}, {15, 17}} {
		n, ok := Uint(b[span[0]:span[1]])
		if part[i] = n; !ok {
			return time.Time{}, false
		}
	}
	nanos, unit := 0, int(time.Second)
	if fraction := b[whole:]; len(fraction) > 0 {
		if fraction[0] != '.' || len(fraction) == 1 {
			return time.Time{}, false
		}
		for _, c := range fraction[1:] {
			if c < '0' || c > '9' {
				return time.Time{}, false
			}
			unit /= 10
			nanos += int(c-'0') * unit
		}
	}
	t := time.Date(part[0], time.Month(part[1]), part[2], part[3], part[4], min(part[5], 59), nanos, time.UTC)
	return t, int(t.Month()) == part[1] && t.Day() == part[2] && part[4] < 60 && part[5] <= 60
}
