package config

import (
	"cmp"
	"regexp"
	"strings"

	"github.com/floorgate/floorgate/internal/calendar"
	"github.com/floorgate/floorgate/internal/settings"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/vocabulary"
)

type sessionTable struct {
	CompID             value   `toml:"comp_id"`
	Role               value   `toml:"role"`
	BeginString        value   `toml:"begin_string"`
	Password           value   `toml:"password"`
	PasswordEnv        value   `toml:"password_env"`
	PasswordHash       value   `toml:"password_hash"`
	CertificateName    value   `toml:"certificate_name"`
	VenueTags          value   `toml:"venue_tags"`
	ResetOnLogon       value   `toml:"reset_on_logon"`
	SequenceReset      value   `toml:"sequence_reset"`
	UnsolicitedStatus  value   `toml:"unsolicited_status"`
	MDEntryIDs         value   `toml:"md_entry_ids"`
	CancelOnDisconnect value   `toml:"cancel_on_disconnect"`
	Symbols            []value `toml:"symbols"`
	Sessions           []value `toml:"sessions"`

	MaxOrderQty          value `toml:"max_order_qty"`
	MaxNotional          value `toml:"max_notional"`
	MaxOpenOrders        value `toml:"max_open_orders"`
	MaxConditionalOrders value `toml:"max_conditional_orders"`
	MaxMessagesPerSecond value `toml:"max_messages_per_second"`
	PriceCollar          value `toml:"price_collar"`
	SelfTradePrevention  value `toml:"self_trade_prevention"`

	Connect      value `toml:"connect"`
	SenderCompID value `toml:"sender_comp_id"`
	RouteTimeout value `toml:"route_timeout"`
	TLSCA        value `toml:"tls_ca"`
	TLSCert      value `toml:"tls_cert"`
	TLSKey       value `toml:"tls_key"`
}

func (c *checker) readSessions(v *settings.Venue, tables []sessionTable) {
	if len(tables) == 0 && !v.Rehearsal.Guests {
		c.table = "[[session]]"
		c.fail("comp_id", `there is no session; add a [[session]] table with comp_id = "CUST1" and role = "customer"`)
	}
	v.Sessions = map[venue.CompID]*settings.Session{}
	for i := range tables {
		c.enter("session", i, tables[i].CompID)
		c.readSession(v, &tables[i])
	}
	for i := range tables {
		c.enter("session", i, tables[i].CompID)
		c.checkCoverage(v, v.Reference.Members[:i], &v.Reference.Members[i])
	}
}

func (c *checker) readSession(v *settings.Venue, t *sessionTable) {
	m := venue.Member{
		CompID: venue.CompID(c.name("comp_id", t.CompID, "CUST1")),
		Role:   venue.Role(c.choice("role", t.Role, venue.RoleNames)),
		Dialect: venue.Dialect{
			Version:   cmp.Or(read(c, "begin_string", t.BeginString, vocabulary.Version), venue.FIX42),
			VenueTags: c.flag("venue_tags", t.VenueTags, true),
			EntryIDs:  c.flag("md_entry_ids", t.MDEntryIDs, false),
		},
		Quiet:              !c.flag("unsolicited_status", t.UnsolicitedStatus, true),
		CancelOnDisconnect: c.flag("cancel_on_disconnect", t.CancelOnDisconnect, false),
		Controls:           c.readControls(t),
		Symbols:            list[venue.Ticker](c, "symbols", t.Symbols),
		Copies:             list[venue.CompID](c, "sessions", t.Sessions),
	}
	s := &settings.Session{ResetOnLogon: c.flag("reset_on_logon", t.ResetOnLogon, false), SequenceReset: c.sequenceReset(v, t.SequenceReset)}
	if s.ResetOnLogon && s.SequenceReset.Policy != settings.ResetEitherWay {
		c.fail("sequence_reset", "reset_on_logon already resets at every Logon; keep one")
	}
	c.readLink(v, t, &m, s)
	c.readCredentials(v, t, &m, s)
	switch {
	case v.Sessions[m.CompID] != nil:
		c.fail("comp_id", "is used by two sessions; give each its own")
	case m.CompID == cmp.Or(s.KnownAs, v.CompID) || m.CompID == venue.Console || venue.IsCrowd(m.CompID) && v.MayHaveCrowd():
		c.fail("comp_id", "is the venue's own; give the session another")
	}
	v.Reference.Members, v.Sessions[m.CompID] = append(v.Reference.Members, m), s
}

var timeAndZone = regexp.MustCompile(`(?is)^([\d:]*(?: ?[ap]m\b)?) *(.*)$`)

// sequenceReset reads a policy, or a time of day with an optional time zone.
func (c *checker) sequenceReset(v *settings.Venue, key value) settings.SequenceReset {
	switch text := strings.ToLower(strings.TrimSpace(key.text)); {
	case !key.set || text == "auto":
		return settings.SequenceReset{}
	case text == "never":
		return settings.SequenceReset{Policy: settings.ResetNever}
	}
	r := settings.SequenceReset{Policy: settings.ResetAtTime, Zone: cmp.Or(v.Schedule.Zone, calendar.NewYork())}
	parts := timeAndZone.FindStringSubmatch(strings.TrimSpace(key.text))
	var err error
	if r.At, err = vocabulary.TimeOfDay(parts[1]); err != nil {
		c.fail("sequence_reset", `%q is not "auto", "never", or a time such as "17:00", "00:00 UTC" or "17:00 America/Chicago"`, key.text)
	} else if parts[2] != "" {
		r.Zone = read(c, "sequence_reset", value{parts[2], true}, vocabulary.Zone)
	}
	return r
}

// readLink reads the keys of an away market that the venue connects to.
func (c *checker) readLink(v *settings.Venue, t *sessionTable, m *venue.Member, s *settings.Session) {
	switch m.Linked = t.Connect.set; {
	case m.Linked && m.Role != venue.AwayMarket:
		c.fail("connect", `applies only to role = "away_market"; remove the line`)
	case m.Linked:
		s.Connect, s.KnownAs = c.address("connect", t.Connect, ""), v.CompID
		s.TLS = c.readTLS(t.TLSCert, t.TLSKey, "tls_ca", t.TLSCA)
		if t.SenderCompID.set {
			s.KnownAs = venue.CompID(c.name("sender_comp_id", t.SenderCompID, "ROUTER"))
		}
		m.RouteTimeout = cmp.Or(c.duration("route_timeout", t.RouteTimeout), settings.DefaultRouteTimeout)
	case t.SenderCompID.set || t.RouteTimeout.set || t.TLSCA.set || t.TLSCert.set || t.TLSKey.set:
		c.fail("connect", `is missing, and sender_comp_id, route_timeout and the tls_ keys need it; add connect = "HOST:PORT", or remove them`)
	}
}

func list[T ~string](c *checker, key string, values []value) (names []T) {
	if values != nil && len(values) == 0 {
		c.fail(key, "is empty; name at least one, or remove the line to mean all")
	}
	for _, v := range values {
		names = append(names, T(v.text))
	}
	return names
}

// checkCoverage checks the symbols of a DMM and the sessions of a drop copy.
func (c *checker) checkCoverage(v *settings.Venue, earlier []venue.Member, m *venue.Member) {
	if m.Symbols != nil && m.Role != venue.DMM && !m.Linked {
		c.fail("symbols", `applies only to role = "dmm", or to an away market with connect; remove the line`)
	}
	if m.Copies != nil && m.Role != venue.DropCopy {
		c.fail("sessions", `applies only to role = "drop_copy"; remove the line`)
	}
	for _, t := range m.Symbols {
		if !v.Reference.Lists(t) {
			c.fail("symbols", "%q is not a symbol; add a [[symbol]] table for it, or remove it", t)
		}
	}
	for _, id := range m.Copies {
		if v.Sessions[id] == nil {
			c.fail("sessions", "%q is not a session; add a [[session]] table for it, or remove it", id)
		}
	}
	for i := 0; i < len(earlier) && m.Role == venue.DMM; i++ {
		for _, l := range v.Reference.Listings {
			if other := &earlier[i]; other.Role == venue.DMM && other.Covers(l.Ticker) && m.Covers(l.Ticker) {
				c.fail("symbols", `%s already has a DMM, %s; give each DMM its own list, as in symbols = ["%s"]`, l.Ticker, other.CompID, l.Ticker)
				return
			}
		}
	}
}
