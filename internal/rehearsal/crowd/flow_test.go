package crowd_test

import (
	"flag"
	"fmt"
	"maps"
	"math"
	"os"
	"slices"
	"testing"
	"time"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/rehearsal/recording"
	"github.com/floorgate/floorgate/internal/venue"
)

var lobster = flag.String("lobster", "", "a LOBSTER message `FILE`, to measure as the crowd is measured")

// A flow is what a feed of displayed orders shows.
type flow struct {
	arrivals, lives, sizes, distances, spreads []float64
	open                                       map[int64]time.Duration
}

func (f *flow) add(at time.Duration, id int64, side engine.Side, l engine.Level, quote [2]engine.Price) {
	f.open[id] = at
	f.arrivals, f.sizes = append(f.arrivals, at.Seconds()), append(f.sizes, float64(l.Shares))
	if quote[0] != 0 && quote[1] != 0 {
		behind := map[engine.Side]engine.Price{engine.Buy: quote[0] - l.Price, engine.Sell: l.Price - quote[1]}[side]
		f.distances, f.spreads = append(f.distances, float64(behind/engine.Cent)), append(f.spreads, float64((quote[1]-quote[0])/engine.Cent))
	}
}

func (f *flow) end(at time.Duration, id int64, cancelled bool) {
	if since, ok := f.open[id]; ok && cancelled {
		f.lives = append(f.lives, (at - since).Seconds())
	}
	delete(f.open, id)
}

func quantile(values []float64, q float64) float64 {
	return slices.Sorted(slices.Values(values))[int(q*float64(len(values)))]
}

func percent(values []float64, is func(float64) bool) float64 {
	return 100 * float64(len(slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return !is(v) }))) / float64(len(values))
}

func meanAndVariance(values []float64) (mean, variance float64) {
	for _, v := range values {
		mean += v / float64(len(values))
	}
	for _, v := range values {
		variance += (v - mean) * (v - mean) / float64(len(values))
	}
	return mean, variance
}

// dispersion is the variance over the mean of the arrivals in windows that hold so many on average. Arrivals with no clustering have 1.
func (f *flow) dispersion(perWindow int) float64 {
	counts := make([]float64, len(f.arrivals)/perWindow)
	first, span := f.arrivals[0], f.arrivals[len(f.arrivals)-1]-f.arrivals[0]+1e-6
	for _, at := range f.arrivals {
		counts[int((at-first)/span*float64(len(counts)))]++
	}
	mean, variance := meanAndVariance(counts)
	return variance / mean
}

func (f *flow) figures() map[string]float64 {
	var gaps []float64
	for i, at := range f.arrivals[1:] {
		gaps = append(gaps, at-f.arrivals[i])
	}
	meanGap, variance := meanAndVariance(gaps)
	all := map[string]float64{
		"orders a second":                   1 / meanGap,
		"cancelled, %":                      100 * float64(len(f.lives)) / float64(len(f.arrivals)),
		"size under 100, %":                 percent(f.sizes, func(v float64) bool { return v < 100 }),
		"size 100, %":                       percent(f.sizes, func(v float64) bool { return v == 100 }),
		"size over 100, %":                  percent(f.sizes, func(v float64) bool { return v > 100 }),
		"inside the spread, %":              percent(f.distances, func(v float64) bool { return v < 0 }),
		"at the quote, %":                   percent(f.distances, func(v float64) bool { return v == 0 }),
		"spread, median":                    quantile(f.spreads, 0.5),
		"gaps, sd over mean":                math.Sqrt(variance) / meanGap,
		"gaps under a tenth of the mean, %": percent(gaps, func(v float64) bool { return v < meanGap/10 }),
		"dispersion, 10":                    f.dispersion(10),
		"dispersion, 100":                   f.dispersion(100),
	}
	for _, q := range []float64{0.25, 0.5, 0.75, 0.9, 0.99} {
		all[fmt.Sprint("life ", q)] = quantile(f.lives, q)
		if q >= 0.5 {
			all[fmt.Sprint("distance ", q)] = quantile(f.distances, q)
		}
	}
	return all
}

func flowOfRecording(events []recording.Event) *flow {
	f, left := &flow{open: map[int64]time.Duration{}}, map[int64]engine.Shares{}
	depth := map[engine.Side]map[engine.Price]engine.Shares{engine.Buy: {}, engine.Sell: {}}
	for _, e := range events {
		change := -e.Shares
		if e.Kind == recording.Add {
			var quote [2]engine.Price
			if len(depth[engine.Buy]) > 0 && len(depth[engine.Sell]) > 0 {
				quote = [2]engine.Price{slices.Max(slices.Collect(maps.Keys(depth[engine.Buy]))), slices.Min(slices.Collect(maps.Keys(depth[engine.Sell])))}
			}
			f.add(e.At, e.Order, e.Side, e.Level, quote)
			change = e.Shares
		} else if left[e.Order] == 0 || e.Kind > recording.Execution {
			continue
		}
		if depth[e.Side][e.Price] += change; depth[e.Side][e.Price] == 0 {
			delete(depth[e.Side], e.Price)
		}
		if left[e.Order] += change; left[e.Order] == 0 {
			f.end(e.At, e.Order, e.Kind != recording.Execution)
		}
	}
	return f
}

// flowOf counts every session's displayed limit orders, at the size that they show. A replace is a cancel and a new order, as it is on a feed.
func flowOf(r *rig, symbol venue.Ticker) *flow {
	f := &flow{open: map[int64]time.Duration{}}
	var quote [2]engine.Price
	r.playAgain(witness{
		before: func(v *venue.Venue, _ *venue.Request) {
			if v.Book(symbol) != nil {
				quote = [2]engine.Price{best(v, symbol, engine.Buy), best(v, symbol, engine.Sell)}
			}
		},
		told: func(m venue.Message) {
			x, ok := m.(*venue.Execution)
			if !ok {
				return
			}
			t, at := x.Order.Terms, x.Time.Sub(monday(0, 0))
			if x.Type == venue.Replaced || !x.Order.IsOpen() {
				f.end(at, int64(t.ID), x.Type != venue.Filled)
			}
			takes := t.Side == engine.Buy && t.Price >= quote[1] || t.Side == engine.Sell && t.Price <= quote[0]
			if (x.Type == venue.Accepted || x.Type == venue.Replaced) && t.Kind == engine.Plain && t.TimeInForce == engine.Day && t.MinQty == 0 && !takes {
				shown := x.Order.Leaves()
				if t.MaxFloor > 0 {
					shown = t.MaxFloor
				}
				f.add(at, int64(t.ID), t.Side, engine.Level{Price: t.Price, Shares: shown}, quote)
			}
		},
		after: func(*venue.Venue) {},
	})
	return f
}

// The figures of LOBSTER's hour, from -lobster, and the factor within which the crowd's must lie.
var realFlow = map[string]struct{ figure, within float64 }{
	"cancelled, %": {92.5, 1.04}, "life 0.25": {0.0438, 2}, "life 0.5": {0.374, 1.5}, "life 0.75": {2.39, 1.6}, "life 0.9": {11.2, 1.5}, "life 0.99": {115, 1.6},
	"size under 100, %": {35.1, 1.15}, "size 100, %": {52.8, 1.15}, "size over 100, %": {12.1, 1.3},
	"inside the spread, %": {20.2, 1.3}, "at the quote, %": {7.95, 1.4}, "distance 0.5": {8, 1.4}, "distance 0.75": {24, 1.3}, "distance 0.9": {74, 1.3},
	"gaps, sd over mean": {2.52, 1.3}, "dispersion, 10": {19.2, 1.7}, "dispersion, 100": {49.6, 1.7},
}

func TestNormalFlowIsLikeRealFlow(t *testing.T) {
	t.Parallel()
	r := start(t, monday(9, 30), rehearsal(1)+symbol("AAPL", "normal", "585.00")).drill("clock +3h")
	ours, theirs := flowOf(r, "AAPL").figures(), map[string]float64{}
	if *lobster != "" {
		theirs = flowOfRecording(must(recording.Read(must(os.ReadFile(*lobster))))).figures()
	}
	for _, name := range slices.Sorted(maps.Keys(ours)) {
		t.Logf("%-35s %8.3g %8.3g", name, ours[name], theirs[name])
	}
	for name, want := range realFlow {
		if got := ours[name]; got < want.figure/want.within || got > want.figure*want.within {
			t.Errorf("%s is %.3g, and in real flow %.3g", name, got, want.figure)
		}
	}
}
