package metrics

import (
	"slices"
	"sync"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/floorgate/floorgate/internal/venue"
)

// Refusal is a connection that did not get to log on.
type Refusal struct {
	Time   time.Time    `json:"time"`
	From   string       `json:"from"`
	CompID venue.CompID `json:"comp_id,omitempty"` // as it claimed
	Reason string       `json:"reason"`
}

// Refusals counts refused Logons, and keeps the latest for the operator.
type Refusals struct {
	count  prometheus.Counter
	mu     sync.Mutex
	latest []Refusal
}

const refusalsKept = 32

// Add records a refusal.
func (r *Refusals) Add(refusal Refusal) {
	r.count.Inc()
	r.mu.Lock()
	defer r.mu.Unlock()
	r.latest = slices.Insert(r.latest[:min(len(r.latest), refusalsKept-1)], 0, refusal)
}

// Latest returns the refusals kept, newest first.
func (r *Refusals) Latest() []Refusal {
	r.mu.Lock()
	defer r.mu.Unlock()
	return append([]Refusal{}, r.latest...)
}
