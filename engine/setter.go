package engine

// setterPercent is the setter's share of what an order brings to its price.
const setterPercent = 15

// nameSetter gives priority to the order that sets the best price, if one does.
func (b *Book) nameSetter(s *side) {
	if b.symbol.Allocation != Parity {
		return
	}
	best, improving := s.displayed.best, Shares(0)
	if b.symbol.ImprovementTick != 0 { // a Price Improving order is never the setter
		best, improving = s.pastImproving()
	}
	if best == nil || best.setter != nil {
		return
	}
	if b.before(correctedRules) && (best.orders > 1 || improving > 0) { // even an odd lot stood in the way
		return
	}
	best.setter = best.soleRoundLot(b.symbol.RoundLot, improving)
	if best.setter != nil {
		b.stir(best.setter)
	}
}

// soleRoundLot returns the order that displays a lot or more at this price, if
// the others together, with some more shares, display less than a lot.
func (lv *level) soleRoundLot(lot, more Shares) *order {
	if lv.shown < lot || Shares(lv.orders) > lot {
		return nil
	}
	var oddLots Shares
	for o := range lv.each {
		if o.shown >= lot && lv.shown-o.shown+more < lot {
			return o
		}
		if oddLots += o.shown; oddLots >= lot {
			break
		}
	}
	return nil
}

// setterAt returns the setter at a price, if that is the best displayed.
func (s *side) setterAt(at rank) *order {
	if at != s.bestQuoted() {
		return nil
	}
	if best, _ := s.pastImproving(); best != nil {
		return best.setter
	}
	return nil
}

// giveSetterPriority returns the shares that the setter takes before the wheel
// turns. Only the setter of the best displayed price has any.
func (s *sweep) giveSetterPriority(at rank, displayed []interest, brought Shares) Shares {
	setter := s.bids.setterAt(at)
	if setter == nil {
		return 0
	}
	i := indexOf(displayed, setter)
	if i < 0 {
		return 0
	}
	lot := s.book.symbol.RoundLot
	shares := min(divideUp(brought*setterPercent, 100*lot)*lot, brought, displayed[i].shares)
	displayed[i].win(shares)
	s.notes.asSetter = shares
	return shares
}

func divideUp(a, b Shares) Shares { return (a + b - 1) / b }
