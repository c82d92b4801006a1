package scenario

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/floorgate/floorgate/fix"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

// Trader writes a session's actions as FIX messages. An order's ClOrdID is its
// ID; a request about it gets the ID, a tilde and a number.
type Trader struct {
	Symbol venue.Ticker
	// Suffix ends every ClOrdID, to keep one run's apart from another's. It is empty or starts with a tilde.
	Suffix string
	// Serial is the last number given to a request.
	Serial int
}

// IDOf returns the ID of the order that a ClOrdID is about.
func IDOf(clOrdID string) ID {
	id, _, _ := strings.Cut(clOrdID, "~")
	return ID(id)
}

func (t *Trader) clOrdID(id ID) string { return string(id) + t.Suffix }

func (t *Trader) request(id ID) string {
	t.Serial++
	return fmt.Sprintf("%s~%d%s", id, t.Serial, t.Suffix)
}

// Message returns the message for an action, or false if the action is not one.
func (t *Trader) Message(action Action) (msgType string, b wire.Body, ok bool) {
	switch a := action.(type) {
	case Order:
		return "D", a.Fields(t.clOrdID(a.ID), t.Symbol), true
	case Replace:
		b = a.Fields(t.clOrdID(a.ID), t.Symbol)
		b.String(tag.OrigClOrdID, t.clOrdID(a.Old))
		return "G", b, true
	case Block:
		b.String(fix.TagBlockSession, string(a.Target))
		b.String(fix.TagBlocked, map[bool]string{true: "Y", false: "N"}[a.On])
		return "UB", b, true
	case Cancel:
		b.String(tag.ClOrdID, t.request(a.Order))
		b.String(tag.OrigClOrdID, t.clOrdID(a.Order))
		return "F", b, true
	case Status:
		b.String(tag.ClOrdID, t.clOrdID(a.Order))
		return "H", b, true
	case Quote:
		b.String(tag.QuoteID, t.request("quote"))
		b.String(tag.Symbol, string(t.Symbol))
		addLevel(&b, tag.BidPx, tag.BidSize, a.Bid)
		addLevel(&b, tag.OfferPx, tag.OfferSize, a.Offer)
		return "S", b, true
	case SetPhase:
		b.String(tag.Symbol, string(t.Symbol))
		b.String(tag.SecurityTradingStatus, map[bool]string{true: "2", false: "3"}[a.Halt])
		return "f", b, true
	case Raw:
		for _, f := range a.Fields {
			b.Bytes(f.Tag, []byte(t.expand(f)))
		}
		return a.MsgType, b, true
	}
	return "", nil, false
}

// expand fits a field that a scenario spells out to this run.
func (t *Trader) expand(f wire.Field) string {
	switch value := string(f.Value); {
	case f.Tag == tag.Symbol && value == DefaultSymbol:
		return string(t.Symbol)
	case (f.Tag == tag.ClOrdID || f.Tag == tag.OrigClOrdID) && value != "" && value != "-":
		return value + t.Suffix
	default:
		return value
	}
}

// Expand fits an expected report to this run.
func (t *Trader) Expand(r Report) Report {
	fields := make(wire.Fields, len(r.Fields))
	for i, f := range r.Fields {
		fields[i] = wire.Field{Tag: f.Tag, Value: []byte(t.expand(f))}
	}
	r.Fields = fields
	return r
}

// DefaultSymbol is the symbol that a scenario is played in, and what its fix and report lines call it.
const DefaultSymbol = "XYZ"

func addLevel(b *wire.Body, price, size wire.Tag, l engine.Level) {
	if l.Shares > 0 {
		b.String(price, l.Price.String())
		b.Int(size, int64(l.Shares))
	}
}

// SnapshotRequest returns the body of a MarketDataRequest for the displayed book.
func (t *Trader) SnapshotRequest(depth int) (b wire.Body) {
	b.String(tag.MDReqID, t.request("book"))
	b.String(tag.SubscriptionRequestType, "0")
	b.String(tag.MarketDepth, strconv.Itoa(depth))
	b.Int(tag.NoMDEntryTypes, 2)
	b.String(tag.MDEntryType, "0")
	b.String(tag.MDEntryType, "1")
	b.Int(tag.NoRelatedSym, 1)
	b.String(tag.Symbol, string(cmp.Or(t.Symbol, DefaultSymbol)))
	return b
}
