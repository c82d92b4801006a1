package fix

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/quickfixgo/tag"
	"github.com/shopspring/decimal"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

func (e *encoder) awayRequest(r *venue.AwayRequest) {
	e.start([...]string{venue.SendOrder: "D", venue.CancelOrder: "F", venue.AskStatus: "H"}[r.Type], "")
	e.String(tag.ClOrdID, string(cmp.Or(r.CancelID, r.ClOrdID)))
	e.String(tag.Symbol, string(r.Symbol))
	e.Char(tag.Side, r.Side)
	if r.Type == venue.AskStatus {
		return
	}
	e.Int(tag.OrderQty, int64(r.Shares))
	e.Time(tag.TransactTime, r.Time)
	if r.Type == venue.CancelOrder {
		e.String(tag.OrigClOrdID, string(r.ClOrdID))
		return
	}
	e.Char(tag.HandlInst, '1')
	if r.Price == 0 {
		e.Char(tag.OrdType, '1')
	} else {
		e.Char(tag.OrdType, '2')
		e.price(tag.Price, r.Price)
	}
	if r.Sweep {
		e.Char(tag.TimeInForce, '3')
		e.Char(tag.ExecInst, 'f')
	}
	if r.MaxFloor > 0 || r.Dark {
		e.Int(tag.MaxFloor, int64(r.MaxFloor))
	}
}

func (e *encoder) awayQuoteRequest(r *venue.MarketDataRequest) {
	e.start("V", "")
	e.String(tag.MDReqID, r.ID)
	if r.Wish == venue.OneSnapshot {
		e.Char(tag.SubscriptionRequestType, '0')
	} else {
		e.Char(tag.SubscriptionRequestType, '1')
		e.Int(tag.MDUpdateType, 0)
	}
	e.Int(tag.MarketDepth, int64(r.Depth))
	e.Int(tag.NoMDEntryTypes, 2)
	e.Char(tag.MDEntryType, bidEntry)
	e.Char(tag.MDEntryType, offerEntry)
	e.Int(tag.NoRelatedSym, 1)
	e.String(tag.Symbol, string(r.Symbols[0]))
}

// awayReport reads an ExecutionReport or an OrderCancelReject about an order of
// the venue's own. It is lenient: nothing is gained by refusing another market's word.
func (m *message) awayReport() venue.Command {
	r := &venue.AwayReport{
		Origin: m.origin(), ClOrdID: venue.ClOrdID(m.Get(tag.ClOrdID)), Text: m.String(tag.Text),
		Cum: m.shares(tag.CumQty, ""), Last: m.shares(tag.LastShares, ""),
	}
	if last, ok := plainDecimal(m.Get(tag.LastPx)); ok {
		r.LastPrice, _ = engine.ParsePrice(last.Round(4).String())
	}
	if average, ok := plainDecimal(m.Get(tag.AvgPx)); ok {
		r.AvgPrice = average.String()
	}
	isStatus := m.Is(tag.ExecTransType, "3") || m.Is(tag.ExecType, "I")
	switch status := m.char(tag.OrdStatus); {
	case m.Is(tag.MsgType, "9"):
		r.Outcome = venue.CancelFailed
	case m.Is(tag.ExecTransType, "1") || m.Is(tag.ExecTransType, "2") || m.Is(tag.ExecType, "G") || m.Is(tag.ExecType, "H"):
		r.Outcome = venue.Busted
	case status == '8' && m.Is(tag.OrdRejReason, "6"):
		// It has the order already, and this says nothing of what became of it.
	case status == '8' && isStatus:
		r.Outcome = venue.NeverHeardOf
	case strings.IndexByte("2348C", status) >= 0 && (status != '2' || r.Cum > 0):
		r.Outcome = venue.Done
	}
	return r
}

// plainDecimal checks a number's length and form first, since decimal would spend for ever on 1e999999999.
func plainDecimal(text []byte) (decimal.Decimal, bool) {
	if len(text) > 40 || strings.Trim(string(text), "0123456789.") != "" || strings.ContainsAny(string(text), "eE") {
		return decimal.Zero, false
	}
	d, err := decimal.NewFromString(string(text))
	return d, err == nil
}

// AwayDecoder reads what a linked market sends over one connection.
type AwayDecoder struct {
	books map[venue.Ticker]awayBook
}

// An awayBook is the levels that a market has published in one symbol.
type awayBook map[awayLevel]awayEntry

type awayLevel struct {
	entryType byte
	price     engine.Price
}

type awayEntry struct {
	awayLevel
	symbol venue.Ticker
	shares engine.Shares
	action byte
	firm   bool
}

// maxAwayLevels bounds the memory that a market's feed can take. The venue asks for one level a side.
const maxAwayLevels = 10_000

// NewAwayDecoder returns a decoder that keeps the books of these symbols.
func NewAwayDecoder(symbols []venue.Ticker) *AwayDecoder {
	d := &AwayDecoder{books: map[venue.Ticker]awayBook{}}
	for _, t := range symbols {
		d.books[t] = awayBook{}
	}
	return d
}

// Decode returns the command for a message, or nil if the venue has no use for it.
func (d *AwayDecoder) Decode(fields wire.Fields) venue.Command {
	m := &message{Fields: fields}
	switch msgType := m.String(tag.MsgType); {
	case msgType == "8" || msgType == "9":
		return m.awayReport()
	case msgType != "W" && msgType != "X" || m.Is(tag.PossDupFlag, "Y"):
		return nil
	case msgType == "W":
		clear(d.books[m.symbol()])
		return d.apply(m.entries(tag.MDEntryType), m.symbol())
	default:
		return d.apply(m.entries(tag.MDUpdateAction))
	}
}

// entries reads a market data message's group, each entry of which starts with the delimiter.
func (m *message) entries(delimiter wire.Tag) (entries []awayEntry) {
	symbol := m.symbol()
	for rest := m.Fields; ; {
		start := slices.IndexFunc(rest, func(f wire.Field) bool { return f.Tag == delimiter })
		if start < 0 {
			return entries
		}
		end := start + 1
		for end < len(rest) && rest[end].Tag != delimiter {
			end++
		}
		entry := message{Fields: rest[start:end]}
		symbol, rest = cmp.Or(entry.symbol(), symbol), rest[end:]
		entries = append(entries, awayEntry{
			awayLevel: awayLevel{entry.char(tag.MDEntryType), entry.price(tag.MDEntryPx, "")},
			symbol:    symbol, shares: entry.shares(tag.MDEntrySize, ""), action: entry.char(tag.MDUpdateAction),
			// A quote that is slow, halted or closed is not protected.
			firm: !strings.ContainsAny(entry.String(tag.QuoteCondition), string([]byte{nonFirm, inactive})),
		})
	}
}

func (d *AwayDecoder) apply(entries []awayEntry, touched ...venue.Ticker) venue.Command {
	for _, e := range entries {
		book := d.books[e.symbol]
		if book == nil || e.entryType != bidEntry && e.entryType != offerEntry {
			continue
		}
		if e.action == deleteLevel || e.shares == 0 || e.price <= 0 {
			delete(book, e.awayLevel)
		} else if len(book) < maxAwayLevels {
			book[e.awayLevel] = e
		}
		touched = append(touched, e.symbol)
	}
	slices.Sort(touched)
	quotes := &venue.AwayQuotes{}
	for _, t := range slices.Compact(touched) {
		quotes.Quotes = append(quotes.Quotes, venue.Quote{Symbol: t, Bid: d.books[t].best(bidEntry), Offer: d.books[t].best(offerEntry)})
	}
	return quotes
}

func (b awayBook) best(entryType byte) (best engine.Level) {
	for e := range maps.Values(b) {
		if e.entryType == entryType && e.firm && (best.Shares == 0 || (e.price > best.Price) == (entryType == bidEntry)) {
			best = engine.Level{Price: e.price, Shares: min(e.shares, engine.MaxShares)}
		}
	}
	return best
}
