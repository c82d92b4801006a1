package engine

import (
	"math/bits"
	"math/rand/v2"
)

// A table finds open orders by OrderID. It is probed in a straight line, so
// a look costs one miss of the processor's cache where Go's map costs three. The zero value is empty.
type table struct {
	slots []slot // a power of two of them, at most half in use
	count int
	seed  uint64 // so that nobody can choose IDs that crowd together
}

type slot struct {
	id    OrderID // zero if the slot is free
	order *order
}

func (t *table) home(id OrderID) int {
	high, low := bits.Mul64(uint64(id)^t.seed, uint64(id)^0x9e3779b97f4a7c15)
	return int((high ^ low) & uint64(len(t.slots)-1))
}

// find returns the slot that has an ID, or the free one that would.
func (t *table) find(id OrderID) int {
	i := t.home(id)
	for t.slots[i].id != id && t.slots[i].id != 0 {
		i = (i + 1) & (len(t.slots) - 1)
	}
	return i
}

// get returns an order, or nil.
func (t *table) get(id OrderID) *order {
	if t.count == 0 {
		return nil
	}
	return t.slots[t.find(id)].order
}

// add is given an order that the table lacks.
func (t *table) add(o *order) {
	const fewestSlots = 16
	if t.count++; 2*t.count > len(t.slots) || len(t.slots) < maxSpare && 8*t.count > len(t.slots) { // a small one can afford to be emptier
		t.resize(max(fewestSlots, 2*len(t.slots)))
	}
	t.slots[t.find(o.ID)] = slot{o.ID, o}
}

func (t *table) remove(id OrderID) {
	gap, last := t.find(id), len(t.slots)-1
	if t.slots[gap].id == 0 {
		return
	}
	// No later order may be cut off from its home by a free slot.
	for i := (gap + 1) & last; t.slots[i].id != 0; i = (i + 1) & last {
		if (i-t.home(t.slots[i].id))&last >= (i-gap)&last {
			t.slots[gap], gap = t.slots[i], i
		}
	}
	t.slots[gap] = slot{}
	if t.count--; len(t.slots) > maxSpare && 16*t.count < len(t.slots) {
		t.resize(len(t.slots) / 2)
	}
}

func (t *table) resize(size int) {
	old := t.slots
	t.slots, t.seed = make([]slot, size), rand.Uint64()
	for _, s := range old {
		if s.id != 0 {
			t.slots[t.find(s.id)] = s
		}
	}
}

// each yields the orders, in a sequence that must not show in any event.
func (t *table) each(yield func(*order) bool) {
	for _, s := range t.slots {
		if s.id != 0 && !yield(s.order) {
			return
		}
	}
}
