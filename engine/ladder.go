package engine

import (
	"slices"

	"github.com/tidwall/btree"
)

// A link is an order's place in one queue. It lives inside the order, so
// leaving a queue needs no search.
type link struct {
	prev, next *link
	order      *order
	queue      *queue // nil while the order is not in the queue
}

// A queue holds orders by stamp, oldest first.
type queue struct {
	head, tail *link
	newest     stamp // that it has ever held, which saves a look at the tail

	// Set on the queues of a ladder.
	level *level
	seat  *seat  // whose orders these are; nil if they are everyone's
	next  *queue // the level's next queue
}

func (q *queue) insert(l *link, o *order) {
	// Only an order that runs again after an auction or a route is not the newest.
	after := q.tail
	for q.newest > o.stamp && after != nil && after.order.stamp > o.stamp {
		after = after.prev
	}
	*l, q.newest = link{prev: after, order: o, queue: q}, max(q.newest, o.stamp)
	switch after {
	case nil:
		l.next, q.head = q.head, l
	case q.tail:
		after.next = l
	default:
		l.next, after.next = after.next, l
	}
	if l.next == nil {
		q.tail = l
	} else {
		l.next.prev = l
	}
}

func (l *link) unlink() {
	if l.prev == nil {
		l.queue.head = l.next
	} else {
		l.prev.next = l.next
	}
	if l.next == nil {
		l.queue.tail = l.prev
	} else {
		l.next.prev = l.prev
	}
	*l = link{}
}

// A level is one price of a ladder. It has a queue for each participant, so
// parity can find a participant's oldest orders without passing the others'.
type level struct {
	rank          rank
	better, worse *level
	queues        *queue
	orders        int
	open          Shares // not kept on the ladder of reaches

	// Kept on the displayed ladder only.
	shown  Shares
	pegs   int
	setter *order
}

// each yields the level's orders, queue by queue.
func (lv *level) each(yield func(*order) bool) {
	for q := lv.queues; q != nil; q = q.next {
		for l := q.head; l != nil; l = l.next {
			if !yield(l.order) {
				return
			}
		}
	}
}

// A ladder is a list of levels, best first, that ends in a level at noPrice.
type ladder struct {
	best   *level
	end    level
	index  btree.Map[rank, *level] // all but the young
	young  []*level                // the latest few to be made near the best price, where most levels come and go at once
	levels pool[level]
	queues pool[queue]
}

func (d *ladder) init() {
	d.end.rank = noPrice
	d.best = &d.end
}

func (d *ladder) add(l *link, o *order, at rank, whose *seat) *level {
	lv := d.levelAt(at)
	q := lv.queues
	for q != nil && q.seat != whose {
		q = q.next
	}
	if q == nil {
		q = d.queues.get()
		*q = queue{level: lv, seat: whose, next: lv.queues}
		lv.queues = q
	}
	q.insert(l, o)
	lv.orders++
	return lv
}

// nearLevels is how many levels are quicker to walk past than to look up.
const nearLevels = 6

// atOrAbove returns the worst level that is at a rank or better, or nil, and whether that is near the best.
func (d *ladder) atOrAbove(at rank) (found *level, isNear bool) {
	next := d.best
	for range nearLevels {
		if next.rank < at || next == &d.end {
			return found, true
		}
		found, next = next, next.worse
	}
	d.index.Ascend(at, func(_ rank, lv *level) bool {
		if lv.rank < found.rank {
			found = lv
		}
		return false
	})
	for found.worse.rank >= at && found.worse != &d.end { // past young ones
		found = found.worse
	}
	return found, false
}

func (d *ladder) levelAt(at rank) *level {
	better, isNear := d.atOrAbove(at)
	if better != nil && better.rank == at {
		return better
	}
	lv := d.levels.get()
	*lv = level{rank: at, better: better}
	if better == nil {
		lv.worse, d.best = d.best, lv
	} else {
		lv.worse, better.worse = better.worse, lv
	}
	lv.worse.better = lv
	if !isNear {
		d.index.Set(at, lv)
		return lv
	}
	if len(d.young) == nearLevels {
		for _, old := range d.young {
			d.index.Set(old.rank, old)
		}
		d.young = d.young[:0]
	}
	d.young = append(d.young, lv)
	return lv
}

func (d *ladder) remove(l *link) {
	q := l.queue
	lv := q.level
	l.unlink()
	lv.orders--
	if q.head != nil {
		return
	}
	at := &lv.queues
	for *at != q {
		at = &(*at).next
	}
	*at = q.next
	d.queues.put(q)
	if lv.orders > 0 {
		return
	}
	if lv.better == nil {
		d.best = lv.worse
	} else {
		lv.better.worse = lv.worse
	}
	lv.worse.better = lv.better
	if i := slices.Index(d.young, lv); i >= 0 {
		last := len(d.young) - 1
		d.young[i] = d.young[last]
		d.young = d.young[:last]
	} else {
		d.index.Delete(lv.rank)
	}
	d.levels.put(lv)
}

// downTo yields the orders of every level at or above floor, best level first.
func (d *ladder) downTo(floor rank) func(yield func(*order) bool) {
	return func(yield func(*order) bool) {
		for lv := d.best; lv.rank >= floor && lv.rank != noPrice; lv = lv.worse {
			for o := range lv.each {
				if !yield(o) {
					return
				}
			}
		}
	}
}

// A pool recycles values so that a book in steady state does not allocate.
type pool[T any] struct{ spare []*T }

// maxSpare lets the memory of a book that was once large be collected.
const maxSpare = 4096

func (p *pool[T]) get() *T {
	if n := len(p.spare) - 1; n >= 0 {
		v := p.spare[n]
		p.spare = p.spare[:n]
		return v
	}
	return new(T)
}

func (p *pool[T]) put(v *T) {
	if len(p.spare) < maxSpare {
		p.spare = append(p.spare, v)
	}
}
