package fixclient

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/fix"
	"github.com/floorgate/floorgate/internal/dictionary"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

// Row is a message from the venue, put in words for a table.
type Row struct {
	Order, Event, Detail, Filled, Left, Note string
}

// RowHeadings are the headings of a table of rows.
var RowHeadings = Row{"ORDER", "EVENT", "DETAIL", "FILLED", "LEFT", "NOTE"}

func (r Row) String() string {
	return strings.TrimRight(fmt.Sprintf("%-10s %-9s %-26s %7s %7s  %s", r.Order, r.Event, r.Detail, r.Filled, r.Left, r.Note), " ")
}

// Word returns the name of an enumerated value in lower case, such as "partially filled".
func Word(m wire.Fields, t wire.Tag) string {
	name := dictionary.For(venue.Version(m.Get(tag.BeginString))).ValueName(t, m.String(t))
	return strings.ToLower(strings.ReplaceAll(name, "_", " "))
}

// IsFill reports whether an execution report is for a trade.
func IsFill(m wire.Fields) bool {
	return m.Is(tag.MsgType, "8") && m.Has(tag.LastShares) && !m.Is(tag.LastShares, "0") && !m.Has(tag.ExecRefID)
}

// IsStatus reports whether an execution report answers a status request.
func IsStatus(m wire.Fields) bool { return m.Is(tag.ExecTransType, "3") || m.Is(tag.ExecType, "I") }

// Describe puts a message in words.
func Describe(m wire.Fields) Row {
	order, _, _ := strings.Cut(m.String(tag.ClOrdID), "~") // our own requests add a tilde and a number
	r := Row{Order: order, Note: m.String(tag.Text)}
	switch msgType := m.String(tag.MsgType); msgType {
	case "8":
		describeExecution(&r, m)
	case "9":
		r.Event, r.Detail = "refused", "change to "+m.String(tag.OrigClOrdID)
	case "3":
		r.Event, r.Detail = "malformed", "tag "+m.String(tag.RefTagID)
	case "j", "Y":
		r.Event = "rejected"
	case "W":
		r.Event, r.Detail = "book", describeBook(m)
	case "f":
		r.Event, r.Detail = "symbol", m.String(tag.Symbol)+" "+Word(m, tag.SecurityTradingStatus)
		if m.Has(tag.LastPx) {
			r.Note = fmt.Sprintf("%s to buy and %s to sell at %s", m.Get(tag.BuyVolume), m.Get(tag.SellVolume), m.Get(tag.LastPx))
		}
	case "h":
		r.Event, r.Detail = "day", m.String(tag.TradingSessionID)+" "+Word(m, tag.TradSesStatus)
	case "r":
		r.Event, r.Detail = "mass", "cancel of "+cmp.Or(m.String(tag.TotalAffectedOrders), "no")+" orders"
	case "UB":
		r.Event, r.Detail = map[string]string{"Y": "blocked", "N": "unblocked"}[m.String(fix.TagBlocked)], m.String(fix.TagBlockSession)
	case "D":
		r.Event, r.Detail = "routed", describeOrder(m)
	case "F":
		r.Event, r.Detail = "recalled", describeOrder(m)
	default:
		r.Event = dictionary.For(venue.FIX44).MessageName(msgType)
		r.Detail = m.String(tag.Symbol)
	}
	return r
}

var execWords = map[string]string{
	"0": "accepted", "3": "done", "4": "cancelled", "5": "replaced", "6": "pending", "8": "rejected", "A": "pending", "C": "expired", "D": "restated", "E": "pending",
}

func describeExecution(r *Row, m wire.Fields) {
	r.Filled, r.Left = m.String(tag.CumQty), m.String(tag.LeavesQty)
	switch {
	case IsFill(m):
		r.Event, r.Detail = "fill", fmt.Sprintf("%s @%s", m.Get(tag.LastShares), m.Get(tag.LastPx))
		if r.Note == "" {
			r.Note = strings.TrimSpace(Word(m, fix.TagLiquidityIndicator) + " " + m.String(tag.LastMkt))
		}
		return
	case m.Is(tag.ExecType, "H") || m.Is(tag.ExecTransType, "1"):
		r.Event = "busted"
	case m.Has(tag.ExecRefID):
		r.Event, r.Detail = "corrected", fmt.Sprintf("to %s @%s", m.Get(tag.LastShares), m.Get(tag.LastPx))
		return
	case IsStatus(m):
		r.Event, r.Note = "status", strings.TrimSuffix(Word(m, tag.OrdStatus)+"; "+r.Note, "; ")
	default:
		r.Event = execWords[m.String(tag.ExecType)]
	}
	r.Detail = describeOrder(m)
}

func describeOrder(m wire.Fields) string {
	text := fmt.Sprintf("%s %s %s", Word(m, tag.Side), m.Get(tag.OrderQty), m.Get(tag.Symbol))
	if m.Has(tag.Price) {
		text += " @" + m.String(tag.Price)
	}
	if m.Has(tag.StopPx) {
		text += " stop=" + m.String(tag.StopPx)
	}
	switch {
	case m.Is(tag.OrdType, "P"):
		text += " pegged"
	case m.Is(tag.TimeInForce, "2"):
		text += " open"
	case m.Is(tag.TimeInForce, "7"):
		text += " close"
	}
	return text
}

func describeBook(m wire.Fields) string {
	sides := map[string][]string{}
	var side, price string
	for _, f := range m {
		switch f.Tag {
		case tag.MDEntryType:
			side = string(f.Value)
		case tag.MDEntryPx:
			price = string(f.Value)
		case tag.MDEntrySize:
			sides[side] = append(sides[side], fmt.Sprintf("%s@%s", f.Value, price))
		}
	}
	return fmt.Sprintf("%s bids [%s] offers [%s]", m.Get(tag.Symbol), strings.Join(sides["0"], " "), strings.Join(sides["1"], " "))
}
