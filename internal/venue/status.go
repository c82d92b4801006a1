package venue

import (
	"cmp"
	"fmt"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/codec"
)

// StatusRequest asks how an order stands. Symbol and Side are echoed if there is no such order.
type StatusRequest struct {
	ID      string // echoed
	ClOrdID ClOrdID
	OrderID engine.OrderID // names the order if ClOrdID does not
	Symbol  Ticker
	Side    byte
	Route   Route
}

func (r *StatusRequest) code(c *codec.Codec) {
	codec.String(c, &r.ID)
	codec.String(c, &r.ClOrdID)
	codec.String(c, &r.Symbol)
	codec.Int(c, &r.Side)
	if r.Route.code(c); c.Has(codec.SecondDay) {
		codec.Int(c, &r.OrderID)
	}
}

func (r *StatusRequest) apply(v *Venue, from *member) {
	var x *Execution
	if o := v.find(from, r.ClOrdID); o != nil {
		x = v.statusOf(o)
		x.ClOrdID = r.ClOrdID
	} else if o := cmp.Or(v.findByID(from, r.OrderID), v.findHeld(from, r.ClOrdID, r.OrderID)); o != nil {
		x = v.statusOf(o)
	} else {
		ticket := Ticket{ClOrdID: r.ClOrdID, Symbol: r.Symbol, Spelled: Spelling{Side: r.Side}}
		x = v.execute(StatusReport, &Order{Ticket: ticket, Status: StatusRejected})
		x.Refusal = unknownOrder("ClOrdID", r.ClOrdID, r.OrderID)
	}
	if x.StatusID = r.ID; r.Route != "" {
		x.Route = r.Route
	}
	v.send(from, x)
}

func (v *Venue) statusOf(o *Order) *Execution {
	x := v.execute(StatusReport, o)
	switch x.Routed, x.Unknown = o.away(); {
	case x.Unknown > 0:
		x.Text = fmt.Sprintf("the outcome of %d shares sent to another market is unknown", x.Unknown)
	case x.Routed > 0:
		x.Text = fmt.Sprintf("%d shares are at another market", x.Routed)
	}
	if o.IsOpen() && o.Terms.StopPrice != 0 {
		if isHeld, isElected := o.market.book.IsHeld(o.Terms.ID); isElected {
			x.Text = "the stop has been elected, and waits for automatic trading"
		} else if isHeld {
			x.Text = "the stop has not been elected"
		}
	}
	if o.IsOpen() && IsPeg(&o.Terms) {
		standing, _ := o.market.book.Standing(o.Terms.ID)
		if x.PegPrice = standing.Price; x.PegPrice == 0 {
			x.Text = "the peg is parked"
		}
	}
	return x
}
