package engine_test

// The comparison of the engine with the model, after every command.

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/floorgate/floorgate/engine"
)

// modelMechanisms must each come into play, or agreement would prove little.
var modelMechanisms = []string{
	"setter priority", "participants share on parity", "short turn keeps its place", "reserve refilled",
	"setter beside odd lots", "CCS at a better price than any other interest",
	"discretion held up by an away quote", "discretion saved below the national quote",
	"left out for its MTS", "several left out for their MTS",
	"discretion at its maximum", "discretion saved", "a broker's d-Quotes dealt again",
	"resting order takes at its reach", "resting order takes at its price", "peg moved", "peg parked",
	"CCS at the better price", "CCS partial fill at the LRP", "CCS gives way to Tracking",
	"LRP reached", "market order rests at the LRP", "slow period ends",
	"Liquidity Adding rejected", "PNP Blind goes blind", "PNP Blind displayed",
	"opening auction trades", "closing auction trades", "reopening auction trades", "runs again after an auction",
	"replace ends an order", "replace keeps a place", "replace arrives again",
	"stop elected", "several stops elected", "elected stop waits", "midpoint order trades", "Price Improving order trades",
	"offsets the imbalance", "refused after a cut-off",
}

func TestEngineAgreesWithModel(t *testing.T) {
	fired := map[string]int{}
	checkFlows(t, func(f flow) error { return compareWithModel(f, fired) })

	wanted := slices.Clone(modelMechanisms)
	for how := engine.Added; how <= engine.CCSPartialFill; how++ {
		wanted = append(wanted, fmt.Sprint("liquidity ", how))
	}
	for why := engine.Requested; why <= engine.Expired; why++ {
		wanted = append(wanted, fmt.Sprint("cancelled: ", why))
	}
	for _, mechanism := range wanted {
		t.Logf("%8d %s", fired[mechanism], mechanism)
		if *flowCount >= defaultFlowCount && fired[mechanism] < 25 {
			t.Errorf("%q came into play only %d times", mechanism, fired[mechanism])
		}
	}
}

func TestEngineAgreesWithModelUnderOldRulesAndAcrossAnUpgrade(t *testing.T) {
	checkFlows(t, func(f flow) error {
		upgrade := len(f.commands) * 2 / 3
		f.commands = slices.Concat(
			[]flowCommand{{method: "UseRules", rules: 1}}, f.commands[:upgrade],
			[]flowCommand{{method: "UseRules", rules: engine.RulesVersion}}, f.commands[upgrade:],
		)
		return compareWithModel(f, map[string]int{})
	})
}

func TestUnknownRulesAreRefused(t *testing.T) {
	for _, version := range []int{0, engine.RulesVersion + 1} {
		if err := (flow{}).newBook().UseRules(version); err == nil {
			t.Errorf("version %d was taken", version)
		}
	}
}

// These meetings are too rare to leave to the random flows.
func TestEngineAgreesWithModelInCorners(t *testing.T) {
	const ten, cent = 10 * engine.Dollar, engine.Cent
	corners := map[string][]engine.Order{
		"a dark PNP Light meets no discretion while settling": {
			{Side: engine.Sell, Qty: 100, Price: ten + cent, Discretion: cent},
			{Side: engine.Buy, Qty: 100, Price: ten, Kind: engine.PNPLight, Dark: true},
		},
		"a winning d-Quote's other shares set its broker's price": {
			{Side: engine.Buy, Qty: 400, Price: ten + 2*cent, Discretion: 3 * cent, DiscretionQty: 100, Dark: true},
			{Side: engine.Buy, Qty: 400, Price: ten, Discretion: 4 * cent},
			{Side: engine.Sell, Qty: 600, Price: ten},
		},
		"a peg's reach does not move an auction's price": {
			{Side: engine.Buy, Qty: 300, Price: ten},
			{Side: engine.Buy, Qty: 300, Kind: engine.Pegged, Discretion: 4 * cent, MaxContra: 100},
			{Side: engine.Sell, Qty: 300, Price: ten - 2*cent, TimeInForce: engine.AtClose},
			{Side: engine.Sell, Qty: 300, Price: ten + 4*cent},
		},
	}
	for name, orders := range corners {
		t.Run(name, func(t *testing.T) {
			var f flow
			for i, o := range orders {
				o.ID, o.Role, o.Owner = engine.OrderID(i+1), engine.FloorBroker, "FB1"
				f.commands = append(f.commands, flowCommand{method: "Submit", order: o})
			}
			if err := compareWithModel(f, map[string]int{}); err != nil {
				t.Fatalf("%v\n%v", f, err)
			}
		})
	}
}

func compareWithModel(f flow, fired map[string]int) error {
	b, m := f.newBook(), newModel(f.symbol, fired)
	for i, c := range f.commands {
		events, err := c.applyTo(b)
		modelErr := m.apply(c)
		if _, ok := errors.AsType[*engine.Rejection](err); ok && errors.Is(modelErr, errModelRejects) {
			err = errModelRejects
		}
		if !errors.Is(err, modelErr) {
			return fmt.Errorf("command %d: the engine's error is %s, the model's %s", i+1, fmt.Sprint(err), fmt.Sprint(modelErr))
		}
		if got, want := sumEvents(events), sumEvents(m.events); !maps.Equal(got, want) {
			return fmt.Errorf("command %d: events differ\nengine:%s\nmodel:%s", i+1, listSums(got), listSums(want))
		}
		if err := m.compareViews(b); err != nil {
			return fmt.Errorf("command %d: %w", i+1, err)
		}
		m.countEvents()
	}
	return nil
}

func (m *model) apply(c flowCommand) error {
	m.events = nil
	switch c.method {
	case "Submit":
		return m.submit(c.order)
	case "Replace":
		return m.replace(c.order)
	case "Cancel":
		return m.cancel(c.order.ID, engine.Requested)
	case "Expire":
		return m.cancel(c.order.ID, engine.Expired)
	case "Quote":
		return m.quote(c.quote)
	case "Advance":
		m.advance(c.clock)
		return nil
	case "UseRules":
		m.firstRules = c.rules == 1
		m.nameSetter(engine.Buy)
		m.nameSetter(engine.Sell)
		return nil
	case "SetCutoffs":
		m.setCutoffs(c.cutoffs)
		return nil
	case "Halt":
		return m.halt()
	case "Resume":
		return m.resume()
	case "Close":
		return m.closeDay()
	case "Open":
		return m.openDay()
	}
	panic("unknown method " + c.method)
}

func (m *model) countEvents() {
	for _, e := range m.events {
		if e.Kind == engine.Cancelled {
			m.fired[fmt.Sprint("cancelled: ", e.Reason)]++
		} else {
			m.fired[fmt.Sprint("liquidity ", e.Liquidity)]++
			m.fired[fmt.Sprint("liquidity ", e.ContraLiquidity)]++
		}
	}
}

// sumEvents adds up the shares of trades and cancels that are otherwise alike.
// An auction's trade counts for each of its two orders alone.
func sumEvents(events []engine.Event) map[engine.Event]engine.Shares {
	sums := map[engine.Event]engine.Shares{}
	for _, e := range events {
		shares := e.Shares
		e.Shares = 0
		switch {
		case e.Kind == engine.PhaseChanged:
		case e.Liquidity == engine.InAuction && e.Contra != 0:
			sums[engine.Event{Kind: e.Kind, Order: e.Order, Price: e.Price, Liquidity: e.Liquidity}] += shares
			sums[engine.Event{Kind: e.Kind, Order: e.Contra, Price: e.Price, Liquidity: e.ContraLiquidity}] += shares
		default:
			sums[e] += shares
		}
	}
	return sums
}

func listSums(sums map[engine.Event]engine.Shares) string {
	var lines []string
	for e, shares := range sums {
		e.Shares = shares
		lines = append(lines, "\n "+fieldsSet(e))
	}
	slices.Sort(lines)
	return strings.Join(lines, "")
}

func (m *model) compareViews(b *engine.Book) error {
	if got, want := b.Phase(), m.phase(); got != want {
		return fmt.Errorf("the engine's phase is %v, the model's %v", got, want)
	}
	for _, s := range bothModelSides {
		if got, want := b.Depth(nil, s, 0), m.depth(s); !slices.Equal(got, want) {
			return fmt.Errorf("the engine's %v depth is %v, the model's %v", s, got, want)
		}
	}
	for _, o := range slices.Concat(m.orders, m.stops) {
		isHeld, isElected := b.IsHeld(o.ID)
		if isHeld != slices.Contains(m.stops, o) || isElected != (isHeld && o.elected) || (b.CheckChange(o.ID) != nil) != m.isCutOff(o) {
			return fmt.Errorf("order %d is held, elected or cut off in one and not the other", o.ID)
		}
		got, _ := b.Standing(o.ID)
		if want := (engine.Standing{Price: o.at, Open: o.open, Shown: o.shown}); got != want {
			return fmt.Errorf("order %d stands at %+v in the engine, %+v in the model", o.ID, got, want)
		}
	}
	if got, want := b.Indication(), m.indication(m.nextAuction()); got != want {
		return fmt.Errorf("the engine's indication is %+v, the model's %+v", got, want)
	}
	return nil
}
