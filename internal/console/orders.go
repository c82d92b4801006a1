package console

import (
	"cmp"
	"fmt"
	"net/http"
	"strings"
	"unicode"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/history"
	"github.com/floorgate/floorgate/internal/rehearsal/scenario"
	"github.com/floorgate/floorgate/internal/sequencer"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

// outcome is the answer to an action: the order as it now stands, if it was about one.
type outcome struct {
	Order *history.Order `json:"order,omitempty"`
}

// submit carries out one command, as a session's message would be, and returns its refusal as an error.
func (c *desk) submit(from venue.CompID, command func(*venue.Venue) (venue.Command, error)) (result outcome, err error) {
	var unreadable error
	var refusal string
	var about venue.ClOrdID
	err = c.Sequencer.DecideAndHear(func(v *venue.Venue) []sequencer.Entry {
		made, err := command(v)
		if unreadable = err; err != nil {
			return nil
		}
		about = clOrdIDOf(made)
		return []sequencer.Entry{{From: from, Command: made}}
	}, func(to *venue.Member, m venue.Message) {
		if to.CompID != from {
			return
		}
		refusal = cmp.Or(refusal, history.Refusal(m))
		if x, ok := m.(*venue.Execution); ok && about != "" && x.Order.ClOrdID == about {
			result.Order = new(history.OrderOf(x.Order))
		}
	})
	switch {
	case unreadable != nil:
		return result, fail(http.StatusBadRequest, "%v", unreadable)
	case err == nil && refusal != "":
		return result, fail(http.StatusUnprocessableEntity, "%s", refusal)
	}
	return result, err
}

func clOrdIDOf(c venue.Command) venue.ClOrdID {
	switch c := c.(type) {
	case *venue.NewOrder:
		return c.ClOrdID
	case *venue.Replace:
		return c.ClOrdID
	case *venue.Cancel:
		return c.ClOrdID
	}
	return ""
}

// freshID is a ClOrdID that no earlier request from the console has had.
func freshID(v *venue.Venue) string { return fmt.Sprint("web", v.Requests()) }

type ticket struct {
	Symbol  venue.Ticker `json:"symbol"`
	Terms   string       `json:"terms"`
	ClOrdID string       `json:"cl_ord_id"`
}

// enter enters an order or, if the path names one, replaces it.
func (c *desk) enter(r *http.Request) (outcome, error) {
	m, err := c.memberOf(r)
	if err != nil {
		return outcome{}, err
	}
	t, err := readJSON[ticket](r)
	if err != nil {
		return outcome{}, err
	}
	words, err := scenario.Words(t.Terms)
	var order scenario.Order
	if err == nil {
		order, err = scenario.ParseTerms(words)
	}
	if err != nil {
		return outcome{}, fail(http.StatusBadRequest, "%v", err)
	} else if t.Symbol == "" {
		return outcome{}, fail(http.StatusBadRequest, "the order needs a symbol")
	}
	naming, badName := namedOrder(r)
	if err := cmp.Or(badName, checkText(t.ClOrdID), checkText(string(t.Symbol))); err != nil {
		return outcome{}, err
	}
	if asSent, err := scenario.Decode("D", order.Fields(cmp.Or(t.ClOrdID, "web"), t.Symbol)); err == nil && naming == nil {
		c.Director.Prepare(m.CompID, asSent)
	}
	return c.submit(m.CompID, func(v *venue.Venue) (venue.Command, error) {
		body := order.Fields(cmp.Or(t.ClOrdID, freshID(v)), t.Symbol)
		if naming == nil {
			return scenario.Decode("D", body)
		}
		return scenario.Decode("G", append(body, naming...))
	})
}

// namedOrder returns the field that names the order in a path, if there is one. Not every ClOrdID can be part of a path.
func namedOrder(r *http.Request) (field wire.Body, err error) {
	clOrdID, orderID := r.PathValue("clOrdID"), r.PathValue("orderID")
	field.String(tag.OrigClOrdID, clOrdID)
	field.String(tag.OrderID, orderID)
	if strings.Contains(clOrdID+orderID, string(wire.SOH)) {
		err = fail(http.StatusBadRequest, "%q holds a control character that ends a field", clOrdID+orderID)
	}
	return field, err
}

// checkText keeps a value from ending its field and starting another.
func checkText(value string) error {
	if strings.ContainsFunc(value, unicode.IsControl) {
		return fail(http.StatusBadRequest, "%q holds a control character", value)
	}
	return nil
}

func (c *desk) cancel(r *http.Request) (outcome, error) {
	m, err := c.memberOf(r)
	naming, badName := namedOrder(r)
	if err = cmp.Or(err, badName); err != nil {
		return outcome{}, err
	}
	return c.submit(m.CompID, func(v *venue.Venue) (venue.Command, error) {
		var body wire.Body
		body.String(tag.ClOrdID, freshID(v))
		return scenario.Decode("F", append(body, naming...))
	})
}

type blotterRow struct {
	history.Order
	Price engine.Price `json:"price,omitempty"` // where it rests
}

type blotter struct {
	Orders  []blotterRow `json:"orders"`
	Partial bool         `json:"partial,omitempty"`
}

func (c *desk) blotter(r *http.Request) (blotter, error) {
	m, err := c.memberOf(r)
	if err != nil {
		return blotter{}, err
	}
	var b blotter
	var copies []venue.Order
	var prices []engine.Price
	err = c.Sequencer.View(func(v *venue.Venue) {
		orders, complete := v.Blotter(m.CompID)
		b.Partial, copies, prices = !complete, make([]venue.Order, len(orders)), make([]engine.Price, len(orders))
		for i, o := range orders {
			if copies[i] = *o; o.IsOpen() {
				standing, _ := v.Book(o.Symbol).Standing(o.Terms.ID)
				prices[i] = standing.Price
			}
		}
	})
	b.Orders = make([]blotterRow, len(copies))
	for i := range copies {
		b.Orders[i] = blotterRow{history.OrderOf(&copies[i]), prices[i]}
	}
	return b, err
}

func (c *desk) quote(r *http.Request) (outcome, error) {
	symbol, badSymbol := c.symbolOf(r)
	m, badSession := c.memberOf(r)
	q, badBody := readJSON[struct {
		Bid   level `json:"bid"`
		Offer level `json:"offer"`
	}](r)
	if err := cmp.Or(badSymbol, badSession, badBody); err != nil {
		return outcome{}, err
	} else if q.Bid.Price != 0 && q.Bid.Shares == 0 || q.Offer.Price != 0 && q.Offer.Shares == 0 {
		return outcome{}, fail(http.StatusBadRequest, "a price needs its shares; leave a side out to withdraw it")
	} else if m.Linked {
		return outcome{}, fail(http.StatusConflict, "%s is linked, and its quotes come from its own market data", m.CompID)
	}
	return c.submit(m.CompID, func(v *venue.Venue) (venue.Command, error) {
		return &venue.Quote{Origin: venue.Origin{MsgType: "S"}, ID: freshID(v), Symbol: symbol, Bid: engine.Level(q.Bid), Offer: engine.Level(q.Offer)}, nil
	})
}

func (c *desk) setHalted(halt bool) func(*http.Request) (outcome, error) {
	return func(r *http.Request) (outcome, error) {
		symbol, err := c.symbolOf(r)
		if err != nil {
			return outcome{}, err
		}
		return c.submit(venue.Console, func(*venue.Venue) (venue.Command, error) { return &venue.SetPhase{Symbol: symbol, Halt: halt}, nil })
	}
}

func (c *desk) restock(r *http.Request) (outcome, error) {
	symbol, err := c.symbolOf(r)
	if err != nil {
		return outcome{}, err
	} else if !c.Demo {
		return outcome{}, fail(http.StatusNotFound, "only the demo venue can be stocked")
	}
	return outcome{}, c.refusalOf(c.Director.Restock(symbol))
}
