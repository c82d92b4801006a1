package crowd

import (
	"fmt"
	"slices"
	"time"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/venue"
)

// Stock is one order of a book that stands still.
type Stock struct {
	From  venue.CompID
	Name  venue.ClOrdID
	Terms engine.Order
}

// stockEmptyBooks stocks each still book that has no Day order, now and as each day begins.
func (c *Crowd) stockEmptyBooks() {
	day, _ := c.venue.Day()
	c.at(day.Close, c.stockEmptyBooks)
	for _, l := range c.reference.Listings {
		isForTheDay := func(o *venue.Order) bool { return o.Terms.TimeInForce != engine.GTC }
		if c.Still[l.Ticker] != nil && l.Mood() == venue.Off && !slices.ContainsFunc(c.venue.OpenIn(l.Ticker), isForTheDay) {
			c.stock(l.Ticker)
		}
	}
}

func (c *Crowd) stock(symbol venue.Ticker) {
	for _, s := range c.Still[symbol] {
		if c.venue.Find(s.From, s.Name) != nil { // it has traded today
			s.Name += venue.ClOrdID(fmt.Sprint(".", c.venue.LastOrderID()+1))
		}
		c.send(s.From, &venue.NewOrder{Ticket: venue.Ticket{ClOrdID: s.Name, Symbol: symbol, Terms: s.Terms}})
	}
}

// IsStocked reports whether every order of a still book's stock is there, and whole.
func (c *Crowd) IsStocked(symbol venue.Ticker) bool {
	open := c.venue.OpenIn(symbol)
	return !slices.ContainsFunc(c.Still[symbol], func(s Stock) bool {
		return !slices.ContainsFunc(open, func(o *venue.Order) bool {
			return o.Terms.Side == s.Terms.Side && o.Terms.Price == s.Terms.Price && o.Terms.Kind == s.Terms.Kind && o.Leaves() == s.Terms.Qty
		})
	})
}

// IsInTheWay reports whether a client's order would trade with a still book's stock.
func (c *Crowd) IsInTheWay(o *venue.Order) bool {
	return slices.ContainsFunc(c.Still[o.Symbol], func(s Stock) bool {
		return s.Terms.Side != o.Terms.Side && (o.Terms.Price == 0 || worse(o.Terms.Side, o.Terms.Price, s.Terms.Price) == s.Terms.Price)
	})
}

// Restock puts the crowd's orders in a still book back as they were.
func (c *Crowd) Restock(symbol venue.Ticker, now time.Time) {
	c.StopReplay(symbol)
	c.at(now, func() {
		c.withdraw(symbol, everyone...)
		c.stock(symbol)
	})
}
