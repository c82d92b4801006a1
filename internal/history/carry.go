package history

import (
	"cmp"
	"slices"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/rehearsal/scenario"
	"github.com/floorgate/floorgate/internal/venue"
)

// A carried order was open before its script began.
type carried struct {
	id   engine.OrderID
	step scenario.Order
}

// carryOver enters an order that is open as a script begins. A stop that has been elected is a plain
// order by then, and if it has yet to come in its step waits for that.
func (s *scribe) carryOver(open *venue.Order, book *engine.Book) {
	o := *open
	isHeld, isElected := book.IsHeld(o.Terms.ID)
	if o.Terms.StopPrice != 0 && (!isHeld || isElected) {
		standing, _ := book.Standing(o.Terms.ID)
		if o.Terms.StopPrice, o.Terms.Price = 0, cmp.Or(standing.Price, o.Terms.Price); o.Terms.Price == 0 {
			o.Terms.TimeInForce = engine.Day
		}
	}
	step := s.order(&o)
	if step.Qty = o.Leaves(); isElected {
		s.elected = append(s.elected, carried{o.Terms.ID, step})
	} else {
		s.add(step)
	}
}

// admit adds the step of an elected stop that waits, after those of any older.
func (s *scribe) admit(id engine.OrderID) {
	through := slices.IndexFunc(s.elected, func(c carried) bool { return c.id == id }) + 1
	for _, c := range s.elected[:through] {
		s.catchUp()
		s.add(c.step)
	}
	s.elected = s.elected[through:]
}

// admitResting is for those that have come in and rested, of which no report tells.
func (s *scribe) admitResting() {
	for s.script != nil && len(s.elected) > 0 && s.venue.Book(s.Symbol) != nil {
		if isHeld, _ := s.venue.Book(s.Symbol).IsHeld(s.elected[0].id); isHeld {
			return
		}
		s.admit(s.elected[0].id)
	}
}
