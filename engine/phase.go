package engine

import (
	"errors"
	"slices"
)

// ErrWrongPhase is the error for a change of phase that does not apply to the current one.
var ErrWrongPhase = errors.New("the symbol is not in a phase that allows this")

func (b *Book) setPhase(p Phase) {
	if b.phase != p {
		b.phase, b.stirred = p, true
		b.events = append(b.events, Event{Kind: PhaseChanged, Phase: p})
	}
}

// Halt stops trading until Resume. A halt outlasts the close, and then delays the opening.
func (b *Book) Halt() ([]Event, error) {
	if b.halted {
		return nil, ErrWrongPhase
	}
	b.begin()
	b.halted = true
	if b.phase != Closed {
		b.setPhase(Halted)
	}
	return b.end(nil), nil
}

// Resume ends a halt or a slow market with an auction. While the market is
// closed it only lifts the halt.
func (b *Book) Resume() ([]Event, error) {
	if !b.halted && b.phase != Slow {
		return nil, ErrWrongPhase
	}
	b.begin()
	b.halted = false
	if b.phase != Closed {
		b.reopen()
	}
	return b.end(nil), nil
}

// Open starts the trading day with the opening auction.
func (b *Book) Open() ([]Event, error) {
	if b.phase != Closed {
		return nil, ErrWrongPhase
	}
	b.begin()
	if b.halted {
		b.setPhase(Halted)
	} else {
		b.reopen()
	}
	return b.end(nil), nil
}

// reopen holds an auction and makes trading automatic.
func (b *Book) reopen() {
	call := b.nextCall()
	b.awaitsOpening = false
	b.auction(call)
	b.setPhase(Open)
	b.rerunMarketable()
}

func (b *Book) nextCall() call {
	switch {
	case b.awaitsOpening:
		return openingCall
	case b.phase == Open:
		return closingCall
	default:
		return reopeningCall
	}
}

// Close ends the trading day: the closing auction is held, unless the symbol is
// halted, and then every order that is not GTC expires. Orders entered
// afterwards wait for Open.
func (b *Book) Close() ([]Event, error) {
	if b.phase == Closed {
		return nil, ErrWrongPhase
	}
	b.begin()
	if !b.halted {
		b.auction(closingCall)
		b.setPhase(Open)
		b.rerunMarketable()
	}
	for _, o := range slices.SortedFunc(b.orders.each, byStamp) {
		if o.TimeInForce != GTC {
			b.cancel(o, Expired)
		}
	}
	b.awaitsOpening = true
	b.cutoffs, b.closingImbalance = Cutoffs{}, 0
	b.setPhase(Closed)
	return b.end(nil), nil
}

// rerunMarketable plays again, as incoming orders, the market orders that an
// auction has left, the orders that lock or cross an away quote, and Price Improving orders that meet.
func (b *Book) rerunMarketable() {
	b.refillReserves()
	b.movePegs()
	var again []*order
	for l := b.held.head; l != nil; l = l.next {
		again = append(again, l.order)
	}
	for i := range b.sides {
		s := &b.sides[i]
		again = slices.AppendSeq(again, s.displayed.downTo(-max(s.contra.bestAway(), s.contra.displayed.best.rank)))
		again = slices.AppendSeq(again, s.dark.downTo(-s.contra.bestAway()))
	}
	slices.SortFunc(again, byStamp)
	for _, o := range again {
		waits := o.open == 0 || o.isPassive() || o.isForAuction() || o.blind || b.phase != Open
		if waits || o.rank != anyPrice && !b.locksAway(o.Side, o.rank) && !o.meetsWithinATick() {
			continue
		}
		b.lift(o)
		b.run(o)
		b.refillReserves()
		b.movePegs()
	}
}
