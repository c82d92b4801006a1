package fix

import (
	"slices"
	"strconv"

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
	newLevel     = '0'
	changeLevel  = '1'
	deleteLevel  = '2'
	overlayLevel = '5'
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
	securities := m.entries(tag.Symbol)
	if len(securities) == 1 { // it need not be in a group, nor its suffix after it
		securities[0].Fields = m.Fields
	}
	for _, security := range securities {
		r.Symbols = append(r.Symbols, security.symbol())
	}
	for _, f := range m.Fields {
		if f.Tag == tag.MDEntryType {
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
	r.Refusal = m.verdict()
	return r
}

func (e *encoder) snapshot(s *venue.Snapshot) {
	e.start("W", s.Route)
	e.String(tag.MDReqID, s.RequestID)
	e.String(tag.Symbol, string(s.Symbol))
	e.Int(tag.NoMDEntries, int64(len(s.Bids)+len(s.Offers)+len(s.Trades)))
	for _, l := range s.Bids {
		e.Char(tag.MDEntryType, bidEntry)
		e.level(l, quoteConditions[s.Phase])
	}
	for _, l := range s.Offers {
		e.Char(tag.MDEntryType, offerEntry)
		e.level(l, quoteConditions[s.Phase])
	}
	for _, l := range s.Trades {
		e.Char(tag.MDEntryType, tradeEntry)
		e.level(l, 0)
	}
}

// increment lists trades, then deletions, then the rest, so that a book of fixed depth never overflows.
func (e *encoder) increment(x *venue.Increment) {
	e.start("X", x.Route)
	e.String(tag.MDReqID, x.RequestID)
	e.Int(tag.NoMDEntries, int64(len(x.Changes)+len(x.Trades)))
	for i, l := range x.Trades {
		e.Char(tag.MDUpdateAction, newLevel)
		e.Char(tag.MDEntryType, tradeEntry)
		if e.EntryIDs {
			e.entryID(x.Symbol, tradeEntry, strconv.FormatUint(uint64(x.LastTrade), 10)+"-"+strconv.Itoa(i+1))
		}
		e.String(tag.Symbol, string(x.Symbol))
		e.level(l, 0)
	}
	for _, c := range x.Changes {
		if c.After == 0 {
			e.change(x.Symbol, c, deleteLevel, 0)
		}
	}
	for _, c := range x.Changes {
		switch {
		case c.After == 0:
		case c.Before == 0:
			e.change(x.Symbol, c, newLevel, quoteConditions[x.Phase])
		default:
			e.change(x.Symbol, c, changeLevel, quoteConditions[x.Phase])
		}
	}
}

func (e *encoder) change(symbol venue.Ticker, c engine.Change, action, condition byte) {
	e.Char(tag.MDUpdateAction, action)
	e.Char(tag.MDEntryType, entryTypes[c.Side])
	if e.EntryIDs {
		e.entryID(symbol, entryTypes[c.Side], c.Price.String())
	}
	e.String(tag.Symbol, string(symbol))
	e.level(engine.Level{Price: c.Price, Shares: c.After}, condition)
}

// entryID names a level by what it is, so that a client can work out the ID of one that came in a snapshot.
// A snapshot has none: FIX 4 has no place for it there, and dictionaries of 5.0 disagree on the place.
func (e *encoder) entryID(symbol venue.Ticker, entryType byte, which string) {
	e.String(tag.MDEntryID, string(symbol)+":"+string(entryType)+":"+which)
}

func (e *encoder) level(l engine.Level, condition byte) {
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
