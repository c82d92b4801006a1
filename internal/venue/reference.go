package venue

import (
	"regexp"
	"slices"
	"time"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/codec"
)

// CompID names a session.
type CompID string

// Ticker names a symbol.
type Ticker string

var namePattern = regexp.MustCompile(`^[!-~]([ -~]{0,62}[!-~])?$`)

// IsName reports whether text is fit for a CompID or a symbol: 1 to 64 printable ASCII characters, with no space at either end.
func IsName[T ~string](text T) bool { return namePattern.MatchString(string(text)) }

// Role is what a session may do.
type Role uint8

// The roles.
const (
	Customer Role = iota
	FloorBroker
	DMM
	AwayMarket
	DropCopy
	Operator
)

// RoleNames are the roles as a configuration spells them, in order.
var RoleNames = []string{"customer", "floor_broker", "dmm", "away_market", "drop_copy", "operator"}

func (r Role) String() string { return RoleNames[r] }

func (r Role) trades() bool { return r <= DMM }

func (r Role) onFloor() engine.Role {
	return [...]engine.Role{Customer: engine.Customer, FloorBroker: engine.FloorBroker, DMM: engine.DMM}[r]
}

// Version is a FIX version, as BeginString spells it.
type Version string

// The versions spoken.
const (
	FIX42  Version = "FIX.4.2"
	FIX44  Version = "FIX.4.4"
	FIXT11 Version = "FIXT.1.1" // carrying FIX 5.0 SP2
)

// Versions lists them, the default first.
var Versions = []Version{FIX42, FIX44, FIXT11}

// Dialect is how a session's messages are written.
type Dialect struct {
	Version   Version
	VenueTags bool
	EntryIDs  bool // market data has MDEntryIDs
}

// Member is a session, as far as the market is concerned.
type Member struct {
	CompID CompID
	Role   Role
	Dialect
	Symbols            []Ticker // a DMM's or a linked market's; none means all
	Copies             []CompID // the sessions that a drop copy follows; none means all
	CancelOnDisconnect bool
	Quiet              bool // it gets no status messages unless it asks
	Controls

	// A guest was made by its first Logon, between these CompIDs. Its own differs only if that name was taken.
	Guest     struct{ Sender, Target CompID }
	Unseen    bool   // it is the venue's own trader: nobody logs on as it, and its reports go nowhere
	Principal CompID // set if it is a deputy

	// Linked is true of an away market that the venue connects to and really routes to.
	Linked       bool
	RouteTimeout time.Duration
}

// IsGuest reports whether the session was made by its first Logon.
func (m *Member) IsGuest() bool { return m.Guest.Sender != "" }

// Covers reports whether the session deals in a symbol.
func (m *Member) Covers(t Ticker) bool { return len(m.Symbols) == 0 || slices.Contains(m.Symbols, t) }

// Listing is a symbol and its terms.
type Listing struct {
	Ticker  Ticker
	Primary CompID // its primary market, if it has one
	engine.Symbol
	Script   Script
	OnDemand bool // it was listed by the first request that named it
	// Crowd is the mood that it is configured with, and Drilled one that a drill has put in its place.
	Crowd, Drilled Mood
}

// Reference is the reference data: the part of the configuration that decides
// what commands do. It is a command itself, so history always replays under
// the data that was in force when it happened.
type Reference struct {
	Listings []Listing
	Members  []Member
}

func (r *Reference) code(c *codec.Codec) {
	codec.Slice(c, &r.Listings, func(c *codec.Codec, l *Listing) {
		codec.String(c, &l.Ticker)
		codec.String(c, &l.Primary)
		if codec.Binary(c, &l.Symbol); c.Has(codec.Rehearsed) {
			l.Script.code(c)
			codec.Flags(c, &l.OnDemand)
		}
		if c.Has(codec.Living) {
			codec.Enum(c, &l.Crowd, Volatile)
			codec.Enum(c, &l.Drilled, Volatile)
		}
	})
	codec.Slice(c, &r.Members, func(c *codec.Codec, m *Member) {
		codec.String(c, &m.CompID)
		codec.Enum(c, &m.Role, Operator)
		codec.String(c, &m.Version)
		codec.Flags(c, &m.VenueTags, &m.CancelOnDisconnect, &m.Linked, &m.EntryIDs, &m.Quiet, &m.Unseen)
		codec.Int(c, &m.RouteTimeout)
		m.code(c)
		codec.Slice(c, &m.Symbols, codec.String)
		if codec.Slice(c, &m.Copies, codec.String); c.Has(codec.Rehearsed) {
			codec.String(c, &m.Guest.Sender)
			codec.String(c, &m.Guest.Target)
		}
		if c.Has(codec.Accounted) {
			codec.String(c, &m.Principal)
		}
	})
}

// Equal reports whether two sets of reference data are the same.
func (r *Reference) Equal(other *Reference) bool { return slices.Equal(r.Bytes(), other.Bytes()) }

// Bytes returns the reference data as the journal holds it.
func (r *Reference) Bytes() []byte {
	c := codec.Writer(nil)
	r.code(&c)
	return c.Bytes()
}

// Reference returns the reference data in force. It is never changed in place.
func (v *Venue) Reference() *Reference { return v.reference }

// Member returns a session, or nil.
func (r *Reference) Member(id CompID) *Member {
	if i := slices.IndexFunc(r.Members, func(m Member) bool { return m.CompID == id }); i >= 0 {
		return &r.Members[i]
	}
	return nil
}

// Listing returns a symbol, or nil.
func (r *Reference) Listing(t Ticker) *Listing {
	for i := range r.Listings {
		if r.Listings[i].Ticker == t {
			return &r.Listings[i]
		}
	}
	return nil
}

// Lists reports whether a symbol is listed.
func (r *Reference) Lists(t Ticker) bool { return r.Listing(t) != nil }

// With returns the reference data with more in it.
func (r *Reference) With(listings []Listing, members []Member) *Reference {
	return &Reference{slices.Concat(r.Listings, listings), slices.Concat(r.Members, members)}
}

// Additions says which of a running venue's own changes to its reference data outlast a new configuration.
type Additions struct{ Guests, Listings, Moods bool }

// Keeping returns configured reference data with those additions, and with the crowd's sessions if it has had or needs them.
func (r *Reference) Keeping(running *Reference, keep Additions) *Reference {
	next := r.With(nil, nil)
	listings, onDemand := next.byTicker(), []Listing(nil)
	for _, l := range running.Listings {
		switch configured := listings[l.Ticker]; {
		case configured == nil && l.OnDemand && keep.Listings:
			if !keep.Moods {
				l.Drilled = 0
			}
			onDemand = append(onDemand, l)
		case configured != nil && configured.Crowd == l.Crowd && keep.Moods && !configured.IsTest():
			configured.Drilled = l.Drilled
		}
	}
	next.Listings = append(next.Listings, onDemand...)
	for _, m := range running.Members {
		if (keep.Guests && m.IsGuest() || m.Unseen) && r.Member(m.CompID) == nil {
			next.Members = append(next.Members, m)
		} else if m.Principal != "" {
			if principal := next.Member(m.Principal); principal != nil && !principal.Linked { // which comes before its deputy
				next.Members = append(next.Members, DeputyOf(principal))
			}
		}
	}
	if next.HasCrowd() {
		return next.WithCrowd()
	}
	return next
}
