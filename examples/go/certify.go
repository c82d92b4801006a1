package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"log"
	"maps"
	"net/http"
	"strings"
	"time"

	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/tag"
)

// The venue's own tags.
const (
	routingInst   quickfix.Tag = 9303
	pegRangeBound quickfix.Tag = 21004
)

// ordersForSteps is how each step's order differs from a buy of 400 ACME at 20.00. An empty value takes a field away.
var ordersForSteps = map[string]fields{
	"market":      {tag.OrdType: "1", tag.Price: "", tag.Side: "2", tag.OrderQty: "100"},
	"ioc":         {tag.TimeInForce: "3"},
	"do-not-ship": {routingInst: "N"},
	"reserve":     {tag.MaxFloor: "100"},
	"d-quote":     {tag.DiscretionOffset: "0.03"},
	"peg":         {tag.OrdType: "P", tag.ExecInst: "R", pegRangeBound: "19.90"},
	"mts":         {tag.MinQty: "200"},
	"on-close":    {tag.TimeInForce: "7"},
	"close":       {tag.DiscretionOffset: "0.03", tag.TimeInForce: "7"},
}

// certification is the part of GET /api/certification that this client needs.
type certification struct {
	Step     string `json:"step"`
	Finished bool   `json:"finished"`
	Awaiting struct {
		Serial int    `json:"serial"`
		Kind   string `json:"kind"`
		About  string `json:"about"`
	} `json:"awaiting"`
}

// A candidate works one order at a time.
type candidate struct {
	*client
	console, token string
	held           positions
	order          fields            // as last accepted
	latest         *quickfix.Message // report on it
	requests       int
}

// certify does what "gateway certify" awaits, until that ends. link is its console's, with the token.
func certify(settings *quickfix.Settings, link string) {
	c := candidate{client: newClient(settings), held: positions{}}
	c.console, c.token, _ = strings.Cut(link, "/#token=")
	_, err := c.ask(http.MethodGet, nil)
	check(err)
	c.logOn()
	defer c.initiator.Stop()
	for served := 0; ; time.Sleep(20 * time.Millisecond) {
		state, err := c.ask(http.MethodGet, nil)
		if err != nil || state.Finished { // its console ends with it
			return
		}
		if c.readReports(); state.Awaiting.Serial > served {
			served = state.Awaiting.Serial
			c.serve(&state)
		}
	}
}

func (c *candidate) ask(method string, command map[string]string) (state certification, err error) {
	body, _ := json.Marshal(command)
	request, err := http.NewRequest(method, c.console+"/api/certification", bytes.NewReader(body))
	check(err)
	request.Header.Set("Authorization", "Bearer "+c.token)
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return state, err
	}
	defer func() { _ = response.Body.Close() }()
	if response.StatusCode != http.StatusOK {
		return state, fmt.Errorf("the console answered %s", response.Status)
	}
	err = json.NewDecoder(response.Body).Decode(&state)
	return state, err
}

func (c *candidate) readReports() {
	for {
		select {
		case <-c.loggedOn:
		case m := <-c.inbox:
			c.read(m)
		default:
			return
		}
	}
}

func (c *candidate) read(m *quickfix.Message) {
	if !m.IsMsgTypeOf("8") {
		return
	}
	c.held.apply(m)
	if c.latest = m; get(m, tag.ExecType) == "5" { // a replace has been accepted
		c.order[tag.ClOrdID], c.order[tag.OrderQty] = get(m, tag.ClOrdID), get(m, tag.OrderQty)
	}
}

func (c *candidate) serve(state *certification) {
	c.requests++
	id := fmt.Sprint("c", c.requests)
	switch state.Awaiting.Kind {
	case "order":
		c.order = fields{tag.ClOrdID: id, tag.Symbol: "ACME", tag.Side: "1", tag.OrderQty: "400", tag.OrdType: "2", tag.Price: "20.00", tag.HandlInst: "1"}
		maps.Copy(c.order, ordersForSteps[state.Step])
		maps.DeleteFunc(c.order, func(_ quickfix.Tag, value string) bool { return value == "" })
		c.send("D", c.order)
	case "replace":
		next := maps.Clone(c.order)
		next[tag.OrigClOrdID], next[tag.ClOrdID], next[tag.OrderQty] = c.order[tag.ClOrdID], id, fmt.Sprint(400+100*c.requests)
		c.send("G", next)
		for c.order[tag.ClOrdID] != id { // the next request must name this one, once it is accepted
			c.read(await(c.inbox, "the answer to a replace"))
		}
	case "cancel":
		c.send("F", fields{
			tag.OrigClOrdID: c.order[tag.ClOrdID], tag.ClOrdID: id, tag.Symbol: "ACME", tag.Side: c.order[tag.Side], tag.OrderQty: c.order[tag.OrderQty],
		})
	case "answer":
		answer := map[string]string{
			"filled": get(c.latest, tag.CumQty), "open": get(c.latest, tag.LeavesQty), "position": c.held["ACME"].shares().String(),
		}[state.Awaiting.About]
		if _, err := c.ask(http.MethodPost, map[string]string{"do": "answer", "answer": answer}); err != nil {
			log.Print(err)
		}
	}
}
