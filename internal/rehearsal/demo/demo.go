// Package demo stocks the books of the built-in demo venue.
package demo

import (
	_ "embed"
	"fmt"
	"slices"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/rehearsal/scenario"
	"github.com/floorgate/floorgate/internal/sequencer"
	"github.com/floorgate/floorgate/internal/venue"
)

//go:embed stock.scn
var stock []byte

// public owns the customer orders, so that the sessions a newcomer tries start with nothing of their own.
const public venue.CompID = "PUBLIC"

func orders() (entries []sequencer.Entry, err error) {
	books, err := scenario.Parse("stock.scn", stock)
	for _, book := range books {
		for _, step := range book.Steps {
			o := step.Action.(scenario.Order)
			if o.Session == "CUST" {
				o.Session = public
			}
			command, err := scenario.Decode("D", o.Fields(fmt.Sprintf("%s-%s", book.Name, o.ID), venue.Ticker(book.Name)))
			if err != nil {
				return nil, err
			}
			entries = append(entries, sequencer.Entry{From: o.Session, Command: command})
		}
	}
	return entries, err
}

// Stock enters the demo's orders, unless it has done so already today. The
// orders' own ClOrdIDs are the record of that, so a crash halfway loses none and doubles none.
func Stock(seq *sequencer.Sequencer) error {
	all, err := orders()
	if err != nil {
		return err
	}
	return seq.Decide(func(v *venue.Venue) []sequencer.Entry {
		return slices.DeleteFunc(all, func(e sequencer.Entry) bool { return v.Find(e.From, e.Command.(*venue.NewOrder).ClOrdID) != nil })
	})
}

// Restock clears a symbol of orders and away quotes, opens it, and enters the demo's orders again.
func Restock(seq *sequencer.Sequencer, symbol venue.Ticker) error {
	all, err := orders()
	if err != nil {
		return err
	}
	return seq.Decide(func(v *venue.Venue) (entries []sequencer.Entry) {
		add := func(from venue.CompID, c venue.Command) {
			entries = append(entries, sequencer.Entry{From: from, Command: c})
		}
		for _, o := range v.OpenIn(symbol) {
			add(o.Session(), &venue.Cancel{ClOrdID: venue.ClOrdID(fmt.Sprint("clear", o.Terms.ID)), OrigClOrdID: o.ClOrdID})
		}
		for _, q := range v.Book(symbol).Quotes() {
			add(venue.CompID(q.Market), &venue.Quote{Symbol: symbol})
		}
		if v.Book(symbol).Phase() != engine.Open {
			add(venue.Console, &venue.SetPhase{Symbol: symbol})
		}
		for _, e := range all {
			if o := e.Command.(*venue.NewOrder); o.Symbol == symbol {
				o.ClOrdID += venue.ClOrdID(fmt.Sprint(".", v.Requests()))
				add(e.From, o)
			}
		}
		return entries
	})
}
