package engine

import (
	"cmp"
	"slices"
)

// SelfTrade says what happens when an order would trade with another of the
// same Owner. The incoming order's instruction decides, or else the resting one's.
type SelfTrade uint8

// The instructions.
const (
	AllowSelfTrade SelfTrade = iota
	CancelNewest
	CancelOldest
	CancelBoth
)

func (s *sweep) prevention(maker *order) SelfTrade {
	if maker == nil || s.order.SelfTrade|maker.SelfTrade == AllowSelfTrade || maker.Owner != s.order.Owner || maker.Owner == "" {
		return AllowSelfTrade
	}
	return cmp.Or(s.order.SelfTrade, maker.SelfTrade)
}

// isOwn reports whether the taker must not trade with an order.
func (s *sweep) isOwn(maker *order) bool { return s.prevention(maker) != AllowSelfTrade }

func (s *sweep) whoGoes(own *order) (taker, maker bool) {
	how := s.prevention(own)
	taker = (how == CancelNewest) == (s.order.stamp > own.stamp)
	return taker || how == CancelBoth, !taker || how == CancelBoth
}

// preventSelfTrade looks for the plan's first fill that must not happen. If there
// is one, it leaves the maker out, notes who is to be cancelled, undoes the plan
// and returns true. A taker that is to be cancelled still gets the fills before it.
func (s *sweep) preventSelfTrade() bool {
	i := slices.IndexFunc(s.fills, func(f fill) bool { return s.isOwn(f.maker) })
	if i < 0 {
		return false
	}
	maker := s.fills[i].maker
	takerGoes, makerGoes := s.whoGoes(maker)
	if makerGoes {
		s.ownMakers = append(s.ownMakers, maker)
	}
	if takerGoes {
		s.fills = s.fills[:i]
		s.shares, s.meetsCCS, s.stopped = s.planned(), false, true
	}
	s.leaveOut(maker, OwnOrder)
	return true
}

// cancelSelfTrades cancels the orders that the plan set aside.
func (s *sweep) cancelSelfTrades() {
	for _, maker := range s.ownMakers {
		s.book.cancel(maker, SelfTradePrevented)
	}
	if s.stopped {
		s.book.cancel(s.order, SelfTradePrevented)
	}
}
