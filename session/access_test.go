package session

import (
	"slices"
	"testing"
	"time"
)

func TestGuessesAreSpacedOutWithoutLockingOthersOut(t *testing.T) {
	var a attempts
	now, guesser, client := time.Unix(1e9, 0), attemptSource{host: "192.0.2.1"}, attemptSource{host: "192.0.2.2"}
	var waits []int64
	for range 100 { // all at once, as if on a hundred connections
		if wait, ok := a.book(guesser, now, 10*time.Second); ok {
			waits = append(waits, wait.Milliseconds())
		}
	}
	if want := []int64{0, 100, 300, 700, 1500, 3100, 5100, 7100, 9100}; !slices.Equal(waits, want) {
		t.Errorf("the guesses waited %v ms, want %v", waits, want)
	}
	for range 100 {
		if wait, ok := a.book(client, now, 0); wait != 0 || !ok {
			t.Fatal("a client with the right password was made to wait")
		}
		a.forgive(client)
	}
	if wait, ok := a.book(guesser, now.Add(2*time.Minute), 0); wait != 0 || !ok {
		t.Error("old failures were not forgotten")
	}
}
