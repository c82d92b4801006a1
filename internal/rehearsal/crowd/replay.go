package crowd

import (
	"fmt"
	"strings"
	"time"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/rehearsal/recording"
	"github.com/floorgate/floorgate/internal/venue"
)

// A replay plays a recording into one symbol, as the crowd's customers.
type replay struct {
	*Crowd
	symbol  venue.Ticker
	events  []recording.Event // that are still to play
	start   time.Time
	first   time.Duration // the recording's own time at the start
	speed   Speed
	hasLink bool
	Progress

	orders map[int64]recorded
	quote  [2]engine.OrderID
}

// recorded is an order of a recording's, and the shares that it has left there.
type recorded struct {
	id   engine.OrderID
	left engine.Shares
}

// Speed is how fast a recording plays, in hundredths of its own pace.
type Speed uint64

// ParseSpeed reads a multiple such as 10, 0.5 or 10x.
func ParseSpeed(text string) (Speed, error) {
	multiple, err := engine.ParsePrice(strings.TrimSuffix(strings.ToLower(text), "x")) // a decimal like any other
	if err != nil || multiple < engine.Cent || multiple > 1_000_000*engine.Dollar {
		return 0, fmt.Errorf("%q is not a speed from 0.01 to 1000000 times the recording's own", text)
	}
	return Speed(multiple / engine.Cent), nil
}

// Progress is how far a replay has come.
type Progress struct {
	Started  time.Time `json:"started"`
	Events   int       `json:"events"`
	Played   int       `json:"played"`
	Rejected int       `json:"rejected"` // orders, as when the market is closed
	At       string    `json:"at"`       // the recording's time of day
}

// Replay starts to play a recording, in place of whatever the crowd has in a symbol. The book stays as the last event leaves it.
func (c *Crowd) Replay(symbol venue.Ticker, events []recording.Event, speed Speed, now time.Time) Progress {
	r := &replay{
		Crowd: c, symbol: symbol, events: events, start: now, first: events[0].At, speed: speed, hasLink: c.isLinked(symbol),
		Progress: Progress{Started: now, Events: len(events), At: events[0].TimeOfDay()}, orders: map[int64]recorded{},
	}
	c.replays[symbol] = r
	c.at(now, func() {
		c.withdraw(symbol, everyone...)
		r.play()
	})
	return r.Progress
}

// Replaying returns the progress of a symbol's latest replay, or false if it has been stopped or there was none.
func (c *Crowd) Replaying(symbol venue.Ticker) (Progress, bool) {
	if r := c.replays[symbol]; r != nil {
		return r.Progress, true
	}
	return Progress{}, false
}

// StopReplay leaves the book as it stands.
func (c *Crowd) StopReplay(symbol venue.Ticker) { delete(c.replays, symbol) }

func (r *replay) play() {
	if r.replays[r.symbol] != r {
		return
	}
	e := &r.events[0]
	r.carryOut(e)
	if r.events, r.Played, r.At = r.events[1:], r.Played+1, e.TimeOfDay(); len(r.events) == 0 {
		r.events, r.orders = nil, nil
		return
	}
	r.at(r.start.Add((r.events[0].At-r.first)*100/time.Duration(r.speed)), r.play)
}

func (r *replay) carryOut(e *recording.Event) {
	o, isKnown := r.orders[e.Order]
	switch {
	case e.Kind == recording.Quote:
		r.requote(e)
	case e.Kind == recording.Add:
		r.orders[e.Order] = recorded{r.order(engine.Order{Side: e.Side, Price: e.Price, Qty: e.Shares}), e.Shares}
	case !isKnown || e.Kind > recording.Execution:
	case e.Kind == recording.Delete:
		r.cut(e.Order, recorded{o.id, 0})
	case e.Kind == recording.Execution:
		// The recording has no takers. A client may be ahead of the order that this one hit, which then must shrink all the same.
		r.order(engine.Order{Side: e.Side.Opposite(), Price: e.Price, Qty: e.Shares, TimeInForce: engine.IOC})
		fallthrough
	default:
		r.cut(e.Order, recorded{o.id, o.left - e.Shares})
	}
}

func (r *replay) order(o engine.Order) engine.OrderID {
	o.DoNotShip = r.hasLink
	id := r.enter(venue.CrowdCustomers, r.symbol, o)
	if id == 0 {
		r.Rejected++
	}
	return id
}

func (r *replay) cut(name int64, to recorded) {
	if r.orders[name] = to; to.left <= 0 {
		delete(r.orders, name)
		r.cancel(to.id)
	} else if o := r.venue.Order(to.id); o != nil && o.Leaves() > to.left {
		r.replace(o, o.Terms.Price, to.left)
	}
}

// requote moves first the side that is getting out of the other's way.
func (r *replay) requote(e *recording.Event) {
	levels, order := [2]engine.Level{e.Level, e.Offer}, [2]int{0, 1}
	if offer := r.venue.Order(r.quote[1]); offer != nil && e.Price >= offer.Terms.Price {
		order = [2]int{1, 0}
	}
	for _, i := range order {
		switch o, want := r.venue.Order(r.quote[i]), levels[i]; {
		case want.Shares == 0:
			r.cancel(r.quote[i])
		case o == nil:
			r.quote[i] = r.order(engine.Order{Side: bothSides[i], Price: want.Price, Qty: want.Shares})
		case o.Terms.Price != want.Price || o.Leaves() != want.Shares:
			r.replace(o, want.Price, want.Shares)
		}
	}
}
