package engine

import "slices"

// An election is how far a stop order has come.
type election uint8

const (
	notHeld   election = iota // it is no stop, or has come in
	unelected                 // it is among its side's stops
	elected                   // it waits for its turn to come in
)

func (o *Order) isStop() bool { return o.StopPrice != 0 }

// holdStop keeps a stop off the book. A side's stops are ranked as the other
// side's orders are, so the best is the first that a moving price would reach.
func (b *Book) holdStop(o *order, state election) {
	b.setRank(o, noPrice)
	if o.election = state; state == elected {
		b.elected.Set(o.stamp, o)
	} else {
		o.side.stops.add(&o.byRank, o, o.Side.Opposite().rank(o.StopPrice), nil)
	}
}

func (b *Book) releaseStop(o *order) {
	if o.election == elected {
		b.elected.Delete(o.stamp)
	} else {
		o.side.stops.remove(&o.byRank)
	}
	o.election = notHeld
}

// elect is called with the price of each trade here. A sell is elected by one at or below its stop price.
func (b *Book) elect(price Price) {
	for i := range b.sides {
		s := &b.sides[i]
		for s.stops.best.rank >= s.contra.rank(price) {
			o := s.stops.best.queues.head.order
			b.steps++
			b.releaseStop(o)
			b.holdStop(o, elected)
			if b.watcher != nil {
				b.watcher(&Plan{Occasion: Elected, Phase: b.phase, Order: o.ID, Side: o.Side, Shares: o.open, Bound: price})
			}
		}
	}
}

// admitElected brings in the elected orders, oldest first, each as a new order with its own settling, while trading is automatic.
func (b *Book) admitElected() {
	for b.elected.Len() > 0 && b.phase == Open {
		if n := len(b.events); cap(b.events) < n+8 { // append grows a long slice by a quarter, and a cascade would spend its time copying
			b.events = slices.Grow(b.events, n)
		}
		_, o, _ := b.elected.PopMin()
		o.election, o.stamp = notHeld, b.nextStamp()
		b.setRank(o, o.Side.rankOr(o.Price, anyPrice))
		b.run(o)
		b.comeToRest(o)
	}
}

// IsHeld reports whether an order is a stop that has not come in and, if so, whether it has been elected.
func (b *Book) IsHeld(id OrderID) (isHeld, isElected bool) {
	o := b.orders.get(id)
	return o != nil && o.election != notHeld, o != nil && o.election == elected
}

func (b *Book) checkStop(o *Order) error {
	if !o.isStop() {
		return nil
	}
	if field := o.notPlainBy(); field != "" {
		return reject(field, "a stop order must be plain: %s", plainMeans)
	}
	if o.isImmediate() || o.isForAuction() {
		return reject("TimeInForce", "a stop order is Day, GTC or GTD")
	}
	return b.symbol.checkPrice("StopPrice", o.StopPrice)
}
