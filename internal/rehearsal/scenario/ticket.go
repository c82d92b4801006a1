package scenario

import (
	"fmt"
	"time"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/venue"
)

var (
	kindOptions = map[engine.Kind][]string{
		engine.Pegged: {"peg"}, engine.Midpoint: {"midpoint"}, engine.CCS: {"ccs"}, engine.CCSPartial: {"ccs", "pf"}, engine.LiquidityAdding: {"alo"},
		engine.Tracking: {"tracking"}, engine.PNPBlind: {"blind"}, engine.PNPLight: {"light"},
	}
	timeInForceOptions = map[engine.TimeInForce]string{
		engine.GTC: "gtc", engine.IOC: "ioc", engine.FOK: "fok", engine.AtOpen: "open", engine.AtClose: "close",
	}
	selfTradeOptions = map[engine.SelfTrade]string{
		engine.CancelNewest: "stp_newest", engine.CancelOldest: "stp_oldest", engine.CancelBoth: "stp_both",
	}
)

// OrderOf returns the order that a ticket was written from, with no Session or ID.
func OrderOf(ticket *venue.Ticket) Order {
	t := &ticket.Terms
	o := Order{Side: t.Side, Qty: t.Qty, Price: t.Price}
	add := func(set bool, name, value string) {
		if set {
			o.Options = append(o.Options, Option{name, value})
		}
	}
	for _, name := range kindOptions[t.Kind] {
		add(true, name, "")
	}
	add(t.StopPrice != 0, "stop", t.StopPrice.String())
	switch {
	case ticket.ExpireDate != 0:
		add(true, "gtd", ticket.ExpireDate.Midnight().Format(time.DateOnly))
	case !ticket.ExpireTime.IsZero():
		add(true, "59", "6")
		add(true, "126", ticket.ExpireTime.UTC().Format("20060102-15:04:05.000"))
	default:
		add(t.TimeInForce != engine.Day, timeInForceOptions[t.TimeInForce], "")
	}
	add(ticket.Spelled.Side == '5', "short", "")
	add(t.ISO, "iso", "")
	add(t.DoNotShip && t.Kind != engine.PNPBlind && t.Kind != engine.PNPLight, "dns", "")
	add(ticket.PrimaryFirst, "primary", "")
	add(t.Dark || t.MaxFloor != 0, "show", fmt.Sprint(t.MaxFloor))
	add(t.MinQty != 0, "mts", fmt.Sprint(t.MinQty))
	add(t.Discretion != 0, "discretion", t.Discretion.String())
	add(t.DiscretionQty != 0, "discretion_qty", fmt.Sprint(t.DiscretionQty))
	add(t.MinContra != 0, "min_contra", fmt.Sprint(t.MinContra))
	add(t.MaxContra != 0, "max_contra", fmt.Sprint(t.MaxContra))
	add(t.PegBound != 0, "peg_from", t.PegBound.String())
	add(t.SelfTrade != engine.AllowSelfTrade, selfTradeOptions[t.SelfTrade], "")
	return o
}

// Terms words a ticket as a scenario would: "buy 100 @20.05 ioc".
func Terms(ticket *venue.Ticket) string { return OrderOf(ticket).terms() }
