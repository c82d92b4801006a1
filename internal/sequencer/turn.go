package sequencer

import "sync"

// A turn is the sequencer's lock. It is held for a few microseconds, which is
// longer than a sync.Mutex spins and much shorter than it takes to put a
// thread to sleep and wake it, so a caller tries for a while before it sleeps.
type turn struct{ sync.Mutex }

const triesBeforeSleeping = 10_000

func (t *turn) Lock() {
	for range triesBeforeSleeping {
		if t.TryLock() {
			return
		}
	}
	t.Mutex.Lock()
}
