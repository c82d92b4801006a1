package sequencer

import (
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/floorgate/floorgate/internal/venue"
)

func TestQueuedCommandsAreCountedAtOnceAndComeBeforeWhateverFollows(t *testing.T) {
	for name, next := range map[string]func(*Session){
		"Flush":              (*Session).Flush,
		"LoggedOut":          (*Session).LoggedOut,
		"Progress":           func(s *Session) { s.Progress() },
		"Expect":             func(s *Session) { s.Expect(4) },
		"Renumber":           func(s *Session) { s.Renumber(1) },
		"EachSent":           func(s *Session) { check(t, s.EachSent(1, 1, nil)) },
		"a request for much": func(s *Session) { s.Queue(3, &venue.ListRequest{}) },
		"Submit":             func(s *Session) { s.Submit(0, &venue.Tick{}) },
	} {
		store := openStore(t, vfs.NewMem(), "data")
		q := start(t, store, Options{Stepped: true})
		s := q.Session("FB1")
		for i := range 3 {
			s.Queue(i+1, order(i, false))
		}
		if s.NextIn() != 4 || q.ledger.venue.OpenCount() != 0 {
			t.Fatalf("with three queued, %d is expected and %d orders are open", s.NextIn(), q.ledger.venue.OpenCount())
		}
		next(s)
		check(t, q.journal.Sync())
		s.Queue(4, order(3, false)) // a crash loses this and its number together
		q.Abandon()
		l, err := Recover(store)
		check(t, err)
		if in, open := l.sessions["FB1"].NextIn(), l.venue.OpenCount(); in != 4 || open != 3 {
			t.Errorf("after %s and a crash, %d is expected and %d orders are open", name, in, open)
		}
	}
}

func TestMessagesThatGoOutDuringACheckpointNeedNoRowsAndTheRestSurvive(t *testing.T) {
	store := openStore(t, vfs.NewMem(), "data")
	q := start(t, store, Options{Stepped: true})
	s := q.Session("FB1")
	for i := range 5 {
		s.Submit(i+1, order(i, false))
	}
	want := s.Waiting(make([]Message, 0, 10))
	c := q.ledger.capture()
	s.Sent(Numbered{1, want[0].Ordinal, nil}, Numbered{2, want[1].Ordinal, nil}, Numbered{3, want[2].Ordinal, nil})
	q.leaveOutDelivered(c)
	check(t, q.save(c))
	q.Abandon()

	if _, found, _ := store.Row(outboxKey("FB1", want[2].Ordinal)); found {
		t.Error("a message that had gone out was stored")
	}
	q = start(t, store, Options{Stepped: true})
	defer q.Abandon()
	got := q.Session("FB1").Waiting(make([]Message, 0, 10))
	if len(got) != len(want)-3 || string(got[0].Fields) != string(want[3].Fields) || q.Session("FB1").NextOut() != 4 {
		t.Errorf("after a crash %d is next, and these wait: %v", q.Session("FB1").NextOut(), got)
	}
}
