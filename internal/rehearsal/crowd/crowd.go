package crowd

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/rs/zerolog"
	"github.com/tidwall/btree"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/venue"
)

// Options are what a crowd starts from.
type Options struct {
	Seed  uint64
	Still map[venue.Ticker][]Stock
	Log   zerolog.Logger
}

// Crowd is a [sequencer.Crowd]. Every method needs the sequencer's lock.
type Crowd struct {
	Options
	venue     *venue.Venue
	reference *venue.Reference // as last reviewed
	resets    int
	markets   map[venue.Ticker]*market
	replays   map[venue.Ticker]*replay

	turns  *btree.BTreeG[turn]
	asked  uint64 // turns so far
	serial int64  // of the latest ClOrdID

	// Of the turn that is being taken.
	now  time.Time
	send func(venue.CompID, venue.Command)
}

// A turn is something to do at a time. Those of one time are taken in the order in which they were asked for.
type turn struct {
	at     time.Time
	number uint64
	take   func()
}

// New returns a crowd that comes to each symbol whose listing has a mood.
func New(v *venue.Venue, o Options) *Crowd {
	c := &Crowd{Options: o, venue: v}
	c.turns = btree.NewBTreeGOptions(func(a, b turn) bool {
		return cmp.Or(a.at.Compare(b.at), cmp.Compare(a.number, b.number)) < 0
	}, btree.Options{NoLocks: true})
	c.start()
	return c
}

func (c *Crowd) start() {
	c.turns.Clear()
	c.resets, c.markets, c.replays = c.venue.Resets(), map[venue.Ticker]*market{}, map[venue.Ticker]*replay{}
	if len(c.Still) > 0 {
		c.at(c.venue.Now(), c.stockEmptyBooks)
	}
}

func (c *Crowd) at(t time.Time, take func()) {
	c.asked++
	c.turns.Set(turn{t, c.asked, take})
}

// review follows a change of the reference data.
func (c *Crowd) review() {
	if c.reference == c.venue.Reference() {
		return
	}
	if c.reference = c.venue.Reference(); c.resets != c.venue.Resets() {
		c.start()
	}
	dmms := slices.DeleteFunc(slices.Clone(c.reference.Members), func(m venue.Member) bool { return m.Role != venue.DMM || m.Unseen })
	for i := range c.reference.Listings {
		l := &c.reference.Listings[i]
		m := c.markets[l.Ticker]
		if l.Mood() == venue.Off {
			if delete(c.markets, l.Ticker); m != nil {
				m.leave()
			}
			continue
		}
		if m == nil {
			m = &market{Crowd: c, symbol: l.Ticker}
			c.markets[l.Ticker] = m
			delete(c.replays, l.Ticker)
		}
		if m.terms != l.WithDefaults() { // it is new, or the venue may have cleared its book
			m.comeAt(c.venue.Now())
		}
		m.terms, m.temper, m.hasLink = l.WithDefaults(), tempers[l.Mood()], c.isLinked(l.Ticker)
		m.ownDMMs = slices.DeleteFunc(slices.Clone(dmms), func(dmm venue.Member) bool { return !dmm.Covers(l.Ticker) })
	}
}

// When the clock jumps, the crowd plays only so much of the time before the moment that it jumps to.
const (
	longestJump       = 24 * time.Hour
	longestJumpForAll = 1000 * time.Hour // shared among the symbols
)

// Expect implements sequencer.Crowd.
func (c *Crowd) Expect(to time.Time) {
	due := c.Due()
	if len(c.markets) == 0 {
		return
	}
	played := min(longestJump, longestJumpForAll/time.Duration(len(c.markets)))
	from := to.Add(-played)
	if !due.Add(time.Minute).Before(from) {
		return
	}
	left := false
	for _, l := range c.reference.Listings {
		if m := c.markets[l.Ticker]; m != nil && m.comesAt.Before(from) {
			m.comeAt(from)
			left = true
		}
	}
	if left {
		c.Log.Info().Msgf("the clock has jumped, and the crowd plays only the last %v", played.Round(time.Minute))
	}
}

// Due implements sequencer.Crowd.
func (c *Crowd) Due() time.Time {
	c.review()
	next, _ := c.turns.Min()
	return next.at
}

// Act implements sequencer.Crowd.
func (c *Crowd) Act(send func(venue.CompID, venue.Command)) {
	next, _ := c.turns.PopMin()
	c.now, c.send = next.at, send
	next.take()
}

// Hear implements sequencer.Crowd.
func (c *Crowd) Hear(x *venue.Execution) {
	if m := c.markets[x.Order.Symbol]; m != nil && x.Market != venue.House {
		m.feel(x.Order.Terms.Side, x.Shares)
	}
}

// Shock moves a symbol's value by some hundredths of a percent, and has the informed trade on that at once.
func (c *Crowd) Shock(symbol venue.Ticker, basisPoints int, now time.Time) error {
	m := c.markets[symbol]
	if m == nil {
		return fmt.Errorf("%q has no crowd to shock; give it one with: crowd %s normal", symbol, symbol)
	}
	m.jump(m.value * fine(basisPoints) / 10_000)
	if m.isPresent {
		m.at(now, m.pounce)
	}
	return nil
}

// nextID returns a ClOrdID. They come from the time, so they rise across a restart too, and the venue never looks one up on disk.
func (c *Crowd) nextID() venue.ClOrdID {
	c.serial = max(c.serial+1, c.now.UnixMicro())
	return venue.ClOrdID(strconv.FormatInt(c.serial, 36))
}

// enter sends an order. It returns its OrderID, or zero if it is rejected.
func (c *Crowd) enter(from venue.CompID, symbol venue.Ticker, terms engine.Order) engine.OrderID {
	before := c.venue.LastOrderID()
	c.send(from, &venue.NewOrder{Ticket: venue.Ticket{ClOrdID: c.nextID(), Symbol: symbol, Terms: terms}})
	if id := c.venue.LastOrderID(); id != before {
		return id
	}
	return 0
}

// replace gives an open order a price, and that many shares left.
func (c *Crowd) replace(o *venue.Order, price engine.Price, left engine.Shares) {
	ticket := o.Ticket
	ticket.ClOrdID, ticket.Terms.Price, ticket.Terms.Qty = c.nextID(), price, min(o.Terms.Qty-o.Leaves()+left, engine.MaxShares)
	c.send(o.Session(), &venue.Replace{NewOrder: venue.NewOrder{Ticket: ticket}, OrigClOrdID: o.ClOrdID})
}

// cancel cancels an order if it is still open, and not past a cut-off.
func (c *Crowd) cancel(id engine.OrderID) {
	if o := c.venue.Order(id); o != nil && c.venue.Book(o.Symbol).CheckChange(id) == nil {
		c.send(o.Session(), &venue.Cancel{ClOrdID: c.nextID(), OrigClOrdID: o.ClOrdID})
	}
}

// withdraw cancels the orders that some of the crowd's sessions have in a symbol.
func (c *Crowd) withdraw(symbol venue.Ticker, sessions ...venue.CompID) {
	for _, session := range sessions {
		for _, o := range c.venue.Holdings(session, symbol) {
			c.cancel(o.Terms.ID)
		}
	}
}

var (
	professionals = []venue.CompID{venue.CrowdDMM, venue.CrowdBroker1, venue.CrowdBroker2}
	everyone      = append([]venue.CompID{venue.CrowdCustomers}, professionals...)
	bothSides     = [...]engine.Side{engine.Buy, engine.Sell}
)

// isLinked reports whether an order in a symbol could be routed to a real market, which the crowd's never are.
func (c *Crowd) isLinked(symbol venue.Ticker) bool {
	return slices.ContainsFunc(c.reference.Members, func(m venue.Member) bool { return m.Linked && m.Covers(symbol) })
}
