package engine

import "slices"

// maxReturns is how often an order's routed shares may come back before it
// stops routing. Without a limit, two markets that each keep quoting shares they
// do not have could pass it between them for ever.
const maxReturns = 8

func (o *order) routes() bool { return o.Order.routes() && o.returns < maxReturns }

// route takes a fill's shares from its away quote.
func (b *Book) route(o *order, f *fill) {
	s := o.side.contra
	i := s.quoteOf(f.market)
	linked := s.away[i].linked
	if s.away[i].shares -= f.shares; s.away[i].shares == 0 {
		s.away = slices.Delete(s.away, i, i+1)
	}
	b.stirred = true
	o.open -= f.shares
	o.inFlight += f.shares
	r := Route{Order: o.ID, Market: f.market, Price: f.price.price(), Shares: f.shares}
	if linked {
		b.events = append(b.events, Event{Kind: Routed, Order: r.Order, Market: r.Market, Price: r.Price, Shares: r.Shares})
	} else {
		b.land(o, r)
	}
}

// Route is some of the shares of a [Routed] event.
type Route struct {
	Order  OrderID
	Market Party
	Price  Price
	Shares Shares
}

func (b *Book) inFlight(r Route) (*order, error) {
	o := b.orders.get(r.Order)
	switch {
	case o == nil:
		return nil, ErrUnknownOrder
	case r.Shares < 1 || r.Shares > o.inFlight:
		return nil, reject("Shares", "must be from 1 to the %d in flight", o.inFlight)
	}
	return o, nil
}

// RouteFilled reports that shares in flight traded, at r.Price.
func (b *Book) RouteFilled(r Route) ([]Event, error) {
	o, err := b.inFlight(r)
	if err != nil {
		return nil, err
	}
	b.begin()
	b.land(o, r)
	return b.end(nil), nil
}

func (b *Book) land(o *order, r Route) {
	b.events = append(b.events, Event{Kind: Traded, Order: o.ID, Market: r.Market, Price: r.Price, Shares: r.Shares, Liquidity: ByRouting})
	o.inFlight -= r.Shares
	if o.filled += r.Shares; o.open == 0 {
		b.retire(o)
	}
}

// RouteReturned reports that shares routed at r.Price did not trade. They run
// again, with whatever of the order is resting, unless it has been cancelled or
// has expired meanwhile. The market's quote at that price was stale, and is dropped.
func (b *Book) RouteReturned(r Route) ([]Event, error) {
	o, err := b.inFlight(r)
	if err != nil {
		return nil, err
	}
	b.begin()
	s := o.side.contra
	if i := s.quoteOf(r.Market); i >= 0 && s.away[i].rank == s.rank(r.Price) {
		s.away, b.stirred = slices.Delete(s.away, i, i+1), true
	}
	o.inFlight -= r.Shares
	if o.isWithdrawn() {
		o.withheld += r.Shares
		b.retire(o)
		return b.end(nil), nil
	}
	b.lift(o)
	o.open += r.Shares
	o.returns = min(o.returns+1, maxReturns)
	b.run(o)
	return b.end(o), nil
}

// isWithdrawn reports whether the order has been told to end, and waits only for its shares in flight.
func (o *order) isWithdrawn() bool { return o.ending == Requested || o.ending == Expired }
