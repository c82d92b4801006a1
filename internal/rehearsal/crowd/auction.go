package crowd

import (
	"cmp"
	"time"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/venue"
)

// auctions brings orders for the open in the minutes before it, and for the close from half an hour before it or its first cut-off.
func (m *market) auctions(day venue.TradingDay) {
	m.gather(engine.AtOpen, day.Open.Add(-earliest), day.Open)
	notice := 30 * time.Minute
	if day.Rolls() { // every session would be sent ten minutes of indications, for a close that few know of
		notice = 10 * ms
	}
	until := day.Close
	for _, cutoff := range [...]time.Time{day.OnCloseCutoff, day.DQuoteCutoff} {
		if !cutoff.IsZero() && cutoff.Before(until) {
			until = cutoff
		}
	}
	m.gather(engine.AtClose, until.Add(-notice), until)
	if day.OnCloseCutoff.After(m.now) {
		m.at(day.OnCloseCutoff.Add(ms), func() { m.offsetImbalance(day) })
	}
}

// offsetImbalance answers the imbalance that was published at the cut-off: a customer takes half of it, and a broker some more.
func (m *market) offsetImbalance(day venue.TradingDay) {
	imbalance := m.book().Indication().Imbalance
	side := engine.Sell
	if imbalance < 0 {
		side, imbalance = engine.Buy, -imbalance
	}
	if imbalance < 2 || !m.isTrading() {
		return
	}
	m.enter(venue.CrowdCustomers, engine.Order{Side: side, Qty: min(imbalance/2, engine.MaxShares), Price: m.through(side, 600), TimeInForce: engine.AtClose})
	if last := cmp.Or(day.DQuoteCutoff, day.Close); last.After(m.now) {
		m.after(last.Sub(m.now)*9/10, func() {
			o := m.dQuote(side)
			o.Qty, o.TimeInForce = m.lots(2, 10), engine.AtClose
			m.enter(venue.CrowdBroker2, o)
		})
	}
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
