package scenario

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/textfile"
	"github.com/floorgate/floorgate/internal/vocabulary"
	"github.com/floorgate/floorgate/internal/wire"
)

// Words cuts a line at white space, up to any # comment. Double quotes keep
// white space in a word, and "@ 20.05" is one word.
func Words(line string) (words []string, err error) {
	for line = strings.TrimFunc(line, unicode.IsSpace); line != "" && line[0] != '#'; line = strings.TrimLeftFunc(line, unicode.IsSpace) {
		end := strings.IndexFunc(line, func(r rune) bool { return unicode.IsSpace(r) || r == '"' || r == '#' })
		if end < 0 {
			end = len(line)
		}
		word := line[:end]
		if line = line[end:]; strings.HasPrefix(line, `"`) {
			quote, err := strconv.QuotedPrefix(line)
			if err != nil {
				return nil, errors.New("a quotation mark is not closed")
			}
			text, _ := strconv.Unquote(quote) // QuotedPrefix has checked it
			word, line = word+text, line[len(quote):]
		}
		switch n := len(words); {
		case strings.ContainsRune(word, textfile.Undecodable):
			return nil, errors.New("the line has characters in an unknown code page; save the file as UTF-8")
		case strings.ContainsFunc(word, unicode.IsControl):
			return nil, errors.New("the line has a control character")
		case n > 0 && words[n-1] == "@":
			words[n-1] += word
		default:
			words = append(words, word)
		}
	}
	return words, nil
}

// parseLevels reads a bid and an offer, each QTY@PRICE or "-".
func parseLevels(words []string) (bid, offer engine.Level, err error) {
	if len(words) != 2 {
		return bid, offer, errors.New("give a bid and an offer, each as QTY@PRICE or - for none")
	}
	if bid, err = parseLevel(words[0]); err == nil {
		offer, err = parseLevel(words[1])
	}
	return bid, offer, err
}

func parseLevel(word string) (l engine.Level, err error) {
	shares, price, ok := strings.Cut(word, "@")
	switch {
	case word == "-":
		return l, nil
	case !ok:
		return l, fmt.Errorf("%q is not QTY@PRICE, or - for none", word)
	}
	return parseSharesAt(shares, "@"+price)
}

func parseSharesAt(shares, price string) (l engine.Level, err error) {
	if !strings.HasPrefix(price, "@") {
		return l, fmt.Errorf("%q is not @PRICE", price)
	}
	if l.Shares, err = vocabulary.Shares(shares); err == nil {
		l.Price, err = vocabulary.Price(price[1:])
	}
	return l, err
}

// ParseTagValues reads words that are each TAG=VALUE.
func ParseTagValues(words []string) (fields wire.Fields, err error) {
	for _, word := range words {
		name, value, ok := strings.Cut(word, "=")
		if !ok || !isTag(name) {
			return nil, fmt.Errorf("%q is not TAG=VALUE", word)
		}
		t, _ := strconv.Atoi(name)
		fields = append(fields, wire.Field{Tag: wire.Tag(t), Value: []byte(value)})
	}
	return fields, nil
}
