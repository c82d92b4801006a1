package engine_test

import (
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/floorgate/floorgate/engine"
)

func newBook(tb testing.TB, symbol engine.Symbol, orders ...engine.Order) *engine.Book {
	tb.Helper()
	book, err := engine.NewBook(symbol, time.Unix(0, 0))
	if err != nil {
		tb.Fatal(err)
	}
	for _, o := range orders {
		submit(tb, book, o)
	}
	return book
}

func submit(tb testing.TB, book *engine.Book, o engine.Order) []engine.Event {
	events, err := book.Submit(o)
	if err != nil {
		tb.Fatalf("%+v: %v", o, err)
	}
	return events
}

func trade(taker, maker engine.OrderID, shares engine.Shares, price string, how engine.Liquidity) engine.Event {
	return engine.Event{
		Kind: engine.Traded, Order: taker, Contra: maker, Shares: shares, Price: dollars(price),
		Liquidity: engine.Removed, ContraLiquidity: how,
	}
}

func wantEvents(t *testing.T, got []engine.Event, want ...engine.Event) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("events\n got %+v\nwant %+v", got, want)
	}
}

func broker(id engine.OrderID, name engine.Party, o engine.Order) engine.Order {
	o.ID, o.Owner, o.Role = id, name, engine.FloorBroker
	return o
}

func TestPriceText(t *testing.T) {
	for text, want := range map[string]string{
		"20.05": "20.05", "020.0500000": "20.05", "20": "20.00", "20.": "20.00", ".5": "0.50", "0.0001": "0.0001",
		"-0.04": "-0.04", "10000000": "10000000.00", "1.234": "1.2340",
	} {
		if p, err := engine.ParsePrice(text); err != nil || p.String() != want {
			t.Errorf("ParsePrice(%q) = %v, %v; want %s", text, p, err, want)
		}
	}
	for _, text := range []string{"", ".", "-", "+1", "1e9", "1,5", " 1", "1.2.3", "0.00001", "10000000.01", "99999999999999999999999"} {
		if p, err := engine.ParsePrice(text); err == nil {
			t.Errorf("ParsePrice(%q) = %v, want an error", text, p)
		}
	}
}

// A billion lots would take minutes one at a time.
func TestTheWheelDealsRoundsByArithmetic(t *testing.T) {
	bid := engine.Order{Side: engine.Buy, Qty: engine.MaxShares, Price: engine.MaxPrice, Dark: true}
	book := newBook(t, engine.Symbol{RoundLot: 1}, broker(1, "A", bid), broker(2, "B", bid), broker(3, "B", bid), broker(4, "C", bid))
	wantEvents(t, submit(t, book, engine.Order{ID: 5, Side: engine.Sell, Qty: engine.MaxShares}),
		trade(5, 1, 333_333_334, "10000000", engine.Added), trade(5, 2, 166_666_667, "10000000", engine.Added),
		trade(5, 3, 166_666_666, "10000000", engine.Added), trade(5, 4, 333_333_333, "10000000", engine.Added))
	wantEvents(t, submit(t, book, engine.Order{ID: 6, Side: engine.Sell, Qty: 1}), trade(6, 2, 1, "10000000", engine.Added))
}

func TestDiscretionStepsByTheTickInForce(t *testing.T) {
	for _, c := range []struct {
		side                         engine.Side
		price, rival, winner, trades string
	}{
		{engine.Buy, "99999.90", "0.10", "1.10", "100000.10"},
		{engine.Sell, "100000.50", "0.50", "1.50", "99999.99"},
		{engine.Sell, "1.05", "0.05", "0.10", "0.9999"},
		{engine.Sell, "0.0005", "0.0003", "0.0004", "0.0001"},
	} {
		quote := engine.Order{Side: c.side, Qty: 100, Price: dollars(c.price)}
		rival, winner := broker(1, "A", quote), broker(2, "B", quote)
		rival.Discretion, winner.Discretion = dollars(c.rival), dollars(c.winner)
		book := newBook(t, engine.Symbol{}, rival, winner)
		wantEvents(t, submit(t, book, engine.Order{ID: 3, Side: c.side.Opposite(), Qty: 100}), trade(3, 2, 100, c.trades, engine.ByDiscretion))
	}
}

func TestRejectionsNameTheFieldAndChangeNothing(t *testing.T) {
	type order = engine.Order
	floor := func(o *order) { o.Owner, o.Role = "FB1", engine.FloorBroker }
	book := newBook(t, engine.Symbol{}, order{ID: 1, Side: engine.Sell, Qty: 100, Price: dollars("20.00")})
	before, _ := book.AppendBinary(nil)
	for i, c := range []struct {
		field engine.Field
		spoil func(*order)
	}{
		{"ID", func(o *order) { o.ID = 0 }},
		{"ID", func(o *order) { o.ID = 1 }},
		{"Side", func(o *order) { o.Side = 0 }},
		{"Qty", func(o *order) { o.Qty = 0 }},
		{"Qty", func(o *order) { o.Qty = engine.MaxShares + 1 }},
		{"Price", func(o *order) { o.Price = -engine.Dollar }},
		{"Price", func(o *order) { o.Price = dollars("100000.05") }},
		{"Owner", func(o *order) { o.Role = engine.FloorBroker }},
		{"MaxFloor", func(o *order) { o.MaxFloor = 99 }},
		{"MaxFloor", func(o *order) { floor(o); o.MaxFloor, o.MinQty = 100, 100 }},
		{"MinQty", func(o *order) { o.MinQty = 100 }},
		{"MinQty", func(o *order) { o.MinQty, o.TimeInForce = 501, engine.IOC }},
		{"Discretion", func(o *order) { o.Discretion = engine.Cent }},
		{"Discretion", func(o *order) { floor(o); o.Discretion = 1 }},
		{"Discretion", func(o *order) { floor(o); o.Discretion, o.Kind = engine.Cent, engine.PNPBlind }},
		{"DiscretionQty", func(o *order) { floor(o); o.DiscretionQty = 100 }},
		{"MaxContra", func(o *order) { floor(o); o.Discretion, o.MinContra, o.MaxContra = engine.Cent, 200, 100 }},
		{"Kind", func(o *order) { o.Kind = engine.Pegged }},
		{"Kind", func(o *order) { floor(o); o.Kind = engine.CCS }},
		{"Kind", func(o *order) { o.Kind = engine.LiquidityAdding }},
		{"PegBound", func(o *order) { floor(o); o.Kind, o.PegBound = engine.Pegged, dollars("20.01") }},
		{"TimeInForce", func(o *order) { floor(o); o.TimeInForce = engine.GTC }},
		{"TimeInForce", func(o *order) { floor(o); o.Kind, o.TimeInForce = engine.Pegged, engine.IOC }},
		{"TimeInForce", func(o *order) { o.TimeInForce = engine.AtOpen }},
		{"DoNotShip", func(o *order) { o.Price, o.DoNotShip = 0, true }},
		{"ISO", func(o *order) { o.Price, o.ISO = 0, true }},
	} {
		o := order{ID: 2, Side: engine.Buy, Qty: 500, Price: dollars("20.00")}
		c.spoil(&o)
		_, err := book.Submit(o)
		if r, ok := errors.AsType[*engine.Rejection](err); !ok || r.Field != c.field {
			t.Errorf("case %d, %+v: got %v, want a rejection of %s", i, o, err, c.field)
		}
	}
	if after, _ := book.AppendBinary(nil); !slices.Equal(before, after) {
		t.Error("a rejected order changed the book")
	}
}

func TestAmendKeepsRestingOrdersValid(t *testing.T) {
	symbol := engine.Symbol{ReferencePrice: dollars("20.10")}
	book := newBook(t, symbol, engine.Order{ID: 1, Side: engine.Buy, Qty: 100, Price: dollars("20.01")})
	if _, err := book.Amend(engine.Symbol{Tick: 5 * engine.Cent}); err == nil {
		t.Error("the tick changed under a resting order")
	}
	symbol.LRP = 5 * engine.Cent
	if _, err := book.Amend(symbol); err != nil {
		t.Fatal(err)
	}
	wantEvents(t, submit(t, book, engine.Order{ID: 2, Side: engine.Sell, Qty: 100}), engine.Event{Kind: engine.PhaseChanged, Phase: engine.Slow})
}
