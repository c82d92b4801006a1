package engine_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/floorgate/floorgate/engine"
)

// A linkedAudit follows a book whose away markets answer late, and at random,
// and a third of whose orders prevent self-trades.
type linkedAudit struct {
	book    *engine.Book
	owed    map[engine.OrderID]engine.Shares // neither filled nor cancelled
	terms   map[engine.OrderID]engine.Order
	ccsAt   map[engine.OrderID]engine.Price
	flights []engine.Route
	depth   map[engine.Change]engine.Shares // by side and price, rebuilt from Changes
}

func TestFlowsWithSharesInFlight(t *testing.T) {
	routed := 0
	checkFlows(t, func(f flow) error {
		a := &linkedAudit{
			book: f.newBook(), owed: map[engine.OrderID]engine.Shares{}, terms: map[engine.OrderID]engine.Order{},
			ccsAt: map[engine.OrderID]engine.Price{}, depth: map[engine.Change]engine.Shares{},
		}
		random := rand.New(rand.NewPCG(1, uint64(len(f.commands))))
		for i, c := range f.commands {
			err := a.apply(c)
			for err == nil && len(a.flights) > 0 && (random.IntN(4) == 0 || i == len(f.commands)-1) {
				routed++
				err = a.answer(random)
			}
			if err != nil {
				return fmt.Errorf("command %d: %w", i+1, err)
			}
		}
		return nil
	})
	if routed < 1000 {
		t.Errorf("only %d routes were answered", routed)
	}
}

func (a *linkedAudit) apply(c flowCommand) error {
	if c.method == "Replace" {
		return nil
	}
	c.quote.Linked, c.order.SelfTrade = true, engine.SelfTrade(max(0, int(c.order.ID%9)-5))
	if c.method == "Submit" {
		a.terms[c.order.ID] = c.order
	}
	events, err := c.applyTo(a.book)
	if err == nil && c.method == "Submit" {
		a.owed[c.order.ID] = c.order.Qty
	}
	return a.follow(events, err == nil)
}

func (a *linkedAudit) answer(random *rand.Rand) error {
	i := random.IntN(len(a.flights))
	r, answer := a.flights[i], a.book.RouteReturned
	if random.IntN(2) == 0 {
		r.Shares, answer = 1+engine.Shares(random.Int64N(int64(r.Shares))), a.book.RouteFilled
	}
	if a.flights[i].Shares -= r.Shares; a.flights[i].Shares == 0 {
		a.flights = slices.Delete(a.flights, i, i+1)
	}
	events, err := answer(r)
	if err != nil {
		return err
	}
	return a.follow(events, true)
}

func (a *linkedAudit) follow(events []engine.Event, applied bool) error {
	for _, e := range events {
		switch e.Kind {
		case engine.Routed:
			a.flights = append(a.flights, engine.Route{Order: e.Order, Market: e.Market, Price: e.Price, Shares: e.Shares})
		case engine.Traded:
			if a.owed[e.Order] -= e.Shares; e.Contra != 0 {
				a.owed[e.Contra] -= e.Shares
			}
			if o, contra := a.terms[e.Order], a.terms[e.Contra]; o.Owner == contra.Owner && o.SelfTrade|contra.SelfTrade != 0 && e.Liquidity != engine.InAuction {
				return fmt.Errorf("orders %d and %d made a self-trade", e.Order, e.Contra)
			}
			if at, used := a.ccsAt[e.Order]; e.Liquidity == engine.CCSCompletion || e.Liquidity == engine.CCSPartialFill {
				if a.ccsAt[e.Order] = e.Price; used && at != e.Price {
					return fmt.Errorf("order %d had CCS at %v and again at %v", e.Order, at, e.Price)
				}
			}
		case engine.Cancelled:
			if a.owed[e.Order] -= e.Shares; a.owed[e.Order] != 0 {
				return fmt.Errorf("order %d was cancelled with %d shares unaccounted for", e.Order, a.owed[e.Order])
			}
		}
	}
	if applied {
		for _, c := range a.book.Changes(nil) {
			at := engine.Change{Side: c.Side, Price: c.Price}
			if a.depth[at] != c.Before {
				return fmt.Errorf("%+v follows %d shares", c, a.depth[at])
			}
			a.depth[at] = c.After
		}
	}
	return a.checkBook()
}

func (a *linkedAudit) checkBook() error {
	inFlight := map[engine.OrderID]engine.Shares{}
	for _, r := range a.flights {
		inFlight[r.Order] += r.Shares
	}
	for id, owed := range a.owed {
		standing, open := a.book.Standing(id)
		// While shares are in flight, the rest may be cancelled and not yet reported.
		if accounted := standing.Open + inFlight[id]; open != (owed > 0) || accounted > owed || accounted < owed && inFlight[id] == 0 {
			return fmt.Errorf("order %d is owed %d shares, with %d here and %d in flight", id, owed, standing.Open, inFlight[id])
		} else if !open {
			delete(a.owed, id)
		}
	}
	if bid, offer := a.book.Depth(nil, engine.Buy, 1), a.book.Depth(nil, engine.Sell, 1); len(bid)+len(offer) == 2 &&
		bid[0].Price >= offer[0].Price && a.book.Phase() == engine.Open {
		return fmt.Errorf("the book is crossed: %v against %v", bid, offer)
	}
	depth := map[engine.Change]engine.Shares{}
	for _, side := range []engine.Side{engine.Buy, engine.Sell} {
		for _, l := range a.book.Depth(nil, side, 0) {
			depth[engine.Change{Side: side, Price: l.Price}] = l.Shares
		}
	}
	if maps.DeleteFunc(a.depth, func(_ engine.Change, n engine.Shares) bool { return n == 0 }); !maps.Equal(depth, a.depth) {
		return fmt.Errorf("the book is %v, and its changes add up to %v", depth, a.depth)
	}
	return nil
}
