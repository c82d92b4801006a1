package history

import (
	"bufio"
	"cmp"
	"context"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/floorgate/floorgate/internal/sequencer"

	"github.com/floorgate/floorgate/internal/venue"
)

// A column of a listing. A number is aligned right, and is a number in JSON.
type column struct {
	name     string
	width    int
	isNumber bool
}

// A lister writes rows as they come, so a listing of any length takes no memory.
type lister struct {
	bystander
	Export
	columns []column
	out     *bufio.Writer
	csv     *csv.Writer
	err     error

	// What the filters have matched, so that a mistyped one is not taken for an empty list.
	sawSymbol, sawSession, sawDate bool
}

func newLister(ctx context.Context, e Export, columns []column, out *bufio.Writer) lister {
	l := lister{bystander: bystander{ctx}, Export: e, columns: columns, out: out, csv: csv.NewWriter(out)}
	var names []string
	for _, c := range columns {
		names = append(names, c.name)
	}
	if e.Format != "jsonl" {
		l.row(names...)
	}
	return l
}

func (l *lister) After(v *venue.Venue) error {
	l.sawSymbol, l.sawDate = l.sawSymbol || l.Symbol == "" || v.Book(l.Symbol) != nil, l.sawDate || l.covers(v)
	if !l.sawSession {
		_, l.sawSession = v.Seat(l.Session)
		l.sawSession = l.sawSession || l.Session == "" || l.Session == venue.Console
	}
	return cmp.Or(l.err, l.ctx.Err())
}

// list plays the journal to a witness that embeds l.
func (l *lister) list(chapters []sequencer.Chapter, w sequencer.Witness) error {
	switch err := sequencer.Play(chapters, w); {
	case err != nil || len(chapters) == 0:
		return err
	case !l.sawSymbol:
		return fmt.Errorf("%w of a symbol %s", ErrNotFound, l.Symbol)
	case !l.sawSession:
		return fmt.Errorf("%w of a session %s", ErrNotFound, l.Session)
	case !l.sawDate:
		return fmt.Errorf("%w of the trading day %s, which is a date in the venue's time zone and not in UTC", ErrNotFound, l.Date)
	}
	return nil
}

func (l *lister) row(cells ...string) {
	switch l.Format {
	case "csv":
		for i := range cells {
			if !l.columns[i].isNumber {
				cells[i] = inert(cells[i])
			}
		}
		_ = l.csv.Write(cells) // Error reports it
		l.csv.Flush()
		l.err = l.csv.Error()
	case "jsonl":
		var members []string
		for i, c := range l.columns {
			value := []byte(cells[i])
			if !c.isNumber {
				value, _ = json.Marshal(cells[i])
			}
			if cells[i] != "" {
				members = append(members, fmt.Sprintf("%q:%s", c.name, value))
			}
		}
		_, l.err = l.out.WriteString("{" + Escaped(strings.Join(members, ",")) + "}\n")
	default:
		for i, c := range l.columns {
			if c.isNumber {
				cells[i] = fmt.Sprintf("%*s", c.width, cells[i])
			} else {
				cells[i] = fmt.Sprintf("%-*s", c.width, Printable(cells[i]))
			}
		}
		_, l.err = l.out.WriteString(strings.TrimRight(strings.Join(cells, "  "), " ") + "\n")
	}
}

// inert keeps a terminal from acting on a client's text, and a spreadsheet from taking it for a formula.
func inert(cell string) string {
	if quoted := Printable(cell); quoted != cell {
		cell = strings.ReplaceAll(quoted[1:len(quoted)-1], `\"`, `"`)
	}
	if text := strings.TrimSpace(cell); text != "" && strings.ContainsAny(text[:1], "=+-@") {
		return "'" + cell
	}
	return cell
}

// number leaves zero blank.
func number[T ~int | ~int64 | ~uint64](n T) string {
	if n == 0 {
		return ""
	}
	return fmt.Sprint(uint64(n))
}

const timeLayout = "2006-01-02T15:04:05.000000Z"
