package crowd

import (
	"time"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/venue"
)

// auctions brings orders for the open in the minutes before it, and for the close from half an hour before.
func (m *market) auctions(day venue.TradingDay) {
	m.gather(engine.AtOpen, day.Open.Add(-earliest), day.Open)
	notice := 30 * time.Minute
	if day.Rolls() { // every session would be sent ten minutes of indications, for a close that few know of
		notice = 10 * ms
	}
	m.gather(engine.AtClose, day.Close.Add(-notice), day.Close)
}

// gather enters a few buyers and sellers, in the first half of whatever is left of the time for that.
func (m *market) gather(auction engine.TimeInForce, from, bell time.Time) {
	if from.Before(m.now) {
		from = m.now
	}
	for n := 0; n < 4 && bell.Sub(from) > ms; n++ {
		m.at(from.Add(m.between(0, bell.Sub(from)/2)), func() {
			both := m.lots(10, 50)
			for _, side := range bothSides {
				o := engine.Order{Side: side, Qty: min(both+m.lots(1, 5), engine.MaxShares), TimeInForce: auction}
				if m.hasLink || n == 0 {
					o.Price = m.through(side, 600)
				}
				m.enter(venue.CrowdCustomers, o)
			}
			o := m.dQuote(m.eitherSide())
			o.Qty, o.TimeInForce = m.lots(2, 10), auction
			m.enter(venue.CrowdBroker2, o)
		})
	}
}
