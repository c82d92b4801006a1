package acceptance

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/fix"
	"github.com/floorgate/floorgate/internal/rehearsal/fixclient"
	"github.com/floorgate/floorgate/internal/rehearsal/scenario"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

// An audit reads a scenario's effects out of its reports, and checks what no
// scenario has to say: acknowledgement first, no ExecID twice, quantities that add up.
type audit struct {
	execIDs map[string]bool
	filled  map[string]engine.Shares // by OrderID, from its acknowledgement on
	fills   map[string]engine.Shares // by the ExecID of each fill or correction
	busted  map[string]engine.Shares // by OrderID
	open    map[string]delivery      // by OrderID, the latest report of each open order
	takers  map[string]delivery      // by TradeID, until the other side's report is seen
}

func newAudit() audit {
	return audit{
		execIDs: map[string]bool{}, filled: map[string]engine.Shares{}, fills: map[string]engine.Shares{}, busted: map[string]engine.Shares{},
		open: map[string]delivery{}, takers: map[string]delivery{},
	}
}

func shares(text []byte) engine.Shares {
	n, _ := wire.Uint(text)
	return engine.Shares(n)
}

// inVenueOrder merges the sessions' reports by ExecID, which counts upward. A taker's comes before its maker's.
func inVenueOrder(deliveries []delivery) []delivery {
	return slices.SortedStableFunc(slices.Values(deliveries), func(a, b delivery) int {
		return cmp.Compare(uint64(shares(a.Get(tag.ExecID))-1), uint64(shares(b.Get(tag.ExecID))-1)) // others go last
	})
}

func (a *audit) effects(action scenario.Action, deliveries []delivery) (effects []scenario.Effect, err error) {
	answered := false
	for _, d := range inVenueOrder(deliveries) {
		if d.Has(tag.OnBehalfOfCompID) && isDropCopy(d.to) || d.Is(tag.PossDupFlag, "Y") && a.execIDs[d.String(tag.ExecID)] {
			continue
		}
		answered = answered || d.to == scenario.Actor(action)
		if err := a.check(d); err != nil {
			return nil, fmt.Errorf("  %s got a report that %w:\n    %v", d.to, err, fixclient.Describe(d.Fields))
		}
		if e, ok := a.effect(action, d); ok {
			effects = append(effects, e)
		}
	}
	if _, isOrder := action.(scenario.Order); isOrder && !answered {
		return nil, errors.New("  the order got no answer")
	}
	return effects, nil
}

func isDropCopy(id venue.CompID) bool {
	role, _ := scenario.RoleOf(id)
	return role == venue.DropCopy
}

func (a *audit) check(d delivery) error {
	if !d.Is(tag.MsgType, "8") {
		return nil
	}
	execID, order := d.String(tag.ExecID), d.String(tag.OrderID)
	if a.execIDs[execID] {
		return errors.New("repeats an ExecID")
	}
	if a.execIDs[execID] = true; d.Is(tag.OrdStatus, "8") {
		return nil
	}
	filled, known := a.filled[order]
	switch {
	case !known && !d.Is(tag.ExecType, "0") && !d.Is(tag.ExecType, "A"):
		return errors.New("comes before the order's acknowledgement, or is for an order from outside the scenario")
	case fixclient.IsFill(d.Fields) && !d.Has(fix.TagTradeID):
		return errors.New("has no TradeID; a scenario's sessions need venue_tags = true")
	}
	last := shares(d.Get(tag.LastShares))
	if ref := d.String(tag.ExecRefID); ref != "" {
		if a.fills[ref] == 0 {
			return errors.New("refers to no fill that stands")
		}
		filled, a.busted[order] = filled-a.fills[ref], a.busted[order]+a.fills[ref]-last
		delete(a.fills, ref)
	}
	filled += last
	a.filled[order], a.fills[execID] = filled, last
	leaves := shares(d.Get(tag.OrderQty)) - filled - a.busted[order]
	if d.Is(tag.OrdStatus, "4") || d.Is(tag.OrdStatus, "C") || d.Is(tag.OrdStatus, "3") {
		leaves = 0
	}
	if !fixclient.IsStatus(d.Fields) && !d.Is(tag.ExecType, "8") {
		a.open[order] = d
	}
	if leaves == 0 {
		delete(a.open, order)
	}
	if shares(d.Get(tag.CumQty)) != filled || shares(d.Get(tag.LeavesQty)) != leaves {
		return fmt.Errorf("should have CumQty %d and LeavesQty %d", filled, leaves)
	}
	return nil
}

func (a *audit) effect(action scenario.Action, d delivery) (scenario.Effect, bool) {
	e := scenario.Effect{Order: scenario.IDOf(d.String(tag.ClOrdID)), Text: d.String(tag.Text)}
	switch msgType := d.String(tag.MsgType); {
	case msgType == "3" || msgType == "j" || msgType == "Y":
		e.Kind, e.Order = scenario.Rejected, scenario.Subject(action)
	case msgType == "9":
		e.Kind = scenario.Rejected
	case shares(d.Get(fix.TagUnknownQty)) > 0:
		e.Kind, e.Shares, e.Text = scenario.Unknown, shares(d.Get(fix.TagUnknownQty)), ""
	case msgType != "8" || fixclient.IsStatus(d.Fields):
	case fixclient.IsFill(d.Fields):
		return a.trade(d)
	case d.Is(tag.ExecType, "8"):
		e.Kind = scenario.Rejected
	case d.Is(tag.ExecType, "4"):
		e.Kind = scenario.Cancelled
	case d.Is(tag.ExecType, "C"):
		e.Kind = scenario.Expired
	}
	return e, e.Kind != ""
}

// trade returns a trade's effect once both its reports are in.
func (a *audit) trade(d delivery) (scenario.Effect, bool) {
	order, n := scenario.IDOf(d.String(tag.ClOrdID)), shares(d.Get(tag.LastShares))
	price, _ := engine.ParsePrice(d.String(tag.LastPx))
	indicator, tradeID := d.String(fix.TagLiquidityIndicator), d.String(fix.TagTradeID)
	switch {
	case d.Is(tag.LastMkt, string(venue.House)):
		return scenario.TradeEffect(order, scenario.ID(venue.House), n, price, engine.Added), true
	case indicator == "O":
		return scenario.Effect{Kind: scenario.Auction, Order: order, Shares: n, Price: price}, true
	case indicator == "X":
		return scenario.TradeEffect(order, scenario.ID(d.Get(tag.LastMkt)), n, price, engine.ByRouting), true
	}
	taker, ok := a.takers[tradeID]
	if !ok {
		a.takers[tradeID] = d
		return scenario.Effect{}, false
	}
	delete(a.takers, tradeID)
	liquidity := map[string]engine.Liquidity{"C": engine.CCSCompletion, "P": engine.CCSPartialFill}[indicator]
	e := scenario.TradeEffect(scenario.IDOf(taker.String(tag.ClOrdID)), order, n, price, liquidity)
	if !taker.Is(tag.LastPx, d.String(tag.LastPx)) || shares(taker.Get(tag.LastShares)) != n {
		e.Maker += " (whose report disagrees with the taker's)"
	}
	return e, true
}
