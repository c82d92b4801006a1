package crowd

import (
	"time"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/venue"
)

// informed is the trader who knows the value, and sees it take a step each second.
func (m *market) informed() {
	const secondsToReturnHome, secondsBetweenNews = 20_000, 1200
	m.after(time.Second, m.informed)
	stride := m.span(4) * fine(m.temper.swing) / 100
	m.move(fine(m.random.Int64N(int64(2*stride+1))) - stride + (m.home-m.value)/secondsToReturnHome)
	if m.temper.hasNews && m.isTrading() && m.oneIn(secondsBetweenNews) {
		big := max(m.value/100, fineOf(2*m.terms.LRP)) // enough to reach an LRP, wherever that is
		m.move(up(m.eitherSide(), min(big*fine(30+m.random.IntN(100))/100, m.value/2)))
	}
	m.pounce()
}

// pounce takes what is offered below the value, or bid above it. The farther off the quote, the more.
func (m *market) pounce() {
	if !m.isTrading() {
		return
	}
	for _, side := range bothSides {
		far, limit := m.book().Market(side.Opposite()), m.onTick(side, m.value)
		switch edge := up(side, m.value-fineOf(far)); {
		case m.best(side.Opposite()) == 0 || edge < m.span(2):
		case edge < m.span(60):
			m.enter(venue.CrowdCustomers, engine.Order{Side: side, Price: limit, Qty: m.lots(1, 5), TimeInForce: engine.IOC})
		default:
			m.runTheMarket(side, limit)
		}
	}
}

// runTheMarket sweeps the book to the value. If an LRP stops it, the order waits for the auction, and the pause draws the other side.
func (m *market) runTheMarket(side engine.Side, limit engine.Price) {
	id := m.enter(venue.CrowdCustomers, engine.Order{Side: side, Price: limit, Qty: m.lots(400, 500)})
	if m.isTrading() {
		m.cancel(id)
		return
	}
	m.after(m.terms.SlowPeriod, func() { m.cancel(id) })
	m.after(m.terms.SlowPeriod/2, func() {
		other := side.Opposite()
		m.enterFor(m.terms.SlowPeriod, venue.CrowdCustomers, engine.Order{Side: other, Price: limit, Qty: m.lots(50, 200)})
	})
}

// feel moves the value with a client's trade: up for a buy, by a step for each round lot.
func (m *market) feel(side engine.Side, shares engine.Shares) {
	const most = 300 // round lots
	if m.random != nil {
		m.move(up(side, m.span(1)*fine(min(shares, most*m.terms.RoundLot))/fine(m.terms.RoundLot)))
	}
}
