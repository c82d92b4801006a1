// Package textfile reads the files that people write, however their editor saved them.
package textfile

import (
	"bytes"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Undecodable stands for each byte that is not valid in the file's encoding. It
// does no harm in a comment; a reader should refuse it in a value.
const Undecodable = '\uFFFD'

var lineEnds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n")

// Decode returns a file's text with \n line ends. It takes UTF-8 and UTF-16,
// with or without a byte-order mark.
func Decode(data []byte) string {
	encoding := unicode.UTF8
	// Text in the Latin alphabet has a zero in every other byte only if it is UTF-16.
	switch zero := bytes.IndexByte(data[:min(len(data), 2)], 0); zero {
	case 0:
		encoding = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case 1:
		encoding = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	}
	// These decoders replace what they cannot read, and never fail.
	text, _, _ := transform.Bytes(unicode.BOMOverride(encoding.NewDecoder()), data)
	const endOfFile = "\x1a" // left by old Windows tools
	clean := strings.ToValidUTF8(string(text), string(Undecodable))
	return lineEnds.Replace(strings.TrimSuffix(strings.TrimLeft(clean, "\uFEFF"), endOfFile))
}
