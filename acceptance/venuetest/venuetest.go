// Package venuetest starts a Floorgate sandbox for a Go test, as net/http/httptest starts a server.
//
// The venue takes a Logon with any CompIDs, lists any symbol, and has the test
// symbols. docs/rehearsal.md describes them, and the drills. Each venue has a
// port and a state of its own, so tests may run in parallel.
package venuetest

import (
	"sync"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"

	"github.com/floorgate/floorgate/config"
	"github.com/floorgate/floorgate/internal/gateway"
	"github.com/floorgate/floorgate/internal/rehearsal/scenario"
)

// Venue is a sandbox on a free loopback port, with nothing on disk.
type Venue struct {
	t       testing.TB
	gateway *gateway.Gateway
	close   func() error
}

// Start starts a venue that ends with the test.
func Start(t testing.TB) *Venue {
	t.Helper()
	v, err := New()
	if err != nil {
		t.Fatalf("venuetest: %v", err)
	}
	v.t = t
	t.Cleanup(func() {
		if err := v.Close(); err != nil {
			t.Errorf("venuetest: %v", err)
		}
	})
	return v
}

// New starts a venue where there is no test, as in TestMain. The caller must close it.
func New() (*Venue, error) {
	s, err := config.Sandbox("")
	if err != nil {
		return nil, err
	}
	s.Listen, s.Console = "127.0.0.1:0", nil
	g, err := gateway.Start(gateway.Options{Settings: s, Data: "memory", FS: vfs.NewMem(), Log: zerolog.Nop()})
	if err != nil {
		return nil, err
	}
	return &Venue{gateway: g, close: sync.OnceValue(g.Close)}, nil
}

// Addr returns the host and port that a FIX client connects to.
func (v *Venue) Addr() string { return v.gateway.Address() }

// Drill runs a drill, such as "CUST1 fill o1 100", and returns once it is in force.
// If the venue refuses it, the test fails at once; or with no test, Drill panics.
func (v *Venue) Drill(words string) {
	err := v.TryDrill(words)
	switch {
	case err == nil:
	case v.t == nil:
		panic("venuetest: drill " + words + ": " + err.Error())
	default:
		v.t.Helper()
		v.t.Fatalf("venuetest: drill %s: %v", words, err)
	}
}

// TryDrill is Drill that returns a refusal. Any goroutine may call it.
func (v *Venue) TryDrill(words string) error {
	drill, err := scenario.ParseDrill(words)
	if err != nil {
		return err
	}
	return v.gateway.Drill(drill)
}

// Close logs the clients out and stops the venue. It may be called more than once.
func (v *Venue) Close() error { return v.close() }
