package history

import (
	"fmt"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/venue"
)

var tradeColumns = []column{
	{"trade_id", 8, true}, {"time", len(timeLayout), false}, {"symbol", 6, false}, {"shares", 7, true}, {"price", 8, false},
	{"buyer", 8, false}, {"buy_cl_ord_id", 13, false}, {"buy_order_id", 12, true}, {"buy_liquidity", 16, false},
	{"seller", 8, false}, {"sell_cl_ord_id", 14, false}, {"sell_order_id", 13, true}, {"sell_liquidity", 16, false},
}

// A tradeLister pairs the two reports of each trade, which come one after the other. A
// bust is the trade's row again with its shares negated, and a correction is that and a new row.
type tradeLister struct {
	lister
	venue  *venue.Venue
	sides  [2][]string     // the buyer's cells and the seller's
	report venue.Execution // the latest; its Order is not to be read
	symbol venue.Ticker
}

func (l *tradeLister) Before(v *venue.Venue, _ *venue.Request) {
	l.respell(v)
	l.venue = v
}

func (l *tradeLister) Told(_ *venue.Member, m venue.Message) {
	x := execution(m)
	if x == nil || x.Type != venue.Filled && !isAmendment(x) || l.Symbol != "" && l.Symbol != x.Order.Symbol || !l.covers(l.venue) {
		return
	}
	if x.TradeID != l.report.TradeID {
		l.flush()
	}
	o := x.Order
	l.report, l.symbol = *x, o.Symbol
	l.sides[o.Terms.Side-engine.Buy] = []string{string(o.Session()), string(o.ClOrdID), number(o.Terms.ID), x.Liquidity.String()}
	if x.Market != "" {
		l.sides[o.Terms.Side.Opposite()-engine.Buy] = []string{string(x.Market), "", "", ""}
	}
	if l.sides[0] != nil && l.sides[1] != nil {
		l.flush()
	}
}

func (l *tradeLister) After(v *venue.Venue) error {
	l.flush()
	return l.lister.After(v)
}

// flush writes the trade in hand. One side is blank if its session was removed before a bust, and so was not told.
func (l *tradeLister) flush() {
	if l.sides[0] == nil && l.sides[1] == nil {
		return
	}
	x, buy, sell := &l.report, make([]string, 4), make([]string, 4)
	copy(buy, l.sides[0])
	copy(sell, l.sides[1])
	if l.sides = [2][]string{}; l.Session != "" && buy[0] != string(l.Session) && sell[0] != string(l.Session) {
		return
	}
	for _, part := range [...]engine.Level{{Price: x.Was.Price, Shares: -x.Was.Shares}, {Price: x.Price, Shares: x.Shares}} {
		if part.Shares != 0 {
			cells := []string{number(x.TradeID), x.Time.UTC().Format(timeLayout), string(l.symbol), fmt.Sprint(part.Shares), part.Price.String()}
			l.row(append(append(cells, buy...), sell...)...)
		}
	}
}
