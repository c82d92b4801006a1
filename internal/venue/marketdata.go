package venue

import (
	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/codec"
)

// MarketDataRequest asks for a snapshot of each symbol.
type MarketDataRequest struct {
	ID           string
	Route        Route
	Symbols      []Ticker
	Depth        int // levels on each side; zero for all
	Bids, Offers bool
	Refusal      Refusal // set if the message asks for something that is not offered
}

func (r *MarketDataRequest) code(c *codec.Codec) {
	codec.String(c, &r.ID)
	r.Route.code(c)
	codec.Slice(c, &r.Symbols, codec.String)
	codec.Int(c, &r.Depth)
	codec.Flags(c, &r.Bids, &r.Offers)
	r.Refusal.code(c)
}

func (r *MarketDataRequest) apply(v *Venue, from *member) {
	refusal := r.Refusal
	for _, t := range r.Symbols {
		if v.markets[t] == nil && refusal.Code == 0 {
			refusal = unknownSymbol(t)
		}
	}
	if refusal.Code != 0 {
		v.out(&from.Member, &MarketDataReject{RequestID: r.ID, Route: r.Route, Refusal: refusal})
		return
	}
	for _, t := range r.Symbols {
		s, book := &Snapshot{RequestID: r.ID, Route: r.Route, Symbol: t}, v.markets[t].book
		if r.Bids {
			s.Bids = book.Depth(nil, engine.Buy, r.Depth)
		}
		if r.Offers {
			s.Offers = book.Depth(nil, engine.Sell, r.Depth)
		}
		v.out(&from.Member, s)
	}
}
