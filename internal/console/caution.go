package console

import (
	"net/http"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/venue"
)

// An order is far through the market if it is beyond both of these.
const (
	farPercent = 3
	farTicks   = 5
)

// caution returns the question to ask of an order that is far through the market, or nil. It goes by displayed interest alone, so it gives nothing away.
func caution(v *venue.Venue, t *venue.Ticket) error {
	book, o := v.Book(t.Symbol), &t.Terms
	if book == nil || o.Kind == engine.Pegged {
		return nil
	}
	market := book.Market(o.Side.Opposite())
	isFar := func(p engine.Price) bool {
		through := p - market
		if o.Side == engine.Sell {
			through = -through
		}
		return market != 0 && through*100 > market*farPercent && through > farTicks*book.Symbol().TickAt(market)
	}
	if farthest := venue.Farthest(o); farthest != 0 {
		if isFar(farthest) {
			return fail(http.StatusConflict, "a %v at %v is far through the market, which in %s is at %v", o.Side, farthest, t.Symbol, market)
		}
		return nil
	}
	left := o.Qty
	for _, l := range book.Depth(nil, o.Side.Opposite(), ladderOrders) {
		if left > 0 && isFar(l.Price) {
			return fail(http.StatusConflict, "this market order could reach %v, far through the market, which in %s is at %v", l.Price, t.Symbol, market)
		}
		left -= l.Shares
	}
	return nil
}
