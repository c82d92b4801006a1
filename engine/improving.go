package engine

// A Price Improving order stands in the displayed ladder at its own price, where it works. The
// world sees it at the tick below, so whatever speaks of a displayed price asks quoted.

import (
	"cmp"
	"slices"
)

func (s *Symbol) checkImprovementTick() error {
	if tick := cmp.Or(s.Tick, Cent); s.ImprovementTick < 0 || s.ImprovementTick != 0 && tick%s.ImprovementTick != 0 {
		return reject("ImprovementTick", "%v does not divide the tick, %v", s.ImprovementTick, tick)
	}
	return nil
}

// checkLimit checks an order's optional limit, which for a plain one may be on the improvement tick.
func (s *Symbol) checkLimit(o *Order) error {
	err := s.checkPrice("Price", o.Price)
	if err == nil || s.ImprovementTick == 0 || o.Price < 0 || o.Price > MaxPrice {
		return err
	}
	const name = "a Price Improving order"
	switch field := o.notPlainBy(); {
	case o.Price%s.ImprovementTick != 0:
		return reject("Price", "%v is not a multiple of the improvement tick, %v", o.Price, s.ImprovementTick)
	case field != "":
		return reject(field, "%v is between ticks, and %s must be plain: %s", o.Price, name, plainMeans)
	case o.isStop():
		return reject("Price", "%v is between ticks, and a stop cannot be %s", o.Price, name)
	case o.isForAuction():
		return reject("TimeInForce", "%v is between ticks, and %s cannot be for the open or the close", o.Price, name)
	case o.Price < s.tickAt(o.Price):
		return reject("Price", "%s cannot be below the first tick, %v", name, s.tickAt(o.Price))
	}
	return nil
}

// quoted returns the price at which a displayed level is seen.
func (s *side) quoted(r rank) rank {
	if s.symbol.ImprovementTick == 0 || r == noPrice {
		return r
	}
	return s.symbol.tickAtOrBelow(r)
}

// bestQuoted returns this side of the BBO.
func (s *side) bestQuoted() rank { return s.quoted(s.displayed.best.rank) }

// pastImproving returns the level that is at the best displayed price itself, or nil,
// and the shares that Price Improving orders display there.
func (s *side) pastImproving() (lv *level, improving Shares) {
	at := s.bestQuoted()
	for lv = s.displayed.best; lv.rank > at; lv = lv.worse {
		improving += lv.shown
	}
	if lv.rank != at {
		return nil, improving
	}
	return lv, improving
}

// shownAt returns the shares that are seen at a price.
func (s *side) shownAt(at rank) (shares Shares) {
	for lv, _ := s.displayed.atOrAbove(at); lv != nil && s.quoted(lv.rank) == at; lv = lv.better {
		shares += lv.shown
	}
	return shares
}

// quoteChanges turns one side's changes to its levels into changes at the prices that are seen.
func (s *side) quoteChanges(changes []Change) []Change {
	seen := changes[:0]
	for _, c := range changes {
		at := s.quoted(s.rank(c.Price))
		if len(seen) == 0 || seen[len(seen)-1].Price != at.price() {
			now := s.shownAt(at)
			seen = append(seen, Change{s.Side, at.price(), now, now})
		}
		seen[len(seen)-1].Before -= c.After - c.Before
	}
	return slices.DeleteFunc(seen, func(c Change) bool { return c.Before == c.After })
}

// meetsWithinATick reports whether o is a Price Improving order that meets a displayed one, as
// two can after an auction, whose price is a tick.
func (o *order) meetsWithinATick() bool {
	return o.shown > 0 && o.side.quoted(o.rank) != o.rank && o.rank >= -o.side.contra.displayed.best.rank
}
