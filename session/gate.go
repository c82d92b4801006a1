package session

import (
	"sync"

	"github.com/floorgate/floorgate/internal/journal"
)

// gateRoom is how many bytes a gate takes before those who fill it must wait.
const gateRoom = 1 << 20

// A gate holds a connection's numbered frames, in order, until the journal is
// durable as far as the last of them. It is the only way out to a client.
type gate struct {
	mu       sync.Mutex
	emptied  sync.Cond
	frames   []byte
	spare    []byte
	position journal.Position
	isShut   bool
}

func (g *gate) init() { g.emptied.L = &g.mu }

// add queues frames that may go out once the journal is durable through p. It never blocks.
func (g *gate) add(frames []byte, p journal.Position) (wasEmpty bool) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if wasEmpty = len(g.frames) == 0; !g.isShut {
		g.frames, g.position = append(g.frames, frames...), max(g.position, p)
	}
	return wasEmpty
}

// take empties the gate. The frames are valid until the next take.
func (g *gate) take() ([]byte, journal.Position) {
	g.mu.Lock()
	defer g.mu.Unlock()
	frames := g.frames
	g.frames, g.spare = g.spare[:0], frames
	g.emptied.Broadcast()
	return frames, g.position
}

func (g *gate) hasRoom() bool {
	g.mu.Lock()
	defer g.mu.Unlock()
	return len(g.frames) < gateRoom
}

// waitUntil blocks until ready returns true, asking again after each take. It
// returns false if the gate is shut.
func (g *gate) waitUntil(ready func() bool) bool {
	g.mu.Lock()
	defer g.mu.Unlock()
	for !g.isShut && (len(g.frames) >= gateRoom || !ready()) {
		g.emptied.Wait()
	}
	return !g.isShut
}

func (g *gate) waitForRoom() bool { return g.waitUntil(func() bool { return true }) }

// shut discards what is queued and whatever follows. All of it is in the journal.
func (g *gate) shut() {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.frames, g.isShut = nil, true
	g.emptied.Broadcast()
}
