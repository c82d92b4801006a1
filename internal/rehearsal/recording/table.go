package recording

// Rows and cells, as spreadsheets save them in any locale.

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"iter"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/floorgate/floorgate/internal/textfile"
)

type row struct {
	line      int
	cells     []string // trimmed, with no empty ones at the end
	width     int      // with those
	separator rune
}

// rows returns those that are not blank and do not start with #.
func rows(text string) iter.Seq2[*row, error] {
	return func(yield func(*row, error) bool) {
		reader := csv.NewReader(strings.NewReader(text))
		reader.Comma, reader.Comment, reader.FieldsPerRecord, reader.LazyQuotes = separatorOf(text), '#', -1, true
		reader.TrimLeadingSpace = reader.Comma != '\t'
		for {
			cells, err := reader.Read()
			if bad, ok := errors.AsType[*csv.ParseError](err); ok {
				yield(&row{line: bad.StartLine}, bad.Err)
			}
			if err != nil {
				return
			}
			r := &row{cells: cells, width: len(cells), separator: reader.Comma}
			r.line, _ = reader.FieldPos(0)
			for i := range cells {
				cells[i] = strings.TrimSpace(cells[i])
			}
			for len(r.cells) > 0 && r.cells[len(r.cells)-1] == "" {
				r.cells = r.cells[:len(r.cells)-1]
			}
			isNote := len(r.cells) == 0 || strings.HasPrefix(strings.ToLower(cells[0]), "sep=") || strings.HasPrefix(cells[0], "#")
			if !isNote && !yield(r, nil) {
				return
			}
		}
	}
}

// separatorOf goes by the first row of data, which unlike a title has a digit and at least three cells.
// A comma may be part of a number, so any other separator comes first.
func separatorOf(text string) rune {
	for line := range strings.Lines(text) {
		line = strings.TrimSpace(line)
		for _, separator := range "\t;|, " {
			isData := strings.Count(line, string(separator)) > 1 && strings.ContainsAny(line, "0123456789") && (separator != ' ' || line[0] <= '9')
			if isData && !strings.HasPrefix(line, "#") {
				return separator
			}
		}
	}
	return ','
}

func (r *row) cell(i int) string {
	if i < 0 || i >= len(r.cells) {
		return ""
	}
	return r.cells[i]
}

// isHeadings reports whether no cell is a number or a time.
func (r *row) isHeadings() bool {
	return !slices.ContainsFunc(r.cells, func(cell string) bool { return cell != "" && cell[0] >= '0' && cell[0] <= '9' })
}

var (
	ornaments     = strings.NewReplacer("$", "", " ", "", "\u00a0", "", "\u202f", "", "'", "", "’", "", string(textfile.Undecodable), "") // the last is one of those in an old code page
	plainNumber   = regexp.MustCompile(`^-?\d*\.?\d+$`)
	floatNoise    = regexp.MustCompile(`^\d{1,20}\.\d{10,30}$`) // as in 20.010000000000002
	scientific    = regexp.MustCompile(`^\d([.,]\d{1,20})?[eE][+-]?\d\d?$`)
	commaGrouped  = regexp.MustCompile(`^[1-9]\d{0,2}(,\d{3})+(\.\d+)?$`)
	pointGrouped  = regexp.MustCompile(`^[1-9]\d{0,2}(\.\d{3})+(,\d+)?$`)
	decimalComma  = regexp.MustCompile(`^\d+,\d+$`)
	wholeInGroups = regexp.MustCompile(`^[1-9]\d{0,2}([.,]\d{3})+$`)
)

// number returns a cell as a plain decimal. In a file with semicolons a lone comma is the decimal mark;
// in any other it is so only where it cannot be marking thousands.
func (r *row) number(i int) (text string, ok bool) {
	switch text = ornaments.Replace(r.cell(i)); {
	case floatNoise.MatchString(text):
		text = decimal.RequireFromString(text).Round(9).String()
	case scientific.MatchString(text):
		text = decimal.RequireFromString(strings.Replace(text, ",", ".", 1)).String()
	case !strings.Contains(text, ","):
	case decimalComma.MatchString(text) && (r.separator == ';' || !commaGrouped.MatchString(text)):
		text = strings.Replace(text, ",", ".", 1)
	case commaGrouped.MatchString(text):
		text = strings.ReplaceAll(text, ",", "")
	case pointGrouped.MatchString(text):
		text = strings.Replace(strings.ReplaceAll(text, ".", ""), ",", ".", 1)
	}
	return text, plainNumber.MatchString(text)
}

// count returns a cell as a whole number. So 1,200 is twelve hundred, and in a file with semicolons so is 1.200.
func (r *row) count(i int) (int64, bool) {
	text := r.cell(i)
	if n, err := strconv.ParseInt(text, 10, 64); err == nil {
		return n, true
	}
	if wholeInGroups.MatchString(text) && (r.separator == ';' || !strings.Contains(text, ".")) {
		text = strings.NewReplacer(",", "", ".", "").Replace(text)
	} else {
		text, _ = r.number(i)
	}
	whole, fraction, _ := strings.Cut(text, ".")
	n, err := strconv.ParseInt(whole, 10, 64)
	return n, err == nil && strings.Trim(fraction, "0") == ""
}

type moment struct {
	day           time.Time // zero if the cell has no date
	sinceMidnight time.Duration
}

var (
	// A spreadsheet shows a time that has a fraction of a second as 30:00.5, without its hour, and saves what it shows.
	clockTime   = regexp.MustCompile(`(?i)^(?:(.+?)[ T-]+)?(\d{1,2}):(\d\d)(?::(\d\d))?(?:[.,](\d+))? *([ap]m)? *(?:Z|UTC|[+-]\d\d:?\d\d)?$`)
	dateLayouts = []string{time.DateOnly, "20060102", "2006/1/2", "1/2/2006", "1/2/06", "2/1/2006", "2/1/06", "2.1.2006", "2.1.06", "2 Jan 2006", "Jan 2, 2006", "2-Jan-2006", "2-Jan-06", "2-1-2006"}
)

// time reads a time of day, with or without a date, or a number of seconds.
func (r *row) time(i int) (at moment, err error) {
	text := strings.Join(strings.Fields(r.cell(i)), " ") // whatever kind of space it has
	bad := func() (moment, error) {
		return moment{}, fmt.Errorf("%.40q is not a time such as 09:30:00.250, or seconds after midnight", r.cell(i))
	}
	if !strings.Contains(text, ":") {
		seconds, isNumber := r.number(i)
		if at.sinceMidnight, err = time.ParseDuration(seconds + "s"); err != nil || !isNumber || at.sinceMidnight < 0 {
			return bad()
		}
		return at, nil
	}
	parts := clockTime.FindStringSubmatch(text)
	if parts == nil {
		return bad()
	}
	date, hour, minute, second, fraction, half := parts[1], parts[2], parts[3], parts[4], parts[5], strings.ToUpper(parts[6])
	if second == "" && fraction != "" {
		hour, minute, second = "0", hour, minute
	}
	layout := map[bool]string{true: "15:4:5", false: "3:4:5PM"}[half == ""]
	clock, err := time.Parse(layout, fmt.Sprintf("%s:%s:%s.%s0%s", hour, minute, cmp.Or(second, "0"), fraction, half))
	at.sinceMidnight = clock.Sub(time.Date(0, 1, 1, 0, 0, 0, 0, time.UTC))
	for _, layout := range dateLayouts {
		if day, err := time.Parse(layout, date); err == nil && at.day.IsZero() {
			at.day = day
		}
	}
	if err != nil || date != "" && at.day.IsZero() {
		return bad()
	}
	return at, nil
}
