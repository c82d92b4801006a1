package engine_test

// The model is a second implementation of docs/rules.md, written from the
// rulebook and sharing no code with the engine. It keeps every order in one
// slice, works out each figure afresh when it needs it, and deals lot by lot,
// so that it can be checked against the rulebook by reading. Section numbers
// are the rulebook's.
//
// This file holds its state and the commands that enter and remove orders.

import (
	"cmp"
	"errors"
	"slices"
	"time"

	"github.com/floorgate/floorgate/engine"
)

var errModelRejects = errors.New("rejected")

type model struct {
	symbol engine.Symbol
	orders []*modelOrder  // in stamp order
	stops  []*modelOrder  // those that are held, oldest first
	away   []engine.Quote // oldest first
	wheels map[engine.Side][]modelParticipant

	firstRules                          bool // version 1
	slow, halted, closed, awaitsOpening bool
	reference, lastSale                 engine.Price
	now, nextRefresh, slowUntil         time.Duration // since the book was made

	cutoffs   engine.Cutoffs
	imbalance engine.Shares // at the cut-off

	events []engine.Event
	fired  map[string]int // how often each mechanism came into play
}

type modelOrder struct {
	engine.Order
	at                  engine.Price // where it stands; zero for a parked peg or a market order
	entered             engine.Order // its terms as sent, before any LRP gave it a limit
	open, shown, filled engine.Shares
	discretionUsed      engine.Shares
	blind, ranAgain     bool
	setter              bool
	hadCCS, elected     bool
}

type modelParticipant struct {
	role   engine.Role
	broker engine.Party
}

func newModel(symbol engine.Symbol, fired map[string]int) *model {
	symbol = symbol.WithDefaults()
	return &model{
		symbol: symbol, reference: symbol.ReferencePrice, nextRefresh: symbol.LRPRefresh,
		wheels: map[engine.Side][]modelParticipant{}, fired: fired,
	}
}

func (o *modelOrder) participant() modelParticipant {
	if o.Role == engine.FloorBroker {
		return modelParticipant{o.Role, o.Owner}
	}
	return modelParticipant{role: o.Role}
}

func (o *modelOrder) isPeg() bool    { return o.Kind == engine.Pegged || o.Kind == engine.Midpoint }
func (o *modelOrder) isMarket() bool { return o.Price == 0 && !o.isPeg() }
func (o *modelOrder) isDQuote() bool { return o.Discretion > 0 }
func (o *modelOrder) isCCS() bool    { return o.Kind == engine.CCS || o.Kind == engine.CCSPartial }
func (o *modelOrder) hasMTS() bool   { return o.MinQty > 0 && !o.isImmediate() }
func (o *modelOrder) isDark() bool {
	return o.Dark || o.hasMTS() || o.blind || o.Kind == engine.Midpoint
}

// isStandby reports whether o is CCS or Tracking interest, which is outside the ordinary book.
func (o *modelOrder) isStandby() bool { return o.isCCS() || o.Kind == engine.Tracking }

func (o *modelOrder) isImmediate() bool {
	return o.ISO || o.TimeInForce == engine.IOC || o.TimeInForce == engine.FOK
}

func (o *modelOrder) isForAuction() bool {
	return o.TimeInForce == engine.AtOpen || o.TimeInForce == engine.AtClose
}

// isWorking reports whether an incoming order can meet o (section 2).
func (o *modelOrder) isWorking() bool { return o.at != 0 && !o.isStandby() && !o.isForAuction() }

func (o *modelOrder) routes() bool {
	pnp := o.DoNotShip || o.Kind == engine.PNPBlind || o.Kind == engine.PNPLight
	return !pnp && o.Kind != engine.LiquidityAdding && !o.ISO && o.TimeInForce != engine.FOK && o.MinQty == 0
}

// tip is how many shares o shows when it is full.
func (o *modelOrder) tip() engine.Shares {
	switch {
	case o.isDark():
		return 0
	case o.MaxFloor > 0:
		return min(o.MaxFloor, o.open)
	}
	return o.open
}

func (o *modelOrder) refill() {
	o.shown = 0
	if o.isWorking() {
		o.shown = o.tip()
	}
}

func (o *modelOrder) discretionary() engine.Shares {
	if o.DiscretionQty > 0 {
		return max(0, min(o.open, o.DiscretionQty-o.discretionUsed))
	}
	return o.open
}

func (o *modelOrder) acceptsContra(size engine.Shares) bool {
	return size >= o.MinContra && (o.MaxContra == 0 || size <= o.MaxContra)
}

// needs is the least that o may get from one sweep.
func (o *modelOrder) needs() engine.Shares {
	if o.TimeInForce == engine.FOK {
		return o.open
	}
	return min(o.MinQty, o.open)
}

func (m *model) find(id engine.OrderID) *modelOrder {
	for _, o := range slices.Concat(m.orders, m.stops) {
		if o.ID == id {
			return o
		}
	}
	return nil
}

func (m *model) remove(o *modelOrder) {
	m.orders = slices.DeleteFunc(m.orders, func(other *modelOrder) bool { return other == o })
	m.stops = slices.DeleteFunc(m.stops, func(other *modelOrder) bool { return other == o })
}

// stamp makes o the newest order.
func (m *model) stamp(o *modelOrder) {
	m.remove(o)
	m.orders = append(m.orders, o)
	o.setter = false
}

// rest puts o on the book, keeping its stamp if it is there already.
func (m *model) rest(o *modelOrder) {
	if !slices.Contains(m.orders, o) {
		m.stamp(o)
	}
	o.at = o.Price
	if o.isPeg() {
		o.at = 0
	}
	o.refill()
	if !o.isStandby() && !slices.Contains(m.wheels[o.Side], o.participant()) {
		m.wheels[o.Side] = append(m.wheels[o.Side], o.participant())
	}
}

// spend takes traded shares from o: its displayed ones, or else its reserve first.
func (m *model) spend(o *modelOrder, n engine.Shares, displayed bool) {
	o.open -= n
	o.filled += n
	if displayed {
		o.shown -= n
	}
	o.shown = min(o.shown, o.open)
	if o.open == 0 {
		m.remove(o)
	}
}

func (m *model) drop(o *modelOrder, why engine.Reason) {
	m.events = append(m.events, engine.Event{Kind: engine.Cancelled, Order: o.ID, Shares: o.open, Reason: why})
	m.remove(o)
}

func (m *model) submit(terms engine.Order) error {
	o := &modelOrder{Order: terms, entered: terms, open: terms.Qty}
	if m.breaksRules(o) || m.refusesNow(o) {
		return errModelRejects
	}
	m.arrive(o)
	m.settle(o)
	return nil
}

func (m *model) cancel(id engine.OrderID, why engine.Reason) error {
	o := m.find(id)
	if o == nil {
		return engine.ErrUnknownOrder
	}
	m.drop(o, why)
	m.settle(nil)
	return nil
}

func (m *model) replace(terms engine.Order) error {
	old := m.find(terms.ID)
	if old == nil {
		return engine.ErrUnknownOrder
	}
	o := &modelOrder{Order: terms, entered: terms, open: terms.Qty - old.filled, filled: old.filled, discretionUsed: old.discretionUsed}
	cut := isPureCut(old.entered, terms)
	switch {
	case !cut && m.breaksRules(o):
		return errModelRejects
	case o.open <= 0:
		m.fired["replace ends an order"]++
		m.remove(old)
		m.settle(nil)
	case cut:
		m.fired["replace keeps a place"]++
		old.entered, old.open, old.shown = terms, o.open, min(old.shown, o.open)
		old.MaxFloor = terms.MaxFloor
		m.settle(nil)
	case m.refusesNow(o):
		return errModelRejects
	default:
		m.fired["replace arrives again"]++
		m.remove(old)
		m.arrive(o)
		m.settle(o)
	}
	return nil
}

// isPureCut overlooks a MaxFloor that covers the whole of the new quantity, since it hides nothing.
func isPureCut(old, terms engine.Order) bool {
	if min(cmp.Or(old.MaxFloor, terms.Qty), cmp.Or(terms.MaxFloor, terms.Qty)) >= terms.Qty {
		old.MaxFloor = terms.MaxFloor
	}
	old.Qty = min(old.Qty, terms.Qty)
	return old == terms
}

func (m *model) quote(q engine.Quote) error {
	if !m.onTick(q.Bid.Price) || !m.onTick(q.Offer.Price) {
		return errModelRejects
	}
	m.away = slices.DeleteFunc(m.away, func(old engine.Quote) bool { return old.Market == q.Market })
	m.away = append(m.away, q)
	m.settle(nil)
	return nil
}

// breaksRules covers the faults that a flow can put in an order's own terms.
func (m *model) breaksRules(o *modelOrder) bool {
	restsOnly := o.Kind == engine.LiquidityAdding || o.Kind == engine.Tracking
	arca := restsOnly || o.Kind == engine.PNPBlind || o.Kind == engine.PNPLight
	return m.breaksRulesOfItsType(o) ||
		o.isDQuote() && !o.isPeg() && !m.onTick(priceOfMerit(meritOf(o.Side, o.Price)+merit(o.Discretion))) ||
		arca && (o.isDQuote() || o.hasMTS()) ||
		restsOnly && o.isImmediate() ||
		o.Role != engine.FloorBroker && o.Kind != engine.Midpoint && (o.isDQuote() || o.isPeg() || o.hasMTS()) ||
		o.Role != engine.DMM && o.isCCS() ||
		o.Role != engine.Customer && o.TimeInForce == engine.GTC ||
		o.MinQty > o.Qty ||
		o.MaxFloor > 0 && o.MaxFloor < min(m.symbol.RoundLot, o.Qty)
}

// refusesNow covers the rejections that depend on the market.
func (m *model) refusesNow(o *modelOrder) bool {
	if o.Kind != engine.LiquidityAdding {
		return o.TimeInForce == engine.AtOpen && !m.awaitsOpening || m.comesTooLate(o)
	}
	contra := o.Side.Opposite()
	if m.locksAway(o) || sharesFrom(m.offers(contra, o.open, true), meritOf(contra, o.Price)) > 0 {
		m.fired["Liquidity Adding rejected"]++
		return true
	}
	return false
}

// arrive handles an incoming order (section 7).
func (m *model) arrive(o *modelOrder) {
	switch {
	case o.StopPrice != 0:
		m.stops = append(m.stops, o)
	case o.isStandby() || o.isPeg() || o.hasMTS() || o.isForAuction():
		m.rest(o)
	case m.phase() == engine.Open:
		m.run(o)
	case o.isImmediate():
		m.drop(o, engine.NotAutomatic)
	default:
		m.restOrStepAside(o)
	}
}

// run sweeps with an incoming order and disposes of its remainder.
func (m *model) run(o *modelOrder) {
	if o.Kind == engine.LiquidityAdding {
		m.restOrStepAside(o)
		return
	}
	contra := o.Side.Opposite()
	p := m.plan(modelSweep{
		taker: o, size: o.open, limit: meritOr(contra, o.Price, noMerit), routes: o.routes(),
		meetsCCS: o.Role != engine.DMM && !o.hadCCS && o.Kind != engine.PNPLight,
		mayRest:  !o.isImmediate() && (o.routes() || !m.locksAway(o)),
	})
	if p.total() < o.needs() {
		m.drop(o, engine.MinimumNotMet)
		return
	}
	m.execute(p, engine.Removed)
	switch {
	case o.open == 0:
	case o.isImmediate():
		m.drop(o, engine.NotImmediate)
	case p.metHidden:
		m.drop(o, engine.HiddenInterest)
	case p.reachesLRP:
		m.fired["LRP reached"]++
		if o.isMarket() {
			m.fired["market order rests at the LRP"]++
			o.Price = priceOfMerit(m.lrp(contra))
		}
		m.rest(o)
		m.slow, m.slowUntil = true, m.now+m.symbol.SlowPeriod
	case o.isMarket():
		m.drop(o, engine.NoLiquidity)
	default:
		m.restOrStepAside(o)
	}
}

func (m *model) restOrStepAside(o *modelOrder) {
	switch {
	case o.routes() || !m.locksAway(o):
		m.rest(o)
	case o.Kind == engine.PNPBlind && !o.ranAgain: // only a displayed one runs again, and it is displayed for good
		m.fired["PNP Blind goes blind"]++
		o.blind = true
		m.rest(o)
	default:
		m.drop(o, engine.LocksAwayQuote)
	}
}
