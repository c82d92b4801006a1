package venue

import "github.com/floorgate/floorgate/engine"

// AllocationNames are the allocations as a configuration, a scenario and the API spell them.
var AllocationNames = []string{engine.Parity: "parity", engine.PriceTime: "price_time"}

// OnTick returns a price if it is a tick, and otherwise the next one below it for a buy, or above it for a sell.
func OnTick(symbol engine.Symbol, side engine.Side, p engine.Price) engine.Price {
	tick := symbol.TickAt(p)
	below := p - p%tick
	if below != p && side == engine.Sell {
		return below + tick
	}
	return below
}

// Through returns how far an order's price is through the market. It is negative for one that is short of it.
func Through(side engine.Side, p, market engine.Price) engine.Price {
	if side == engine.Sell {
		return market - p
	}
	return p - market
}
