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
	if book == nil || venue.IsPeg(o) {
		return nil
	}
	market := venue.MarketFor(o, book)
	isFar := func(p engine.Price) bool {
		through := venue.Through(o.Side, p, market)
		return market != 0 && through*100 > market*farPercent && through > farTicks*book.Symbol().TickAt(market)
	}
	if o.StopPrice != 0 && market != 0 && o.StopPrice != market {
		return fail(http.StatusConflict, "%s is at %v, already past the stop price, so the next trade there would elect it", t.Symbol, market)
	}
	if farthest := venue.Farthest(o); farthest != 0 {
		if isFar(farthest) {
			return fail(http.StatusConflict, "a %v at %v is far through the market, which in %s is at %v", o.Side, farthest, t.Symbol, market)
		}
		return nil
	}
	left := o.Qty
	if o.StopPrice != 0 { // the book will be another by then
		return nil
	}
	for _, l := range book.Depth(nil, o.Side.Opposite(), ladderOrders) {
		if left > 0 && isFar(l.Price) {
			return fail(http.StatusConflict, "this market order could reach %v, far through the market, which in %s is at %v", l.Price, t.Symbol, market)
		}
		left -= l.Shares
	}
	return nil
}
