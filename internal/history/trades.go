package history

import (
	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/venue"
)

var tradeColumns = []column{
	{"trade_id", 8, true}, {"time", len(timeLayout), false}, {"symbol", 6, false}, {"shares", 7, true}, {"price", 8, false},
	{"buyer", 8, false}, {"buy_cl_ord_id", 13, false}, {"buy_order_id", 12, true}, {"buy_liquidity", 16, false},
	{"seller", 8, false}, {"sell_cl_ord_id", 14, false}, {"sell_order_id", 13, true}, {"sell_liquidity", 16, false},
}

// A tradeLister pairs the two reports of each trade, which come one after the other.
type tradeLister struct {
	lister
	venue *venue.Venue
	sides [2][]string // the buyer's cells and the seller's
}

func (l *tradeLister) Before(v *venue.Venue, _ *venue.Request) { l.venue = v }

func (l *tradeLister) Told(_ *venue.Member, m venue.Message) {
	x := execution(m)
	if x == nil || x.Type != venue.Filled || l.Symbol != "" && l.Symbol != x.Order.Symbol || !l.covers(l.venue) {
		return
	}
	o := x.Order
	l.sides[o.Terms.Side-engine.Buy] = []string{string(o.Session()), string(o.ClOrdID), number(o.Terms.ID), Liquidities[x.Liquidity]}
	if x.Market != "" {
		l.sides[o.Terms.Side.Opposite()-engine.Buy] = []string{string(x.Market), "", "", ""}
	}
	buy, sell := l.sides[0], l.sides[1]
	if buy == nil || sell == nil {
		return
	}
	if l.sides = [2][]string{}; l.Session == "" || buy[0] == string(l.Session) || sell[0] == string(l.Session) {
		cells := []string{number(x.TradeID), x.Time.UTC().Format(timeLayout), string(o.Symbol), number(x.Shares), x.Price.String()}
		l.row(append(append(cells, buy...), sell...)...)
	}
}
