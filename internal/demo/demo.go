// Package demo stocks the books of the built-in demo venue.
package demo

import (
	_ "embed"
	"fmt"

	"github.com/floorgate/floorgate/internal/scenario"
	"github.com/floorgate/floorgate/internal/sequencer"
	"github.com/floorgate/floorgate/internal/venue"
)

//go:embed stock.scn
var stock []byte

// public owns the customer orders, so that the sessions a newcomer tries start with nothing of their own.
const public venue.CompID = "PUBLIC"

// Stock enters the demo's orders, unless it has done so already today. The
// orders' own ClOrdIDs are the record of that, so a crash halfway loses none and doubles none.
func Stock(seq *sequencer.Sequencer) error {
	books, err := scenario.Parse("stock.scn", stock)
	if err != nil {
		return err
	}
	var orders []sequencer.Entry
	for _, book := range books {
		for _, step := range book.Steps {
			o := step.Action.(scenario.Order)
			if o.Session == "CUST" {
				o.Session = public
			}
			command, err := scenario.Decode("D", o.Fields(fmt.Sprintf("%s-%s", book.Name, o.ID), venue.Ticker(book.Name)))
			if err != nil {
				return err
			}
			orders = append(orders, sequencer.Entry{From: o.Session, Command: command})
		}
	}
	return seq.Decide(func(v *venue.Venue) (entries []sequencer.Entry) {
		for _, e := range orders {
			if v.Find(e.From, e.Command.(*venue.NewOrder).ClOrdID) == nil {
				entries = append(entries, e)
			}
		}
		return entries
	})
}
