package engine

// setterPercent is the setter's share of what an order brings to its price.
const setterPercent = 15

// nameSetter gives priority to an order that displays a lot or more, alone, at the best price.
func (b *Book) nameSetter(s *side) {
	best := s.displayed.best
	if best.setter == nil && best.orders == 1 && best.shown >= b.symbol.RoundLot && b.symbol.Allocation == Parity {
		best.setter = best.queues.head.order
		b.stir(best.setter)
	}
}

// giveSetterPriority returns the shares that the setter takes before the wheel
// turns. Only the setter of the best displayed price has any.
func (s *sweep) giveSetterPriority(at rank, displayed []interest, brought Shares) Shares {
	best := s.bids.displayed.best
	if best.rank != at || best.setter == nil {
		return 0
	}
	i := indexOf(displayed, best.setter)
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
