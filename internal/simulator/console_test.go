package simulator

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/sequencer"
	"github.com/floorgate/floorgate/internal/venue"
)

func (w *world) traders() []*client {
	return slices.DeleteFunc(slices.Clone(w.clients), func(c *client) bool { return c.Role > venue.DMM })
}

// intervene does something that the operator or a drill might. Much of it is refused.
func (w *world) intervene() {
	traders := w.traders()
	c := traders[w.IntN(len(traders))]
	if len(c.orders) == 0 {
		return
	}
	i := &venue.Intervention{Session: c.CompID, Order: venue.ClOrdID(w.oneOf(c.orders...))}
	shares, at := engine.Shares(50*w.IntN(6)+w.IntN(8)/7*13), engine.Price(w.IntN(2)*(2000+w.IntN(11)))*engine.Cent
	switch n := w.IntN(100); {
	case n < 15:
		i.Verb = venue.BustTrade
	case n < 40:
		i.Act = venue.Act{Verb: venue.CorrectTrade, Shares: shares, Price: at}
	case n < 55:
		i.Act = venue.Act{Verb: venue.FillOrder, Shares: shares, Price: at}
	case n < 67:
		i.Act = venue.Act{Verb: venue.RestateOrder, Shares: shares}
	case n < 71:
		i.Verb = venue.CancelOrderUnasked
	case n < 75:
		i.Verb = venue.EndOrderForTheDay
	case n < 78:
		i.Act = venue.Act{Verb: venue.RejectNext, Text: fmt.Sprint(drilledReject, w.Uint64())}
	case n < 81:
		i.Verb = venue.HoldRequests
	default:
		i.Verb = venue.ReleaseRequests
	}
	if known := w.auditor.tradeIDs; (i.Verb == venue.BustTrade || i.Verb == venue.CorrectTrade) && len(known) > 0 && w.IntN(2) == 0 {
		// The longest reach is to trades from before a checkpoint, a crash or the day.
		reach := min(len(known), []int{3, 20, 2000}[w.IntN(3)])
		i.Session, i.Order, i.Trade = "", "", venue.TradeID(must(strconv.ParseUint(known[len(known)-1-w.IntN(reach)], 10, 64)))
	}
	w.command(i)
}

// command gives the venue an intervention, and tells the auditor what the console would know of it.
func (w *world) command(i *venue.Intervention) {
	if w.commands++; i.Verb == venue.ReleaseRequests {
		w.auditor.releases[i.Session] = append(w.auditor.releases[i.Session], w.clock.Now())
	}
	if w.hasty {
		w.sequencer.Submit(venue.Console, 0, i)
		return
	}
	refused := false
	check(w.sequencer.DecideAndHear(func(*venue.Venue) []sequencer.Entry {
		return []sequencer.Entry{{From: venue.Console, Command: i}}
	}, func(to *venue.Member, _ venue.Message) { refused = refused || to.CompID == venue.Console }))
	if !refused {
		w.auditor.confirmed[i.Verb]++
	}
}
