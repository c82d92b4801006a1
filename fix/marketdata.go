package fix

import (
	"slices"
	"strings"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

// MDEntryType values.
const (
	bidEntry   = '0'
	offerEntry = '1'
	tradeEntry = '2'
)

// MDUpdateAction values.
const (
	newLevel    = '0'
	changeLevel = '1'
	deleteLevel = '2'
)

// QuoteCondition values.
const (
	nonFirm  = 'I'
	inactive = 'B'
)

var (
	entryTypes      = [...]byte{engine.Buy: bidEntry, engine.Sell: offerEntry}
	quoteConditions = [...]byte{engine.Open: 0, engine.Slow: nonFirm, engine.Halted: inactive, engine.Closed: inactive}
)

func (m *message) marketDataRequest() venue.Command {
	r := &venue.MarketDataRequest{Interest: venue.Interest{ID: m.String(tag.MDReqID), Route: ReplyRoute(m.Fields)}}
	switch requestType := m.char(tag.SubscriptionRequestType); {
	case requestType == '2':
		r.Wish = venue.Unsubscribe
	case requestType == '1' && m.Has(tag.MDUpdateType) && !m.isSet(tag.MDUpdateType):
		r.Wish = venue.Snapshots
	case requestType == '1':
		r.Wish = venue.Increments
	}
	var ok bool
	if r.Depth, ok = wire.Uint(m.Get(tag.MarketDepth)); !ok && m.Has(tag.MarketDepth) {
		m.refuse("MarketDepth", "must be 0 (all levels) or more")
	}
	if m.char(tag.AggregatedBook) == 'N' {
		m.refuse("AggregatedBook", "market data is by price level only")
	}
	for _, f := range m.Fields {
		switch f.Tag {
		case tag.Symbol:
			r.Symbols = append(r.Symbols, venue.Ticker(strings.TrimSpace(string(f.Value))))
		case tag.MDEntryType:
			r.Bids, r.Offers, r.Trades = r.Bids || f.Value[0] == bidEntry, r.Offers || f.Value[0] == offerEntry, r.Trades || f.Value[0] == tradeEntry
		}
	}
	if sorted := slices.Sorted(slices.Values(r.Symbols)); len(sorted) == 0 || len(slices.Compact(sorted)) < len(r.Symbols) {
		m.refuse("Symbol", "name at least one symbol, and each only once")
	}
	switch {
	case !m.Has(tag.MDEntryType):
		r.Bids, r.Offers = true, true
	case !r.Bids && !r.Offers && !r.Trades:
		m.refuse("MDEntryType", "ask for 0 (bids), 1 (offers) or 2 (trades)")
	}
	r.Refusal = m.refusal
	return r
}

func (e *encoder) snapshot(s *venue.Snapshot) {
	e.start("W", s.Route)
	e.String(tag.MDReqID, s.RequestID)
	e.String(tag.Symbol, string(s.Symbol))
	e.Int(tag.NoMDEntries, int64(len(s.Bids)+len(s.Offers)+len(s.Trades)))
	for _, l := range s.Bids {
		e.entry(bidEntry, "", l, quoteConditions[s.Phase])
	}
	for _, l := range s.Offers {
		e.entry(offerEntry, "", l, quoteConditions[s.Phase])
	}
	for _, l := range s.Trades {
		e.entry(tradeEntry, "", l, 0)
	}
}

// increment lists trades, then deletions, then the rest, so that a book of fixed depth never overflows.
func (e *encoder) increment(x *venue.Increment) {
	e.start("X", x.Route)
	e.String(tag.MDReqID, x.RequestID)
	e.Int(tag.NoMDEntries, int64(len(x.Changes)+len(x.Trades)))
	for _, l := range x.Trades {
		e.Char(tag.MDUpdateAction, newLevel)
		e.entry(tradeEntry, x.Symbol, l, 0)
	}
	for _, c := range x.Changes {
		if c.After == 0 {
			e.Char(tag.MDUpdateAction, deleteLevel)
			e.entry(entryTypes[c.Side], x.Symbol, engine.Level{Price: c.Price}, 0)
		}
	}
	for _, c := range x.Changes {
		action := byte(changeLevel)
		if c.Before == 0 {
			action = newLevel
		}
		if c.After > 0 {
			e.Char(tag.MDUpdateAction, action)
			e.entry(entryTypes[c.Side], x.Symbol, engine.Level{Price: c.Price, Shares: c.After}, quoteConditions[x.Phase])
		}
	}
}

func (e *encoder) entry(entryType byte, symbol venue.Ticker, l engine.Level, condition byte) {
	e.Char(tag.MDEntryType, entryType)
	e.String(tag.Symbol, string(symbol))
	e.price(tag.MDEntryPx, l.Price)
	e.Int(tag.MDEntrySize, int64(l.Shares))
	e.Char(tag.QuoteCondition, condition)
}

var mdReqRejReasons = map[engine.Field]byte{
	"Symbol": '0', "MDReqID": '1', "NoRelatedSym": '2', "MarketDepth": '5', "AggregatedBook": '7', "MDEntryType": '8',
}

func (e *encoder) marketDataReject(r *venue.MarketDataReject) {
	e.start("Y", r.Route)
	e.String(tag.MDReqID, r.RequestID)
	e.Char(tag.MDReqRejReason, mdReqRejReasons[r.Field])
	e.refusalText(r.Refusal, engine.Plain)
}
