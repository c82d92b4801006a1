// Package demo has the still books of the built-in demo venue.
package demo

import (
	_ "embed"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/rehearsal/crowd"
	"github.com/floorgate/floorgate/internal/rehearsal/scenario"
	"github.com/floorgate/floorgate/internal/venue"
)

//go:embed stock.scn
var stock []byte

// Public owns the stock in a data directory of the first release.
const Public venue.CompID = "PUBLIC"

var owners = map[venue.CompID]venue.CompID{"CUST": venue.CrowdCustomers, "DMM": venue.CrowdDMM, "FB": venue.CrowdBroker1}

// Stock returns the orders of each still book.
func Stock() (map[venue.Ticker][]crowd.Stock, error) {
	books, err := scenario.Parse("stock.scn", stock)
	all := map[venue.Ticker][]crowd.Stock{}
	for _, book := range books {
		symbol := venue.Ticker(book.Name)
		for _, step := range book.Steps {
			o := step.Action.(scenario.Order)
			command, err := scenario.Decode("D", o.Fields(book.Name+"-"+string(o.ID), symbol))
			if err != nil {
				return nil, err
			}
			ticket := command.(*venue.NewOrder).Ticket
			all[symbol] = append(all[symbol], crowd.Stock{From: owners[o.Session], Name: ticket.ClOrdID, Terms: ticket.Terms})
		}
	}
	return all, err
}

// IsTheExample reports whether an order is the sell of SR-NYSE-2009-71's example.
func IsTheExample(o *venue.NewOrder) bool {
	return o.Symbol == "XYZ" && o.Terms == engine.Order{Side: engine.Sell, Qty: 1200, Price: 20 * engine.Dollar}
}
