package engine

// Replace gives the open order terms.ID new terms. Qty counts the shares
// already filled. A pure cut in quantity keeps the order's place; any other
// change makes it an incoming order again. A cut to or below the shares already
// filled ends the order, with no event of its own.
//
// The error is [ErrUnknownOrder] or a [*Rejection].
func (b *Book) Replace(terms Order) ([]Event, error) {
	o := b.orders.get(terms.ID)
	if o == nil {
		return nil, ErrUnknownOrder
	}
	cut := o.isCutTo(terms)
	if err := b.checkReplacement(o, &terms, cut); err != nil {
		return nil, err
	}
	b.begin()
	open := terms.Qty - o.filled
	switch {
	case open <= 0:
		b.lift(o)
		o.open = 0
		b.retire(o)
	case cut:
		b.reduce(o, o.open-open, reserveFirst)
		o.Order = terms
		b.stir(o)
	default:
		b.lift(o)
		o.Order, o.open, o.returns = terms, open, 0
		o.blind, o.unveiled, o.usedCCS = false, false, false
		b.enter(o)
		return b.end(o), nil
	}
	return b.end(nil), nil
}

// isCutTo reports whether terms differ from o's in nothing but a quantity that is no larger.
func (o *order) isCutTo(terms Order) bool {
	was := o.Order
	was.Qty = terms.Qty
	// A MaxFloor that covers the whole order says nothing, whatever its value.
	for _, t := range [...]*Order{&was, &terms} {
		if t.MaxFloor >= t.Qty {
			t.MaxFloor = 0
		}
	}
	return terms.Qty <= o.Qty && was == terms
}

func (b *Book) checkReplacement(o *order, terms *Order, cut bool) error {
	switch {
	case o.inFlight > 0:
		return reject("ID", "cannot be replaced while %d of its shares are at another market", o.inFlight)
	case terms.Side != o.Side:
		return reject("Side", "cannot change")
	case terms.Role != o.Role || terms.Owner != o.Owner:
		return reject("Owner", "cannot change")
	case terms.isCCS() != o.isCCS():
		return reject("Kind", "CCS interest and other orders cannot be turned into each other")
	case cut:
		return b.checkBasics(terms)
	}
	if err := b.check(terms); err != nil || terms.Qty <= o.filled {
		return err
	}
	return b.checkArrival(terms, terms.Qty-o.filled)
}
