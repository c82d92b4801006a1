// Package vocabulary reads what people type: in the console, on the command line, in a scenario
// and in a configuration. What is ordinary is understood, and what could mean two things is refused with both.
//
// An error starts with the word that it is about, so a caller need only say where that stood.
package vocabulary

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/floorgate/floorgate/engine"
)

var (
	// TOML's numbers too, kept short enough that decimal cannot be made to work hard.
	plainNumber   = regexp.MustCompile(`^\+?(\d[\d_]{0,24}(\.[\d_]{0,24})?|\.\d{1,24})([eE][+-]?\d{1,2})?$`)
	groupedNumber = regexp.MustCompile(`^[1-9]\d{0,2}(,\d{3}){1,6}(\.\d{0,24})?$`)
	decimalComma  = regexp.MustCompile(`^\d{1,24},\d{1,24}$`)
	groupingPoint = regexp.MustCompile(`^[1-9]\d{0,2}\.\d{3}$`)
)

// Number reads one that is not negative. Commas may group its thousands.
func Number(word string) (decimal.Decimal, bool) {
	if groupedNumber.MatchString(word) {
		word = strings.ReplaceAll(word, ",", "")
	}
	if !plainNumber.MatchString(word) {
		return decimal.Zero, false
	}
	d, err := decimal.NewFromString(strings.ReplaceAll(word, "_", ""))
	return d, err == nil
}

// Price reads a price above zero: 20.05, $20.05 or 1,200.50.
func Price(word string) (engine.Price, error) {
	digits := strings.TrimPrefix(word, "$")
	d, ok := Number(digits)
	withPoint := strings.Replace(digits, ",", ".", 1)
	switch {
	case decimalComma.MatchString(digits) && ok:
		return 0, fmt.Errorf("%q is ambiguous: write %s, or %s", word, withPoint, d)
	case decimalComma.MatchString(digits):
		return 0, fmt.Errorf("%q is not a price; write it with a decimal point, as %s", word, withPoint)
	case !ok:
		return 0, fmt.Errorf("%q is not a price; write a decimal number above zero, such as 20.05", word)
	case d.IsZero():
		return 0, fmt.Errorf("%q is not a price; it must be above zero", word)
	}
	p, err := engine.ParsePrice(d.String())
	if err != nil {
		return 0, fmt.Errorf("%q %w", word, err)
	}
	return p, nil
}

// Count reads a whole number from least to most: 1200, 1,200 or 1.2k. what says what it counts, as in "a number of shares".
func Count(word, what string, least, most int64) (int64, error) {
	digits, inThousands := strings.CutSuffix(strings.ToLower(word), "k")
	d, ok := Number(digits)
	switch {
	case groupingPoint.MatchString(word):
		return 0, fmt.Errorf("%q is ambiguous as %s: write %s if that is what it means", word, what, strings.Replace(word, ".", "", 1))
	case inThousands:
		d, ok = d.Shift(3), ok && !strings.Contains(digits, ",")
	}
	if !ok || !d.IsInteger() || d.LessThan(decimal.NewFromInt(least)) || d.GreaterThan(decimal.NewFromInt(most)) {
		return 0, fmt.Errorf("%q is not %s from %d to %d", word, what, least, most)
	}
	return d.IntPart(), nil
}

// Shares reads a quantity. It may be one that no order can have: that is for the venue to say.
func Shares(word string) (engine.Shares, error) {
	const most = 1<<63/10 - 1
	n, err := Count(word, "a number of shares", 0, most)
	if err != nil && !groupingPoint.MatchString(word) {
		err = fmt.Errorf("%q is not a number of shares; write a whole number, such as 1200 or 1,200", word)
	}
	return engine.Shares(n), err
}
