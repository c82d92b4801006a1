package venue

import (
	"maps"
	"slices"

	"github.com/floorgate/floorgate/internal/codec"
)

// Logon says that a session has logged on.
type Logon struct{}

func (*Logon) code(*codec.Codec) {}

func (*Logon) apply(_ *Venue, from *member) { from.loggedOn = true }

// Logout says that a session's connection has ended, in whatever way.
type Logout struct{}

func (*Logout) code(*codec.Codec) {}

func (*Logout) apply(v *Venue, from *member) {
	from.loggedOn = false
	if from.Role == AwayMarket {
		v.withdrawQuotes(from)
	}
	if from.CancelOnDisconnect {
		v.cancelAll(from.openOrders(), "cancelled on disconnect")
	}
}

func (m *member) openOrders() []*Order {
	return slices.Compact(slices.SortedFunc(maps.Values(m.orders), byID))
}

// LoggedOn returns the sessions that are logged on.
func (v *Venue) LoggedOn() (ids []CompID) {
	for _, m := range v.reference.Members {
		if v.members[m.CompID].loggedOn {
			ids = append(ids, m.CompID)
		}
	}
	return ids
}
