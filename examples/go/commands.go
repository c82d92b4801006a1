package main

import (
	"bufio"
	"fmt"
	"log"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/tag"
)

const usage = "write: buy|sell ID QTY SYMBOL PRICE, replace ID NEWID QTY, or cancel ID NEWID"

// obey trades as standard input says, until it ends. The engine reconnects by itself.
func obey(settings *quickfix.Settings) {
	c := newClient(settings)
	c.logOn()

	lines := make(chan string)
	go func() {
		for input := bufio.NewScanner(os.Stdin); input.Scan(); {
			lines <- input.Text()
		}
		close(lines)
	}()

	held, orders := positions{}, map[string]fields{}
	for {
		select {
		case <-c.loggedOn:
			fmt.Println("logged on")
		case m := <-c.inbox:
			show(m, held)
		case line, more := <-lines:
			if more {
				c.command(strings.Fields(line), orders)
				continue
			}
			c.initiator.Stop()
			for len(c.inbox) > 0 {
				show(<-c.inbox, held)
			}
			for _, symbol := range slices.Sorted(maps.Keys(held)) {
				fmt.Println("final", symbol, held[symbol])
			}
			return
		}
	}
}

// command sends one request, and keeps its terms in orders, by ClOrdID.
func (c *client) command(w []string, orders map[string]fields) {
	switch {
	case len(w) == 5 && (w[0] == "buy" || w[0] == "sell"):
		orders[w[1]] = fields{
			tag.ClOrdID: w[1], tag.Side: map[string]string{"buy": "1", "sell": "2"}[w[0]],
			tag.OrderQty: w[2], tag.Symbol: w[3], tag.Price: w[4], tag.OrdType: "2", tag.HandlInst: "1",
		}
		c.send("D", orders[w[1]])
	case len(w) == 4 && w[0] == "replace" && orders[w[1]] != nil:
		o := maps.Clone(orders[w[1]])
		o[tag.OrigClOrdID], o[tag.ClOrdID], o[tag.OrderQty] = w[1], w[2], w[3]
		orders[w[2]] = o
		c.send("G", o)
	case len(w) == 3 && w[0] == "cancel" && orders[w[1]] != nil:
		o := orders[w[1]]
		c.send("F", fields{
			tag.OrigClOrdID: w[1], tag.ClOrdID: w[2],
			tag.Symbol: o[tag.Symbol], tag.Side: o[tag.Side], tag.OrderQty: o[tag.OrderQty],
		})
	default:
		log.Print(usage)
	}
}

// show prints a message and, after a report, the position.
func show(m *quickfix.Message, held positions) {
	fmt.Println("received", printable(m))
	if m.IsMsgTypeOf("8") {
		fmt.Println("position", get(m, tag.Symbol), held.apply(m))
	}
}
