package crowd

// How traders choose prices. Each function is written for a buyer, and mirrors itself for a seller.

import "github.com/floorgate/floorgate/engine"

// A fine is a thousandth of the least engine.Price, so that the value can move by less than a tick.
type fine int64

func fineOf(p engine.Price) fine { return fine(p) * 1000 }

// steps are a distance; see the package's comment.
type steps int

func (m *market) span(n steps) fine {
	const centsInAAPL = 58_500
	return fine(n) * max(m.value/centsInAAPL, fineOf(m.terms.TickAt(engine.Price(m.value/1000)))/10)
}

// up returns an amount in the direction in which a side's prices get better.
func up(side engine.Side, amount fine) fine {
	if side == engine.Sell {
		return -amount
	}
	return amount
}

// onTick returns the best valid price that is no better than f.
func (m *market) onTick(side engine.Side, f fine) engine.Price {
	tick := m.terms.TickAt(engine.Price(f / 1000))
	if side == engine.Sell {
		f += fineOf(tick) - 1
	}
	least := m.terms.TickAt(0)
	return min(max(engine.Price(f/fineOf(tick))*tick, least), engine.MaxPrice-engine.MaxPrice%tick)
}

func worse(side engine.Side, a, b engine.Price) engine.Price {
	if side == engine.Sell {
		return max(a, b)
	}
	return min(a, b)
}

// through returns a price some way past the value, for an order that means to trade.
func (m *market) through(side engine.Side, n steps) engine.Price {
	return m.onTick(side.Opposite(), m.value+up(side, m.span(n)))
}

// behind returns a price at which an order rests, some way short of the value. A restless mood stands farther off.
func (m *market) behind(side engine.Side, n steps) engine.Price {
	return m.passive(side, m.value-up(side, m.span(n)*fine(m.temper.width)/100))
}

// passive holds a price short of the value and, while the symbol trades, of the other side.
func (m *market) passive(side engine.Side, f fine) engine.Price {
	price := worse(side, m.onTick(side, f), m.onTick(side, m.value-up(side, 1)))
	if book := m.book(); book.Phase() == engine.Open {
		if far := book.Market(side.Opposite()); far != 0 {
			return worse(side, price, m.onTick(side, fineOf(far)-up(side, 1)))
		}
	}
	return price
}

// best returns a side's best displayed price here, or zero.
func (m *market) best(side engine.Side) engine.Price {
	var top [1]engine.Level
	m.book().Depth(top[:0], side, 1)
	return top[0].Price
}

// move moves the value, but leaves room for a quote on each side of it.
func (m *market) move(by fine) {
	m.value = min(max(m.value+by, fineOf(2*m.terms.TickAt(0))), fineOf(engine.MaxPrice-2*m.terms.TickAt(engine.MaxPrice)))
}

// jump moves the value for good.
func (m *market) jump(by fine) {
	m.move(by)
	m.home = m.value
}
