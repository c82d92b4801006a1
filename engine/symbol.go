package engine

import (
	"cmp"
	"time"
)

// Allocation says how orders at one price share an incoming order.
type Allocation uint8

// The ways to allocate.
const (
	Parity    Allocation = iota // setter priority, then the wheel
	PriceTime                   // by stamp
)

// Symbol holds what differs from one book to another. The zero value is a
// parity symbol with lots of 100, the standard ticks and no LRPs.
type Symbol struct {
	RoundLot   Shares // absent: 100
	Tick       Price  // absent: $0.0001 under $1, $0.01 from $1, $0.10 from $100,000
	Allocation Allocation
	// ImprovementTick is the finer step of a Price Improving order. It must divide the tick, or a cent; absent: there are none.
	ImprovementTick Price

	ReferencePrice Price         // the reference price until there is a last sale
	LRP            Price         // how far the LRPs lie from the reference price; absent: none
	LRPRefresh     time.Duration // how often the last sale becomes the reference price; absent: 30s
	SlowPeriod     time.Duration // how long a slow market lasts; absent: 10s
}

// WithDefaults returns s with its absent lot and periods filled in.
func (s Symbol) WithDefaults() Symbol {
	s.RoundLot = cmp.Or(s.RoundLot, 100)
	s.LRPRefresh = cmp.Or(s.LRPRefresh, 30*time.Second)
	s.SlowPeriod = cmp.Or(s.SlowPeriod, 10*time.Second)
	return s
}

// Validate returns a [*Rejection] if a book cannot trade by s.
func (s Symbol) Validate() error {
	switch {
	case s.RoundLot < 0 || s.RoundLot > MaxShares:
		return reject("RoundLot", "must be from 1 to %d", MaxShares)
	case s.Tick < 0 || s.Tick > MaxPrice:
		return reject("Tick", "must be from 0.0001 to %v", MaxPrice)
	case s.Allocation > PriceTime:
		return reject("Allocation", "must be parity or price-time")
	case s.LRP < 0 || s.LRP > MaxPrice:
		return reject("LRP", "must be from 0.0001 to %v", MaxPrice)
	case s.LRPRefresh < 0:
		return reject("LRPRefresh", "must be above zero")
	case s.SlowPeriod < 0:
		return reject("SlowPeriod", "must be above zero")
	}
	return cmp.Or(s.checkImprovementTick(), s.checkPrice("ReferencePrice", s.ReferencePrice))
}

// checkPrice checks an optional price.
func (s *Symbol) checkPrice(field Field, p Price) error {
	switch tick := s.tickAt(p); {
	case p < 0 || p > MaxPrice:
		return reject(field, "must be above zero and at most %v", MaxPrice)
	case p%tick != 0:
		return reject(field, "%v is not a multiple of the tick, %v", p, tick)
	}
	return nil
}

// TickAt returns the step from a price to the next above it.
func (s Symbol) TickAt(p Price) Price { return s.tickAt(p) }

func (s *Symbol) tickAt(p Price) Price {
	switch {
	case s.Tick != 0:
		return s.Tick
	case p < Dollar:
		return 1
	case p < 100_000*Dollar:
		return Cent
	default:
		return 10 * Cent
	}
}

// tickAbove returns the next rank above r that is on a tick.
func (s *Symbol) tickAbove(r rank) rank { return -s.tickAtOrBelow(-r - 1) }

func (s *Symbol) tickAtOrBelow(r rank) rank {
	tick := rank(s.tickAt(r.price()))
	return r - (r%tick+tick)%tick
}
