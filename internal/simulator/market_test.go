package simulator

import (
	"fmt"
	"slices"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/fix"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

// A linkedMarket answers routed orders late, in part, or with a reject.
type linkedMarket struct {
	*client
	decoder *fix.AwayDecoder
	orders  map[string]*routedOrder
	working []*routedOrder
	asked   []string // ClOrdIDs whose status is wanted
	filled  int64
}

type routedOrder struct {
	id, price   string
	shares, cum int64
	primary     bool
	recalled    bool
	status      string
}

func newLinkedMarket(c *client) *linkedMarket {
	c.market = &linkedMarket{client: c, orders: map[string]*routedOrder{}}
	return c.market
}

func (m *linkedMarket) reconnect() { m.decoder = fix.NewAwayDecoder([]venue.Ticker{"XYZ", "PT"}) }

func (m *linkedMarket) hear(message wire.Fields) {
	switch id := message.String(tag.ClOrdID); message.String(tag.MsgType) {
	case "D":
		if m.orders[id] != nil {
			fail("order %s was routed twice", id)
		}
		o := &routedOrder{id: id, shares: number(message, tag.OrderQty), price: "20.05", primary: !message.Is(tag.TimeInForce, "3"), status: "0"}
		if message.Has(tag.Price) {
			o.price = message.String(tag.Price)
		}
		m.orders[id], m.working = o, append(m.working, o)
	case "F":
		m.orders[message.String(tag.OrigClOrdID)].recalled = true
	case "H":
		if m.orders[id] == nil {
			fail("the venue asks after order %s, which it never sent", id)
		}
		m.asked = append(m.asked, id)
	}
}

func (m *linkedMarket) report(o *routedOrder, more string) {
	m.send("8", fmt.Sprintf("11=%s|39=%s|14=%d|6=%s%s", o.id, o.status, o.cum, o.price, more))
}

func (m *linkedMarket) act() {
	w := m.w
	for _, id := range m.asked {
		if o := m.orders[id]; o.status != "8" {
			m.report(o, "|20=3")
		}
	}
	m.asked = nil
	if len(m.working) == 0 || w.IntN(8) == 0 {
		m.send("W", fmt.Sprintf("55=%s|268=2|269=0|270=%s|271=%d|269=1|270=%s|271=%d",
			w.symbol(), cents(1, -1-w.IntN(8)), 100*w.IntN(3), cents(2, -1-w.IntN(8)), 100*w.IntN(3)))
		return
	}
	switch o := m.working[w.IntN(len(m.working))]; {
	case w.IntN(2) == 0:
		m.fill(o, min(o.shares-o.cum, 50*(1+w.Int64N(4))))
	case o.cum == 0 && w.IntN(10) == 0:
		m.end(o, "8")
	case !o.primary || o.recalled:
		m.end(o, "4")
	}
}

func (m *linkedMarket) fill(o *routedOrder, shares int64) {
	o.cum, o.status, m.filled = o.cum+shares, "1", m.filled+shares
	if o.primary {
		m.w.auditor.seen["primary fill"]++
	}
	if o.cum == o.shares {
		o.status, m.working = "2", slices.DeleteFunc(m.working, func(other *routedOrder) bool { return other == o })
	}
	for range 1 + m.w.IntN(20)/19 { // now and then it says so twice
		m.report(o, fmt.Sprintf("|32=%d|31=%s", shares, o.price))
	}
}

func (m *linkedMarket) end(o *routedOrder, status string) {
	o.status, m.working = status, slices.DeleteFunc(m.working, func(other *routedOrder) bool { return other == o })
	m.report(o, "")
}

// finishAll ends every order here, and reports whether there was any.
func (m *linkedMarket) finishAll() bool {
	working := slices.Clone(m.working)
	for _, o := range working {
		m.end(o, "4")
	}
	return len(working) > 0
}
