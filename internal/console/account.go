package console

import (
	"cmp"
	"net/http"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/history"
	"github.com/floorgate/floorgate/internal/venue"
)

// dollars is an amount as a decimal string, which may be larger or finer than a price.
type dollars string

func inDollars(d decimal.Decimal) dollars {
	if d.Equal(d.Round(2)) {
		return dollars(d.StringFixed(2))
	}
	return dollars(d.StringFixed(4))
}

func average(n venue.Notional, shares engine.Shares) dollars {
	if shares == 0 {
		return ""
	}
	return inDollars(n.Dollars().DivRound(decimal.NewFromInt(int64(shares)), 4))
}

type blotterRow struct {
	history.Order
	Side    string       `json:"side"`
	Time    time.Time    `json:"time,omitzero"`
	Price   engine.Price `json:"price,omitempty" doc:"Where it rests"`
	Average dollars      `json:"average_price,omitempty"`
}

type blotter struct {
	Orders  []blotterRow `json:"orders"`
	Partial bool         `json:"partial,omitempty" doc:"The session has over 1,000 open orders, and only its latest are listed"`
}

func (c *desk) blotter(r *http.Request) (blotter, error) {
	m, err := c.memberOf(r)
	if err != nil {
		return blotter{}, err
	}
	var b blotter
	var copies []venue.Order
	var prices []engine.Price
	err = c.Sequencer.View(func(v *venue.Venue) {
		orders, complete := v.Blotter(m.CompID)
		b.Partial, copies, prices = !complete, make([]venue.Order, len(orders)), make([]engine.Price, len(orders))
		for i, o := range orders {
			if copies[i] = *o; o.IsOpen() {
				standing, _ := v.Book(o.Symbol).Standing(o.Terms.ID)
				prices[i] = standing.Price
			}
		}
	})
	b.Orders = make([]blotterRow, len(copies))
	for i := range copies {
		o := &copies[i]
		b.Orders[i] = blotterRow{history.OrderOf(o), o.Terms.Side.String(), o.Entered(), prices[i], average(o.Notional, o.Cum)}
	}
	return b, err
}

type fillView struct {
	TradeID   venue.TradeID  `json:"trade_id"`
	Time      time.Time      `json:"time"`
	OrderID   engine.OrderID `json:"order_id"`
	ClOrdID   venue.ClOrdID  `json:"cl_ord_id"`
	Symbol    venue.Ticker   `json:"symbol"`
	Side      string         `json:"side"`
	Price     engine.Price   `json:"price"`
	Shares    engine.Shares  `json:"shares" doc:"Zero if the trade is busted"`
	Liquidity string         `json:"liquidity"`
	CCS       bool           `json:"ccs,omitempty"`
	Market    venue.CompID   `json:"market,omitempty" doc:"The away market, or HOUSE"`
	Was       level          `json:"was,omitzero" doc:"As first reported, if it has been busted or corrected"`
}

func (c *desk) fills(r *http.Request) ([]fillView, error) {
	m, err := c.memberOf(r)
	if err != nil {
		return nil, err
	}
	var fills []venue.Booking
	err = c.Sequencer.View(func(v *venue.Venue) { fills = v.Fills(m.CompID) })
	views := []fillView{}
	for _, f := range slices.Backward(fills) {
		views = append(views, fillView{
			f.TradeID, f.Time, f.Order, f.ClOrdID, f.Symbol, f.Side.String(), cmp.Or(f.Price, f.Was.Price), f.Shares, f.Liquidity.String(),
			f.Liquidity == engine.CCSCompletion || f.Liquidity == engine.CCSPartialFill, f.Market, level(f.Was),
		})
	}
	return views, err
}

type positionView struct {
	Symbol      venue.Ticker  `json:"symbol"`
	Shares      engine.Shares `json:"shares" doc:"Bought less sold"`
	Bought      engine.Shares `json:"bought"`
	BuyAverage  dollars       `json:"buy_average,omitempty"`
	Sold        engine.Shares `json:"sold"`
	SellAverage dollars       `json:"sell_average,omitempty"`
	Mark        engine.Price  `json:"mark" doc:"The last sale or, with none, the session's latest fill"`
	Profit      dollars       `json:"profit" doc:"What was sold, less what was bought, with the position valued at the mark"`
}

type positionsView struct {
	Positions []positionView `json:"positions"`
	Profit    dollars        `json:"profit"`
}

func (c *desk) positions(r *http.Request) (positionsView, error) {
	m, err := c.memberOf(r)
	if err != nil {
		return positionsView{}, err
	}
	var all []venue.Position
	err = c.Sequencer.View(func(v *venue.Venue) {
		all = v.Positions(m.CompID)
		for i, p := range all {
			all[i].Latest = cmp.Or(v.Summary(p.Symbol).Last.Price, p.Latest)
		}
	})
	slices.SortFunc(all, func(a, b venue.Position) int { return cmp.Compare(a.Symbol, b.Symbol) })
	views, total := []positionView{}, decimal.Zero
	for _, p := range all {
		net := p.Bought.Shares - p.Sold.Shares
		profit := decimal.New(int64(p.Latest), -4).Mul(decimal.NewFromInt(int64(net))).Add(p.Sold.Dollars()).Sub(p.Bought.Dollars())
		total = total.Add(profit)
		views = append(views, positionView{
			p.Symbol, net, p.Bought.Shares, average(p.Bought.Notional, p.Bought.Shares), p.Sold.Shares, average(p.Sold.Notional, p.Sold.Shares), p.Latest, inDollars(profit),
		})
	}
	return positionsView{views, inDollars(total)}, err
}
