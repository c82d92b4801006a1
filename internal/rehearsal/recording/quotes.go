package recording

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"time"

	"github.com/floorgate/floorgate/engine"
)

type column int

// The columns of a table of quotes, in the order that they have without headings.
const (
	timeColumn column = iota
	bidColumn
	offerColumn
	bidSizeColumn
	offerSizeColumn
	dateColumn
	otherColumn
)

const sizeWords = `(size|sz|siz|qty|quantity|shares|volume|vol)`

var (
	notALetter = regexp.MustCompile(`\(.*\)|[^a-z]`)
	headings   = [otherColumn]*regexp.Regexp{
		timeColumn:      regexp.MustCompile(`^(time|timestamp|datetime|seconds|ts|timem)$`),
		bidColumn:       regexp.MustCompile(`^(best)?bid(price|px)?$`),
		offerColumn:     regexp.MustCompile(`^(best)?(offer|ask|ofr)(price|px)?$`),
		bidSizeColumn:   regexp.MustCompile(`^(best)?(bid|b)` + sizeWords + `$`),
		offerSizeColumn: regexp.MustCompile(`^(best)?(offer|ask|ofr|a)` + sizeWords + `$`),
		dateColumn:      regexp.MustCompile(`^date$`),
	}
)

func columnOf(heading string) column {
	heading = notALetter.ReplaceAllString(strings.ToLower(heading), "")
	for c, pattern := range headings {
		if pattern.MatchString(heading) {
			return column(c)
		}
	}
	return otherColumn
}

// A quoteTable knows where each column is, or has -1 for it.
type quoteTable struct {
	at       [otherColumn]int
	width    int // of a row
	firstDay time.Time
}

func quoteReader(headings, first *row) (func(*row) (Event, error), error) {
	if headings == nil && len(first.cells) <= 3 {
		return (&quoteTable{at: [...]int{0, 1, 2, -1, -1, -1}, width: 3}).read, nil
	} else if headings == nil {
		return (&quoteTable{at: [...]int{0, 1, 2, 3, 4, -1}, width: 5}).read, nil
	}
	t := &quoteTable{at: [...]int{-1, -1, -1, -1, -1, -1}, width: len(headings.cells)}
	for i, heading := range headings.cells {
		switch c := columnOf(heading); {
		case c == otherColumn && strings.Contains(strings.ToLower(heading), "size"):
			return nil, fmt.Errorf("the heading %q does not say whose size it is; write bid_size or offer_size", heading)
		case c == otherColumn:
		case t.at[c] >= 0:
			return nil, fmt.Errorf("the headings %q and %q mean the same; keep one", headings.cells[t.at[c]], heading)
		default:
			t.at[c] = i
		}
	}
	if t.at[timeColumn] < 0 {
		t.at[timeColumn], t.at[dateColumn] = t.at[dateColumn], -1
	}
	if min(t.at[timeColumn], t.at[bidColumn], t.at[offerColumn]) < 0 || (t.at[bidSizeColumn] < 0) != (t.at[offerSizeColumn] < 0) {
		return nil, errors.New("the headings must be time, bid and offer, and may add bid_size and offer_size")
	}
	return t.read, nil
}

func (t *quoteTable) read(r *row) (Event, error) {
	if len(r.cells) > t.width {
		return Event{}, fmt.Errorf("it has %d columns, and the table has %d; a number with a comma in it needs quotation marks", len(r.cells), t.width)
	} else if r.width <= max(t.at[bidColumn], t.at[offerColumn]) {
		return Event{}, errors.New("it needs a time, a bid and an offer")
	}
	if t.at[dateColumn] >= 0 && t.at[timeColumn] < len(r.cells) {
		r.cells[t.at[timeColumn]] = r.cell(t.at[dateColumn]) + " " + r.cell(t.at[timeColumn])
	}
	at, badTime := r.time(t.at[timeColumn])
	bid, badBid := t.level(r, "bid", bidColumn, bidSizeColumn)
	offer, badOffer := t.level(r, "offer", offerColumn, offerSizeColumn)
	if t.firstDay.IsZero() {
		t.firstDay = at.day
	}
	e := Event{Kind: Quote, At: cmp.Or(at.day, t.firstDay).Sub(t.firstDay) + at.sinceMidnight, Level: bid, Offer: offer}
	switch err := cmp.Or(badTime, badBid, badOffer); {
	case err != nil:
		return e, err
	case bid.Shares > 0 && offer.Shares > 0 && bid.Price >= offer.Price:
		return e, fmt.Errorf("the bid, %v, is not below the offer, %v", bid.Price, offer.Price)
	}
	return e, nil
}

// level reads one side. With no price, or a size of zero, it is absent. A table with no sizes has 100 shares.
func (t *quoteTable) level(r *row, side string, price, size column) (l engine.Level, err error) {
	if r.cell(t.at[price]) == "" {
		return l, nil
	}
	text, isNumber := r.number(t.at[price])
	if l.Price, err = engine.ParsePrice(text); err != nil || !isNumber || l.Price < 0 {
		return l, fmt.Errorf("the %s, %.40q, is not a price such as 20.05", side, r.cell(t.at[price]))
	}
	if l.Shares = 100; t.at[size] >= 0 {
		n, ok := r.count(t.at[size])
		if l.Shares = engine.Shares(n); !ok || n < 0 || l.Shares > engine.MaxShares {
			return l, fmt.Errorf("the %s's size, %.40q, is not a number of shares", side, r.cell(t.at[size]))
		}
	}
	if l.Price == 0 || l.Shares == 0 {
		return engine.Level{}, nil
	}
	return l, nil
}
