// Package metrics is what a gateway tells Prometheus.
package metrics

import (
	"net/http"
	"sync/atomic"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/floorgate/floorgate/internal/journal"
	"github.com/floorgate/floorgate/internal/sequencer"
)

// Metrics belong to one gateway.
type Metrics struct {
	Response       prometheus.Observer
	SessionRejects prometheus.Counter
	Refusals       Refusals

	sync      prometheus.Observer
	registry  *prometheus.Registry
	sequencer atomic.Pointer[sequencer.Sequencer]
}

// New returns metrics with nothing counted.
func New() *Metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	in, seconds := promauto.With(registry), prometheus.ExponentialBuckets(50e-6, 2, 17)
	m := &Metrics{
		registry: registry,
		Response: in.NewHistogram(prometheus.HistogramOpts{
			Name: "floorgate_response_seconds", Buckets: seconds,
			Help: "From an order's decoding to the writing of its report, for the oldest order in each write.",
		}),
		sync: in.NewHistogram(prometheus.HistogramOpts{
			Name: "floorgate_sync_seconds", Help: "Time to make one batch of the journal durable.", Buckets: seconds,
		}),
		SessionRejects: in.NewCounter(prometheus.CounterOpts{
			Name: "floorgate_session_rejects_total", Help: "Malformed messages answered with a Reject (35=3).",
		}),
	}
	m.Refusals.count = in.NewCounter(prometheus.CounterOpts{Name: "floorgate_logons_refused_total", Help: "Connections that did not get to log on."})
	m.addVenue()
	return m
}

// Timed returns a committer whose commits are measured.
func (m *Metrics) Timed(c journal.Committer) journal.Committer { return timed{c, m.sync} }

type timed struct {
	journal.Committer
	took prometheus.Observer
}

func (t timed) Commit(b journal.Batch) error {
	start := time.Now()
	err := t.Committer.Commit(b)
	t.took.Observe(time.Since(start).Seconds())
	return err
}

// Follow names the sequencer that the venue's figures are read from. With nil they are zero.
func (m *Metrics) Follow(seq *sequencer.Sequencer) { m.sequencer.Store(seq) }

func (m *Metrics) addVenue() {
	in := promauto.With(m.registry)
	read := func(of func(*sequencer.Sequencer) float64) func() float64 {
		return func() float64 {
			if seq := m.sequencer.Load(); seq != nil {
				return of(seq)
			}
			return 0
		}
	}
	counter := func(name, help string, of func(sequencer.Figures) uint64) {
		in.NewCounterFunc(prometheus.CounterOpts{Name: name, Help: help}, read(func(s *sequencer.Sequencer) float64 { return float64(of(s.Figures())) }))
	}
	counter("floorgate_orders_total", "Orders accepted.", func(f sequencer.Figures) uint64 { return f.Orders })
	counter("floorgate_rejects_total", "Orders and other requests refused.", func(f sequencer.Figures) uint64 { return f.Rejects })
	counter("floorgate_fills_total", "Fills reported; a trade here has two.", func(f sequencer.Figures) uint64 { return f.Fills })

	gauge := func(name, help string, of func(*sequencer.Sequencer) float64) {
		in.NewGaugeFunc(prometheus.GaugeOpts{Name: name, Help: help}, read(of))
	}
	gauge("floorgate_sessions_configured", "Sessions in the configuration.", func(s *sequencer.Sequencer) float64 { return float64(s.Figures().Configured) })
	gauge("floorgate_sessions_logged_on", "Sessions that are logged on.", func(s *sequencer.Sequencer) float64 { return float64(s.Figures().LoggedOn) })
	gauge("floorgate_open_orders", "Orders that are open.", func(s *sequencer.Sequencer) float64 { return float64(s.Figures().OpenOrders) })
	gauge("floorgate_stall_seconds", "How long trading has been held up, by one command or by the disk.", func(s *sequencer.Sequencer) float64 {
		now, _ := s.Stall()
		return now.Seconds()
	})
	gauge("floorgate_longest_stall_seconds", "The longest that it has been.", func(s *sequencer.Sequencer) float64 {
		_, longest := s.Stall()
		return longest.Seconds()
	})
}

// FollowStore adds whether a data directory is known to be damaged.
func (m *Metrics) FollowStore(store *journal.Store) {
	promauto.With(m.registry).NewGaugeFunc(prometheus.GaugeOpts{Name: "floorgate_damaged", Help: "1 once a read of the data directory has met damage."}, func() float64 {
		if store.Damage() != nil {
			return 1
		}
		return 0
	})
}

// Handler serves the metrics.
func (m *Metrics) Handler() http.Handler {
	return promhttp.HandlerFor(m.registry, promhttp.HandlerOpts{})
}
