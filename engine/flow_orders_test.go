package engine_test

// The orders of a random flow.

import "github.com/floorgate/floorgate/engine"

func (g *flowMaker) order(kind string) engine.Order {
	g.lastID++
	o := engine.Order{ID: g.lastID, Side: oneOf(g, engine.Buy, engine.Sell), Qty: g.shares(6)}
	o.Price = g.price(o.Side, -3, 0)
	g.own(&o, oneOf(g, engine.Customer, engine.Customer, engine.Customer, engine.FloorBroker, engine.FloorBroker, engine.DMM))
	switch kind {
	case "limit":
		g.maybeReserve(&o)
		o.DoNotShip = g.chance(10)
		if o.Role == engine.Customer && g.chance(25) {
			o.TimeInForce = engine.GTC
		}
	case "dark":
		o.Dark, o.Price, o.DoNotShip = true, g.price(o.Side, -3, 2), g.chance(20)
	case "take":
		g.makeTaker(&o)
	case "market":
		o.Price, o.Qty = 0, g.shares(14)
		o.TimeInForce = oneOf(g, engine.Day, engine.Day, engine.Day, engine.IOC, engine.FOK)
		g.maybeReserve(&o)
	case "dquote":
		o.Price = g.price(o.Side, -4, -1)
		g.addDiscretion(&o)
		g.maybeHide(&o)
	case "mts":
		g.own(&o, engine.FloorBroker)
		o.Price, o.MinQty, o.DoNotShip = g.price(o.Side, -2, 2), min(o.Qty, g.shares(5)), g.chance(20)
	case "peg":
		g.makePeg(&o)
	case "ccs":
		g.own(&o, engine.DMM)
		o.Kind, o.Price = oneOf(g, engine.CCS, engine.CCSPartial), g.price(o.Side, -4, 1)
	case "tracking":
		o.Kind, o.Price, o.Qty = engine.Tracking, g.price(o.Side, -3, 2), g.shares(10)
	case "adding", "blind", "light":
		o.Kind = map[string]engine.Kind{"adding": engine.LiquidityAdding, "blind": engine.PNPBlind, "light": engine.PNPLight}[kind]
		o.Price = g.price(o.Side, -2, 3)
		g.maybeReserve(&o)
		o.Dark = o.MaxFloor == 0 && g.chance(10)
		if g.chance(10) {
			o.TimeInForce = engine.IOC
		}
	case "stop", "midpoint", "improving":
		g.makeLaterType(&o, kind)
	case "auction":
		g.makeAuctionOrder(&o)
	case "faulty":
		g.makeFaulty(&o)
	default:
		panic("unknown kind of command " + kind)
	}
	return o
}

func (g *flowMaker) own(o *engine.Order, role engine.Role) {
	owners := [][]engine.Party{engine.Customer: {"CUST1", "CUST2"}, engine.FloorBroker: {"FB1", "FB1", "FB2", "FB3"}, engine.DMM: {"DMM"}}
	o.Role, o.Owner = role, oneOf(g, owners[role]...)
}

func (g *flowMaker) maybeReserve(o *engine.Order) {
	if g.chance(30) {
		o.MaxFloor = max(g.lot, g.shares(3))
		o.Qty += g.shares(4)
	}
}

// maybeHide may give a floor broker's order an MTS, no display or a reserve.
func (g *flowMaker) maybeHide(o *engine.Order) {
	switch {
	case g.chance(20):
		o.MinQty = min(o.Qty, g.shares(4))
	case g.chance(15):
		o.Dark = true
	default:
		g.maybeReserve(o)
	}
}

func (g *flowMaker) makeTaker(o *engine.Order) {
	o.Price, o.Qty = g.price(o.Side, 0, 5), g.shares(oneOf(g, 3, 8, 16))
	o.TimeInForce = oneOf(g, engine.Day, engine.Day, engine.Day, engine.Day, engine.IOC, engine.IOC, engine.FOK)
	o.DoNotShip, o.ISO = g.chance(15), g.chance(10)
	if o.TimeInForce == engine.IOC && g.chance(30) {
		o.MinQty = min(o.Qty, g.shares(8))
	}
}

func (g *flowMaker) addDiscretion(o *engine.Order) {
	g.own(o, engine.FloorBroker)
	reach := g.price(o.Side, 0, 2)
	o.Discretion = max(reach-o.Price, o.Price-reach)
	if o.Kind == engine.Pegged {
		// A peg moves, so its discretion must suit the widest tick.
		o.Discretion = (g.prices[12] - g.prices[11]) * oneOf[engine.Price](g, 1, 2, 3)
	}
	if o.Discretion == 0 {
		return
	}
	if g.chance(30) {
		o.DiscretionQty = g.shares(4)
	}
	if g.chance(20) {
		o.MinContra = g.shares(5)
	}
	if g.chance(20) {
		o.MaxContra = o.MinContra + g.shares(5)
	}
}

func (g *flowMaker) makePeg(o *engine.Order) {
	g.own(o, engine.FloorBroker)
	o.Kind, o.Price = engine.Pegged, oneOf(g, 0, g.price(o.Side, -1, 3))
	if g.chance(30) {
		o.PegBound = g.price(o.Side, -4, -1)
	}
	if g.chance(40) {
		g.addDiscretion(o)
	}
	g.maybeHide(o)
}

func (g *flowMaker) makeAuctionOrder(o *engine.Order) {
	o.TimeInForce = engine.AtClose
	if g.book.Phase() != engine.Open && g.chance(70) {
		o.TimeInForce = engine.AtOpen
	}
	if g.chance(30) {
		g.addDiscretion(o)
		g.maybeHide(o)
		return
	}
	o.Price = oneOf(g, 0, g.price(o.Side, -2, 3), g.price(o.Side, -2, 3))
	g.maybeReserve(o)
}

// makeLaterType now and then adds an instruction that the type does not allow.
func (g *flowMaker) makeLaterType(o *engine.Order, kind string) {
	switch kind {
	case "stop":
		o.StopPrice, o.Price = g.price(o.Side, -1, 3), oneOf(g, 0, g.price(o.Side, 0, 5))
		o.TimeInForce = oneOf(g, engine.Day, engine.Day, engine.GTC)
	case "midpoint":
		o.Kind, o.Price, o.MinQty = engine.Midpoint, oneOf(g, 0, g.price(o.Side, -1, 2)), oneOf(g, 0, 0, min(o.Qty, g.shares(4)))
	default:
		o.Price, o.DoNotShip = g.price(o.Side, -2, 1)+25*oneOf[engine.Price](g, -3, -2, -1, 1, 2, 3), g.chance(15)
	}
	if g.chance(5) {
		o.MaxFloor, o.Qty = g.lot, o.Qty+g.lot
	}
}

// makeFaulty adds an instruction that the order's owner or price may not allow.
func (g *flowMaker) makeFaulty(o *engine.Order) {
	switch g.IntN(7) {
	case 0:
		o.Price++
	case 1:
		o.Kind = oneOf(g, engine.CCS, engine.Pegged)
	case 2:
		o.TimeInForce = engine.GTC
	case 3:
		o.MinQty = g.shares(6)
	case 4:
		o.MaxFloor = g.shares(1)
	case 5:
		o.Kind, o.MinQty = oneOf(g, engine.Tracking, engine.PNPBlind), 1
	case 6:
		o.Kind, o.Discretion = oneOf(g, engine.Plain, engine.LiquidityAdding, engine.PNPLight), engine.Cent
	}
}
