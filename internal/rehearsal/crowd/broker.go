package crowd

import (
	"time"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/venue"
)

// reserveBroker is a floor broker with two large e-Quotes behind each side of the quote, which show little.
func (m *market) reserveBroker() {
	depths := [...]steps{50, 130}
	var posts [2][len(depths)]engine.OrderID
	var look func()
	look = func() {
		m.after(2*time.Second, look)
		for i, side := range bothSides {
			for j, depth := range depths {
				want := engine.Order{Side: side, Price: m.behind(side, depth), Qty: m.lots(40, 100), MaxFloor: m.lots(2, 5)}
				m.keep(&posts[i][j], depth*2/3, venue.CrowdBroker1, want)
			}
		}
	}
	look()
}

// broker is a floor broker who works one order at a time near the quote: a d-Quote, a peg, or a block with an MTS.
func (m *market) broker() {
	patience := m.between(15*time.Second, time.Minute)
	m.after(patience+m.paced(m.between(time.Second, 30*time.Second)), m.broker)
	var o engine.Order
	switch side := m.eitherSide(); m.random.IntN(3) {
	case 0:
		o = m.dQuote(side)
		o.MaxFloor = m.lots(1, 2)
	case 1:
		o = engine.Order{Side: side, Kind: engine.Pegged, Price: m.through(side, 30), MaxFloor: m.lots(1, 2)}
	default:
		o = engine.Order{Side: side, Price: m.behind(side, dmmWidth/2), MinQty: m.lots(3, 5)}
	}
	o.Qty = m.lots(5, 20)
	m.enterFor(patience, venue.CrowdBroker2, o)
}

// dQuote stands behind the DMM, with discretion to go ahead of it.
func (m *market) dQuote(side engine.Side) engine.Order {
	price, reach := m.behind(side, 3*dmmWidth), m.behind(side, dmmWidth/2)
	return engine.Order{Side: side, Price: price, Discretion: max(reach-price, price-reach)}
}
