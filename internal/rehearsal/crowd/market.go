package crowd

import (
	"cmp"
	"hash/fnv"
	"math/rand/v2"
	"time"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/venue"
)

// A market is the crowd in one symbol.
type market struct {
	*Crowd
	symbol  venue.Ticker
	terms   engine.Symbol
	temper  temper
	hasLink bool
	ownDMMs []venue.Member // the symbol's, and not the crowd's

	random      *rand.Rand // its own, so that one symbol's trades do not depend on what else is listed
	value, home fine       // the value is drawn slowly toward home
	bustle      int        // the pace just now, in percent of the mood's

	visit     int // counts the times that it has left; a turn from an earlier visit is not taken
	comesAt   time.Time
	isPresent bool
}

// A temper is what a mood means, in percent of normal.
type temper struct {
	pace, swing, width int
	hasNews            bool
}

var tempers = map[venue.Mood]temper{
	venue.Quiet:    {pace: 20, swing: 40, width: 100},
	venue.Normal:   {pace: 100, swing: 100, width: 100},
	venue.Volatile: {pace: 200, swing: 400, width: 200, hasNews: true},
}

func (m *market) at(t time.Time, take func()) {
	visit := m.visit
	m.Crowd.at(t, func() {
		if m.visit == visit {
			take()
		}
	})
}

func (m *market) after(d time.Duration, take func()) { m.at(m.now.Add(d), take) }

// leave forgets every turn that has been asked for. The orders stay.
func (m *market) leave() { m.visit, m.isPresent = m.visit+1, false }

func (m *market) comeAt(t time.Time) {
	m.leave()
	m.comesAt = t
	m.at(t, m.arrive)
}

// earliest is how long before the open the crowd starts to trade.
const earliest = 10 * time.Minute

// arrive starts a visit, which lasts until the close.
func (m *market) arrive() {
	if m.random == nil {
		m.getBearings()
	}
	day, _ := m.venue.Day()
	if m.now.Before(day.Begin) {
		m.comeAt(day.Begin)
		return
	}
	m.withdraw(m.symbol, professionals...)
	m.isPresent = true
	m.awayMarket()
	m.dmm()
	m.reserveBroker()
	m.restingCustomers()
	if start := day.Open.Add(-earliest); m.now.Before(start) { // the book stands as it is until then
		m.comeAt(start)
		return
	}
	m.at(day.Close, func() { m.comeAt(m.now) })
	m.auctions(day)
	m.ebbAndFlow()
	for _, trader := range []func(){m.customer, m.taker, m.informed, m.broker, m.blockTrader, m.patient} {
		m.after(m.between(2*time.Second, 3*time.Second), trader)
	}
}

// getBearings seeds the market, and finds its value.
func (m *market) getBearings() {
	name := fnv.New64a()
	_, _ = name.Write([]byte(m.symbol))
	stream := name.Sum64()
	price, _ := m.book().Reference() // which follows the last sale
	if left := m.venue.Holdings(venue.CrowdCustomers, m.symbol); len(left) > 0 {
		stream += uint64(left[0].Terms.ID) // so that each restart does not bring the same walk
		if bid, offer := m.best(engine.Buy), m.best(engine.Sell); bid != 0 && offer != 0 {
			price = (bid + offer) / 2
		}
	}
	m.random = rand.New(rand.NewPCG(m.Seed, stream))
	m.jump(fineOf(cmp.Or(price, venue.HousePrice)))
}

func (m *market) book() *engine.Book { return m.venue.Book(m.symbol) }

func (m *market) isTrading() bool { return m.book().Phase() == engine.Open }

func (m *market) enter(from venue.CompID, o engine.Order) engine.OrderID {
	o.DoNotShip = m.hasLink
	return m.Crowd.enter(from, m.symbol, o)
}

// enterFor enters an order, and cancels what is left of it after a while.
func (m *market) enterFor(d time.Duration, from venue.CompID, o engine.Order) {
	id := m.enter(from, o)
	m.after(d, func() { m.cancel(id) })
}

// keep holds an order at about a price. It enters one if there is none, and moves one that is off by more than slack.
func (m *market) keep(id *engine.OrderID, slack steps, from venue.CompID, want engine.Order) {
	if o := m.venue.Order(*id); o == nil {
		*id = m.enter(from, want)
	} else if off := fineOf(o.Terms.Price - want.Price); max(off, -off) > m.span(slack) {
		m.replace(o, want.Price, want.Qty)
	}
}
