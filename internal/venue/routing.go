package venue

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"time"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/codec"
)

// A flight is shares that have been sent to a linked market as an order of the
// venue's own. It ends only on that market's word, or the operator's. A silence
// or a disconnect makes its outcome unknown, and the shares wait.
type flight struct {
	number   uint64
	order    *Order
	to       *member
	shares   engine.Shares
	price    engine.Price
	day      uint32
	ordinal  uint64 // of the order among the messages to the market
	filled   engine.Shares
	notional Notional

	answerBy time.Time // zero while no answer is owed
	unknown  bool

	// A whole order at its primary market is a flight too.
	atPrimary bool
	recalled  bool // it has been, or will be, asked to cancel
	expired   bool // what comes back expires
	recalls   int  // cancel requests sent
}

func (f *flight) code(c *codec.Codec) {
	codec.Ints(c, &f.number, &f.ordinal, &f.notional.High, &f.notional.Low)
	codec.Ints(c, &f.shares, &f.filled)
	codec.Int(c, &f.price)
	codec.Int(c, &f.day)
	codec.Int(c, &f.recalls)
	codec.Time(c, &f.answerBy)
	codec.Flags(c, &f.unknown, &f.atPrimary, &f.recalled, &f.expired)
}

func (f *flight) left() engine.Shares { return f.shares - f.filled }

// flightID is a flight's ClOrdID at the market. It includes the venue's time of
// birth, so that a venue with a new data directory does not repeat an old one.
func (v *Venue) flightID(number uint64) ClOrdID {
	return ClOrdID(strconv.FormatInt(v.born.UnixMilli(), 36) + "-" + strconv.FormatUint(number, 10))
}

func byNumber(a, b *flight) int { return cmp.Compare(a.number, b.number) }

// flightsTo returns the flights to a market, or to any if it is nil, oldest first.
func (v *Venue) flightsTo(market *member) []*flight {
	flights := slices.SortedFunc(maps.Values(v.flights), byNumber)
	return slices.DeleteFunc(flights, func(f *flight) bool { return market != nil && f.to != market })
}

// launch sends shares of an order to a linked market.
func (v *Venue) launch(f *flight) {
	v.flightCount++
	f.number, f.day = v.flightCount, v.blotter.day
	f.order.flights = append(f.order.flights, f)
	v.track(f)
	v.ask(f, SendOrder)
}

// track enters a flight in the tables that find it.
func (v *Venue) track(f *flight) {
	v.flights[v.flightID(f.number)] = f
	if v.expectAnswer(f, f.answerBy); f.waitsAtPrimary() {
		v.timers.atPrimary++
	}
}

// ask sends the market a message about a flight, and expects an answer.
func (v *Venue) ask(f *flight, what AwayRequestType) {
	if !f.to.loggedOn {
		v.doubt(f, "is not connected")
		return
	}
	o := f.order
	r := &AwayRequest{
		Type: what, ClOrdID: v.flightID(f.number), Symbol: o.Symbol, Side: o.Spelled.Side,
		Shares: f.shares, Price: f.price, Time: v.now, Sweep: !f.atPrimary,
	}
	if f.atPrimary {
		r.MaxFloor, r.Dark = o.Terms.MaxFloor, o.Terms.Dark
	}
	if what == CancelOrder {
		f.recalls++
		r.CancelID = ClOrdID(fmt.Sprintf("%s.%d", r.ClOrdID, f.recalls))
	}
	if ordinal := v.tell(f.to, r); what == SendOrder {
		f.ordinal = ordinal
	}
	v.expectAnswer(f, v.now.Add(f.to.RouteTimeout))
	v.wakeAt(f.answerBy)
}

// doubt marks a flight's outcome as unknown, and says so to its client and the operator.
func (v *Venue) doubt(f *flight, why string) {
	if v.expectAnswer(f, time.Time{}); f.unknown {
		return
	}
	f.unknown = true
	o := f.order
	v.alert("%s %s, so the outcome of %d shares of %s's order %s is unknown; there it is order %s",
		f.to.CompID, why, f.left(), o.owner.CompID, o.ClOrdID, v.flightID(f.number))
	v.send(o.owner, v.statusOf(o))
}

// checkOn does whatever has fallen due for a flight.
func (v *Venue) checkOn(f *flight) {
	if f.waitsAtPrimary() && !v.day.PrimaryUntil.After(v.now) {
		v.recall(f)
	}
	switch {
	case f.answerBy.IsZero() || f.answerBy.After(v.now):
	case f.unknown:
		v.expectAnswer(f, time.Time{}) // it is asked again at its next Logon
	default:
		// A market that does not answer is not protected until it quotes again.
		v.fail(v.quote(f.order.market, f.to, engine.Level{}, engine.Level{}))
		v.doubt(f, "has not answered")
		v.ask(f, AskStatus)
	}
}

// linkUp subscribes to a linked market's quotes, and asks after every flight that is still there.
func (v *Venue) linkUp(market *member) {
	for _, m := range v.listed {
		if market.Covers(m.ticker) && !m.isTest() {
			v.askQuote(market, m, Snapshots)
		}
	}
	for _, f := range v.flightsTo(market) {
		if f.recalled {
			v.ask(f, CancelOrder)
		} else {
			v.ask(f, AskStatus)
		}
	}
}

func (v *Venue) askQuote(market *member, m *market, wish Wish) {
	id := string(m.ticker)
	if wish == OneSnapshot {
		id = fmt.Sprintf("%s-%d", id, v.requests)
	}
	v.tell(market, &MarketDataRequest{Interest: Interest{ID: id, Wish: wish, Depth: 1, Bids: true, Offers: true}, Symbols: []Ticker{m.ticker}})
}

// linkDown deals with the flights to a market that has disconnected. Those whose
// order never left the outbox certainly did not trade.
func (v *Venue) linkDown(market *member, delivered uint64) {
	for _, f := range v.flightsTo(market) {
		if f.ordinal > delivered {
			v.end(f, "the connection was lost before the order was sent")
		} else {
			v.doubt(f, "has disconnected")
		}
	}
}

// end closes a flight. Its unfilled shares come back.
func (v *Venue) end(f *flight, why string) {
	o := f.order
	delete(v.flights, v.flightID(f.number))
	if v.expectAnswer(f, time.Time{}); f.waitsAtPrimary() {
		v.timers.atPrimary--
	}
	o.flights = slices.DeleteFunc(o.flights, func(other *flight) bool { return other == f })
	switch {
	case f.left() == 0:
	case f.atPrimary:
		v.returnFromPrimary(f, why)
	default:
		events, err := v.bookOf(o.market).RouteReturned(f.route(f.price, f.left()))
		v.fail(err)
		v.report(o.market, events)
	}
	if f.to.loggedOn && !f.atPrimary {
		// Routing reduced our copy of its quote. If it has since refilled to the
		// same size, the market sees no change to publish.
		v.askQuote(f.to, o.market, OneSnapshot)
	}
}

func (f *flight) route(price engine.Price, shares engine.Shares) engine.Route {
	return engine.Route{Order: f.order.Terms.ID, Market: engine.Party(f.to.CompID), Price: price, Shares: shares}
}

// away returns an order's shares that are at other markets, and those of them whose outcome is unknown.
func (o *Order) away() (routed, unknown engine.Shares) {
	for _, f := range o.flights {
		if routed += f.left(); f.unknown {
			unknown += f.left()
		}
	}
	return routed, unknown
}
