package history

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"

	"github.com/floorgate/floorgate/internal/calendar"
)

// Printable keeps a client's text from steering a terminal.
func Printable(text string) string {
	if strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsPrint(r) || r == unicode.ReplacementChar }) {
		return strconv.Quote(text)
	}
	return text
}

// Escaped makes JSON safe for a terminal, which can act on characters that JSON allows in a string.
func Escaped(json string) string {
	var b strings.Builder
	for _, r := range json {
		if r < unicode.MaxASCII || unicode.IsPrint(r) {
			b.WriteRune(r)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			fmt.Fprintf(&b, `\u%04x`, unit)
		}
	}
	return b.String()
}

// String lays an explanation out for a terminal, with times in New York.
func (e *Explanation) String() string {
	var b strings.Builder
	line := func(indent int, format string, args ...any) {
		b.WriteString(strings.Repeat(" ", indent) + Printable(strings.TrimRight(fmt.Sprintf(format, args...), " ")) + "\n")
	}
	o := e.Order
	line(0, "%s %s in %s: %s", o.Session, o.ClOrdID, o.Symbol, o.Terms)
	if o.ID != 0 {
		line(0, "OrderID %d, %s: %d shares traded, %d left", o.ID, o.Status, o.Filled, o.Left)
	}
	var day string
	for _, s := range e.Steps {
		at := s.Time.In(calendar.NewYork())
		if b.WriteByte('\n'); day != at.Format("2 January 2006") {
			day = at.Format("2 January 2006")
			line(0, "%s, New York time", day)
		}
		line(0, "%s  %s", at.Format("15:04:05.000"), s.Title)
		if len(s.Met) > 0 {
			line(4, "%9s  %-10s %8s %8s  %s", "PRICE", "TIER", "OFFERED", "WON", "ORDER")
		}
		for _, m := range s.Met {
			price := "market"
			if m.Price != 0 {
				price = m.Price.String()
			}
			line(4, "%9s  %-10s %8d %8d  %s", price, m.Tier, m.Offered, m.Won, m.Who)
		}
		for _, text := range s.Lines {
			line(4, "%s", text)
		}
		for _, f := range s.Fills {
			line(4, "→ %d @%v with %s (%s)", f.Shares, f.Price, f.With, f.How)
		}
	}
	return b.String()
}
