package venue

import (
	"fmt"
	"slices"
	"time"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/codec"
)

// CompID names a session.
type CompID string

// Ticker names a symbol.
type Ticker string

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

	// Linked is true of an away market that the venue connects to and really routes to.
	Linked       bool
	RouteTimeout time.Duration
}

// Covers reports whether the session deals in a symbol.
func (m *Member) Covers(t Ticker) bool { return len(m.Symbols) == 0 || slices.Contains(m.Symbols, t) }

// Listing is a symbol and its terms.
type Listing struct {
	Ticker  Ticker
	Primary CompID // its primary market, if it has one
	engine.Symbol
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
		codec.Binary(c, &l.Symbol)
	})
	codec.Slice(c, &r.Members, func(c *codec.Codec, m *Member) {
		codec.String(c, &m.CompID)
		codec.Enum(c, &m.Role, Operator)
		codec.String(c, &m.Version)
		codec.Flags(c, &m.VenueTags, &m.CancelOnDisconnect, &m.Linked, &m.EntryIDs, &m.Quiet)
		codec.Int(c, &m.RouteTimeout)
		m.code(c)
		codec.Slice(c, &m.Symbols, codec.String)
		codec.Slice(c, &m.Copies, codec.String)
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

// Reference returns the reference data in force.
func (v *Venue) Reference() *Reference { return &v.reference }

// CheckChange returns an error if adopting r would strand an open order.
func (v *Venue) CheckChange(r *Reference) error {
	listings, members := map[Ticker]*Listing{}, map[CompID]*Member{}
	for i := range r.Listings {
		listings[r.Listings[i].Ticker] = &r.Listings[i]
	}
	for i := range r.Members {
		members[r.Members[i].CompID] = &r.Members[i]
	}
	for _, o := range v.openOrders(func(*Order) bool { return true }) {
		if problem := strandedBy(o, listings[o.Symbol], members[o.owner.CompID]); problem != "" {
			return fmt.Errorf("%s, but %s still has an open order in %s (ClOrdID %s); "+
				"start with the old setting and cancel such orders first, or use a new data directory",
				problem, o.owner.CompID, o.Symbol, o.ClOrdID)
		}
	}
	for _, f := range v.flightsTo(nil) {
		if m := members[f.to.CompID]; m == nil || !m.Linked || m.Version != f.to.Version {
			return fmt.Errorf("session %s has been removed or changed, but order %s is still in flight there; "+
				"start with the old setting and let it answer, or settle the order as the operator", f.to.CompID, v.flightID(f.number))
		}
	}
	return nil
}

func strandedBy(o *Order, l *Listing, m *Member) string {
	switch {
	case l == nil:
		return fmt.Sprintf("symbol %s is no longer configured", o.Symbol)
	case m == nil:
		return fmt.Sprintf("session %s is no longer configured", o.owner.CompID)
	case m.Role != o.owner.Role:
		return fmt.Sprintf("the role of session %s has changed", m.CompID)
	case m.Role == DMM && !m.Covers(o.Symbol):
		return fmt.Sprintf("the symbols of session %s no longer include %s", m.CompID, o.Symbol)
	}
	switch was, now := o.market.book.Symbol(), l.WithDefaults(); {
	case was.Tick != now.Tick:
		return fmt.Sprintf("the tick of symbol %s has changed", o.Symbol)
	case was.RoundLot != now.RoundLot:
		return fmt.Sprintf("the round_lot of symbol %s has changed", o.Symbol)
	case was.Allocation != now.Allocation:
		return fmt.Sprintf("the allocation of symbol %s has changed", o.Symbol)
	}
	return ""
}

// apply adopts reference data that CheckChange has passed. Every session is logged out.
func (r *Reference) apply(v *Venue, _ *member) {
	v.adopt(r)
	for _, l := range r.Listings {
		m := v.markets[l.Ticker]
		if m.book == nil {
			m.lookedAt = v.timers.lastFiring
			v.fail(v.list(m, l.Symbol))
		} else if v.setTimer(m); m.book.Symbol() != l.WithDefaults() {
			events, err := v.bookOf(m).Amend(l.Symbol)
			v.fail(err)
			v.report(m, events)
		}
	}
}

// list gives a new market its book.
func (v *Venue) list(m *market, terms engine.Symbol) (err error) {
	if m.book, err = engine.NewBook(terms, v.now); err != nil {
		return err
	}
	if err = m.book.UseRules(v.rules.OfEngine()); err == nil && !v.stage.isTrading() {
		_, err = m.book.Close()
	}
	return err
}

// adopt builds the tables of members and markets, keeping those that carry over.
func (v *Venue) adopt(r *Reference) {
	v.reference = *r
	members, markets := v.members, v.markets
	v.members, v.markets, v.listed, v.seated = map[CompID]*member{}, map[Ticker]*market{}, nil, nil
	v.timers.markets.Clear()
	for i, l := range r.Listings {
		m := markets[l.Ticker]
		if m == nil {
			m = &market{ticker: l.Ticker}
		}
		m.index, m.due = i, time.Time{}
		m.primary, v.markets[l.Ticker], v.listed = l.Primary, m, append(v.listed, m)
	}
	for _, terms := range r.Members {
		m := members[terms.CompID]
		if m == nil {
			m = &member{
				orders: map[ClOrdID]*Order{}, holdings: map[holdingKey]*holding{}, subscribed: map[string][]*market{}, following: map[Ticker]Following{},
			}
		}
		m.Member, m.copies = terms, nil
		v.members[terms.CompID], v.seated = m, append(v.seated, m)
	}
	for _, copier := range r.Members {
		for _, m := range v.members {
			if copier.Role == DropCopy && m.Role.trades() && (len(copier.Copies) == 0 || slices.Contains(copier.Copies, m.CompID)) {
				m.copies = append(m.copies, v.members[copier.CompID])
			}
		}
	}
}
