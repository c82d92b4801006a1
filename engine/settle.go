package engine

import "slices"

// settle brings the book to rest after a command: reserves refill, pegs move,
// and resting orders that can now trade do so.
func (b *Book) settle(arrived *order) {
	for b.line.isStale = true; ; {
		b.refillReserves()
		b.movePegs()
		bbo := [2]rank{b.sides[0].displayed.best.rank, b.sides[1].displayed.best.rank}
		if !b.stirred && bbo == b.triedAt {
			return
		}
		b.stirred, b.triedAt = false, bbo
		if !b.strikeFirst(arrived) && !b.displayBlind() {
			return
		}
	}
}

// stir notes that o came, went or changed. Orders that could not trade are
// tried again only after a trade, a move in a quote or an LRP, or a change
// where the two sides overlap; nothing else can alter their answer.
func (b *Book) stir(o *order) {
	if o.reach >= -o.side.contra.keenest() {
		b.stirred = true
	}
}

func (b *Book) refillReserves() {
	if len(b.toRefill) == 0 {
		return
	}
	slices.SortFunc(b.toRefill, byStamp)
	for _, o := range b.toRefill {
		if o.ladder != nil && o.shown == 0 {
			b.restamp(o, o.rank)
		}
	}
	b.toRefill = b.toRefill[:0]
}

// displayBlind displays the oldest PNP Blind that no longer locks or crosses the NBBO.
func (b *Book) displayBlind() bool {
	for l := b.blinds.head; l != nil; l = l.next {
		b.steps++
		if o := l.order; o.rank < -o.side.contra.national() {
			l.unlink()
			o.blind, b.stirred = false, true
			b.restamp(o, o.rank)
			return true
		}
	}
	return false
}
