package director

import (
	"cmp"
	"fmt"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/rehearsal/demo"
	"github.com/floorgate/floorgate/internal/sequencer"
	"github.com/floorgate/floorgate/internal/spelling"
	"github.com/floorgate/floorgate/internal/venue"
)

const mostListings = 1000

// Prepare readies the venue for a request: it lists the symbols that it names, or restocks the demo for the filing's example.
func (d *Director) Prepare(from venue.CompID, c venue.Command) {
	switch c := c.(type) {
	case *venue.NewOrder:
		if d.Demo && demo.IsTheExample(c) {
			d.stageTheExample(from, c)
		} else if c.Refusal.Code == 0 {
			d.listOnDemand(c.Symbol, cmp.Or(c.Terms.Price, venue.HousePrice))
		}
	case *venue.MarketDataRequest:
		for _, symbol := range c.Symbols {
			d.listOnDemand(symbol, venue.HousePrice)
		}
	}
}

// listOnDemand lists a symbol with a crowd around a price. After a reset it brings the crowd back.
// If it cannot, the venue refuses the request as it would any for an unknown symbol.
func (d *Director) listOnDemand(symbol venue.Ticker, around engine.Price) {
	needsCrowd := func(r *venue.Reference) bool {
		l := r.Listing(symbol)
		return l == nil || l.OnDemand && l.Crowd == 0 && l.Drilled == 0
	}
	if !d.Settings.ListOnDemand || !needsCrowd(d.Sequencer.Reference()) {
		return
	}
	_ = d.Sequencer.Amend(func(v *venue.Venue) (*venue.Reference, []sequencer.Entry, error) {
		if !needsCrowd(v.Reference()) {
			return v.Reference(), nil, nil
		}
		r := v.Reference().WithCrowd()
		l, err := findOrList(r, symbol, true)
		if err == nil && d.Settings.EmptyBooks {
			l.Crowd = venue.Off
		} else if err == nil {
			l.Symbol, l.Crowd = termsAround(around), venue.Normal
		}
		return r, nil, err
	})
}

// findOrList returns a listing of r's, to be changed. It may add one.
func findOrList(r *venue.Reference, symbol venue.Ticker, mayList bool) (*venue.Listing, error) {
	var names []string
	onDemand := 0
	for i := range r.Listings {
		l := &r.Listings[i]
		if l.Ticker == symbol {
			return l, nil
		}
		if names = append(names, string(l.Ticker)); l.OnDemand {
			onDemand++
		}
	}
	switch {
	case !mayList:
		return nil, fmt.Errorf("%q is not listed; %s", symbol, spelling.Hint(string(symbol), names))
	case !venue.IsName(symbol):
		return nil, fmt.Errorf("%.64q is not a symbol of 1 to 64 printable ASCII characters", symbol)
	case onDemand >= mostListings:
		return nil, fmt.Errorf("%q cannot be listed: the venue has listed its limit of %d symbols on demand", symbol, mostListings)
	}
	r.Listings = append(r.Listings, venue.Listing{Ticker: symbol, OnDemand: true, Symbol: engine.Symbol{}.WithDefaults()})
	return &r.Listings[len(r.Listings)-1], nil
}

// termsAround has LRPs 1% from the price, and at least ten ticks.
func termsAround(price engine.Price) engine.Symbol {
	price = min(max(1, price), engine.MaxPrice)
	tick := engine.Symbol{}.TickAt(price)
	return engine.Symbol{ReferencePrice: price - price%tick, LRP: max(price/100/tick, 10) * tick}.WithDefaults()
}
