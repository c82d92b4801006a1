package venue

import "github.com/floorgate/floorgate/internal/codec"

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
	for id := range from.subscribed {
		from.unsubscribe(id)
	}
	if principal := v.members[from.Principal]; principal != nil && principal.Role == AwayMarket && !principal.loggedOn {
		v.withdrawQuotes(principal)
	}
	if from.Role == AwayMarket {
		v.withdrawQuotes(from)
		v.linkDown(from, l.Delivered)
	}
	if from.CancelOnDisconnect {
		v.refuseHeld(from, "cancelled on disconnect")
		orders, _ := withoutCutOff(from.holds(v.listed, 0, ""))
		v.cancelAll(orders, "cancelled on disconnect")
	}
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
