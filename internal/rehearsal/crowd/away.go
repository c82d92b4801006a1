package crowd

import (
	"time"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/venue"
)

// awayMarket quotes a little wider than the DMM. Now and then one side leads, so that orders route to it and pegs follow it.
func (m *market) awayMarket() {
	m.after(m.between(time.Second, 5*time.Second), m.awayMarket)
	level := func(side engine.Side) engine.Level {
		distance := m.steps(dmmWidth+10, dmmWidth+25)
		if m.now.After(m.comesAt) && m.oneIn(10) {
			distance = m.steps(1, dmmWidth/2)
		}
		return engine.Level{Price: m.behind(side, distance), Shares: m.lots(1, 5)}
	}
	m.send(venue.CrowdAway, &venue.Quote{Symbol: m.symbol, Bid: level(engine.Buy), Offer: level(engine.Sell)})
}
