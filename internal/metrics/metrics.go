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
	"github.com/floorgate/floorgate/internal/venue"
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
	counter := func(name, help string, of func(sequencer.Counts) uint64) {
		in.NewCounterFunc(prometheus.CounterOpts{Name: name, Help: help}, func() float64 {
			if seq := m.sequencer.Load(); seq != nil {
				return float64(of(seq.Counts()))
			}
			return 0
		})
	}
	counter("floorgate_orders_total", "Orders accepted.", func(c sequencer.Counts) uint64 { return c.Orders })
	counter("floorgate_rejects_total", "Orders and other requests refused.", func(c sequencer.Counts) uint64 { return c.Rejects })
	counter("floorgate_fills_total", "Fills reported; a trade here has two.", func(c sequencer.Counts) uint64 { return c.Fills })

	gauge := func(name, help string, of func(*venue.Venue) int) {
		in.NewGaugeFunc(prometheus.GaugeOpts{Name: name, Help: help}, func() float64 {
			var n int
			if seq := m.sequencer.Load(); seq != nil {
				_ = seq.View(func(v *venue.Venue) { n = of(v) }) // a failed journal shows in /healthz
			}
			return float64(n)
		})
	}
	gauge("floorgate_sessions_configured", "Sessions in the configuration.", func(v *venue.Venue) int { return len(v.Reference().Members) })
	gauge("floorgate_sessions_logged_on", "Sessions that are logged on.", func(v *venue.Venue) int { return len(v.LoggedOn()) })
	gauge("floorgate_open_orders", "Orders that are open.", (*venue.Venue).OpenCount)
}

// Handler serves the metrics.
func (m *Metrics) Handler() http.Handler {
	return promhttp.HandlerFor(m.registry, promhttp.HandlerOpts{})
}
