package crowd

// What customers' orders are like. The figures are quantiles of LOBSTER's sample hour
// of AAPL, moved so that the crowd's flow as a whole matches it. docs/crowd.md compares the two.

import (
	"math/rand/v2"
	"time"

	"github.com/floorgate/floorgate/engine"
)

// A curve is a distribution: its values at some points from 0 to 1,000 per mille, with straight lines between.
type curve[T ~int | ~int64] []struct {
	perMille int
	value    T
}

func (c curve[T]) draw(random *rand.Rand) T {
	const grain = 1000
	at, i := random.IntN(1000*grain), 1
	for c[i].perMille*grain <= at {
		i++
	}
	from, to := c[i-1], c[i]
	return from.value + T(int64(to.value-from.value)*int64(at-from.perMille*grain)/int64((to.perMille-from.perMille)*grain))
}

const ms = time.Millisecond

var (
	// gaps are the times between orders. Most come in bursts.
	gaps = curve[time.Duration]{{0, ms / 20}, {250, ms}, {500, 10 * ms}, {750, 150 * ms}, {900, 1100 * ms}, {990, 6000 * ms}, {1000, 15000 * ms}}

	// bustles are paces, in percent, that each hold for a while.
	bustles = curve[int]{{0, 25}, {500, 65}, {850, 170}, {1000, 500}}

	// distances are from the best price on the order's own side. Below zero is inside the spread.
	distances = curve[steps]{{0, -16}, {50, -6}, {100, -4}, {220, -1}, {221, 0}, {280, 0}, {500, 9}, {750, 27}, {900, 76}, {990, 170}, {1000, 400}}

	// sizes are in hundredths of a round lot.
	sizes = curve[int]{
		{0, 1}, {100, 15}, {300, 22}, {380, 99}, {381, 100}, {930, 100}, {931, 200}, {975, 200}, {976, 300}, {982, 500}, {983, 1000}, {1000, 1000},
	}
	takes = curve[int]{{0, 1}, {100, 10}, {250, 44}, {380, 100}, {800, 100}, {900, 200}, {990, 700}, {1000, 2000}}

	// The farther an order is from the quote, the longer it waits.
	livesAtTheQuote = curve[time.Duration]{{0, ms / 10}, {100, ms}, {250, 10 * ms}, {500, 100 * ms}, {750, 400 * ms}, {900, 1200 * ms}, {990, 15 * time.Second}, {1000, time.Minute}}
	livesNearby     = curve[time.Duration]{{0, ms / 10}, {100, 2 * ms}, {250, 13 * ms}, {500, 200 * ms}, {750, 1000 * ms}, {900, 4 * time.Second}, {990, 35 * time.Second}, {1000, 2 * time.Minute}}
	livesFarOff     = curve[time.Duration]{{0, ms}, {100, 40 * ms}, {250, 300 * ms}, {500, 1300 * ms}, {750, 7 * time.Second}, {900, 22 * time.Second}, {950, time.Minute}, {970, 3 * time.Minute}, {972, 10 * time.Minute}, {1000, 2 * time.Hour}}
)

func (m *market) lifetime(distance steps) time.Duration {
	switch {
	case distance <= 5:
		return livesAtTheQuote.draw(m.random)
	case distance <= 20:
		return livesNearby.draw(m.random)
	}
	return livesFarOff.draw(m.random)
}

// ebbAndFlow changes the pace now and then, so that busy minutes come together as busy seconds do.
func (m *market) ebbAndFlow() {
	m.bustle = bustles.draw(m.random)
	m.after(m.between(5*time.Second, 90*time.Second), m.ebbAndFlow)
}

// paced returns a wait at the pace of the moment.
func (m *market) paced(d time.Duration) time.Duration {
	return d * 100 * 100 / time.Duration(m.temper.pace*m.bustle)
}

func (m *market) between(least, most time.Duration) time.Duration {
	return least + time.Duration(m.random.Int64N(int64(most-least)))
}

func (m *market) steps(least, most steps) steps {
	return least + steps(m.random.IntN(int(most-least+1)))
}

func (m *market) lots(least, most int) engine.Shares {
	return m.shares(100 * (least + m.random.IntN(most-least+1)))
}

func (m *market) shares(hundredthsOfALot int) engine.Shares {
	return min(max(1, engine.Shares(hundredthsOfALot)*m.terms.RoundLot/100), engine.MaxShares)
}

func (m *market) oneIn(n int) bool { return m.random.IntN(n) == 0 }

func (m *market) eitherSide() engine.Side { return bothSides[m.random.IntN(2)] }
