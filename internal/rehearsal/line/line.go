// Package line is a bad line to a client: it loses, garbles and holds back what the venue sends.
package line

import (
	"hash/fnv"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"github.com/floorgate/floorgate/internal/venue"
)

// Line is one session's. It implements tap.Line.
type Line struct {
	seed [2]uint64

	mu            sync.Mutex
	skips         int
	garbles       bool
	delay, jitter time.Duration
	muteUntil     time.Time
	random        *rand.Rand
	mended        chan struct{} // closed by Mend
}

// New returns a line that does no harm yet. One seed gives a session the same jitter.
func New(seed uint64, id venue.CompID) *Line {
	name := fnv.New64a()
	_, _ = name.Write([]byte(id))
	l := &Line{seed: [2]uint64{seed, name.Sum64()}, mended: make(chan struct{})}
	l.Mend()
	return l
}

// Mend ends every drill on the line, and lets out at once what it holds.
func (l *Line) Mend() {
	l.mu.Lock()
	defer l.mu.Unlock()
	close(l.mended)
	l.skips, l.garbles, l.delay, l.jitter, l.muteUntil = 0, false, 0, 0, time.Time{}
	l.random, l.mended = rand.New(rand.NewPCG(l.seed[0], l.seed[1])), make(chan struct{})
}

// Suffer implements tap.Line.
func (l *Line) Suffer(m venue.Mishap) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.skips, l.garbles = max(l.skips, m.Skip), l.garbles || m.Garble
}

// Delay makes all that follows late by d, and by up to jitter more.
func (l *Line) Delay(d, jitter time.Duration) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.delay, l.jitter = d, jitter
}

// Mute holds back all that follows until d has passed.
func (l *Line) Mute(d time.Duration) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.muteUntil = time.Now().Add(d)
}

// Pass implements tap.Line.
func (l *Line) Pass(frame []byte) []byte {
	l.mu.Lock()
	defer l.mu.Unlock()
	switch {
	case l.skips > 0:
		l.skips--
		return nil
	case l.garbles:
		l.garbles, frame = false, slices.Clone(frame)
		frame[len(frame)-2] ^= 1 // the CheckSum's last digit becomes another digit
	}
	return frame
}

// schedule returns when what is written now may go out, or zero for at once.
func (l *Line) schedule() (due time.Time, mended <-chan struct{}) {
	l.mu.Lock()
	defer l.mu.Unlock()
	now := time.Now()
	late := l.delay
	if l.jitter > 0 {
		late += time.Duration(l.random.Int64N(int64(l.jitter)))
	}
	if late = max(late, l.muteUntil.Sub(now)); late <= 0 {
		return time.Time{}, l.mended
	}
	return now.Add(late), l.mended
}
