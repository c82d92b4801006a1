package simulator

import (
	"slices"

	"github.com/quickfixgo/tag"
	"github.com/shopspring/decimal"

	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

// A sale is a trade here as it was first reported. For a stop's fill, the price is its stop price.
type sale struct {
	tradeID      int64
	symbol, side string
	price        decimal.Decimal
}

// noteLaterTypes checks a fill of a stop, a midpoint order or a Price Improving order.
func (a *auditor) noteLaterTypes(f *fill, m wire.Fields) {
	terms, how := f.order.terms, m.String(9730)
	s := sale{number(m, 21010), m.String(tag.Symbol), m.String(tag.Side), f.price}
	if !f.outside {
		a.sales = append(a.sales, s)
	}
	switch {
	case m.Is(tag.LastMkt, string(venue.House)):
	case terms.Has(tag.StopPx):
		s.price = price(terms, tag.StopPx)
		a.stopFills = append(a.stopFills, s)
		a.seen["stop"]++
	case terms.Is(tag.ExecInst, "M") || terms.Is(tag.PegPriceType, "2"):
		if a.seen["midpoint"]++; how != "A" && how != "R" && how != "D" {
			fail("%s is not how a midpoint order may trade", m.Printable())
		}
	case !price(terms, tag.Price).Shift(2).IsInteger():
		if a.seen["Price Improving"]++; s.symbol != "XYZ" {
			fail("%s is of an order between ticks, in a symbol with no improvement tick", m.Printable())
		}
	}
	if how == "O" && !f.price.Shift(2).IsInteger() {
		fail("an auction's price is between ticks: %s", m.Printable())
	}
}

// checkStops waits until every report is in, since sessions hear of trades in no order.
func (a *auditor) checkStops() {
	for _, stop := range a.stopFills {
		if !slices.ContainsFunc(a.sales, func(s sale) bool {
			return s.tradeID < stop.tradeID && s.symbol == stop.symbol && s.price.Cmp(stop.price) != map[string]int{"1": -1, "2": 1}[stop.side]
		}) {
			fail("in trade %d a stop traded that no sale had elected", stop.tradeID)
		}
	}
}
