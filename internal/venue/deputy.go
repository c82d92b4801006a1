package venue

// A deputy is a second FIX session that acts for a first, its principal. It has sequence numbers and
// an outbox of its own, so a person can enter an order by hand without disturbing the session's client.

// DeputySubID is the TargetSubID with which a Logon asks to be its session's deputy.
const DeputySubID = "DEPUTY"

// DeputyOf returns the deputy that a session would have. No configuration can spell its name.
func DeputyOf(principal *Member) Member {
	deputy := Member{CompID: principal.CompID + "’s deputy", Principal: principal.CompID, Dialect: principal.Dialect, Quiet: principal.Quiet}
	deputy.MessagesPerSecond = principal.MessagesPerSecond // for its subscriptions; its orders count as the principal's
	return deputy
}

// IsClient reports whether the session is a trader's or an operator's own: not the crowd's, and not a deputy.
func (m *Member) IsClient() bool { return !m.Unseen && m.Principal == "" }

// actor returns the member in whose name a request is carried out. A deputy keeps its own presence and subscriptions.
func (v *Venue) actor(from *member, c Command) *member {
	if from == nil || from.Principal == "" {
		return from
	}
	switch c := c.(type) {
	case *Logon, *Logout, *MarketDataRequest, *PhaseRequest, *DayRequest, *ListRequest:
		return from
	case *NewOrder:
		c.ByDeputy = true
	}
	return v.members[from.Principal]
}

// Sender returns whose request it is, as history should have it: a deputy's is its principal's.
// That goes for its coming and going too, unless the principal's own client is there.
func (v *Venue) Sender(r *Request) CompID {
	from := v.members[r.From]
	if from == nil || from.Principal == "" {
		return r.From
	}
	switch r.Command.(type) {
	case *Logon, *Logout:
		if v.members[from.Principal].loggedOn {
			return r.From
		}
	}
	return from.Principal
}

// tellEither is tell for a session that has a deputy. An answer goes to the one that asked.
// News of an order goes to the client, unless it is the deputy's order and the deputy is there to hear it.
func (v *Venue) tellEither(to *member, m Message) uint64 {
	deputy := to.deputy
	isLate := v.asker != to && v.asker != deputy // the request had to wait, and is answered during another
	switch x := m.(type) {
	case *Execution:
		if x.CopyOf == "" && x.Type == Rejected && isLate && x.Order.ByDeputy {
			return v.out.Post(&deputy.Member, m)
		}
		if x.CopyOf == "" && (x.Type == Rejected || x.Type == StatusReport) {
			break
		}
		isDeputys := x.Order.ByDeputy && x.CopyOf == ""
		if isDeputys && deputy.loggedOn && v.asker != to {
			return v.out.Post(&deputy.Member, m)
		}
		if isDeputys || deputy.loggedOn {
			x.IsEcho = true
			v.out.Post(&deputy.Member, m)
			x.IsEcho = false
		}
		return v.out.Post(&to.Member, m)
	case *CancelReject:
		if isLate && deputy.loggedOn { // either may have asked
			v.out.Post(&deputy.Member, m)
		}
	case *BusinessReject, *MassCancelReport, *Block:
	default:
		return v.out.Post(&to.Member, m)
	}
	if v.asker == deputy {
		to = deputy
	}
	return v.out.Post(&to.Member, m)
}
