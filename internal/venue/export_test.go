package venue

import "strconv"

// Twins returns two of a session's ClOrdIDs that have the same fingerprint.
func (v *Venue) Twins(owner CompID) (first, second string) {
	for seen, i := map[fingerprint]string{}, 0; first == ""; i++ {
		second = strconv.Itoa(i)
		name := fingerprintOf(v.born, owner, ClOrdID(second))
		first, seen[name] = seen[name], second
	}
	return first, second
}

// WithRoomFor bounds the index.
func (a *Archive) WithRoomFor(n int) *Archive {
	a.room = n
	return a
}

// Indexed returns the size of the index.
func (v *Venue) Indexed() int { return v.blotter.archive.index.size }
