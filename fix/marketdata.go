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
)

func (m *message) marketDataRequest() venue.Command {
	r := &venue.MarketDataRequest{ID: m.String(tag.MDReqID), Route: ReplyRoute(m.Fields)}
	if m.char(tag.SubscriptionRequestType) != '0' {
		m.refuse("SubscriptionRequestType", "only 0 (snapshot) is supported")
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
			r.Bids, r.Offers = r.Bids || f.Value[0] == bidEntry, r.Offers || f.Value[0] == offerEntry
		}
	}
	if sorted := slices.Sorted(slices.Values(r.Symbols)); len(sorted) == 0 || len(slices.Compact(sorted)) < len(r.Symbols) {
		m.refuse("Symbol", "name at least one symbol, and each only once")
	}
	switch {
	case !m.Has(tag.MDEntryType):
		r.Bids, r.Offers = true, true
	case !r.Bids && !r.Offers:
		m.refuse("MDEntryType", "ask for 0 (bids) or 1 (offers)")
	}
	r.Refusal = m.refusal
	return r
}

func (e *encoder) snapshot(s *venue.Snapshot) {
	e.start("W", s.Route)
	e.String(tag.MDReqID, s.RequestID)
	e.String(tag.Symbol, string(s.Symbol))
	e.Int(tag.NoMDEntries, int64(len(s.Bids)+len(s.Offers)))
	e.levels(bidEntry, s.Bids)
	e.levels(offerEntry, s.Offers)
}

func (e *encoder) levels(entryType byte, levels []engine.Level) {
	for _, l := range levels {
		e.Char(tag.MDEntryType, entryType)
		e.price(tag.MDEntryPx, l.Price)
		e.Int(tag.MDEntrySize, int64(l.Shares))
	}
}

var mdReqRejReasons = map[engine.Field]byte{
	"Symbol": '0', "MDReqID": '1', "SubscriptionRequestType": '4', "MarketDepth": '5', "AggregatedBook": '7', "MDEntryType": '8',
}

func (e *encoder) marketDataReject(r *venue.MarketDataReject) {
	e.start("Y", r.Route)
	e.String(tag.MDReqID, r.RequestID)
	e.Char(tag.MDReqRejReason, mdReqRejReasons[r.Field])
	e.refusalText(r.Refusal, engine.Plain)
}
