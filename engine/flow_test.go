package engine_test

// Random order flow. A seed fixes a symbol, a mix of commands and every command.
// Prices are few and sizes small so that orders keep meeting.

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/floorgate/floorgate/engine"
)

var flowStart = time.Date(2009, time.November, 2, 14, 30, 0, 0, time.UTC)

type flow struct {
	symbol   engine.Symbol
	commands []flowCommand
}

// A flowCommand names a method of Book and holds its argument.
type flowCommand struct {
	method  string
	order   engine.Order
	quote   engine.Quote
	clock   time.Duration // since flowStart
	rules   int
	cutoffs engine.Cutoffs
}

func (c flowCommand) applyTo(b *engine.Book) ([]engine.Event, error) {
	switch c.method {
	case "Submit":
		return b.Submit(c.order)
	case "Replace":
		return b.Replace(c.order)
	case "Cancel":
		return b.Cancel(c.order.ID)
	case "Expire":
		return b.Expire(c.order.ID)
	case "Quote":
		return b.Quote(c.quote)
	case "Advance":
		return b.Advance(flowStart.Add(c.clock)), nil
	case "UseRules":
		return nil, b.UseRules(c.rules)
	case "SetCutoffs":
		b.SetCutoffs(c.cutoffs)
		return nil, nil
	case "Halt":
		return b.Halt()
	case "Resume":
		return b.Resume()
	case "Close":
		return b.Close()
	case "Open":
		return b.Open()
	}
	panic("unknown method " + c.method)
}

func (c flowCommand) String() string {
	switch c.method {
	case "Quote":
		return fmt.Sprint("Quote ", c.quote)
	case "Advance":
		return fmt.Sprint("Advance ", c.clock)
	case "SetCutoffs":
		return fmt.Sprint("SetCutoffs ", c.cutoffs)
	case "UseRules":
		return fmt.Sprint("UseRules ", c.rules)
	}
	return c.method + fieldsSet(c.order)
}

// fieldsSet lists the fields of a struct that are not zero.
func fieldsSet(x any) string {
	var text strings.Builder
	v := reflect.ValueOf(x)
	for i := range v.NumField() {
		if !v.Field(i).IsZero() {
			fmt.Fprintf(&text, " %s=%v", v.Type().Field(i).Name, v.Field(i))
		}
	}
	return text.String()
}

func (f flow) String() string {
	text := "Symbol" + fieldsSet(f.symbol)
	for _, c := range f.commands {
		text += "\n" + c.String()
	}
	return text
}

func (f flow) newBook() *engine.Book {
	b, err := engine.NewBook(f.symbol, flowStart)
	if err != nil {
		panic(fmt.Sprintf("symbol%s: %v", fieldsSet(f.symbol), err))
	}
	return b
}

// flowMixes say how often each kind of command comes: as often as it is named.
// A narrow mix lets rare mechanisms meet; the first has everything.
var flowMixes = []string{
	"limit limit limit dark take take market dquote dquote mts peg ccs ccs adding tracking blind light auction faulty quote quote cancel replace replace advance phase",
	"limit limit limit limit limit dark take take cancel replace",
	"limit dark dquote dquote dquote dquote mts take take quote replace",
	"limit dark mts mts mts dquote take take ccs replace",
	"limit limit dark ccs ccs ccs ccs take take market quote advance",
	"limit limit peg peg peg dquote take quote quote cancel replace blind",
	"limit dark adding tracking blind blind light light take quote quote dquote mts replace",
	"limit tracking tracking ccs ccs ccs take take quote quote",
	"limit limit dark dquote mts peg blind light adding ccs auction auction market take quote replace advance phase phase",
	"limit limit limit dark dquote mts peg midpoint improving improving stop ccs adding tracking blind light auction faulty take take market quote cancel replace advance phase cutoff",
	"limit limit limit stop stop stop take take market ccs quote replace advance phase",
	"limit dark midpoint midpoint improving improving improving dquote peg light take take quote replace cancel",
	"limit improving improving midpoint auction auction auction auction cutoff take replace phase phase",
}

type flowMaker struct {
	*rand.Rand
	book   *engine.Book // tells which orders are open, and the phase
	prices []engine.Price
	middle int // the index in prices that the market drifts around
	lot    engine.Shares
	open   []engine.Order
	lastID engine.OrderID
	clock  time.Duration
}

func newFlow(seed uint64, length int) flow {
	g := &flowMaker{Rand: rand.New(rand.NewPCG(seed, 0))}
	f := flow{symbol: g.symbol()}
	mix := strings.Fields(flowMixes[seed%uint64(len(flowMixes))])
	if slices.Contains(mix, "improving") {
		f.symbol.ImprovementTick = 25
	}
	g.book = f.newBook()
	for range length {
		c := g.command(oneOf(g, mix...))
		f.commands = append(f.commands, c)
		if _, err := c.applyTo(g.book); err == nil && (c.method == "Submit" || c.method == "Replace") {
			g.open = append(slices.DeleteFunc(g.open, func(o engine.Order) bool { return o.ID == c.order.ID }), c.order)
		}
		g.open = slices.DeleteFunc(g.open, func(o engine.Order) bool {
			_, open := g.book.Standing(o.ID)
			return !open
		})
	}
	return f
}

func oneOf[T any](g *flowMaker, choices ...T) T { return choices[g.IntN(len(choices))] }

func (g *flowMaker) chance(percent int) bool { return g.IntN(100) < percent }

func (g *flowMaker) symbol() engine.Symbol {
	s := engine.Symbol{
		RoundLot:   oneOf[engine.Shares](g, 100, 100, 100, 10, 1),
		Allocation: oneOf(g, engine.Parity, engine.Parity, engine.Parity, engine.PriceTime),
		LRPRefresh: oneOf(g, 5*time.Second, 30*time.Second),
		SlowPeriod: oneOf(g, 2*time.Second, 5*time.Second),
	}
	market := oneOf(g,
		struct{ middle, below, above, tick engine.Price }{20 * engine.Dollar, engine.Cent, engine.Cent, 0},
		struct{ middle, below, above, tick engine.Price }{20 * engine.Dollar, 5 * engine.Cent, 5 * engine.Cent, 5 * engine.Cent},
		struct{ middle, below, above, tick engine.Price }{50 * engine.Cent, 1, 1, 0},
		struct{ middle, below, above, tick engine.Price }{engine.Dollar, 1, engine.Cent, 0},
	)
	for i := engine.Price(-6); i <= 6; i++ {
		g.prices = append(g.prices, market.middle+min(i, 0)*market.below+max(i, 0)*market.above)
	}
	g.middle, g.lot, s.Tick = 6, s.RoundLot, market.tick
	if g.chance(80) {
		s.ReferencePrice = market.middle
	}
	if g.chance(50) {
		s.LRP = oneOf(g, market.below, market.above) * oneOf[engine.Price](g, 2, 3, 4)
	}
	return s
}

// price is from least to most ticks more aggressive than the middle.
func (g *flowMaker) price(s engine.Side, least, most int) engine.Price {
	ticks := least + g.IntN(most-least+1)
	if s == engine.Sell {
		ticks = -ticks
	}
	return g.prices[max(0, min(g.middle+ticks, len(g.prices)-1))]
}

// shares is up to the given number of lots, and often not a whole number of them.
func (g *flowMaker) shares(lots int) engine.Shares {
	n := engine.Shares(1+g.IntN(lots)) * g.lot
	if g.chance(25) {
		n -= engine.Shares(g.Int64N(int64(g.lot)))
	}
	return n
}

func (g *flowMaker) command(kind string) flowCommand {
	if g.chance(5) {
		g.middle = max(3, min(g.middle+oneOf(g, -1, 1), 9))
	}
	// Left alone, a stopped market would take up most of a flow, and a full book would slow the model.
	switch phase := g.book.Phase(); {
	case phase == engine.Slow && g.chance(30):
		kind = "advance"
	case phase == engine.Halted && g.chance(15):
		return flowCommand{method: "Resume"}
	case phase == engine.Closed && g.chance(10):
		return flowCommand{method: "Open"}
	case len(g.open) > 30 && g.chance(50):
		kind = "cancel"
	}
	switch kind {
	case "quote":
		return flowCommand{method: "Quote", quote: g.quote()}
	case "cancel":
		return flowCommand{method: oneOf(g, "Cancel", "Cancel", "Expire"), order: engine.Order{ID: g.openOrder().ID}}
	case "replace":
		return flowCommand{method: "Replace", order: g.replacement()}
	case "advance":
		g.clock += time.Duration(oneOf(g, 1, 1, 2, 3, 5, 31)) * time.Second
		return flowCommand{method: "Advance", clock: g.clock}
	case "cutoff":
		return flowCommand{method: "SetCutoffs", cutoffs: engine.Cutoffs{OnClose: g.chance(70), DQuotes: g.chance(30)}}
	case "phase":
		return flowCommand{method: oneOf(g, "Halt", "Halt", "Resume", "Resume", "Close", "Open")}
	}
	return flowCommand{method: "Submit", order: g.order(kind)}
}

// quote now and then locks or crosses this book or the other away market.
func (g *flowMaker) quote() engine.Quote {
	q := engine.Quote{Market: oneOf[engine.Party](g, "AWAY1", "AWAY2")}
	if g.chance(85) {
		q.Bid = engine.Level{Price: g.price(engine.Buy, -4, 1), Shares: g.shares(4)}
	}
	if offer := g.price(engine.Sell, -4, 1); offer > q.Bid.Price && g.chance(85) {
		q.Offer = engine.Level{Price: offer, Shares: g.shares(4)}
	}
	return q
}

// openOrder sometimes returns an order that is not open.
func (g *flowMaker) openOrder() engine.Order {
	if len(g.open) == 0 || g.chance(2) {
		return g.order("limit")
	}
	return oneOf(g, g.open...)
}

func (g *flowMaker) replacement() engine.Order {
	o := g.openOrder()
	switch change := g.IntN(10); {
	case change < 4:
		o.Qty = 1 + engine.Shares(g.Int64N(int64(o.Qty)))
	case change < 6:
		o.Qty += g.shares(3)
	case change < 9 && o.PegBound == 0 && (o.Kind != engine.Pegged || o.Discretion == 0):
		o.Price = g.price(o.Side, -3, 3)
	case o.MaxFloor > 0:
		o.MaxFloor += g.lot
	}
	return o
}
