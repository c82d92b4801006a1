package certify

// The lines in which the venue plays the other side. Its orders are those of the crowd's sessions, and last for one step.

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/history"
	"github.com/floorgate/floorgate/internal/rehearsal/scenario"
	"github.com/floorgate/floorgate/internal/sequencer"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/vocabulary"
)

// theClient is what a drill in a plan calls the client's session.
const theClient = "CLIENT"

func parseDrill(p *parser, words []string) (line, error) {
	d, err := scenario.ParseDrill(scenario.Join(words))
	switch {
	case err != nil:
	case d.Session != "" && !strings.EqualFold(string(d.Session), theClient):
		err = fmt.Errorf("%q is not a session of a plan's; write %s", d.Session, theClient)
	case d.Order != "":
		_, err = p.knownOrder([]string{string(d.Order)})
	}
	return func(a *attempt) error { return a.runDrill(d) }, err
}

func (a *attempt) runDrill(d scenario.Drill) error {
	if d.Session != "" {
		d.Session = a.session()
	}
	if d.Order != "" {
		o, err := a.order(orderName(d.Order))
		if err != nil {
			return err
		}
		d.Order = o.ClOrdID
	}
	var was *connection
	a.locked(func() { was = a.loggedOn })
	if err := a.director.Drill(d); err != nil {
		return fmt.Errorf("the venue could not play its part, %q: %w", d.Words(), err)
	}
	if d.Verb == scenario.DrillDrop || d.Verb == scenario.DrillLogout {
		return orElse(a.awaitQuietly(engineTime, func() bool { return a.loggedOn != was }), nil)
	}
	return nil
}

// drill runs one on the client's session.
func (a *attempt) drill(words ...string) error {
	d, err := scenario.ParseDrill(scenario.Join(append([]string{string(a.session())}, words...)))
	if err != nil {
		return err
	}
	return a.director.Drill(d)
}

// clearClient ends the client's orders, and the drills that wait for its next.
func (a *attempt) clearClient() {
	session := a.session()
	_ = a.drill("release") // it may not be held
	_ = a.submit(func(v *venue.Venue) (entries []sequencer.Entry) {
		for _, l := range v.Reference().Listings {
			for _, o := range v.Holdings(session, l.Ticker) {
				entries = append(entries, sequencer.Entry{From: venue.Console, Command: o.UnaskedCancel("the step that this order was for is over")})
			}
		}
		return entries
	})
}

// submit returns the first refusal of what the venue's own sessions send.
func (a *attempt) submit(decide func(*venue.Venue) []sequencer.Entry) error {
	var refused error
	err := a.director.Sequencer.DecideAndHear(decide, func(to *venue.Member, m venue.Message) {
		if why := history.Refusal(m); why != "" && refused == nil && (to.Unseen || to.CompID == venue.Console) {
			refused = errors.New("the venue could not play its part: " + why)
		}
	})
	return cmp.Or(err, refused)
}

func (a *attempt) amend(change func(*venue.Reference)) error {
	return a.director.Sequencer.Amend(func(v *venue.Venue) (*venue.Reference, []sequencer.Entry, error) {
		r := v.Reference().WithCrowd()
		change(r)
		return r, nil, nil
	})
}

// A houseOrder is one of the venue's, whose terms come from one of the client's.
type houseOrder struct {
	from            venue.CompID
	about           orderName
	joins           bool // it is on the same side
	shares, percent engine.Shares
	ticks           int // beyond the client's limit, toward a better price for whoever trades with it
	options         scenario.Order
}

func houseParser(from venue.CompID) func(*parser, []string) (line, error) {
	return func(p *parser, words []string) (_ line, err error) {
		verb := strings.ToLower(cmp.Or(words...))
		if len(words) < 3 || verb != "meets" && verb != "joins" {
			return nil, errors.New("the form is: CUST|FB|DMM|AWAY meets|joins ORDER QTY|PERCENT% [+TICKS|-TICKS] [OPTION...]")
		}
		h := houseOrder{from: from, joins: verb == "joins"}
		if h.about, err = p.knownOrder(words[1:]); err != nil {
			return nil, err
		}
		number, isPercent := strings.CutSuffix(words[2], "%")
		if h.shares, err = vocabulary.Shares(number); isPercent {
			h.shares, h.percent = 0, min(h.shares, 10_000)
		}
		if words = words[3:]; err == nil && len(words) > 0 && strings.IndexAny(words[0], "+-") == 0 {
			h.ticks, err = parseTicks(words[0])
			words = words[1:]
		}
		if err == nil && from == venue.CrowdAway {
			err = scenario.NoMore(words)
		} else if err == nil {
			h.options, err = scenario.Desk{}.ParseTerms(append([]string{"buy", "1"}, words...))
		}
		return h.play, err
	}
}

func parseTicks(word string) (int, error) {
	n, err := strconv.Atoi(word)
	if err != nil || max(n, -n) > 1000 {
		return 0, fmt.Errorf("%q is not a number of ticks, up to 1000", word)
	}
	return n, nil
}

// ticksFrom returns a price some ticks beyond an order's limit, or $100's if it has none.
func ticksFrom(o *venue.Ticket, ticks int) engine.Price {
	price := cmp.Or(o.Terms.Price, venue.HousePrice)
	for range max(ticks, -ticks) {
		if ticks > 0 == (o.Terms.Side == engine.Buy) {
			price += engine.Symbol{}.TickAt(price)
		} else {
			price = max(1, price-engine.Symbol{}.TickAt(price-1))
		}
	}
	return price
}

func (h *houseOrder) play(a *attempt) error {
	about, err := a.order(h.about)
	if err != nil {
		return err
	}
	o := h.options
	o.Qty, o.Price = min(max(1, h.shares+about.Terms.Qty*h.percent/100), engine.MaxShares), cmp.Or(o.Price, ticksFrom(about, h.ticks))
	if o.Side = about.Terms.Side.Opposite(); h.joins {
		o.Side = about.Terms.Side
	}
	a.houseOrders++
	command, err := scenario.Decode("D", o.Fields(fmt.Sprint("house", a.houseOrders), about.Symbol))
	if h.from == venue.CrowdAway {
		q := &venue.Quote{Symbol: about.Symbol}
		*map[engine.Side]*engine.Level{engine.Buy: &q.Bid, engine.Sell: &q.Offer}[o.Side] = engine.Level{Price: o.Price, Shares: o.Qty}
		command = q
	}
	if err = cmp.Or(err, a.amend(func(*venue.Reference) {})); err != nil {
		return err
	}
	a.undo = append(a.undo, func() { _ = withdraw(a) })
	return a.submit(func(*venue.Venue) []sequencer.Entry { return []sequencer.Entry{{From: h.from, Command: command}} })
}

func parseWithdraw(_ *parser, words []string) (line, error) { return withdraw, scenario.NoMore(words) }

// withdraw takes the venue's own orders and quotes away.
func withdraw(a *attempt) error {
	return a.submit(func(v *venue.Venue) (entries []sequencer.Entry) {
		for _, from := range [...]venue.CompID{venue.CrowdCustomers, venue.CrowdBroker1, venue.CrowdDMM} {
			if a.houseOrders++; v.IsUnseen(from) {
				entries = append(entries, sequencer.Entry{From: from, Command: &venue.MassCancel{Selection: venue.Selection{ID: fmt.Sprint("house", a.houseOrders)}}})
			}
		}
		for _, l := range v.Reference().Listings {
			if slices.ContainsFunc(v.Book(l.Ticker).Quotes(), func(q engine.Quote) bool { return venue.CompID(q.Market) == venue.CrowdAway }) {
				entries = append(entries, sequencer.Entry{From: venue.CrowdAway, Command: &venue.Quote{Symbol: l.Ticker}})
			}
		}
		return entries
	})
}

// parseLRP reads "ORDER TICKS". A slow market that follows lasts until the step resumes it, or ends.
func parseLRP(p *parser, words []string) (line, error) {
	if len(words) != 2 {
		return nil, errors.New("the form is: lrp ORDER TICKS")
	}
	name, badName := p.knownOrder(words)
	ticks, badTicks := parseTicks(words[1])
	return func(a *attempt) error {
		o, err := a.order(name)
		if err != nil {
			return err
		}
		set := func(price, lrp engine.Price) error {
			return a.amend(func(r *venue.Reference) {
				if l := r.Listing(o.Symbol); l != nil {
					l.ReferencePrice, l.LRP, l.SlowPeriod = price, lrp, 24*time.Hour
				}
			})
		}
		a.undo = append(a.undo, func() { _, _ = set(0, 0), resume(a) })
		price := ticksFrom(o, 0)
		if tick := (engine.Symbol{}).TickAt(price); price%tick == 0 {
			return set(price, engine.Price(max(ticks, -ticks))*tick)
		}
		return fmt.Errorf("%v is off the tick", price)
	}, cmp.Or(badName, badTicks)
}

func parseResume(_ *parser, words []string) (line, error) { return resume, scenario.NoMore(words) }

// resume ends each slow market with its auction.
func resume(a *attempt) error {
	return a.submit(func(v *venue.Venue) (entries []sequencer.Entry) {
		for _, l := range v.Reference().Listings {
			if v.Book(l.Ticker).Phase() == engine.Slow {
				entries = append(entries, sequencer.Entry{From: venue.Console, Command: &venue.SetPhase{Symbol: l.Ticker}})
			}
		}
		return entries
	})
}

// parseClock reads "close" or "close-10m", which mean the same when a step is tried again on the venue's next day.
func parseClock(_ *parser, words []string) (_ line, err error) {
	var before time.Duration
	offset, isClose := strings.CutPrefix(strings.ToLower(strings.Join(words, "")), "close")
	if !isClose || offset != "" && offset[0] != '-' {
		return nil, errors.New(`the form is "clock close" or "clock close-10m"; for any other time, write "drill clock"`)
	} else if offset != "" {
		before, err = parseTime([]string{offset[1:]})
	}
	return func(a *attempt) error {
		var day venue.TradingDay
		seq := a.director.Sequencer
		if err := seq.View(func(v *venue.Venue) { day, _ = v.Day() }); err != nil {
			return err
		}
		return seq.MoveClock(day.Close.Add(-before).Sub(seq.Now()))
	}, err
}

// parseOutage reads how long the venue closes each new connection, as one that is restarting would.
func parseOutage(_ *parser, words []string) (line, error) {
	length, err := parseTime(words)
	return func(a *attempt) error {
		a.relay.isDown.Store(true)
		defer a.relay.isDown.Store(false)
		return orElse(a.await(Awaited{Kind: ForMessage, Text: fmt.Sprintf("the end of an outage of %v", length)}, length, func() bool { return false }), nil)
	}, err
}
