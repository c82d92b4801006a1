package venue

import (
	"maps"
	"slices"

	"github.com/floorgate/floorgate/internal/codec"
)

// Logon says that a session has logged on.
type Logon struct{}

func (*Logon) code(*codec.Codec) {}

func (*Logon) apply(v *Venue, from *member) {
	if from.loggedOn = true; from.Linked {
		v.linkUp(from)
	} else {
		v.brief(from)
	}
}

// Logout says that a session's connection has ended, in whatever way.
type Logout struct {
	Delivered uint64 // the ordinal of the last message that was numbered for it
}

func (l *Logout) code(c *codec.Codec) { codec.Int(c, &l.Delivered) }

func (l *Logout) apply(v *Venue, from *member) {
	from.loggedOn = false
	clear(from.following)
	if len(from.subscribed) > 0 {
		clear(from.subscribed)
		v.unsubscribe(func(s *subscription) bool { return s.to == from })
	}
	if from.Role == AwayMarket {
		v.withdrawQuotes(from)
		v.linkDown(from, l.Delivered)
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
