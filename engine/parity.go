package engine

import (
	"cmp"
	"slices"
)

// A seat is one participant's place on one side's wheel.
type seat struct {
	place    uint64 // lower is nearer the front; zero while it is off the wheel
	orders   int
	isBroker bool
}

// A wheel is the queue of participants on one side. It is kept as a number on
// each seat, so going to the back is one assignment.
type wheel struct {
	book, dmm seat
	brokers   map[Party]*seat
	back      uint64
	idle      []*seat // lost their last order during this command
	undo      []move  // made by the sweep being planned
}

type move struct {
	seat *seat
	from uint64
}

func (w *wheel) seatOf(role Role, owner Party) *seat {
	switch role {
	case Customer:
		return &w.book
	case DMM:
		return &w.dmm
	}
	st := w.brokers[owner]
	if st == nil {
		if w.brokers == nil {
			w.brokers = map[Party]*seat{}
		}
		st = &seat{isBroker: true}
		w.brokers[owner] = st
	}
	return st
}

func (w *wheel) join(o *order) {
	o.seat = w.seatOf(o.Role, o.Owner)
	o.seat.orders++
	if o.seat.place == 0 {
		w.back++
		o.seat.place = w.back
	}
}

func (w *wheel) leave(o *order) {
	if o.seat.orders--; o.seat.orders == 0 {
		w.idle = append(w.idle, o.seat)
	}
	o.seat = nil
}

func (w *wheel) dropIdle() {
	for _, st := range w.idle {
		if st.orders == 0 {
			st.place = 0
		}
	}
	w.idle = w.idle[:0]
}

func (w *wheel) sendToBack(st *seat) {
	w.undo = append(w.undo, move{st, st.place})
	w.back++
	st.place = w.back
}

func (w *wheel) keepTurns() { w.undo = w.undo[:0] }

func (w *wheel) turnBack() {
	for _, m := range slices.Backward(w.undo) {
		m.seat.place = m.from
	}
	w.back -= uint64(len(w.undo))
	w.undo = w.undo[:0]
}

// A turn is one participant's part in dealing one tier.
type turn struct {
	hand
	seat   *seat
	orders []interest
}

// taken returns how many times the participant went to the back. A turn that
// the incoming order cut short does not count.
func (t *turn) taken(lot Shares) Shares {
	if t.got == t.has {
		return divideUp(t.got, lot)
	}
	return t.got / lot
}

// dealOnParity deals a tier round the wheel, and each participant's share among its orders.
func (s *sweep) dealOnParity(at rank, which Tier, tier []interest, shares Shares) (dealt Shares) {
	lot := s.book.symbol.RoundLot
	turns := s.takeSeats(tier)
	s.hands = s.hands[:0]
	for i := range turns {
		s.hands = append(s.hands, turns[i].hand)
	}
	dealLots(s.hands, shares, lot)
	for i := range turns {
		turns[i].got = s.hands[i].got
	}
	if s.isWatched() {
		s.noteWheel(at, which, turns)
	}

	// Whoever took its last turn in a later round ends up further back.
	if len(turns) > 1 {
		slices.SortStableFunc(turns, func(a, b turn) int { return cmp.Compare(a.taken(lot), b.taken(lot)) })
	}
	for i := range turns {
		t := &turns[i]
		if t.taken(lot) > 0 {
			s.bids.wheel.sendToBack(t.seat)
		}
		if t.seat.isBroker {
			s.dealEqually(t.orders, t.got)
		} else {
			dealByStamp(t.orders, t.got)
		}
		dealt += t.got
	}
	return dealt
}

// takeSeats groups a tier by participant, in the wheel's order.
func (s *sweep) takeSeats(tier []interest) []turn {
	s.turns = s.turns[:0]
	for len(tier) > 0 {
		t, n := turn{seat: tier[0].order.seat}, 0
		for ; n < len(tier) && tier[n].order.seat == t.seat; n++ {
			t.has += tier[n].left()
		}
		t.orders, tier = tier[:n], tier[n:]
		s.turns = append(s.turns, t)
	}
	if len(s.turns) > 1 {
		slices.SortFunc(s.turns, func(a, b turn) int { return cmp.Compare(a.seat.place, b.seat.place) })
	}
	return s.turns
}
