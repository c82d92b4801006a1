package history

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/floorgate/floorgate/internal/sequencer"
	"github.com/floorgate/floorgate/internal/spelling"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/vocabulary"
)

// Export says what to write out of a journal.
type Export struct {
	spelledBy *venue.Reference

	What    string // commands, trades or scenario
	Format  string // table, jsonl or csv; a scenario has its own
	Symbol  venue.Ticker
	Session venue.CompID
	Date    string // a trading day, as 2009-07-20
}

// Check returns an error if the export makes no sense.
func (e Export) Check() error {
	kinds, formats := []string{"commands", "trades", "scenario"}, []string{"table", "jsonl", "csv"}
	_, badDate := time.Parse(time.DateOnly, e.Date)
	switch {
	case !slices.Contains(kinds, e.What):
		return fmt.Errorf("%q is not something to list; %s", e.What, spelling.Hint(e.What, kinds))
	case e.Format != "" && !slices.Contains(formats, e.Format):
		return fmt.Errorf("%q is not a format; %s", e.Format, spelling.Hint(e.Format, formats))
	case e.Date != "" && badDate != nil:
		return fmt.Errorf("%q is not a date such as 2009-07-20", e.Date)
	case e.What == "scenario" && e.Symbol == "":
		return errors.New("a scenario is one symbol's history; name the symbol")
	case e.What == "scenario" && (e.Session != "" || e.Format != ""):
		return errors.New("a scenario has every session's orders, in a format of its own")
	}
	return nil
}

// respell takes the session and the symbol in the case that the venue has them in.
func (e *Export) respell(v *venue.Venue) {
	if r := v.Reference(); r != e.spelledBy {
		e.spelledBy, e.Session, e.Symbol = r, vocabulary.Session(r, e.Session), vocabulary.Symbol(r, e.Symbol)
	}
}

func dateOf(v *venue.Venue) string {
	day, _ := v.Day()
	return day.Date.Midnight().Format(time.DateOnly)
}

func (e Export) covers(v *venue.Venue) bool { return e.Date == "" || e.Date == dateOf(v) }

// Write writes the export.
func (e Export) Write(ctx context.Context, h sequencer.History, w io.Writer) error {
	chapters, err := h.Chapters()
	if err = errors.Join(e.Check(), err); err != nil {
		return err
	}
	out := bufio.NewWriter(w)
	switch e.What {
	case "scenario":
		err = writeScenarios(ctx, e, chapters, out)
	case "trades":
		l := &tradeLister{lister: newLister(ctx, e, tradeColumns, out)}
		err = l.list(chapters, l)
	default:
		l := &commandLister{lister: newLister(ctx, e, commandColumns, out)}
		err = l.list(chapters, l)
	}
	if err != nil {
		return notingPruned(err, chapters)
	}
	if isTable := e.What != "scenario" && cmp.Or(e.Format, "table") == "table"; isTable { // the others are for programs
		if note := pruned(chapters); note != "" {
			_, _ = fmt.Fprintf(out, "(%s)\n", note)
		}
	}
	return out.Flush()
}
