package engine

import "cmp"

// Level is the displayed interest at one price.
type Level struct {
	Price  Price
	Shares Shares
}

// Depth appends one side's displayed levels to dst, best first: at most n of
// them, or all if n is zero.
func (b *Book) Depth(dst []Level, s Side, n int) []Level {
	for lv, i := b.side(s).displayed.best, 0; lv.rank != noPrice && (n == 0 || i < n); lv, i = lv.worse, i+1 {
		dst = append(dst, Level{lv.rank.price(), lv.shown})
	}
	return dst
}

// Standing is where an open order stands now.
type Standing struct {
	Price Price  // zero for a parked peg, and for a market order that waits for an auction
	Open  Shares // shares that may trade here
	Shown Shares
}

// Standing reports on an order, or returns false if it is not open.
func (b *Book) Standing(id OrderID) (Standing, bool) {
	o := b.orders[id]
	if o == nil {
		return Standing{}, false
	}
	s := Standing{Open: o.open, Shown: o.shown}
	if o.rank != noPrice && o.rank != anyPrice {
		s.Price = o.rank.price()
	}
	return s, true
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
