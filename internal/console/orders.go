package console

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"unicode"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/internal/history"
	"github.com/floorgate/floorgate/internal/rehearsal/scenario"
	"github.com/floorgate/floorgate/internal/sequencer"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/vocabulary"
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
		if x, ok := m.(*venue.Execution); ok && about != "" && cmp.Or(x.ClOrdID, x.Order.ClOrdID) == about {
			result.Order = new(history.OrderOf(x.Order))
		}
	})
	switch _, hasStatus := errors.AsType[*failure](unreadable); {
	case hasStatus:
		return result, unreadable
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
	Symbol     venue.Ticker `json:"symbol,omitempty" doc:"Needed unless the terms name it"`
	Terms      string       `json:"terms" doc:"As in a scenario: buy 100 @20.05 ioc"`
	ClOrdID    string       `json:"cl_ord_id,omitempty"`
	PossResend bool         `json:"poss_resend,omitempty" doc:"If the cl_ord_id has been carried out already, answer with its order and do nothing"`
	AskFirst   bool         `json:"ask_first,omitempty" doc:"If the order is far through the market, answer 409 and do nothing"`
}

// read returns the ticket's order, with its symbol.
func (t *ticket) read(r *venue.Reference) (order scenario.Order, err error) {
	desk := scenario.Desk{Reference: r, Symbol: vocabulary.Symbol(r, t.Symbol)}
	words, err := scenario.Words(t.Terms)
	if err == nil {
		order, err = desk.ParseTerms(words)
	}
	switch order.Symbol = cmp.Or(order.Symbol, desk.Symbol); {
	case err != nil:
		return order, fail(http.StatusBadRequest, "%v", err)
	case order.Symbol == "":
		return order, fail(http.StatusBadRequest, "the order needs a symbol")
	case t.PossResend && t.ClOrdID == "":
		return order, fail(http.StatusBadRequest, "poss_resend needs a cl_ord_id")
	case t.PossResend:
		order.Options = append(order.Options, scenario.Option{Name: strconv.Itoa(int(tag.PossResend)), Value: "Y"})
	}
	return order, cmp.Or(checkText(t.ClOrdID), checkText(string(order.Symbol)))
}

// enter enters an order or, if the path names one, replaces it.
func (c *desk) enter(r *http.Request, t ticket) (outcome, error) {
	m, badSession := c.memberOf(r)
	order, badTicket := t.read(c.Sequencer.Reference())
	naming, badName := namedOrder(r)
	if err := cmp.Or(badSession, badTicket, badName); err != nil {
		return outcome{}, err
	}
	if asSent, err := scenario.Decode("D", order.Fields(cmp.Or(t.ClOrdID, "web"), "")); err == nil && naming == nil {
		c.Director.Prepare(m.CompID, asSent)
	}
	return c.submit(m.CompID, func(v *venue.Venue) (venue.Command, error) {
		body := order.Fields(cmp.Or(t.ClOrdID, freshID(v)), "")
		command, err := scenario.Decode("D", body)
		if n, ok := command.(*venue.NewOrder); ok && t.AskFirst && v.Find(m.CompID, n.ClOrdID) == nil {
			err = caution(v, &n.Ticket)
		}
		if err != nil || naming == nil {
			return command, err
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

type massOutcome struct {
	Cancelled int      `json:"cancelled" doc:"How many cancels were taken"`
	Refused   []string `json:"refused,omitempty" doc:"Why the first few others were not"`
}

// cancelAll cancels each order as its client would, a batch at a time so that others can trade between.
func (c *desk) cancelAll(r *http.Request) (result massOutcome, err error) {
	const batch, mostReasons = 500, 10
	m, err := c.memberOf(r)
	if err != nil {
		return result, err
	}
	symbol := vocabulary.Symbol(c.Sequencer.Reference(), venue.Ticker(r.URL.Query().Get("symbol")))
	if r.URL.Query().Has("symbol") && !c.Sequencer.Reference().Lists(symbol) {
		return result, fail(http.StatusNotFound, "%q is not listed here", symbol)
	}
	var orders []*venue.Order
	err = c.Sequencer.View(func(v *venue.Venue) { orders = v.Holdings(m.CompID, symbol) })
	for ; err == nil && len(orders) > 0; orders = orders[min(batch, len(orders)):] {
		err = c.Sequencer.DecideAndHear(func(v *venue.Venue) (cancels []sequencer.Entry) {
			for i, o := range orders[:min(batch, len(orders))] {
				if o.IsOpen() {
					cancels = append(cancels, sequencer.Entry{From: m.CompID, Command: &venue.Cancel{ClOrdID: venue.ClOrdID(fmt.Sprint(freshID(v), ".", i)), OrderID: o.Terms.ID}})
				}
			}
			result.Cancelled += len(cancels)
			return cancels
		}, func(to *venue.Member, message venue.Message) {
			if _, isRefusal := message.(*venue.CancelReject); isRefusal && to.CompID == m.CompID {
				if result.Cancelled--; len(result.Refused) < mostReasons {
					result.Refused = append(result.Refused, history.Refusal(message))
				}
			}
		})
	}
	return result, err
}
