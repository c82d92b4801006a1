package engine

// A rank is a price as one side of the book sees it: higher is more aggressive.
// A bid's rank is its price and an offer's is its price negated, so negating a
// rank gives the same price as the other side sees it.
type rank int64

const (
	noPrice  rank = -1 << 62 // below every price: an empty side, or no bound
	anyPrice      = -noPrice // above every price: a market order's limit
)

func (s Side) rank(p Price) rank {
	if s == Sell {
		return rank(-p)
	}
	return rank(p)
}

// rankOr ranks an optional price.
func (s Side) rankOr(p Price, absent rank) rank {
	if p == 0 {
		return absent
	}
	return s.rank(p)
}

func (r rank) price() Price { return Price(max(r, -r)) }
