package crowd

import (
	"time"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/venue"
)

// taker is a customer who wants to trade now. While nothing can, it leaves an order for the auction.
func (m *market) taker() {
	const restersPerTaker = 6
	m.after(m.paced(restersPerTaker*gaps.draw(m.random)), m.taker)
	o := engine.Order{Side: m.eitherSide(), Qty: m.shares(takes.draw(m.random))}
	if !m.isTrading() {
		o.Price = m.through(o.Side, m.steps(0, 20))
		m.enterFor(time.Minute, venue.CrowdCustomers, o)
	} else if far := m.book().Market(o.Side.Opposite()); far != 0 {
		o.Price = worse(o.Side, m.onTick(o.Side, fineOf(far)+up(o.Side, m.span(m.steps(0, 8)))), m.through(o.Side, 60))
		o.TimeInForce = engine.IOC
		m.enter(venue.CrowdCustomers, o)
	}
}

// blockTrader wants more than is shown at the quote, which is what CCS is for. What it does not get rests a little.
func (m *market) blockTrader() {
	m.after(m.paced(m.between(time.Minute, 5*time.Minute)), func() {
		if side := m.eitherSide(); m.isTrading() && m.best(side.Opposite()) != 0 {
			price := worse(side, m.best(side.Opposite()), m.through(side, 60))
			m.enterFor(m.between(time.Second, 5*time.Second), venue.CrowdCustomers, engine.Order{Side: side, Price: price, Qty: m.lots(5, 30)})
		}
		m.blockTrader()
	})
}
