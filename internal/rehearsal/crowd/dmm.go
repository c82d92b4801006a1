package crowd

import (
	"slices"
	"time"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/venue"
)

// dmmWidth is how far from the value the DMM quotes.
const dmmWidth steps = 10

// dmm keeps a bid and an offer, CCS marked PF at each, and plain CCS behind them.
func (m *market) dmm() {
	var posts [2]struct{ quote, partial, deeper engine.OrderID }
	var look func()
	look = func() {
		m.after(time.Second, look)
		if m.hasItsOwnDMM() {
			m.withdraw(m.symbol, venue.CrowdDMM)
			return
		}
		for i, side := range bothSides {
			post := &posts[i]
			m.keep(&post.quote, 6, venue.CrowdDMM, engine.Order{Side: side, Price: m.behind(side, dmmWidth), Qty: m.lots(1, 3)})
			if quote := m.venue.Order(post.quote); quote != nil {
				m.keep(&post.partial, 0, venue.CrowdDMM, engine.Order{Side: side, Price: quote.Terms.Price, Qty: m.lots(3, 10), Kind: engine.CCSPartial})
			}
			m.keep(&post.deeper, 15, venue.CrowdDMM, engine.Order{Side: side, Price: m.behind(side, 3*dmmWidth), Qty: m.lots(10, 30), Kind: engine.CCS})
		}
	}
	look()
}

// hasItsOwnDMM counts a guest only while it is logged on, since a guest is the DMM of every symbol and is never removed.
func (m *market) hasItsOwnDMM() bool {
	return slices.ContainsFunc(m.ownDMMs, func(dmm venue.Member) bool {
		seat, _ := m.venue.Seat(dmm.CompID)
		return !dmm.IsGuest() || seat.LoggedOn
	})
}
