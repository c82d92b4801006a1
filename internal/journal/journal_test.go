package journal

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func openOn(t *testing.T, disk vfs.FS) *Store {
	s, err := Open("data", Options{FS: disk})
	check(t, err)
	t.Cleanup(func() { check(t, s.Close()) })
	return s
}

// fill writes records 1 to n, three to a batch. The even ones are numbers 1, 2, 3... of stream 7.
func fill(t *testing.T, s *Store, n int) {
	for b := (Batch{}); int(b.Last) < n; b = (Batch{After: b.Last, Last: b.Last}) {
		for range 3 {
			i := uint64(b.Last + 1)
			b.add(Record{Stream: Stream(7 * (1 - i%2)), Number: i / 2, Data: fmt.Append(nil, i)})
		}
		check(t, s.Commit(b))
	}
}

func replayed(s *Store, after Position) (data []string, err error) {
	_, err = s.Replay(after, func(_ Position, r Record) error {
		data = append(data, string(r.Data))
		return nil
	})
	return data, err
}

type committerFunc func(Batch) error

func (f committerFunc) Commit(b Batch) error { return f(b) }

func TestRecordsAppendedDuringACommitShareTheNext(t *testing.T) {
	entered, release := make(chan Batch), make(chan struct{})
	j := New(committerFunc(func(b Batch) error {
		entered <- b
		<-release
		return nil
	}), 10)
	done := make(chan error)
	wait := func(p Position) { go func() { done <- j.Wait(p) }() }
	wait(j.Append(Record{}))
	first := <-entered
	for range 100 {
		wait(j.Append(Record{}))
	}
	select {
	case err := <-done:
		t.Fatalf("Wait returned %v before the commit did", err)
	case release <- struct{}{}:
	}
	second := <-entered
	close(release)
	for range 101 {
		check(t, <-done)
	}
	check(t, j.Close())
	if first.After != 10 || first.Last != 11 || second.After != 11 || second.Last != 111 {
		t.Errorf("the batches were %d to %d and %d to %d", first.After, first.Last, second.After, second.Last)
	}
}

func TestAfterAFailedCommitNothingBecomesDurable(t *testing.T) {
	full, calls := errors.New("disk full"), 0
	j := New(committerFunc(func(Batch) error {
		if calls++; calls == 1 {
			return full
		}
		return nil
	}), 0)
	for range 2 {
		if err := j.Wait(j.Append(Record{})); !errors.Is(err, full) {
			t.Errorf("got %v", err)
		}
	}
	<-j.Failed()
	if err := j.Close(); !errors.Is(err, full) || calls != 1 {
		t.Errorf("Close gave %v after %d commits", err, calls)
	}
}

func TestWhatIsCommittedSurvivesPowerLoss(t *testing.T) {
	disk := vfs.NewCrashableMem()
	fill(t, openOn(t, disk), 9)
	got, err := replayed(openOn(t, disk.CrashClone(vfs.CrashCloneCfg{})), 4)
	if check(t, err); !slices.Equal(got, []string{"5", "6", "7", "8", "9"}) {
		t.Errorf("replayed %v", got)
	}
}

func TestReadStreamAndPrune(t *testing.T) {
	s := openOn(t, vfs.NewMem())
	fill(t, s, 18)
	read := func(from, to uint64) (data []string) {
		check(t, s.ReadStream(7, from, to, func(r Record) error {
			data = append(data, string(r.Data))
			return nil
		}))
		return data
	}
	if got := read(3, 5); !slices.Equal(got, []string{"6", "8", "10"}) {
		t.Errorf("read %v", got)
	}
	check(t, s.Prune(10))
	if got := read(1, 99); !slices.Equal(got, []string{"10", "12", "14", "16", "18"}) {
		t.Errorf("after pruning, read %v", got)
	}
	if got, err := replayed(s, 10); err != nil || len(got) != 8 {
		t.Errorf("after pruning, replayed %v, %v", got, err)
	}
}

func TestAMissingBatchIsReported(t *testing.T) {
	s := openOn(t, vfs.NewMem())
	fill(t, s, 9)
	check(t, s.db.Delete(batchSpace.key(6), pebble.Sync))
	if _, err := replayed(s, 0); err == nil || !strings.Contains(err.Error(), "records 4 to 6 are missing") {
		t.Errorf("got %v", err)
	}
}

func TestANewerFormatIsRefused(t *testing.T) {
	disk := vfs.NewMem()
	s, err := Open("data", Options{FS: disk})
	check(t, err)
	check(t, errors.Join(s.db.Set(formatSpace.key(), []byte("99"), pebble.Sync), s.Close()))
	if _, err := Open("data", Options{FS: disk}); err == nil || !strings.Contains(err.Error(), "format 99") {
		t.Errorf("got %v", err)
	}
}
