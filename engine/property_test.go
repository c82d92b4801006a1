package engine_test

// Properties that hold for any flow, checked from the engine's events and
// public views alone. Flows are seeded, so every run is the same. To run longer,
// or to repeat one flow:
//
//	go test ./engine -run 'Model|Flows' -flows 50000
//	go test ./engine -run 'Model|Flows' -flows 1 -flowseed 1234

import (
	"cmp"
	"flag"
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/floorgate/floorgate/engine"
)

const (
	defaultFlowCount = 1300
	flowLength       = 200
)

var (
	flowCount = flag.Uint64("flows", defaultFlowCount, "how many random flows each property test runs")
	flowSeed  = flag.Uint64("flowseed", 0, "the seed of the first random flow")
)

// checkFlows fails at the first flow that check refuses, and prints it cut down
// to the commands that matter.
func checkFlows(t *testing.T, check func(flow) error) {
	t.Helper()
	guarded := func(f flow) (err error) {
		defer func() {
			if r := recover(); r != nil {
				err = fmt.Errorf("panic: %v", r)
			}
		}()
		return check(f)
	}
	for seed := *flowSeed; seed < *flowSeed+*flowCount; seed++ {
		if f := newFlow(seed, flowLength); guarded(f) != nil {
			f = shrinkFlow(f, guarded)
			t.Fatalf("-flowseed %d, shrunk:\n%v\n%v", seed, f, guarded(f))
		}
	}
	t.Logf("%d commands", *flowCount*flowLength)
}

func shrinkFlow(f flow, check func(flow) error) flow {
	for before := 0; before != len(f.commands); {
		before = len(f.commands)
		for i := before - 1; i >= 0; i-- {
			if shorter := (flow{f.symbol, slices.Delete(slices.Clone(f.commands), i, i+1)}); check(shorter) != nil {
				f = shorter
			}
		}
	}
	return f
}

func TestFlowsReplayIdentically(t *testing.T) {
	checkFlows(t, func(f flow) error {
		first, second := f.newBook(), f.newBook()
		for i, c := range f.commands {
			// Only one book is looked at, so a view that changes state shows up too.
			first.Indication()
			first.Deadline()
			first.Depth(nil, engine.Buy, 0)
			first.Depth(nil, engine.Sell, 0)
			want, wantErr := c.applyTo(first)
			got, gotErr := c.applyTo(second)
			if !slices.Equal(got, want) || fmt.Sprint(gotErr) != fmt.Sprint(wantErr) {
				return fmt.Errorf("command %d gave %s and then %s", i+1, fmt.Sprint(want, wantErr), fmt.Sprint(got, gotErr))
			}
		}
		return nil
	})
}

func TestFlowsSurviveBeingStored(t *testing.T) {
	checkFlows(t, func(f flow) error {
		kept, restored := f.newBook(), f.newBook()
		for i, c := range f.commands {
			if i%7 == 0 {
				stored, _ := restored.AppendBinary(nil)
				if want, _ := kept.AppendBinary(nil); !slices.Equal(stored, want) {
					return fmt.Errorf("before command %d the two books store differently", i+1)
				}
				restored = new(engine.Book)
				if err := restored.UnmarshalBinary(stored); err != nil {
					return err
				}
			}
			want, _ := c.applyTo(kept)
			if got, _ := c.applyTo(restored); !slices.Equal(got, want) {
				return fmt.Errorf("command %d gave %v, and %v on a restored book", i+1, want, got)
			}
		}
		return nil
	})
}

func TestFlowsKeepInvariants(t *testing.T) {
	checkFlows(t, func(f flow) error {
		a := &flowAudit{book: f.newBook(), orders: map[engine.OrderID]*auditedOrder{}, away: map[engine.Party]*engine.Quote{}}
		for i, c := range f.commands {
			if err := a.follow(c); err != nil {
				return fmt.Errorf("command %d: %w", i+1, err)
			}
		}
		return nil
	})
}

// A flowAudit knows only what a user of the book could know.
type flowAudit struct {
	book   *engine.Book
	orders map[engine.OrderID]*auditedOrder
	away   map[engine.Party]*engine.Quote
	phase  engine.Phase
}

type auditedOrder struct {
	engine.Order
	filled, cancelled engine.Shares
	ccsPrice          engine.Price
	isElected         bool
}

func (o *auditedOrder) open() engine.Shares { return o.Qty - o.filled - o.cancelled }

// restless reports whether o may trade, or change its working price, while the book settles.
func (o *auditedOrder) restless() bool {
	return o.Discretion > 0 || o.Dark || o.MinQty > 0 || o.Kind == engine.Pegged || o.Kind == engine.Midpoint || o.Kind == engine.PNPBlind
}

// pricedPast is how far price is past limit for an order on side s.
func pricedPast(s engine.Side, price, limit engine.Price) engine.Price {
	if s == engine.Buy {
		return price - limit
	}
	return limit - price
}

func (a *flowAudit) follow(c flowCommand) error {
	deadline, hasDeadline := a.book.Deadline()
	events, err := c.applyTo(a.book)
	switch {
	case err != nil && len(events) > 0:
		return fmt.Errorf("events %v came with the error %w", events, err)
	case err != nil:
	case c.method == "Submit":
		a.orders[c.order.ID] = &auditedOrder{Order: c.order}
	case c.method == "Replace":
		o := a.orders[c.order.ID]
		o.isElected = o.isElected && isPureCut(o.Order, c.order)
		o.Order, o.ccsPrice = c.order, 0
		o.Qty = max(o.Qty, o.filled)
	case c.method == "Quote":
		a.away[c.quote.Market] = &c.quote
	case c.method == "Advance" && len(events) > 0 && (!hasDeadline || deadline.After(flowStart.Add(c.clock))):
		return fmt.Errorf("events %v came before any deadline", events)
	}

	for len(events) > 0 {
		e, n := events[0], 1
		for _, id := range []engine.OrderID{e.Order, e.Contra} {
			if id != 0 && a.orders[id] == nil {
				return fmt.Errorf("order %d is not open:%s", id, fieldsSet(e))
			}
		}
		var err error
		switch {
		case e.Kind == engine.PhaseChanged:
			a.phase = e.Phase
		case e.Kind == engine.Cancelled:
			err = a.cancel(e)
		case e.Liquidity == engine.InAuction:
			err = a.trade(e)
		default:
			for n < len(events) && events[n].Kind == engine.Traded && events[n].Order == e.Order {
				n++
			}
			err = a.sweep(events[:n])
		}
		if err != nil {
			return err
		}
		events = events[n:]
	}
	return a.checkViews()
}

func (a *flowAudit) cancel(e engine.Event) error {
	o := a.orders[e.Order]
	if e.Shares <= 0 || e.Shares != o.open() {
		return fmt.Errorf("order %d had %d shares open and %d were cancelled", o.ID, o.open(), e.Shares)
	}
	o.cancelled = e.Shares
	return nil
}

// trade checks what holds for every trade: shares, sides and limits.
func (a *flowAudit) trade(e engine.Event) error {
	if e.Market != "" {
		return cmp.Or(a.route(e), a.orders[e.Order].fill(e, e.Liquidity))
	}
	if a.orders[e.Order].Side == a.orders[e.Contra].Side {
		return fmt.Errorf("both orders are on one side:%s", fieldsSet(e))
	}
	err := cmp.Or(a.orders[e.Order].fill(e, e.Liquidity), a.orders[e.Contra].fill(e, e.ContraLiquidity))
	if e.Liquidity == engine.InAuction && e.Price%a.book.Symbol().TickAt(e.Price) != 0 {
		return fmt.Errorf("an auction's price is between ticks:%s", fieldsSet(e))
	}
	for _, o := range a.orders {
		o.isElected = o.isElected || o.StopPrice != 0 && pricedPast(o.Side, e.Price, o.StopPrice) >= 0
	}
	return err
}

func (o *auditedOrder) fill(e engine.Event, how engine.Liquidity) error {
	var leeway engine.Price
	if o.Kind != engine.Pegged && (how == engine.ByDiscretion || how == engine.InAuction) {
		leeway = o.Discretion
	}
	switch {
	case e.Shares <= 0 || e.Shares > o.open():
		return fmt.Errorf("order %d has %d shares open:%s", o.ID, o.open(), fieldsSet(e))
	case o.StopPrice != 0 && !o.isElected:
		return fmt.Errorf("stop %d traded before it was elected:%s", o.ID, fieldsSet(e))
	case e.Price <= 0 || o.Price != 0 && pricedPast(o.Side, e.Price, o.Price) > leeway:
		return fmt.Errorf("order %d traded beyond its limit or reach:%s", o.ID, fieldsSet(e))
	}
	o.filled += e.Shares
	return nil
}

func (a *flowAudit) route(e engine.Event) error {
	o := a.orders[e.Order]
	if o.DoNotShip || o.ISO || o.MinQty > 0 || o.TimeInForce == engine.FOK ||
		o.Kind == engine.Pegged || o.Kind == engine.Midpoint || o.Kind == engine.PNPBlind || o.Kind == engine.PNPLight {
		return fmt.Errorf("order %d may not route:%s", o.ID, fieldsSet(e))
	}
	quoted := quotedSide(a.away[e.Market], o.Side.Opposite())
	if e.Price != quoted.Price || e.Shares > quoted.Shares {
		return fmt.Errorf("%s quotes %v:%s", e.Market, *quoted, fieldsSet(e))
	}
	quoted.Shares -= e.Shares
	return nil
}

// sweep checks a run of trades by one taker. Events do not mark where a sweep
// ends, so a restless taker's run may be several.
func (a *flowAudit) sweep(trades []engine.Event) error {
	taker := a.orders[trades[0].Order]
	if a.phase != engine.Open {
		return fmt.Errorf("order %d traded while the symbol was %v", taker.ID, a.phase)
	}
	got := map[engine.OrderID]engine.Shares{}
	for i, e := range trades {
		if err := cmp.Or(a.trade(e), a.checkProtection(e), taker.checkCCS(e)); err != nil {
			return err
		}
		maker := a.orders[e.Contra]
		newSweep := taker.restless() && maker != nil && maker.restless()
		if i > 0 && pricedPast(taker.Side, e.Price, trades[i-1].Price) < 0 && !newSweep {
			return fmt.Errorf("order %d traded at %v after %v", taker.ID, e.Price, trades[i-1].Price)
		}
		got[e.Order] += e.Shares
		got[e.Contra] += e.Shares
	}
	for _, id := range slices.Sorted(maps.Keys(got)) {
		if o := a.orders[id]; o != nil && o.open() > 0 && (got[id] < o.MinQty || o.TimeInForce == engine.FOK) {
			return fmt.Errorf("order %d got %d shares, less than its minimum", id, got[id])
		}
	}
	return nil
}

func (a *flowAudit) checkProtection(e engine.Event) error {
	taker := a.orders[e.Order]
	for _, market := range slices.Sorted(maps.Keys(a.away)) {
		quoted := quotedSide(a.away[market], taker.Side.Opposite())
		if !taker.ISO && quoted.Shares > 0 && pricedPast(taker.Side, e.Price, quoted.Price) > 0 {
			return fmt.Errorf("traded through %s's %v:%s", market, *quoted, fieldsSet(e))
		}
	}
	return nil
}

func (o *auditedOrder) checkCCS(e engine.Event) error {
	if e.Liquidity != engine.CCSCompletion && e.Liquidity != engine.CCSPartialFill {
		return nil
	}
	if o.ccsPrice = cmp.Or(o.ccsPrice, e.Price); o.ccsPrice != e.Price {
		return fmt.Errorf("order %d met CCS at both %v and %v", o.ID, o.ccsPrice, e.Price)
	}
	return nil
}

// checkViews holds the book's views to what its events have said.
func (a *flowAudit) checkViews() error {
	if a.book.Phase() != a.phase {
		return fmt.Errorf("the phase is %v, but events say %v", a.book.Phase(), a.phase)
	}
	shown := map[engine.Side]map[engine.Price]engine.Shares{engine.Buy: {}, engine.Sell: {}}
	for _, id := range slices.Sorted(maps.Keys(a.orders)) {
		o := a.orders[id]
		standing, open := a.book.Standing(id)
		if standing.Open != o.open() || open != (o.open() > 0) || standing.Shown > standing.Open {
			return fmt.Errorf("order %d stands at %+v, but events leave it %d shares", id, standing, o.open())
		}
		switch isHeld, _ := a.book.IsHeld(id); {
		case !open:
			delete(a.orders, id)
		case isHeld && o.isElected && a.phase == engine.Open, !isHeld && o.StopPrice != 0 && !o.isElected:
			return fmt.Errorf("stop %d is elected: %t; it is held: %t", id, o.isElected, isHeld)
		case standing.Shown > 0 && (isHeld || o.Kind == engine.Midpoint):
			return fmt.Errorf("order %d is displayed", id)
		case standing.Shown > 0:
			shown[o.Side][priceOfMerit((&model{symbol: a.book.Symbol()}).tickAtOrBelow(meritOf(o.Side, standing.Price)))] += standing.Shown
		}
	}
	for _, s := range []engine.Side{engine.Buy, engine.Sell} {
		depth := map[engine.Price]engine.Shares{}
		for _, level := range a.book.Depth(nil, s, 0) {
			depth[level.Price] = level.Shares
		}
		if !maps.Equal(depth, shown[s]) {
			return fmt.Errorf("the %v depth is %v, but its orders show %v", s, depth, shown[s])
		}
	}
	bid, offer := a.book.Depth(nil, engine.Buy, 1), a.book.Depth(nil, engine.Sell, 1)
	if a.phase == engine.Open && len(bid) > 0 && len(offer) > 0 && bid[0].Price >= offer[0].Price {
		return fmt.Errorf("the open book is locked or crossed: %v, %v", bid[0], offer[0])
	}
	return nil
}
