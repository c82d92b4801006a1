package venue

import (
	"fmt"
	"slices"

	"github.com/floorgate/floorgate/engine"
)

// Rules is a version of all that decides which messages a request causes: a
// thousand times the engine's version, plus the venue's own. How a message is
// spelled in FIX is no part of it.
type Rules int

// The versions that a gateway has written under. Where one replaced a rule of
// the venue's own, the code compares Venue.rules with it.
const (
	FirstRules     Rules = 1001
	CorrectedRules Rules = 2001 // the engine's second version
	OrderIDRules   Rules = 2002 // a finished order can be found by its OrderID
	BoundedRules   Rules = 2003 // a session's conditional orders are limited, and so are an order's ClOrdIDs in memory
	BustRules      Rules = 2004 // the day's trades are kept, so that they can be busted
	AccountRules   Rules = 2005 // accounts and tapes are stored

	// RulesVersion is the one that a gateway takes up when it starts.
	RulesVersion Rules = engine.RulesVersion*1000 + 5
)

// KnownRules lists the versions, oldest first.
var KnownRules = []Rules{FirstRules, CorrectedRules, OrderIDRules, BoundedRules, BustRules, AccountRules}

// OfEngine returns the engine's version.
func (r Rules) OfEngine() int { return int(r / 1000) }

// Rules returns the version in force.
func (v *Venue) Rules() Rules { return v.rules }

// UseRules has the requests that follow carried out under a version of the rules.
func (v *Venue) UseRules(r Rules) error {
	if !slices.Contains(KnownRules, r) {
		return fmt.Errorf("it was written under rules version %d, and this gateway knows those up to %d; use the gateway that wrote it, or a newer one", r, RulesVersion)
	}
	if v.rules < AccountRules && r >= AccountRules {
		v.openAccounts()
	}
	v.rules = r
	for _, m := range v.listed {
		v.fail(v.look(m).UseRules(r.OfEngine()))
	}
	return v.err
}
