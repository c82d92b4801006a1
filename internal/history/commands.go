package history

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/fix"
	"github.com/floorgate/floorgate/internal/journal"
	"github.com/floorgate/floorgate/internal/rehearsal/scenario"
	"github.com/floorgate/floorgate/internal/venue"
)

var commandColumns = []column{
	{"position", 8, true}, {"time", len(timeLayout), false}, {"session", 8, false}, {"seq_num", 7, true}, {"command", 11, false},
	{"symbol", 6, false}, {"cl_ord_id", 10, false}, {"order_id", 8, true}, {"detail", 28, false}, {"refused", 0, false},
}

// A command is one row of the listing.
type command struct {
	name    string
	symbol  venue.Ticker
	clOrdID venue.ClOrdID
	detail  string
	subject venue.CompID // the session that the operator acts on
}

type commandLister struct {
	lister
	command
	position journal.Position
	request  *venue.Request
	orderID  engine.OrderID
	refused  string
}

func (l *commandLister) Command(p journal.Position, v *venue.Venue, r *venue.Request) {
	l.respell(v)
	l.command, l.position, l.request, l.orderID, l.refused = describe(r.Command), p, r, 0, ""
}

func (l *commandLister) Told(_ *venue.Member, m venue.Message) {
	l.refused = cmp.Or(l.refused, Refusal(m))
	switch x := execution(m); {
	case x == nil || l.orderID != 0:
	case l.clOrdID != "" && x.Order.Session() == cmp.Or(l.subject, l.request.From):
		l.orderID, l.symbol = x.Order.Terms.ID, cmp.Or(l.symbol, x.Order.Symbol)
	case isAmendment(x):
		l.symbol = x.Order.Symbol
	}
}

func (l *commandLister) After(v *venue.Venue) error {
	r := l.request
	if l.name != "" && l.covers(v) && cmp.Or(l.Symbol, l.symbol) == l.symbol && (l.Session == "" || l.Session == r.From || l.Session == l.subject) {
		l.row(number(l.position), r.Time.UTC().Format(timeLayout), string(r.From), number(r.SeqNum), l.name,
			string(l.symbol), string(l.clOrdID), number(l.orderID), l.detail, l.refused)
	}
	return l.lister.After(v)
}

// Refusal returns the text of a reject, or "" if the message is not one.
func Refusal(m venue.Message) string {
	var r venue.Refusal
	var kind engine.Kind
	switch m := m.(type) {
	case *venue.Execution:
		r, kind = m.Refusal, m.Order.Terms.Kind
	case *venue.CancelReject:
		r, kind = m.Refusal, m.Kind
	case *venue.BusinessReject:
		r = m.Refusal
	case *venue.MarketDataReject:
		r = m.Refusal
	case *venue.MassCancelReport:
		r = m.Refusal
	}
	if r.Code == 0 {
		return ""
	}
	return fix.Explain(r, kind)
}

func quoteText(q *venue.Quote) string {
	return scenario.BBO{Bid: q.Bid, Offer: q.Offer}.String()[len("bbo "):]
}

func target(clOrdID venue.ClOrdID, id engine.OrderID) string {
	return cmp.Or(string(clOrdID), fmt.Sprint("OrderID ", id))
}

// describe gives no name to a command that only tells the time.
func describe(c venue.Command) command {
	switch c := c.(type) {
	case *venue.NewOrder:
		return command{"order", c.Symbol, c.ClOrdID, scenario.Terms(&c.Ticket), ""}
	case *venue.Replace:
		return command{"replace", c.Symbol, c.ClOrdID, fmt.Sprintf("%s with %s", target(c.OrigClOrdID, c.OrderID), scenario.Terms(&c.Ticket)), ""}
	case *venue.Cancel:
		return command{"cancel", c.Symbol, c.ClOrdID, target(c.OrigClOrdID, c.OrderID), ""}
	case *venue.StatusRequest:
		return command{"status", c.Symbol, c.ClOrdID, "", ""}
	case *venue.MassCancel:
		return command{name: "mass cancel", symbol: c.Symbol, detail: c.ID}
	case *venue.MassStatus:
		return command{name: "mass status", symbol: c.Symbol, detail: c.ID}
	case *venue.Quote:
		return command{name: "quote", symbol: c.Symbol, detail: quoteText(c)}
	case *venue.AwayQuotes:
		if len(c.Quotes) == 1 {
			return describe(&c.Quotes[0])
		}
		return command{name: "quote", detail: fmt.Sprintf("in %d symbols", len(c.Quotes))}
	case *venue.AwayReport:
		return command{name: "away report", detail: fmt.Sprintf("%s has filled %d", c.ClOrdID, c.Cum)}
	case *venue.SetPhase:
		return command{name: map[bool]string{true: "halt", false: "resume"}[c.Halt], symbol: c.Symbol}
	case *venue.Block:
		return command{name: map[bool]string{true: "block", false: "unblock"}[c.Blocked], detail: string(c.Session)}
	case *venue.Intervention:
		return command{name: "intervene", clOrdID: c.Order, detail: drillWords(c), subject: c.Session}
	case *venue.DontKnow:
		detail := fmt.Sprintf("ExecID %s of OrderID %s, DKReason %s", c.ExecID, c.OrderID, c.Reason)
		return command{name: "don't know", detail: strings.TrimSuffix(detail+": "+c.Text, ": ")}
	case *venue.Logon:
		return command{name: "logon"}
	case *venue.Logout:
		return command{name: "logout"}
	case *venue.TradingDay:
		return command{name: "trading day", detail: c.Date.Midnight().Format(time.DateOnly)}
	case *venue.Reference:
		return command{name: "configure", detail: fmt.Sprintf("%d symbols, %d sessions", len(c.Listings), len(c.Members))}
	case *venue.MarketDataRequest:
		return command{name: "market data", detail: c.ID}
	case *venue.PhaseRequest, *venue.DayRequest, *venue.ListRequest:
		return command{name: "enquiry"}
	case *venue.Refused:
		return command{name: "unsupported", detail: c.MsgType}
	case *venue.Unsupported:
		return command{name: "unsupported", detail: c.MsgType}
	}
	return command{}
}
