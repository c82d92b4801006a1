package engine

import (
	"cmp"
	"slices"
)

// Change is what a command did to the displayed shares at one price.
type Change struct {
	Side          Side
	Price         Price
	Before, After Shares
}

// A touch is a level's displayed shares before some step of a command altered them.
type touch struct {
	rank  rank
	shown Shares
}

// show alters a level's displayed shares.
func (s *side) show(lv *level, by Shares) {
	if by != 0 {
		s.touched = append(s.touched, touch{lv.rank, lv.shown})
		lv.shown += by
	}
}

// Changes appends the last command's changes to the displayed book to dst: bids and then offers, best first.
func (b *Book) Changes(dst []Change) []Change {
	for i := range b.sides {
		s, first := &b.sides[i], len(dst)
		slices.SortStableFunc(s.touched, func(a, b touch) int { return cmp.Compare(b.rank, a.rank) })
		s.touched = slices.CompactFunc(s.touched, func(a, b touch) bool { return a.rank == b.rank })
		for _, t := range s.touched {
			c := Change{Side: s.Side, Price: t.rank.price(), Before: t.shown}
			if lv, _ := s.displayed.atOrAbove(t.rank); lv != nil && lv.rank == t.rank {
				c.After = lv.shown
			}
			if c.After != c.Before {
				dst = append(dst, c)
			}
		}
		if b.symbol.ImprovementTick != 0 {
			dst = dst[:first+len(s.quoteChanges(dst[first:]))]
		}
	}
	return dst
}
