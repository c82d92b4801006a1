package engine

import "fmt"

// name returns an enumeration's word for a value, or the number of one that it lacks.
func name[T ~uint8](value T, names ...string) string {
	if int(value) < len(names) && names[value] != "" {
		return names[value]
	}
	return fmt.Sprintf("%T(%d)", value, uint8(value))
}

func (s Side) String() string       { return name(s, "", "buy", "sell") }
func (r Role) String() string       { return name(r, "customer", "floor broker", "DMM") }
func (a Allocation) String() string { return name(a, "parity", "price-time") }
func (p Phase) String() string      { return name(p, "open", "slow", "halted", "closed") }
func (k EventKind) String() string {
	return name(k, "", "traded", "cancelled", "phase changed", "routed")
}
func (t Tier) String() string    { return name(t, "displayed", "hidden", "discretion", "away quote") }
func (l Limiter) String() string { return name(l, "own limit", "LRP", "away quote") }

func (t TimeInForce) String() string {
	return name(t, "Day", "GTC", "IOC", "FOK", "at the open", "at the close")
}

func (k Kind) String() string {
	return name(k, "plain", "pegged", "CCS", "CCS marked PF", "Liquidity Adding", "Tracking", "PNP Blind", "PNP Light", "midpoint")
}

func (s SelfTrade) String() string {
	return name(s, "allow", "cancel newest", "cancel oldest", "cancel both")
}

func (l Liquidity) String() string {
	return name(l, "none", "resting", "incoming", "discretion", "tracking", "auction", "routed", "CCS completion", "CCS partial fill")
}

// String returns the text of a cancel's report, which is empty if there is no reason.
func (r Reason) String() string {
	if r == 0 {
		return ""
	}
	return name(r, reasonTexts[:]...)
}

func (o Occasion) String() string {
	return name(o, "", "incoming", "passive", "not trading", "striking", "striking at its reach", "auction", "elected")
}

func (e Exclusion) String() string {
	return name(e, "", "below its MTS", "contra too small", "contra too large", "Tracking order too small", "own order")
}

func (o CCSOutcome) String() string {
	return name(o, "no CCS", "not for CCS", "CCS not reached", "at the completion price", "at the better price",
		"partial fill", "no partial fill", "remainder not quoted", "yields to Tracking")
}
