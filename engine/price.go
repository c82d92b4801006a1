package engine

import (
	"errors"
	"strconv"
	"strings"
)

// Price is an amount in ten-thousandths of a dollar.
type Price int64

// Shares is a number of whole shares.
type Shares int64

// Units of Price.
const (
	Cent   Price = 100
	Dollar Price = 10_000
)

// The largest price and quantity that an order or a quote may carry. They keep
// every sum that a book makes far from overflow.
const (
	MaxPrice  Price  = 10_000_000 * Dollar
	MaxShares Shares = 1_000_000_000
)

const priceDecimals = 4

var (
	errPriceForm = errors.New("must be a decimal number such as 20.05")
	errPriceFine = errors.New("is finer than the smallest tick, 0.0001")
	errPriceHuge = errors.New("is above the largest price, " + MaxPrice.String())
)

// ParsePrice reads a plain decimal such as "20.05", "-0.04" or "020.0500". It
// never rounds: a price that Price cannot hold exactly is an error.
func ParsePrice(text string) (Price, error) {
	digits, negative := strings.CutPrefix(text, "-")
	whole, fraction, _ := strings.Cut(digits, ".")
	if len(whole)+len(fraction) == 0 || !allDigits(whole) || !allDigits(fraction) {
		return 0, errPriceForm
	}
	if fraction = strings.TrimRight(fraction, "0"); len(fraction) > priceDecimals {
		return 0, errPriceFine
	}
	var p Price
	for i := range len(whole) {
		if p = p*10 + Price(whole[i]-'0')*Dollar; p > MaxPrice {
			return 0, errPriceHuge
		}
	}
	for i, unit := 0, Dollar/10; i < len(fraction); i, unit = i+1, unit/10 {
		p += Price(fraction[i]-'0') * unit
	}
	if p > MaxPrice {
		return 0, errPriceHuge
	}
	if negative {
		p = -p
	}
	return p, nil
}

func allDigits(s string) bool {
	for i := range len(s) {
		if s[i] < '0' || s[i] > '9' {
			return false
		}
	}
	return true
}

// Append adds p to b in dollars, with two decimals for whole cents and four otherwise.
func (p Price) Append(b []byte) []byte {
	if p < 0 {
		b, p = append(b, '-'), -p
	}
	b = strconv.AppendInt(b, int64(p/Dollar), 10)
	cents, rest := p%Dollar/Cent, p%Cent
	b = append(b, '.', '0'+byte(cents/10), '0'+byte(cents%10))
	if rest != 0 {
		b = append(b, '0'+byte(rest/10), '0'+byte(rest%10))
	}
	return b
}

func (p Price) String() string { return string(p.Append(nil)) }

// MarshalText writes p as String does, so that JSON never carries a price as a float.
func (p Price) MarshalText() ([]byte, error) { return p.Append(nil), nil }

// UnmarshalText reads p as ParsePrice does.
func (p *Price) UnmarshalText(text []byte) (err error) {
	*p, err = ParsePrice(string(text))
	return err
}
