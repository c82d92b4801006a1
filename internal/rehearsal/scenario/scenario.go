// Package scenario is the language of .scn files: worked examples of the market
// rules, each a list of steps and of everything that each step causes.
// docs/scenarios.md describes it.
package scenario

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/floorgate/floorgate/internal/calendar"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

// ID is a scenario's name for an order.
type ID string

// Scenario is one example, played on an empty book of its own.
type Scenario struct {
	Name     string
	File     string
	Line     int
	Symbol   engine.Symbol
	Version  venue.Version // of every session; empty means the runner's choice
	NoMirror bool
	Schedule calendar.Schedule
	StartAt  calendar.TimeOfDay
	Linked   []venue.CompID // the away markets that the venue connects to; the first is the primary
	Steps    []Step
}

// Step is one line of a scenario, and the lines indented under it.
type Step struct {
	Line    int
	Action  Action
	Effects []Effect
	Reports []Report
}

// Action is what a step does: one of the types below, or an [Order].
type Action interface {
	fmt.Stringer
	// actor returns the session that acts, or "".
	actor() venue.CompID
}

// Cancel cancels an order.
type Cancel struct {
	Session venue.CompID
	Order   ID
}

// Replace gives an order new terms and a new ID.
type Replace struct {
	Old ID
	Order
}

// Block is the operator blocking a session, or unblocking it.
type Block struct {
	Session, Target venue.CompID
	On              bool
}

func (a Block) actor() venue.CompID { return a.Session }

func (a Replace) String() string {
	return fmt.Sprintf("%s replace %s %s %s", a.Session, a.Old, a.ID, a.terms())
}

func (a Block) String() string {
	return fmt.Sprintf("%s %s %s", a.Session, map[bool]string{true: "block", false: "unblock"}[a.On], a.Target)
}

// Status asks how an order stands.
type Status Cancel

// Quote is an away market's quote.
type Quote struct {
	Session    venue.CompID
	Bid, Offer engine.Level
}

// Raw is a FIX message given field by field.
type Raw struct {
	Session venue.CompID
	MsgType string
	Fields  wire.Fields
}

// Presence logs a session out, or on again.
type Presence struct {
	Session venue.CompID
	On      bool
}

// BBO checks the displayed quote.
type BBO struct{ Bid, Offer engine.Level }

func (a Cancel) actor() venue.CompID   { return a.Session }
func (a Status) actor() venue.CompID   { return a.Session }
func (a Quote) actor() venue.CompID    { return a.Session }
func (a Raw) actor() venue.CompID      { return a.Session }
func (a Presence) actor() venue.CompID { return a.Session }
func (BBO) actor() venue.CompID        { return "" }

func (a Cancel) String() string { return fmt.Sprintf("%s cancel %s", a.Session, a.Order) }
func (a Status) String() string { return fmt.Sprintf("%s status %s", a.Session, a.Order) }
func (a BBO) String() string    { return "bbo " + level(a.Bid) + " " + level(a.Offer) }
func (a Raw) String() string {
	return fmt.Sprintf("%s fix 35=%s%s", a.Session, a.MsgType, tagValues(a.Fields))
}

func (a Quote) String() string {
	return fmt.Sprintf("%s quote %s %s", a.Session, level(a.Bid), level(a.Offer))
}

func (a Presence) String() string {
	if a.On {
		return string(a.Session) + " logon"
	}
	return string(a.Session) + " logout"
}

// Actor returns the session that takes an action, or "".
func Actor(a Action) venue.CompID { return a.actor() }

// Subject returns what a "rejected" line calls an action: its order, or else its session.
func Subject(action Action) ID {
	const clOrdID = 11
	switch a := action.(type) {
	case Order:
		return a.ID
	case Replace:
		return a.ID
	case Cancel:
		return a.Order
	case Raw:
		if id := a.Fields.String(clOrdID); id != "" {
			return IDOf(id)
		}
	}
	return ID(action.actor())
}

func level(l engine.Level) string {
	if l.Shares == 0 {
		return "-"
	}
	return fmt.Sprintf("%d@%v", l.Shares, l.Price)
}

func tagValues(fields wire.Fields) (text string) {
	for _, f := range fields {
		text += fmt.Sprintf(" %d=%s", f.Tag, quoted(string(f.Value)))
	}
	return text
}

var (
	sessionName = regexp.MustCompile(`^(CUST|FB|DMM|AWAY|COPY|OPS)\d*$`)
	roles       = map[string]venue.Role{
		"CUST": venue.Customer, "FB": venue.FloorBroker, "DMM": venue.DMM, "AWAY": venue.AwayMarket, "COPY": venue.DropCopy,
		"OPS": venue.Operator,
	}
)

// RoleOf returns the role that a session takes from its name, or false if the name has none.
func RoleOf(id venue.CompID) (venue.Role, bool) {
	match := sessionName.FindStringSubmatch(string(id))
	if match == nil {
		return 0, false
	}
	return roles[match[1]], true
}

// GuestRole returns the role that a guest takes from the start of its name.
func GuestRole(id venue.CompID) venue.Role {
	for _, start := range [...]string{"FB", "DMM", "COPY"} {
		if strings.HasPrefix(string(id), start) {
			return roles[start]
		}
	}
	return venue.Customer
}

// Sessions returns the sessions that the scenario uses, in order of appearance.
func (s *Scenario) Sessions() (ids []venue.CompID) {
	add := func(id venue.CompID) {
		if id != "" && !slices.Contains(ids, id) {
			ids = append(ids, id)
		}
	}
	for _, id := range s.Linked {
		add(id)
	}
	for _, step := range s.Steps {
		add(step.Action.actor())
		if d, ok := step.Action.(Drill); ok {
			if _, named := RoleOf(d.Session); named {
				add(d.Session)
			}
		}
		for _, r := range step.Reports {
			add(r.Session)
		}
	}
	return ids
}
