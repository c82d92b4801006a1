package engine

import "github.com/tidwall/btree"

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

	// Set on the queues of a ladder.
	level *level
	seat  *seat  // whose orders these are; nil if they are everyone's
	next  *queue // the level's next queue
}

func (q *queue) insert(l *link, o *order) {
	// Only an order that runs again after an auction or a route is not the newest.
	after := q.tail
	for after != nil && after.order.stamp > o.stamp {
		after = after.prev
	}
	*l = link{prev: after, order: o, queue: q}
	if after == nil {
		l.next, q.head = q.head, l
	} else {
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
	index  btree.Map[rank, *level]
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

func (d *ladder) levelAt(at rank) *level {
	if d.best.rank == at {
		return d.best
	}
	var better *level
	if at < d.best.rank {
		d.index.Ascend(at, func(_ rank, lv *level) bool {
			better = lv
			return false
		})
		if better.rank == at {
			return better
		}
	}
	lv := d.levels.get()
	*lv = level{rank: at, better: better}
	if better == nil {
		lv.worse, d.best = d.best, lv
	} else {
		lv.worse, better.worse = better.worse, lv
	}
	lv.worse.better = lv
	d.index.Set(at, lv)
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
	d.index.Delete(lv.rank)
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
