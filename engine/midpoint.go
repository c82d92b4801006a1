package engine

// midpoint returns the middle of the NBBO, as last seen by the pegs, moved to this side's next $0.0001 if need be.
// It is noPrice while the NBBO is one-sided, locked or crossed.
func (s *side) midpoint() rank {
	if s.anchor == noPrice || s.contra.anchor == noPrice {
		return noPrice
	}
	return (s.anchor - s.contra.anchor) >> 1 // which rounds down, for a negative rank too
}

func checkMidpoint(o *Order) error {
	switch {
	case o.Kind != Midpoint:
	case o.TimeInForce != Day || o.ISO:
		return reject("TimeInForce", "a midpoint order is good for the day only")
	case o.Discretion != 0:
		return reject("Discretion", "a midpoint order has no discretion")
	case o.MaxFloor > 0:
		return reject("MaxFloor", "a midpoint order is dark, so it cannot show shares")
	case o.PegBound != 0:
		return reject("PegBound", "a midpoint order may have a limit, and no range")
	}
	return nil
}
