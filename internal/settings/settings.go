// Package settings is a checked configuration, in the types that the gateway runs on.
package settings

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"net"
	"time"

	"github.com/floorgate/floorgate/internal/calendar"

	"github.com/floorgate/floorgate/internal/venue"
)

// Venue is everything that a configuration file says.
type Venue struct {
	// Reference decides what commands do, and is journaled. The rest is not.
	Reference venue.Reference

	Schedule        calendar.Schedule
	Listen          string
	TLS             *TLS // nil for plain TCP
	AllowNoPassword bool
	CompID          venue.CompID
	Sessions        map[venue.CompID]*Session
	Limits          Limits
	Journal         Journal
	Console         *Console // nil for none
	Cluster         *Cluster // nil for a single gateway
	Rehearsal       Rehearsal
}

// MayHaveCrowd reports whether a symbol has a crowd, or could be given one.
func (v *Venue) MayHaveCrowd() bool {
	return v.Rehearsal.Drills || v.Rehearsal.ListOnDemand || v.Reference.HasCrowd()
}

// Rehearsal is what a venue does for those who test against it. The zero value is nothing.
type Rehearsal struct {
	Drills, Guests, ListOnDemand bool
	Seed                         uint64

	// A certification sets these, and no file can.
	GuestRole  *venue.Role // in place of the one that a guest's name gives
	EmptyBooks bool        // a symbol that is listed on demand has no crowd and no LRPs
}

// Session is how one session connects.
type Session struct {
	Password        Secret
	PasswordHash    string // bcrypt
	CertificateName string
	ResetOnLogon    bool
	SequenceReset   SequenceReset

	// Of a linked market.
	Connect string
	KnownAs venue.CompID // our SenderCompID there
	TLS     *TLS
}

// ResetPolicy says when a session's sequence numbers start again without ResetSeqNumFlag.
type ResetPolicy uint8

// The policies.
const (
	ResetEitherWay ResetPolicy = iota // at the first Logon of a new day, if the client's have
	ResetNever
	ResetAtTime
)

// SequenceReset is a policy, and the time of day that [ResetAtTime] needs.
type SequenceReset struct {
	Policy ResetPolicy
	At     calendar.TimeOfDay
	Zone   *time.Location
}

// DefaultRouteTimeout is how long a linked market has to answer.
const DefaultRouteTimeout = 5 * time.Second

// Journal is how the data directory is kept.
type Journal struct {
	CheckpointEvery int // bytes; zero for the default
	KeepDays        int // zero for the default
	CrowdBytes      int // likewise
}

// Console is how the web console is reached.
type Console struct {
	Listen  string
	Hosts   []string // names that it answers to, besides its own addresses
	Origins []string // of other sites whose pages may use it, in lower case
	Token   Secret   // optional: the data directory holds one too
	TLS     *TLS
}

// Cluster is the gateways that replicate one journal.
type Cluster struct {
	Nodes           []Node
	Self            Node // zero in a tool
	ElectionTimeout time.Duration
	TLS             *TLS // nil on loopback
}

// Node is one gateway of a cluster.
type Node struct {
	Name            string
	Address, Listen string // for the other nodes
	FIX, Console    string // optional
}

// Node returns the node with a name, or false.
func (c *Cluster) Node(name string) (Node, bool) {
	for _, n := range c.Nodes {
		if n.Name == name {
			return n, true
		}
	}
	return Node{}, false
}

// TLS is one end's certificate, and the authority that it trusts for the other's.
type TLS struct {
	Certificates []tls.Certificate
	Authority    *x509.CertPool
}

// Server returns the configuration of a listener. With an authority, it requires client certificates.
func (t *TLS) Server() *tls.Config {
	c := &tls.Config{Certificates: t.Certificates, ClientCAs: t.Authority, MinVersion: tls.VersionTLS12}
	if t.Authority != nil {
		c.ClientAuth = tls.RequireAndVerifyClientCert
	}
	return c
}

// Client returns the configuration for dialling an address.
func (t *TLS) Client(address string) *tls.Config {
	host, _, _ := net.SplitHostPort(address)
	return &tls.Config{Certificates: t.Certificates, RootCAs: t.Authority, ServerName: host, MinVersion: tls.VersionTLS12}
}

// Secret is a credential. It prints as asterisks.
type Secret string

func (Secret) String() string { return "***" }

// Limits bound what one connection can cost. Zero means the default.
type Limits struct {
	MaxMessage    int           // bytes of one message's body
	MaxWaiting    int           // connections that have not logged on
	LogonTimeout  time.Duration // to send a Logon
	StallTimeout  time.Duration // for a client to read something that it has been sent
	MaxAboveGap   int           // messages held above a sequence gap
	MaxBacklog    int           // bytes of messages that a logged-on client may fall behind by
	ShutdownGrace time.Duration // for clients to read their last messages
}

// WithDefaults returns l with its zeros filled in.
func (l Limits) WithDefaults() Limits {
	return Limits{
		MaxMessage:    cmp.Or(l.MaxMessage, 64<<10),
		MaxWaiting:    cmp.Or(l.MaxWaiting, 1024),
		LogonTimeout:  cmp.Or(l.LogonTimeout, 10*time.Second),
		StallTimeout:  cmp.Or(l.StallTimeout, 10*time.Second),
		MaxAboveGap:   cmp.Or(l.MaxAboveGap, 5000),
		MaxBacklog:    cmp.Or(l.MaxBacklog, 16<<20),
		ShutdownGrace: cmp.Or(l.ShutdownGrace, 2*time.Second),
	}
}
