package engine

import (
	"cmp"
	"slices"
	"time"
)

// Level is the displayed interest at one price.
type Level struct {
	Price  Price
	Shares Shares
}

// Depth appends one side's displayed levels to dst, best first: at most n of
// them, or all if n is zero.
func (b *Book) Depth(dst []Level, s Side, n int) []Level {
	side, first := b.side(s), len(dst)
	for lv := side.displayed.best; lv.rank != noPrice; lv = lv.worse {
		switch price := side.quoted(lv.rank).price(); {
		case len(dst) > first && dst[len(dst)-1].Price == price: // behind Price Improving orders
			dst[len(dst)-1].Shares += lv.shown
		case n != 0 && len(dst)-first >= n:
			return dst
		default:
			dst = append(dst, Level{price, lv.shown})
		}
	}
	return dst
}

// Standing is where an open order stands now.
type Standing struct {
	Price Price  // zero for a parked peg, a stop that is held, and a market order that waits for an auction
	Open  Shares // shares that may trade here
	Shown Shares
}

// Standing reports on an order, or returns false if it is not open.
func (b *Book) Standing(id OrderID) (Standing, bool) {
	o := b.orders.get(id)
	if o == nil {
		return Standing{}, false
	}
	return Standing{o.rank.optional(), o.open, o.shown}, true
}

// Market returns a side's national best price or, failing that, the last sale or the reference price. It may be zero.
func (b *Book) Market(s Side) Price {
	if best := b.side(s).national(); best != noPrice {
		return best.price()
	}
	return cmp.Or(b.lastSale, b.reference)
}

// Phase returns the symbol's trading state.
func (b *Book) Phase() Phase { return b.phase }

// Symbol returns the terms that the book trades by.
func (b *Book) Symbol() Symbol { return b.symbol }

// Resting is an order on the book.
type Resting struct {
	Terms Order
	Standing
	// Of a d-Quote with discretion left: how far it goes, and for how many shares.
	Reach   Price
	AtReach Shares
}

// Resting appends a side's orders to dst. It takes at most n each, from the
// best price down, of displayed, dark, CCS and Tracking orders.
func (b *Book) Resting(dst []Resting, s Side, n int) []Resting {
	side := b.side(s)
	for _, d := range [...]*ladder{&side.displayed, &side.dark, &side.ccs, &side.tracking} {
		end := len(dst) + n
		for o := range d.downTo(noPrice) {
			if len(dst) >= end {
				break
			}
			r := Resting{Terms: o.Order, Standing: Standing{o.rank.price(), o.open, o.shown}}
			if o.byReach.queue != nil {
				r.Reach, r.AtReach = o.reach.price(), o.discretionary()
			}
			dst = append(dst, r)
		}
	}
	return dst
}

// Quotes returns the away markets' quotes, less what has been routed to them, by name.
func (b *Book) Quotes() (quotes []Quote) {
	of := func(q awayQuote) *Quote {
		i, found := slices.BinarySearchFunc(quotes, q.market, func(a Quote, market Party) int { return cmp.Compare(a.Market, market) })
		if !found {
			quotes = slices.Insert(quotes, i, Quote{Market: q.market, Linked: q.linked})
		}
		return &quotes[i]
	}
	for _, q := range b.side(Buy).away {
		of(q).Bid = Level{q.rank.price(), q.shares}
	}
	for _, q := range b.side(Sell).away {
		of(q).Offer = Level{q.rank.price(), q.shares}
	}
	return quotes
}

// LRP returns the liquidity replenishment point among a side's prices, or zero.
func (b *Book) LRP(s Side) Price { return b.side(s).lrp.optional() }

// Reference returns the price that the LRPs lie around, and when it next follows the last sale.
func (b *Book) Reference() (Price, time.Time) { return b.reference, b.nextRefresh }
