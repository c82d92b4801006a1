package sequencer

import (
	"sync/atomic"
	"time"
)

// A pulse is how the sequencer stands, kept where it can be read during a stall.
type pulse struct {
	stop    chan struct{}
	since   atomic.Pointer[time.Time] // when the probe that is still waiting began
	longest atomic.Int64
	figures atomic.Pointer[Figures]
}

const pulseEvery = 100 * time.Millisecond

// takePulse goes the way of an order, again and again: it takes its turn, and waits for the journal.
func (s *Sequencer) takePulse() {
	tick := time.NewTicker(pulseEvery)
	defer tick.Stop()
	for p := &s.pulse; ; {
		select {
		case <-p.stop:
			return
		case <-tick.C:
		}
		began := time.Now()
		p.since.Store(&began)
		s.mu.Lock()
		s.digestIfDue()
		s.noteFigures()
		s.mu.Unlock()
		_ = s.journal.Sync() // a failure reaches the owner through Failed
		p.since.Store(nil)
		p.longest.Store(max(p.longest.Load(), int64(time.Since(began))))
	}
}

// Stall returns how long an order could have been waiting for its turn and for the disk, and the longest that one ever could.
func (s *Sequencer) Stall() (now, longest time.Duration) {
	if since := s.pulse.since.Load(); since != nil {
		now = time.Since(*since)
	}
	return now, max(now, time.Duration(s.pulse.longest.Load()))
}

// Figures are what an operator watches.
type Figures struct {
	Counts
	Configured, LoggedOn, OpenOrders int
}

func (s *Sequencer) noteFigures() {
	v := s.ledger.venue
	configured := 0
	for members, i := v.Reference().Members, 0; i < len(members); i++ {
		if members[i].IsClient() {
			configured++
		}
	}
	s.pulse.figures.Store(&Figures{s.ledger.counts, configured, len(v.LoggedOn()), v.OpenCount()})
}

// Figures returns the figures now or, during a stall, from just before it.
func (s *Sequencer) Figures() Figures {
	for began := time.Now(); time.Since(began) < pulseEvery; time.Sleep(50 * time.Microsecond) {
		if s.mu.TryLock() {
			s.noteFigures()
			s.mu.Unlock()
			break
		}
		if stall, _ := s.Stall(); stall > pulseEvery {
			break
		}
	}
	return *s.pulse.figures.Load()
}
