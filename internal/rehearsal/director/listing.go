package director

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/sequencer"
	"github.com/floorgate/floorgate/internal/venue"
)

const (
	mostListings = 1000
	crowdLevels  = 10
	crowdShares  = 1000 // at the best price; each level behind has that many more
)

// prepare lists the symbols that a request names.
func (d *Director) prepare(c venue.Command) {
	switch c := c.(type) {
	case *venue.NewOrder:
		if c.Refusal.Code == 0 {
			d.list(c.Symbol, cmp.Or(c.Terms.Price, venue.HousePrice))
		}
	case *venue.MarketDataRequest:
		for _, symbol := range c.Symbols {
			d.list(symbol, venue.HousePrice)
		}
	}
}

// list lists a symbol with a crowd around a price. After a reset it brings the crowd back.
// If it cannot, the venue refuses the request as it would any for an unknown symbol.
func (d *Director) list(symbol venue.Ticker, around engine.Price) {
	if _, done := d.stocked.Load(symbol); done || !venue.IsName(symbol) {
		return
	}
	_ = d.Sequencer.Amend(func(v *venue.Venue) (*venue.Reference, []sequencer.Entry, error) {
		r := v.Reference().With(nil, nil)
		at := slices.IndexFunc(r.Listings, func(l venue.Listing) bool { return l.Ticker == symbol })
		if at < 0 && countOnDemand(r) >= mostListings {
			return r, nil, nil
		}
		if _, done := d.stocked.LoadOrStore(symbol, true); done || at >= 0 && (!r.Listings[at].OnDemand || len(v.OpenIn(symbol)) > 0) {
			return r, nil, nil
		}
		around = max(1, around-around%tickAt(around))
		l := venue.Listing{Ticker: symbol, OnDemand: true, Symbol: engine.Symbol{ReferencePrice: around}.WithDefaults()}
		if at < 0 {
			r.Listings = append(r.Listings, l)
		} else {
			r.Listings[at] = l
		}
		if r.Member(venue.Crowd) == nil {
			r.Members = append(r.Members, venue.Member{CompID: venue.Crowd, Dialect: venue.Dialect{Version: venue.FIX42}, Unseen: true, Quiet: true})
		}
		return r, quotes(symbol, around, v.Requests()), nil
	})
}

func countOnDemand(r *venue.Reference) (n int) {
	for _, l := range r.Listings {
		if l.OnDemand {
			n++
		}
	}
	return n
}

func tickAt(p engine.Price) engine.Price {
	switch {
	case p < engine.Dollar:
		return 1
	case p < 100_000*engine.Dollar:
		return engine.Cent
	}
	return 10 * engine.Cent
}

// quotes returns the crowd's orders, the best a tick either side of a price.
func quotes(symbol venue.Ticker, around engine.Price, serial uint64) (entries []sequencer.Entry) {
	add := func(side engine.Side, price engine.Price, level int) {
		o := &venue.NewOrder{}
		o.ClOrdID, o.Symbol = venue.ClOrdID(fmt.Sprint(serial, ".", len(entries))), symbol
		o.Terms = engine.Order{Side: side, Price: price, Qty: engine.Shares(level * crowdShares), TimeInForce: engine.GTC}
		entries = append(entries, sequencer.Entry{From: venue.Crowd, Command: o})
	}
	bid, offer := around, around
	for level := 1; level <= crowdLevels; level++ {
		if bid -= tickAt(bid - 1); bid > 0 {
			add(engine.Buy, bid, level)
		}
		offer += tickAt(offer)
		add(engine.Sell, offer, level)
	}
	return entries
}
