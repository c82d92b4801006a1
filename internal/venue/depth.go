package venue

import (
	"cmp"
	"slices"

	"github.com/tidwall/btree"

	"github.com/floorgate/floorgate/engine"
)

var bothSides = [2]engine.Side{engine.Buy, engine.Sell}

// Depth is a symbol's displayed shares by price. A copy costs almost nothing,
// and any goroutine may read one while the original changes.
type Depth struct {
	sides [2]*btree.Map[engine.Price, engine.Shares] // by fromBest
}

// fromBest turns a price into a number that is least for the best, and back again.
func fromBest(s engine.Side, p engine.Price) engine.Price {
	if s == engine.Buy {
		return -p
	}
	return p
}

// depth returns the market's mirror, which it makes if need be.
func (m *market) depth() *Depth {
	if m.mirror == nil {
		m.mirror = new(Depth)
		for i, side := range bothSides {
			const degree = 8 // a change after a copy duplicates a node at each height
			m.mirror.sides[i] = btree.NewMap[engine.Price, engine.Shares](degree)
			for _, l := range m.book.Depth(nil, side, 0) {
				m.mirror.sides[i].Load(fromBest(side, l.Price), l.Shares)
			}
		}
	}
	return m.mirror
}

func (d *Depth) side(s engine.Side) *btree.Map[engine.Price, engine.Shares] {
	return d.sides[s-engine.Buy]
}

func (d *Depth) copy() *Depth {
	return &Depth{[...]*btree.Map[engine.Price, engine.Shares]{d.sides[0].Copy(), d.sides[1].Copy()}}
}

func (d *Depth) apply(changes []engine.Change) {
	for _, c := range changes {
		if c.After == 0 {
			d.side(c.Side).Delete(fromBest(c.Side, c.Price))
		} else {
			d.side(c.Side).Set(fromBest(c.Side, c.Price), c.After)
		}
	}
}

// count returns how many levels of a side lie within a depth, where zero is all.
func (d *Depth) count(s engine.Side, depth int) int {
	if n := d.side(s).Len(); depth == 0 || n < depth {
		return n
	}
	return depth
}

// isWithin reports whether a price is, or would be, among the best levels.
func (d *Depth) isWithin(s engine.Side, p engine.Price, depth int) bool {
	last, _, isFull := d.side(s).GetAt(depth - 1)
	return !isFull || fromBest(s, p) <= last
}

func (d *Depth) levels(s engine.Side, depth int) []engine.Level {
	levels := make([]engine.Level, 0, d.count(s, depth))
	d.side(s).Scan(func(key engine.Price, shares engine.Shares) bool {
		levels = append(levels, engine.Level{Price: fromBest(s, key), Shares: shares})
		return len(levels) < cap(levels)
	})
	return levels
}

// appendDifference adds the levels that are new or changed, best first, and then those that have gone, by price.
func appendDifference(changes []engine.Change, side engine.Side, was, now []engine.Level, restate bool) []engine.Change {
	before := make(map[engine.Price]engine.Shares, len(was))
	for _, l := range was {
		before[l.Price] = l.Shares
	}
	for _, l := range now {
		if restate || before[l.Price] != l.Shares {
			changes = append(changes, engine.Change{Side: side, Price: l.Price, Before: before[l.Price], After: l.Shares})
		}
		delete(before, l.Price)
	}
	gone := len(changes)
	for price, shares := range before {
		changes = append(changes, engine.Change{Side: side, Price: price, Before: shares})
	}
	slices.SortFunc(changes[gone:], func(a, b engine.Change) int { return cmp.Compare(a.Price, b.Price) })
	return changes
}
