package crowd

import (
	"time"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/venue"
)

// The customers' resting orders in a symbol: how many a visit starts with, and the most that there can be.
const (
	firstResting = 30
	mostResting  = 300
)

// customer rests an order some way from the quote.
func (m *market) customer() {
	m.after(m.paced(gaps.draw(m.random)), m.customer)
	if m.venue.CountHoldings(venue.CrowdCustomers, m.symbol) >= mostResting {
		return
	}
	side, distance := m.eitherSide(), distances.draw(m.random)
	id := m.enter(venue.CrowdCustomers, engine.Order{Side: side, Price: m.fromTheQuote(side, distance), Qty: m.shares(sizes.draw(m.random))})
	m.reconsiderAfter(m.lifetime(distance), id)
}

func (m *market) fromTheQuote(side engine.Side, distance steps) engine.Price {
	quote := m.best(side)
	if quote == 0 {
		quote = m.behind(side, dmmWidth)
	}
	halfATick := fineOf(m.terms.TickAt(quote)) / 2
	return m.passive(side, fineOf(quote)+up(side, halfATick-m.span(distance)))
}

// reconsiderAfter has a customer lose patience. Most cancel, and a few move up to the quote.
func (m *market) reconsiderAfter(d time.Duration, id engine.OrderID) {
	m.after(d, func() {
		if o := m.venue.Order(id); o != nil && m.oneIn(50) {
			m.replace(o, m.fromTheQuote(o.Terms.Side, 0), o.Leaves())
			m.reconsiderAfter(m.lifetime(0), id)
		} else {
			m.cancel(id)
		}
	})
}

// restingCustomers takes over the orders that an earlier visit left, and gives a thin book some depth.
func (m *market) restingCustomers() {
	left := m.venue.Holdings(venue.CrowdCustomers, m.symbol)
	for _, o := range left {
		if o.Terms.TimeInForce == engine.Day && o.Terms.Kind == engine.Plain && o.Terms.StopPrice == 0 {
			m.reconsiderAfter(m.between(time.Second, time.Minute), o.Terms.ID)
		} else {
			m.cancel(o.Terms.ID)
		}
	}
	for n := len(left); n < firstResting; n++ {
		side := bothSides[n%2]
		id := m.enter(venue.CrowdCustomers, engine.Order{Side: side, Price: m.behind(side, dmmWidth+m.steps(0, 150)), Qty: m.lots(1, 5)})
		m.reconsiderAfter(m.between(10*time.Second, 3*time.Minute), id)
	}
}
