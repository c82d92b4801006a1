package history

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/venue"
)

// A telling puts one of the engine's plans into words, for one of the orders in
// it. It decides nothing: every figure and every reason is the plan's.
type telling struct {
	*engine.Plan
	rules   venue.Rules
	subject engine.OrderID
	names   map[engine.OrderID]string
}

func (t telling) who(id engine.OrderID, market engine.Party) string {
	return cmp.Or(t.names[id], string(market))
}

func (t telling) step(at time.Time) Step {
	s := Step{Time: at, Title: t.title()}
	if t.Occasion == engine.Elected {
		s.Lines = []string{"It comes in as a new order once the book has settled, after any older stops, and only while trading is automatic."}
		return s
	}
	if t.Occasion == engine.Passive || t.Occasion == engine.NotTrading {
		s.Lines = t.remainder()
		return s
	}
	for _, m := range t.Met {
		if t.isAbandoned() {
			m.Won = 0
		}
		if len(s.Met) < maxRows || m.Order == t.subject {
			s.Met = append(s.Met, Met{m.Price, t.who(m.Order, m.Market), m.Tier.String(), m.Offered, m.Won, m.Order == t.subject})
		}
	}
	if s.Lines = slices.Concat(t.bound(), t.passed()); !t.isAbandoned() {
		s.Lines = slices.Concat(s.Lines, t.allocation(), t.ccs(), t.specialFills())
	}
	s.Lines = append(s.Lines, t.remainder()...)
	if len(t.Met) > 0 && t.rules.OfEngine() != engine.RulesVersion {
		s.Lines = append(s.Lines, fmt.Sprintf("This was under version %d of the rules, some of which have changed since.", t.rules))
	}
	if more := len(t.Met) - len(s.Met); more > 0 {
		s.Lines = append(s.Lines, fmt.Sprintf("%d more rows of interest are not shown.", more))
	}
	for _, f := range t.made() {
		switch how := f.Liquidity.String(); {
		case f.Maker == 0 && t.Order == t.subject:
			s.Fills = append(s.Fills, Fill{f.Price, f.Shares, string(f.Market), engine.ByRouting.String()})
		case t.Order == t.subject:
			s.Fills = append(s.Fills, Fill{f.Price, f.Shares, t.names[f.Maker], how})
		case f.Maker == t.subject && t.Occasion == engine.Auction:
			s.Fills = append(s.Fills, Fill{f.Price, f.Shares, "the other side", engine.InAuction.String()})
		case f.Maker == t.subject:
			s.Fills = append(s.Fills, Fill{f.Price, f.Shares, t.names[t.Order], how})
		}
	}
	return s
}

func (t telling) planned() (shares engine.Shares) {
	for _, f := range t.Fills {
		shares += f.Shares
	}
	return shares
}

func (t telling) isAbandoned() bool { return t.planned() < t.Minimum }

// made returns the fills, unless the plan was abandoned.
func (t telling) made() []engine.Fill {
	if t.isAbandoned() {
		return nil
	}
	return t.Fills
}

func (t telling) title() string {
	switch {
	case t.Occasion == engine.Auction:
		return fmt.Sprintf("An auction paired %d shares at %v", t.Shares, t.Bound)
	case t.Occasion == engine.Elected:
		return fmt.Sprintf("Elected by a trade at %v", t.Bound)
	case t.Order != t.subject:
		return fmt.Sprintf("Met by %s, which came to %v %d shares", t.names[t.Order], t.Side, t.Shares)
	case t.Occasion == engine.Passive:
		return "It is of a kind that goes to the book without sweeping it"
	case t.Occasion == engine.NotTrading:
		return fmt.Sprintf("Nothing could trade, because the symbol was %v", t.Phase)
	case t.Occasion == engine.Striking:
		return fmt.Sprintf("Could now trade at its own price, with %d shares", t.Shares)
	case t.Occasion == engine.StrikingReach:
		return fmt.Sprintf("Could now trade by discretion, with %d shares", t.Shares)
	case t.isAbandoned():
		return "Found too few shares to trade"
	case len(t.Fills) == 0 && t.Cancel == engine.HiddenInterest:
		return "Met undisplayed shares first, and may not trade with them"
	case len(t.Fills) == 0 && len(t.Passed) > 0:
		return "Could trade with none of what it met"
	case len(t.Met)+len(t.Fills) == 0:
		return "Met nothing to trade with"
	}
	return fmt.Sprintf("Swept the %s with %d shares", map[engine.Side]string{engine.Buy: "offers", engine.Sell: "bids"}[t.Side], t.Shares)
}

// taker is what to call the order whose plan it is, at the start of a sentence.
func (t telling) taker() string {
	if t.Order == t.subject {
		return "The order"
	}
	return t.names[t.Order]
}

func (t telling) bound() []string {
	why := "its limit"
	switch {
	case t.Occasion == engine.Auction:
		return []string{
			"That price paired the most shares; a tie goes to the smallest imbalance, and then to the price nearest the reference price.",
			"The shares went to the best prices first. Orders that waited for the auction unseen rank as if they had been displayed.",
		}
	case t.Bound == 0:
		return []string{t.taker() + " had no bound: it has no limit, and there was no LRP."}
	case t.BoundBy == engine.AtLRP:
		why = "the LRP"
	case t.BoundBy == engine.AtAwayQuote:
		why = "the best away quote, which it may neither route to nor trade through"
	case t.Occasion == engine.StrikingReach:
		why = "the reach of its discretion"
	}
	return []string{fmt.Sprintf("%s was bound at %v, %s.", t.taker(), t.Bound, why)}
}

var exclusions = map[engine.Exclusion]string{
	engine.BelowMTS:         "%s was left out: its minimum trade size is %d, and its share would have been %d.",
	engine.ContraTooSmall:   "%s used no discretion: its minimum contra size is %d, and the order was for %d.",
	engine.ContraTooLarge:   "%s used no discretion: its maximum contra size is %d, and the order was for %d.",
	engine.TrackingTooSmall: "The Tracking order %s was passed over: it must take all %d shares, and has %d.",
}

func (t telling) passed() (lines []string) {
	for _, p := range t.Passed {
		switch {
		case len(lines) >= maxRows && p.Order != t.subject:
		case p.Why == engine.OwnOrder:
			lines = append(lines, t.names[p.Order]+" is the same session's, and self-trade prevention kept the two apart.")
		default:
			lines = append(lines, fmt.Sprintf(exclusions[p.Why], t.names[p.Order], p.Needs, p.Gets))
		}
	}
	return lines
}

func (t telling) allocation() (lines []string) {
	for _, m := range t.Met {
		if m.AsSetter > 0 && m.AsSetter < m.Offered {
			lines = append(lines, fmt.Sprintf("%s set the best price, %v, and took %d shares first as the setter.", t.names[m.Order], m.Price, m.AsSetter))
		} else if m.AsSetter > 0 {
			lines = append(lines, fmt.Sprintf("%s set the best price, %v, and its share as the setter covered all %d that it displayed.", t.names[m.Order], m.Price, m.AsSetter))
		}
	}
	for _, w := range t.Wheels {
		var turns []string
		for _, turn := range w.Turns {
			who := map[engine.Role]string{engine.Customer: "the Book", engine.DMM: "the DMM", engine.FloorBroker: string(turn.Broker)}[turn.Role]
			if turn.Offered > 0 { // a setter may have nothing left
				turns = append(turns, fmt.Sprintf("%s %d of %d", who, turn.Won, turn.Offered))
			}
		}
		at := "the market"
		if w.Price != 0 {
			at = w.Price.String()
		}
		if len(turns) > 1 {
			lines = append(lines, fmt.Sprintf("At %s the wheel dealt the %s shares a lot at a time, in this order: %s.", at, w.Tier.String(), strings.Join(turns, ", ")))
		}
	}
	return lines
}

func (t telling) ccs() []string {
	c := t.CCS
	const incomplete = "No price within the bound could complete it, even with CCS."
	completion := fmt.Sprintf("The completion price was %v, where %d shares were needed from CCS.", c.Completion.Price, c.Completion.Shares)
	better := fmt.Sprintf("At the better price, %v, CCS had %d shares", c.Better.Price, c.Better.Shares)
	traded := fmt.Sprintf("%d shares at %v", c.Traded.Shares, c.Traded.Price)
	switch c.Outcome {
	case engine.NotForCCS:
		return []string{"CCS did not trade: it meets an order only once, on arrival, and never the DMM's own, a PNP Light or a Liquidity Adding order."}
	case engine.CCSNotReached:
		return []string{"CCS did not trade: it needs a marketable order, and a price that does not lock or cross the national quote."}
	case engine.AtCompletion:
		if c.Traded.Shares == 0 && c.Better.Price == 0 {
			return []string{fmt.Sprintf("CCS did not trade: other interest filled the order at the first price that it met, %v, so there was no better price.", c.Completion.Price)}
		}
		if c.Traded.Shares == 0 {
			return []string{fmt.Sprintf("CCS did not trade: other interest was enough at the completion price, %v, and CCS had nothing at the better price, %v.", c.Completion.Price, c.Better.Price)}
		}
		lines := []string{completion}
		if c.Better.Price != 0 {
			lines = append(lines, better+", which is no more than that.")
		}
		return append(lines, "CCS completed the order with "+traded+".")
	case engine.AtBetterPrice:
		return []string{completion, better + ", which is more.", "CCS traded at the better price: " + traded + "."}
	case engine.PartialFill:
		return []string{incomplete, "CCS marked PF stood at the bound, and gave a partial fill of " + traded + "."}
	case engine.NoPartialFill:
		return []string{incomplete, fmt.Sprintf("CCS did not trade: a partial fill could come only at %v, and no CCS marked PF was there.", c.Traded.Price)}
	case engine.RemainderNotQuoted:
		return []string{incomplete, "CCS did not trade: it gives a partial fill only if the remainder will be quoted."}
	case engine.YieldsToTracking:
		return []string{"CCS did not trade: a Tracking order took the remainder ahead of it."}
	}
	if len(t.Met) > 0 && t.Occasion == engine.Incoming {
		return []string{"There was no CCS interest within the bound."}
	}
	return nil
}

func (t telling) specialFills() (lines []string) {
	const discretion = "%s spent %v of its discretion on %d shares, at %v."
	for _, f := range t.made() {
		if len(lines) >= maxRows && f.Maker != t.subject {
			continue
		}
		if f.TakerDiscretion > 0 {
			lines = append(lines, fmt.Sprintf(discretion, t.taker(), f.TakerDiscretion, f.Shares, f.Price))
		}
		switch {
		case f.Liquidity == engine.ByDiscretion && f.MakerDiscretion == 0:
			lines = append(lines, fmt.Sprintf("%s won %d shares by its reach, and needed no discretion to pay %v.", t.names[f.Maker], f.Shares, f.Price))
		case f.Liquidity == engine.ByDiscretion:
			lines = append(lines, fmt.Sprintf(discretion, t.names[f.Maker], f.MakerDiscretion, f.Shares, f.Price))
		case f.Liquidity == engine.ByTracking:
			lines = append(lines, fmt.Sprintf("The Tracking order %s took the %d shares that were about to route, at %v.", t.names[f.Maker], f.Shares, f.Price))
		case f.Maker == 0:
			lines = append(lines, fmt.Sprintf("%d shares routed to %s's protected quote at %v.", f.Shares, f.Market, f.Price))
		}
	}
	if t.Occasion != engine.Auction && slices.ContainsFunc(t.Fills, func(f engine.Fill) bool { return f.Liquidity == engine.ByDiscretion }) {
		lines = append(lines, t.discretionRule())
	}
	return lines
}

func (t telling) discretionRule() string {
	if t.rules < venue.CorrectedRules {
		return "A d-Quote ranks at its reach, but pays only what the bound, the national best price and its rivals require."
	}
	return "A d-Quote ranks at its reach, and pays it if that is at or outside the quote displayed here. " +
		"Otherwise it pays only what the bound, that quote, an away quote left standing and its rivals require."
}

func (t telling) remainder() []string {
	left := t.Shares - t.planned()
	switch {
	case t.isAbandoned() && t.Occasion == engine.Incoming:
		return []string{fmt.Sprintf("Only %d shares could trade and its minimum is %d, so none did.", t.planned(), t.Minimum)}
	case t.Order != t.subject || left == 0 || t.Cancel != 0: // a cancel is a step of its own
	case t.Blind:
		return []string{fmt.Sprintf("As a PNP Blind, its %d shares stay undisplayed while they lock or cross an away quote.", left)}
	case t.ReachesLRP:
		return []string{fmt.Sprintf("It reached the LRP with %d shares left, so they are quoted and the market turns slow.", left)}
	case t.Occasion == engine.Incoming && len(t.Fills) > 0:
		return []string{fmt.Sprintf("Nothing more could trade within the bound, so the other %d shares go on the book.", left)}
	}
	return nil
}
