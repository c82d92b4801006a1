package venue

import "iter"

// An index is a set of mentions, found by fingerprint. It outgrows every cache, so it is laid out for a look
// to touch one line of memory, and it grows a shelf at a time, so that no order waits for the whole to be moved.
type index struct {
	shelves []shelf // chosen by a fingerprint's high bits
	size    int
}

// A shelf is a hash table with linear probing.
type shelf struct {
	slots []mention
	used  int
}

const (
	shelfBits = 10
	inUse     = 1 << 31 // takes the place of a bit that the shelf implies
)

// pagesOf returns the pages that may have an entry with a fingerprint.
func (x *index) pagesOf(name fingerprint) iter.Seq[page] {
	return func(yield func(page) bool) {
		if x.size == 0 {
			return
		}
		s := &x.shelves[name>>(32-shelfBits)]
		for i := int(name); s.used > 0 && s.at(i).name != 0; i++ {
			if m := s.at(i); m.name == name|inUse && !yield(m.page) {
				return
			}
		}
	}
}

// note puts a mention in the index, and returns false if there is no room.
func (x *index) note(m mention, room int) bool {
	for p := range x.pagesOf(m.name) {
		if p == m.page {
			return true
		}
	}
	if x.size >= room {
		return false
	}
	if x.size++; x.shelves == nil {
		x.shelves = make([]shelf, 1<<shelfBits)
	}
	s := &x.shelves[m.name>>(32-shelfBits)]
	if s.used++; 4*s.used > 3*len(s.slots) {
		s.grow()
	}
	s.put(mention{m.name | inUse, m.page})
	return true
}

func (s *shelf) at(i int) *mention { return &s.slots[i&(len(s.slots)-1)] }

func (s *shelf) put(m mention) {
	i := int(m.name)
	for s.at(i).name != 0 {
		i++
	}
	*s.at(i) = m
}

func (s *shelf) grow() {
	old := s.slots
	s.slots = make([]mention, max(2*len(old), 8))
	for _, m := range old {
		if m.name != 0 {
			s.put(m)
		}
	}
}
