package engine

import (
	"cmp"
	"fmt"
)

// Field is the name of a field of [Order], [Quote] or [Symbol].
type Field string

// Rejection is the error for a command that breaks a rule. A rejected command
// changes nothing.
type Rejection struct {
	Field Field
	Rule  string
}

func (r *Rejection) Error() string { return string(r.Field) + ": " + r.Rule }

func reject(field Field, format string, args ...any) error {
	return &Rejection{field, fmt.Sprintf(format, args...)}
}

// Check returns the [*Rejection] that o's own terms would earn, whatever is on
// the book, or nil.
func (b *Book) Check(o Order) error { return b.check(&o) }

func (b *Book) check(o *Order) error {
	if err := b.checkBasics(o); err != nil {
		return err
	}
	if o.needsNoCheck() {
		return nil
	}
	return cmp.Or(
		checkSizes(o), b.checkStop(o), checkMidpoint(o), checkCCS(o), checkArca(o), b.checkPeg(o), b.checkDiscretion(o),
		checkTimeInForce(o), checkRouting(o), checkMinQty(o), b.checkDisplay(o),
	)
}

// needsNoCheck reports whether o carries no instruction that needs checking.
func (o *Order) needsNoCheck() bool {
	extras := o.MaxFloor | o.MinQty | o.DiscretionQty | o.MinContra | o.MaxContra | Shares(o.Discretion|o.PegBound|o.StopPrice)
	return extras == 0 && o.Kind == Plain && !o.ISO && !o.DoNotShip && (o.TimeInForce == Day || o.TimeInForce == IOC)
}

func (b *Book) checkBasics(o *Order) error {
	switch {
	case o.ID == 0:
		return reject("ID", "must be above zero")
	case o.Side != Buy && o.Side != Sell:
		return reject("Side", "must be buy or sell")
	case o.Role > DMM:
		return reject("Role", "is unknown")
	case o.Role == FloorBroker && o.Owner == "":
		return reject("Owner", "must name the floor broker")
	case o.Kind > Midpoint:
		return reject("Kind", "is unknown")
	case o.TimeInForce > AtClose:
		return reject("TimeInForce", "is unknown")
	case o.SelfTrade > CancelBoth:
		return reject("SelfTrade", "is unknown")
	case o.Qty < 1 || o.Qty > MaxShares:
		return reject("Qty", "must be from 1 to %d shares", MaxShares)
	}
	return b.symbol.checkLimit(o)
}

func checkShares(field Field, n Shares) error {
	if n < 0 || n > MaxShares {
		return reject(field, "must be from 0 to %d shares", MaxShares)
	}
	return nil
}

func checkSizes(o *Order) error {
	return cmp.Or(
		checkShares("MaxFloor", o.MaxFloor), checkShares("MinQty", o.MinQty), checkShares("DiscretionQty", o.DiscretionQty),
		checkShares("MinContra", o.MinContra), checkShares("MaxContra", o.MaxContra),
	)
}

func checkCCS(o *Order) error {
	switch {
	case !o.isCCS():
	case o.Role != DMM:
		return reject("Kind", "only the DMM may enter CCS interest")
	case o.Price == 0:
		return reject("Price", "CCS interest needs a limit price")
	case o.TimeInForce != Day || o.ISO:
		return reject("TimeInForce", "CCS interest is good for the day only")
	case o.MaxFloor > 0:
		return reject("MaxFloor", "CCS interest is never displayed")
	}
	return nil
}

func checkArca(o *Order) error {
	restsOnly := o.Kind == LiquidityAdding || o.Kind == Tracking
	switch {
	case !o.isArca():
	case o.Price == 0:
		return reject("Price", "a Liquidity Adding, Tracking or PNP order needs a limit price")
	case o.isDQuote():
		return reject("Discretion", "does not combine with a Liquidity Adding, Tracking, PNP Blind or PNP Light order")
	case o.hasMTS():
		return reject("MinQty", "an MTS does not combine with a Liquidity Adding, Tracking, PNP Blind or PNP Light order")
	case o.isForAuction():
		return reject("TimeInForce", "a Liquidity Adding, Tracking or PNP order cannot be for the open or the close")
	case restsOnly && o.isImmediate():
		return reject("TimeInForce", "a Liquidity Adding or Tracking order must rest, so it cannot be IOC, FOK or ISO")
	case o.Kind == Tracking && o.MaxFloor > 0:
		return reject("MaxFloor", "a Tracking order is never displayed")
	}
	return nil
}

func (b *Book) checkPeg(o *Order) error {
	switch {
	case o.Kind != Pegged && o.PegBound != 0:
		return reject("PegBound", "applies only to a pegged order")
	case o.Kind != Pegged:
		return nil
	case o.Role != FloorBroker:
		return reject("Kind", "only a floor broker may peg")
	case o.TimeInForce != Day || o.ISO:
		return reject("TimeInForce", "a pegged order is good for the day only")
	case o.Side.rankOr(o.PegBound, noPrice) > o.Side.rankOr(o.Price, anyPrice):
		return reject("PegBound", "%v is beyond the limit, %v, so the peg's range is empty", o.PegBound, o.Price)
	}
	return b.symbol.checkPrice("PegBound", o.PegBound)
}

func (b *Book) checkDiscretion(o *Order) error {
	if o.Discretion == 0 {
		return cmp.Or(
			needsDiscretion("DiscretionQty", o.DiscretionQty),
			needsDiscretion("MinContra", o.MinContra), needsDiscretion("MaxContra", o.MaxContra),
		)
	}
	switch {
	case o.Role != FloorBroker:
		return reject("Discretion", "only a floor broker may use discretion")
	case o.Discretion < 0 || o.Discretion > MaxPrice:
		return reject("Discretion", "must be above zero and at most %v", MaxPrice)
	case o.isMarket():
		return reject("Discretion", "a market order has no price to add discretion to")
	case o.isImmediate() || o.TimeInForce == GTC:
		return reject("TimeInForce", "a d-Quote is for the day, the open or the close")
	case o.MaxContra > 0 && o.MaxContra < o.MinContra:
		return reject("MaxContra", "%d is below the minimum contra size, %d", o.MaxContra, o.MinContra)
	case o.Kind == Pegged:
		near := cmp.Or(o.Price, b.anchorPrice(o.Side), b.reference)
		if tick := b.symbol.tickAt(near); o.Discretion%tick != 0 {
			return reject("Discretion", "%v is not a multiple of the tick, %v", o.Discretion, tick)
		}
		return nil
	case o.Side == Sell && o.Discretion >= o.Price:
		return reject("Discretion", "must be less than the price")
	}
	reach := (o.Side.rank(o.Price) + rank(o.Discretion)).price()
	if tick := b.symbol.tickAt(reach); reach%tick != 0 {
		return reject("Discretion", "reaches %v, which is not a multiple of the tick, %v", reach, tick)
	}
	return nil
}

func needsDiscretion(field Field, n Shares) error {
	if n != 0 {
		return reject(field, "applies only to an order with discretion")
	}
	return nil
}

func checkTimeInForce(o *Order) error {
	switch {
	case o.ISO && (o.TimeInForce == GTC || o.isForAuction()):
		return reject("TimeInForce", "an ISO is immediate")
	case o.TimeInForce == GTC && (o.Role != Customer || o.isMarket() && !o.isStop()):
		return reject("TimeInForce", "only a customer's limit order or stop may be GTC or GTD")
	}
	return nil
}

func checkRouting(o *Order) error {
	switch {
	case o.ISO && o.isMarket():
		return reject("ISO", "an ISO needs a limit price")
	case o.DoNotShip && o.isMarket():
		return reject("DoNotShip", "a market order cannot be Do Not Ship")
	}
	return nil
}

func checkMinQty(o *Order) error {
	switch {
	case o.MinQty > o.Qty:
		return reject("MinQty", "%d is more than the order's %d shares", o.MinQty, o.Qty)
	case !o.hasMTS():
	case o.Role != FloorBroker && o.Kind != Midpoint:
		return reject("MinQty", "only a floor broker may rest an order with a minimum trade size; others may use it on an IOC")
	case o.isMarket():
		return reject("MinQty", "a market order with a minimum must be IOC")
	case o.MaxFloor > 0:
		return reject("MaxFloor", "an order with a minimum trade size (MTS) is dark, so it cannot show shares")
	}
	return nil
}

func (b *Book) checkDisplay(o *Order) error {
	switch {
	case o.MaxFloor == 0:
	case o.Dark:
		return reject("MaxFloor", "a dark order shows nothing")
	case o.MaxFloor < min(b.symbol.RoundLot, o.Qty):
		return reject("MaxFloor", "a reserve order must show at least a round lot, %d shares", b.symbol.RoundLot)
	}
	return nil
}

// checkArrival applies the rules that depend on the state of the market.
func (b *Book) checkArrival(o *Order, shares Shares) error {
	switch {
	case o.TimeInForce == AtOpen && !b.awaitsOpening:
		return reject("TimeInForce", "the opening auction is over")
	case o.Kind != LiquidityAdding:
		return b.checkCutoffs(o)
	case b.locksAway(o.Side, o.Side.rank(o.Price)):
		return reject("Kind", "a Liquidity Adding order may not lock or cross an away quote")
	case b.wouldTake(o.Side, o.Side.rank(o.Price), shares):
		return reject("Kind", "a Liquidity Adding order may not trade on arrival")
	}
	return nil
}
