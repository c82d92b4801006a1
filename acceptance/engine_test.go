package acceptance

import (
	"fmt"
	"slices"
	"time"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/fix"
	"github.com/floorgate/floorgate/internal/rehearsal/scenario"
	"github.com/floorgate/floorgate/internal/venue"
)

// engineMarket plays a scenario on a bare book, with no venue and no connection.
type engineMarket struct {
	book  *engine.Book
	now   time.Time
	names []scenario.ID // by OrderID, from 1
}

func newEngineMarket(s *scenario.Scenario) *engineMarket {
	return &engineMarket{book: must(engine.NewBook(s.Symbol, startOfScenario)), now: startOfScenario}
}

// canPlay reports whether a scenario is about the market rules alone.
func (*engineMarket) canPlay(s *scenario.Scenario) bool {
	return !s.Schedule.HasHours && s.Linked == nil && !slices.ContainsFunc(s.Steps, func(step scenario.Step) bool {
		role, _ := scenario.RoleOf(scenario.Actor(step.Action))
		switch a := step.Action.(type) {
		case scenario.Order:
			return role > venue.DMM || len(step.Reports) > 0 || a.Has("primary") || a.Has("gtd")
		case scenario.Cancel, scenario.Replace:
			return len(step.Reports) > 0
		case scenario.SetPhase:
			return role != venue.DMM && role != venue.Operator || len(step.Reports) > 0
		case scenario.Quote:
			return role != venue.AwayMarket
		case scenario.BBO, scenario.Wait, scenario.UseRules, scenario.Phase, scenario.Indication:
			return len(step.Reports) > 0
		}
		return true
	})
}

func (m *engineMarket) id(name scenario.ID) engine.OrderID {
	if !slices.Contains(m.names, name) {
		m.names = append(m.names, name)
	}
	return engine.OrderID(slices.Index(m.names, name) + 1)
}

func (m *engineMarket) do(step *scenario.Step) ([]scenario.Effect, error) {
	var events []engine.Event
	var err error
	switch a := step.Action.(type) {
	case scenario.Order:
		events, err = m.enter(a, m.id(a.ID), m.book.Submit)
	case scenario.Replace:
		id := m.id(a.Old)
		if events, err = m.enter(a.Order, id, m.book.Replace); err == nil {
			m.names[id-1] = a.ID
		}
	case scenario.Cancel:
		events, err = m.book.Cancel(m.id(a.Order))
	case scenario.Quote:
		events, err = m.book.Quote(engine.Quote{Market: engine.Party(a.Session), Bid: a.Bid, Offer: a.Offer})
	case scenario.Wait:
		m.now = m.now.Add(a.For)
		events = m.book.Advance(m.now)
	case scenario.UseRules:
		err = m.book.UseRules(a.Version.OfEngine())
	case scenario.SetPhase:
		events, err = map[bool]func() ([]engine.Event, error){true: m.book.Halt, false: m.book.Resume}[a.Halt]()
	case scenario.Phase:
		return nil, expectSame(a, scenario.Phase{Phase: m.book.Phase()})
	case scenario.Indication:
		return nil, expectSame(a, scenario.Indication(m.book.Indication()))
	case scenario.BBO:
		best := func(s engine.Side) engine.Level { return append(m.book.Depth(nil, s, 1), engine.Level{})[0] }
		return nil, expectSame(a, scenario.BBO{Bid: best(engine.Buy), Offer: best(engine.Sell)})
	}
	effects := m.effects(events)
	if err != nil {
		effects = append(effects, scenario.Effect{Kind: scenario.Rejected, Order: scenario.Subject(step.Action), Text: err.Error()})
	}
	return effects, nil
}

func (m *engineMarket) enter(o scenario.Order, id engine.OrderID, command func(engine.Order) ([]engine.Event, error)) ([]engine.Event, error) {
	n := must(scenario.Decode("D", o.Fields(string(o.ID), "XYZ"))).(*venue.NewOrder)
	role, _ := scenario.RoleOf(o.Session)
	n.Terms.ID, n.Terms.Owner, n.Terms.Role = id, engine.Party(o.Session), engine.Role(role)
	if n.Refusal.Code == 0 {
		events, err := command(n.Terms)
		if err == nil {
			return events, nil
		}
		n.Refusal = venue.RefusalOf(err)
	}
	return nil, fmt.Errorf("%s", fix.Explain(n.Refusal, n.Terms.Kind))
}

func (m *engineMarket) effects(events []engine.Event) (effects []scenario.Effect) {
	for _, e := range events {
		switch name := func(id engine.OrderID) scenario.ID { return m.names[id-1] }; {
		case e.Kind == engine.Cancelled:
			effects = append(effects, scenario.Effect{Kind: scenario.Cancelled, Order: name(e.Order), Text: e.Reason.String()})
		case e.Kind != engine.Traded:
		case e.Liquidity == engine.InAuction:
			for _, id := range []engine.OrderID{e.Order, e.Contra} {
				effects = append(effects, scenario.Effect{Kind: scenario.Auction, Order: name(id), Shares: e.Shares, Price: e.Price})
			}
		case e.Liquidity == engine.ByRouting:
			effects = append(effects, scenario.TradeEffect(name(e.Order), scenario.ID(e.Market), e.Shares, e.Price, e.Liquidity))
		default:
			effects = append(effects, scenario.TradeEffect(name(e.Order), name(e.Contra), e.Shares, e.Price, e.Liquidity))
		}
	}
	return effects
}
