package acceptance

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"time"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/rehearsal/fixclient"
	"github.com/floorgate/floorgate/internal/rehearsal/scenario"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

// An awayMarket plays a linked market for a scenario. The venue connects to it,
// and it says only what the scenario's steps tell it to.
type awayMarket struct {
	listener *net.TCPListener
	options  fixclient.Options
	client   *fixclient.Client // the latest connection
	orders   []*awayOrder      // open ones, oldest first
}

type awayOrder struct {
	wire.Fields
	filled engine.Shares
}

func newAwayMarket(id venue.CompID, version venue.Version) (*awayMarket, error) {
	listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	return &awayMarket{listener: listener, options: fixclient.Options{Sender: id, Version: version, NextOut: 1}}, err
}

// accept waits for the venue to connect, and answers its Logon.
func (a *awayMarket) accept() (*fixclient.Client, error) {
	const wait = 30 * time.Second
	if a.client != nil {
		a.options.NextOut = a.client.NextOut
	}
	_ = a.listener.SetDeadline(time.Now().Add(wait))
	conn, err := a.listener.Accept()
	if err != nil {
		return nil, fmt.Errorf("the venue did not connect to %s: %w", a.options.Sender, err)
	}
	a.client = fixclient.Over(conn, a.options)
	_, err = a.client.Logon() // the venue's own Logon is already on its way
	return a.client, err
}

func (a *awayMarket) quote(q scenario.Quote, symbol venue.Ticker) {
	var entries, b wire.Body
	var n int64
	for i, l := range []engine.Level{q.Bid, q.Offer} {
		if l.Shares > 0 {
			n++
			entries.Int(tag.MDEntryType, int64(i))
			entries.String(tag.MDEntryPx, l.Price.String())
			entries.Int(tag.MDEntrySize, int64(l.Shares))
		}
	}
	b.String(tag.Symbol, string(symbol))
	b.Int(tag.NoMDEntries, n)
	a.client.Queue("W", append(b, entries...))
}

func (a *awayMarket) answer(answer scenario.Answer) error {
	if len(a.orders) == 0 {
		return errors.New("  the venue has no order open there")
	}
	o := a.orders[0]
	o.filled += answer.Fill.Shares
	status := map[string]string{"fill": "1", "done": "4", "refuse": "8"}[answer.Verb]
	if o.filled >= shares(o.Get(tag.OrderQty)) {
		status = "2"
	}
	if status != "1" {
		a.orders = a.orders[1:]
	}
	var b wire.Body
	b.String(tag.ClOrdID, o.String(tag.ClOrdID))
	b.String(tag.ExecType, status)
	b.String(tag.OrdStatus, status)
	b.Int(tag.CumQty, int64(o.filled))
	b.Int(tag.LastShares, int64(answer.Fill.Shares))
	b.String(tag.LastPx, answer.Fill.Price.String())
	a.client.Queue("8", b)
	return nil
}

// hear notes what the venue sent, and returns its effect if it has one.
func (a *awayMarket) hear(m wire.Fields) (e scenario.Effect, ok bool) {
	e.Order = scenario.ID(a.options.Sender)
	switch m.String(tag.MsgType) {
	case "D":
		a.orders = append(a.orders, &awayOrder{Fields: m})
		e.Kind, e.Shares = scenario.Routed, shares(m.Get(tag.OrderQty))
		e.Price, _ = engine.ParsePrice(cmp.Or(m.String(tag.Price), "0"))
	case "F":
		e.Kind = scenario.Recalled
	}
	return e, e.Kind != ""
}
