// Package history reads a journal for people: it explains an order, lists
// commands and trades, and writes a symbol's trading as a scenario. Each is a
// witness to the same replay that recovery runs.
package history

import (
	"context"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/journal"
	"github.com/floorgate/floorgate/internal/rehearsal/scenario"
	"github.com/floorgate/floorgate/internal/venue"
)

// bystander is a witness that only gives up when its context ends. The others embed it.
type bystander struct{ ctx context.Context }

func (bystander) Before(*venue.Venue, *venue.Request)                    {}
func (bystander) Command(journal.Position, *venue.Venue, *venue.Request) {}
func (bystander) Told(*venue.Member, venue.Message)                      {}
func (b bystander) After(*venue.Venue) error                             { return b.ctx.Err() }

// execution returns a message if it is a report to the order's own session, or nil.
func execution(m venue.Message) *venue.Execution {
	if x, ok := m.(*venue.Execution); ok && x.CopyOf == "" {
		return x
	}
	return nil
}

func isAmendment(x *venue.Execution) bool {
	return x.Type == venue.TradeBusted || x.Type == venue.TradeCorrected
}

// Order is how an order stands.
type Order struct {
	ID      engine.OrderID `json:"order_id"`
	Session venue.CompID   `json:"session"`
	ClOrdID venue.ClOrdID  `json:"cl_ord_id"`
	Symbol  venue.Ticker   `json:"symbol"`
	Terms   string         `json:"terms"`
	Status  string         `json:"status"`
	Filled  engine.Shares  `json:"filled"`
	Left    engine.Shares  `json:"left"`
}

// OrderOf copies how an order stands now.
func OrderOf(o *venue.Order) Order {
	return Order{o.Terms.ID, o.Session(), o.ClOrdID, o.Symbol, scenario.Terms(&o.Ticket), o.Status.String(), o.Cum, o.Leaves()}
}
