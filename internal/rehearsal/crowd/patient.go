package crowd

import (
	"time"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/venue"
)

// patient is a customer who works one order at a time out of plain sight: a stop a little way
// off, an order at the midpoint or, where the symbol allows it, one a step ahead of the quote.
func (m *market) patient() {
	patience := m.between(20*time.Second, 2*time.Minute)
	m.after(patience+m.paced(m.between(time.Second, 30*time.Second)), m.patient)
	side := m.eitherSide()
	o := engine.Order{Side: side, Qty: m.lots(1, 3)}
	quote, step := m.best(side), m.terms.ImprovementTick
	if side == engine.Sell {
		step = -step
	}
	switch kind := m.random.IntN(3); {
	case kind == 0:
		o.StopPrice, o.Price = m.through(side, 2*dmmWidth), m.through(side, 4*dmmWidth)
	case kind == 1 && step != 0 && quote >= engine.Dollar && quote > -2*step && quote < engine.MaxPrice-step:
		o.Price = quote + step
	default:
		o.Kind, o.Price = engine.Midpoint, m.through(side, 30)
	}
	m.enterFor(patience, venue.CrowdCustomers, o)
}
