// Package recording reads a recorded day of one symbol: a LOBSTER message file, or a table of quotes.
package recording

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/textfile"
)

// Kind says what an event is. Up to lastOfLobster the numbers are LOBSTER's.
type Kind uint8

// The kinds. Those between Execution and Quote, such as hidden executions and halts, touch no visible order.
const (
	Add Kind = iota + 1
	PartialCancel
	Delete
	Execution

	lastOfLobster Kind = 7
	Quote         Kind = 8
)

// Event is one row.
type Event struct {
	Line int
	At   time.Duration // since the first day's midnight
	Kind Kind
	// Of a resting order. In a Quote the Level is the bid, and a side with no shares is absent.
	Side  engine.Side
	Order int64
	engine.Level
	Offer engine.Level
}

// TimeOfDay returns the event's time as a clock shows it.
func (e *Event) TimeOfDay() string { return time.Time{}.Add(e.At).Format(time.TimeOnly) }

// MaxBytes is the most that a recording may hold, unzipped.
const MaxBytes = 256 << 20

// Read reads a recording, gzipped or not. An error names the line at fault.
func Read(data []byte) ([]Event, error) {
	data, err := unzip(data)
	if err != nil {
		return nil, err
	}
	var events []Event
	var headings *row
	var read func(*row) (Event, error)
	for r, err := range rows(textfile.Decode(data)) {
		switch {
		case err != nil:
		case read == nil && r.isHeadings() && !namesABid(headings): // any before were a title
			headings = r
			continue
		case read == nil && isLobster(headings, r):
			read = readLobster
		case read == nil:
			if read, err = quoteReader(headings, r); err != nil {
				r = headings
			}
		}
		var e Event
		if err == nil {
			e, err = read(r)
		}
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", r.line, err)
		}
		e.Line = r.line
		events = append(events, e)
	}
	return events, nil
}

func unzip(data []byte) (_ []byte, err error) {
	switch {
	case bytes.HasPrefix(data, []byte("PK\x03\x04")) || bytes.HasPrefix(data, []byte{0xd0, 0xcf, 0x11, 0xe0}):
		return nil, errors.New("it is a workbook or a zip archive; save the sheet as CSV")
	case bytes.HasPrefix(data, []byte{0x1f, 0x8b}):
		var zipped *gzip.Reader
		if zipped, err = gzip.NewReader(bytes.NewReader(data)); err == nil {
			data, err = io.ReadAll(io.LimitReader(zipped, MaxBytes+1))
		}
	}
	if err == nil && len(data) > MaxBytes {
		err = fmt.Errorf("it holds more than %d MiB; split it", MaxBytes>>20)
	}
	return data, err
}

// Check returns an error if the events could not all be played, in order, into a symbol.
func Check(events []Event, symbol engine.Symbol) error {
	if len(events) == 0 {
		return errors.New("it has no rows to play")
	}
	if first, last := events[0].At, events[len(events)-1].At; first > time.Second/10 && last < time.Second && first%time.Millisecond != 0 {
		return fmt.Errorf("line %d: its time looks like a spreadsheet's fraction of a day; format the column as a time", events[0].Line)
	}
	for i := range events {
		e := &events[i]
		if i > 0 && e.At < events[i-1].At {
			return fmt.Errorf("line %d: its time, %s, is before that of the row above; sort the rows by time", e.Line, e.TimeOfDay())
		}
		if e.At-events[0].At > 7*24*time.Hour {
			return fmt.Errorf("line %d: its time is more than a week after the first row's; a number is read as seconds, and 1/2/2009 as 2 January", e.Line)
		}
		for _, price := range [...]engine.Price{e.Price, e.Offer.Price} {
			if tick := symbol.TickAt(price); (e.Kind == Add || e.Kind == Quote) && price%tick != 0 {
				return fmt.Errorf("line %d: %v is not a multiple of the symbol's tick, %v", e.Line, price, tick)
			}
		}
	}
	return nil
}
