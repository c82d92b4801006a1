package engine

// nationalWithoutPegs returns this side of the NBBO as pegs see it.
func (s *side) nationalWithoutPegs() rank {
	lv := s.displayed.best
	for lv.pegs > 0 && lv.pegs == lv.orders {
		lv = lv.worse
	}
	return max(s.quoted(lv.rank), s.bestAway())
}

// anchors returns the prices that bids and offers peg to.
func (b *Book) anchors() [2]rank {
	bid, offer := b.side(Buy).nationalWithoutPegs(), b.side(Sell).nationalWithoutPegs()
	if bid >= -offer {
		return [2]rank{noPrice, noPrice} // locked or crossed
	}
	return [2]rank{bid, offer}
}

// anchorPrice returns the price that a side's pegs follow, or zero.
func (b *Book) anchorPrice(s Side) Price {
	if anchor := b.anchors()[s-Buy]; anchor != noPrice {
		return anchor.price()
	}
	return 0
}

// enterPeg rests a new peg, parked. Settling gives it its price.
func (b *Book) enterPeg(o *order) {
	b.setRank(o, noPrice)
	b.rest(o)
	b.newPeg = o
}

// movePegs moves or parks pegs, in stamp order. It visits them only if the
// NBBO has moved.
func (b *Book) movePegs() {
	if b.pegs.head == nil {
		b.newPeg = nil
		return
	}
	if anchors := b.anchors(); anchors != [2]rank{b.sides[0].anchor, b.sides[1].anchor} {
		b.sides[0].anchor, b.sides[1].anchor = anchors[0], anchors[1]
		// A peg that moves goes to the back of this list, with a later stamp.
		for l, last := b.pegs.head, b.stamps; l != nil && l.order.stamp <= last; {
			o := l.order
			l = l.next
			b.movePeg(o)
		}
	} else if b.newPeg != nil {
		b.movePeg(b.newPeg)
	}
	b.newPeg = nil
}

func (b *Book) movePeg(o *order) {
	b.steps++
	to := o.side.anchor
	if o.Kind == Midpoint {
		to = o.side.midpoint()
	}
	if to > o.Side.rankOr(o.Price, anyPrice) || to < o.Side.rankOr(o.PegBound, noPrice) {
		to = noPrice
	}
	switch to {
	case o.rank:
	case noPrice:
		b.unpost(o)
		b.setRank(o, noPrice)
	default:
		b.line.isStale = true
		b.restamp(o, to)
	}
}
