package venue

// What the venue knows of the crowd: its sessions, and which symbols have one. Its traders are elsewhere, and send ordinary commands.

import (
	"cmp"
	"slices"

	"github.com/floorgate/floorgate/engine"
)

// The crowd's sessions.
const (
	CrowdCustomers CompID = "CROWD"
	CrowdDMM       CompID = "CROWD.DMM"
	CrowdBroker1   CompID = "CROWD.FB1"
	CrowdBroker2   CompID = "CROWD.FB2"
	CrowdAway      CompID = "CROWD.AWAY"
)

var crowdSessions = []Member{
	{CompID: CrowdCustomers, Role: Customer}, {CompID: CrowdDMM, Role: DMM},
	{CompID: CrowdBroker1, Role: FloorBroker}, {CompID: CrowdBroker2, Role: FloorBroker}, {CompID: CrowdAway, Role: AwayMarket},
}

// IsCrowd reports whether a name is that of one of the crowd's sessions.
func IsCrowd(id CompID) bool {
	return slices.ContainsFunc(crowdSessions, func(m Member) bool { return m.CompID == id })
}

// Mood is how a symbol's crowd trades. Zero is none given.
type Mood uint8

// The moods.
const (
	Off Mood = iota + 1
	Quiet
	Normal
	Volatile
)

// MoodNames are the moods as people write them, in order.
var MoodNames = []string{"off", "quiet", "normal", "volatile"}

func (m Mood) String() string { return MoodNames[cmp.Or(m, Off)-Off] }

// Mood returns the mood in force.
func (l *Listing) Mood() Mood { return cmp.Or(l.Drilled, l.Crowd, Off) }

// IsTest reports whether it is a test symbol.
func (l *Listing) IsTest() bool { return l.Script.isSet() }

// HasCrowd reports whether any symbol has a crowd.
func (r *Reference) HasCrowd() bool {
	return slices.ContainsFunc(r.Listings, func(l Listing) bool { return l.Mood() != Off })
}

// WithCrowd returns a copy of the reference data that has the crowd's sessions.
func (r *Reference) WithCrowd() *Reference {
	next := r.With(nil, nil)
	for _, m := range crowdSessions {
		if m.Version, m.Unseen, m.Quiet = FIX42, true, true; r.Member(m.CompID) == nil {
			next.Members = append(next.Members, m)
		}
	}
	return next
}

// IsUnseen reports whether a session is one of the venue's own.
func (v *Venue) IsUnseen(id CompID) bool { return v.members[id] != nil && v.members[id].Unseen }

// Holdings returns a session's open orders in a symbol, or with none in all, oldest first.
func (v *Venue) Holdings(id CompID, t Ticker) []*Order {
	switch m := v.members[id]; {
	case m == nil:
		return nil
	case t == "":
		return m.holds(v.listed, 0, "")
	default:
		return m.holds([]*market{v.markets[t]}, 0, "")
	}
}

// CountHoldings is len(Holdings), without the list.
func (v *Venue) CountHoldings(id CompID, t Ticker) (n int) {
	for _, side := range bothSides {
		if h := v.members[id].holdings[holdingKey{v.markets[t], side, ""}]; h != nil {
			n += len(h.orders)
		}
	}
	return n
}

// Resets counts the resets since the venue was read from its journal.
func (v *Venue) Resets() int { return v.resets }

// isForgotten reports whether an order leaves no row in the blotter. The crowd's
// are too many to keep, and are wanted again only if a client's trade with one is busted.
func (o *Order) isForgotten() bool { return o.owner.Unseen && o.lastTrade == 0 }

// dismissCrowd takes the crowd's orders and quotes out of each symbol in which new reference data
// ends its mood or would strand them. Nobody else could cancel them.
func (v *Venue) dismissCrowd(next *Reference) {
	crowd := slices.DeleteFunc(slices.Clone(v.seated), func(m *member) bool { return !m.Unseen })
	if len(crowd) == 0 {
		return
	}
	listings := next.byTicker()
	nameIsTaken := slices.ContainsFunc(crowd, func(m *member) bool {
		now := next.Member(m.CompID)
		return now == nil || !now.Unseen
	})
	for i, m := range v.listed {
		l := listings[m.ticker]
		if !nameIsTaken && changeOfTerms(m, l) == "" && (l.Mood() != Off || v.reference.Listings[i].Mood() == Off) {
			continue
		}
		for _, trader := range crowd {
			if v.cancelAll(trader.holds(v.listed[i:i+1], 0, ""), "the crowd has left"); trader.Role == AwayMarket {
				v.fail(v.quote(m, trader, engine.Level{}, engine.Level{}))
			}
		}
	}
}

// resetMoods ends the moods that drills have set. A symbol that was listed on demand has no crowd until it is named again.
func (v *Venue) resetMoods() {
	v.reference = v.reference.With(nil, nil)
	for i := range v.reference.Listings {
		l := &v.reference.Listings[i]
		if l.Drilled = 0; l.OnDemand {
			l.Crowd = 0
		}
	}
	v.resets++
}
