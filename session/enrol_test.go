package session

import (
	"net"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"

	"github.com/floorgate/floorgate/internal/clock"
	"github.com/floorgate/floorgate/internal/journal"
	"github.com/floorgate/floorgate/internal/metrics"
	"github.com/floorgate/floorgate/internal/sequencer"
	"github.com/floorgate/floorgate/internal/settings"
	"github.com/floorgate/floorgate/internal/tap"
	"github.com/floorgate/floorgate/internal/venue"
)

func venueOf(versions map[venue.CompID]venue.Version) *settings.Venue {
	v := &settings.Venue{CompID: "FLOORGATE", Sessions: map[venue.CompID]*settings.Session{}}
	for id, version := range versions {
		v.Reference.Members = append(v.Reference.Members, venue.Member{CompID: id, Dialect: venue.Dialect{Version: version}})
		v.Sessions[id] = new(settings.Session)
	}
	return v
}

func TestPreparedSessionsAreKeptOnlyIfTheyAreStillAsConfigured(t *testing.T) {
	s, err := Prepare(venueOf(map[venue.CompID]venue.Version{"SAME": venue.FIX42, "CHANGED": venue.FIX42, "GONE": venue.FIX42}), metrics.New(), zerolog.Nop())
	check(t, err)
	warm := s.acceptors[0]

	now := venueOf(map[venue.CompID]venue.Version{"SAME": venue.FIX42, "CHANGED": venue.FIX44, "NEW": venue.FIX42})
	store, err := journal.Open("data", journal.Options{FS: vfs.NewMem()})
	check(t, err)
	ledger, err := sequencer.Recover(store)
	check(t, err)
	seq, err := sequencer.Start(ledger, sequencer.Options{Reference: &now.Reference, Clock: new(clock.Wall)})
	check(t, err)
	listener, err := net.Listen("tcp", loopback+":0")
	check(t, err)
	check(t, s.Start(tap.Hooks{}, listener, now, seq))

	if s.peer("SAME").acceptor != warm || s.peer("CHANGED").version != venue.FIX44 || s.peer("GONE") != nil || s.peer("NEW") == nil {
		t.Errorf("the sessions are %v", *s.peers.Load())
	}
	check(t, s.Close())
	check(t, seq.Close())
	check(t, store.Close())
}
