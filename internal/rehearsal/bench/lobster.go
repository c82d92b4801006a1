package bench

import (
	"fmt"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/fix"
	"github.com/floorgate/floorgate/internal/rehearsal/fixclient"
	"github.com/floorgate/floorgate/internal/rehearsal/recording"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

// Lobster replays a LOBSTER message file, which records what happened to the
// resting orders of a Nasdaq book. The file has no aggressors, so each execution
// becomes an IOC for its size at its price. A partial cancel becomes a replace.
type Lobster struct {
	symbol   venue.Ticker
	requests []lobsterRequest
	takers   map[string]int // by TradeID

	// Executions counts the file's executions of visible orders that it also adds.
	Executions int
	// Skipped counts events that have no request: hidden executions, halts, and those of orders never added.
	Skipped int
}

type lobsterRequest struct {
	order
	event   recording.Kind
	subject int           // the request that added the order concerned
	hit     engine.Shares // of an execution: what it traded with that order
}

// ReadLobster reads a message file, gzipped or not.
func ReadLobster(file []byte, symbol venue.Ticker) (*Lobster, error) {
	events, err := recording.Read(file)
	if err != nil {
		return nil, err
	}
	l := &Lobster{symbol: symbol, takers: map[string]int{}}
	added := map[int64]int{}
	for i := range events {
		if events[i].Kind == recording.Quote {
			return nil, fmt.Errorf("line %d: it is a quote, and not one of LOBSTER's six columns of an order", events[i].Line)
		}
		l.add(&events[i], added)
	}
	return l, nil
}

func (l *Lobster) add(e *recording.Event, added map[int64]int) {
	r := lobsterRequest{order: order{e.Side, e.Shares, e.Price}, event: e.Kind}
	var known bool
	switch r.subject, known = added[e.Order]; {
	case e.Kind == recording.Add:
		added[e.Order] = len(l.requests)
	case !known || e.Kind > recording.Execution:
		l.Skipped++
		return
	case e.Kind == recording.PartialCancel:
		// A replace restates the whole order, and later requests must name it by its new ClOrdID.
		r.qty, added[e.Order] = l.requests[r.subject].qty-r.qty, len(l.requests)
	case e.Kind == recording.Execution:
		r.side = r.side.Opposite()
		l.Executions++
	}
	l.requests = append(l.requests, r)
}

// Len implements Script.
func (l *Lobster) Len() int { return len(l.requests) }

// Write implements Script.
func (l *Lobster) Write(b *wire.Body, i int, ids IDs) string {
	r := &l.requests[i]
	if r.event == recording.Delete {
		ids.Add(b, tag.OrigClOrdID, r.subject)
		r.identify(b, l.symbol)
		return "F"
	}
	switch r.write(b, l.symbol); r.event {
	case recording.PartialCancel:
		ids.Add(b, tag.OrigClOrdID, r.subject)
		return "G"
	case recording.Execution:
		b.Char(tag.TimeInForce, '3')
	}
	return "D"
}

// watch pairs the two sides of each trade. The taker's report comes first.
func (l *Lobster) watch(m wire.Fields, request int) {
	if !fixclient.IsFill(m) || !m.Has(fix.TagTradeID) {
		return
	}
	trade := m.String(fix.TagTradeID)
	taker, paired := l.takers[trade]
	if !paired {
		l.takers[trade] = request
		return
	}
	delete(l.takers, trade)
	if r := &l.requests[taker]; r.event == recording.Execution && r.subject == request {
		shares, _ := wire.Uint(m.Get(tag.LastShares))
		r.hit += engine.Shares(shares)
	}
}

// Hits returns how many executions traded their whole size with the order that Nasdaq's did.
func (l *Lobster) Hits() (n int) {
	for i := range l.requests {
		if r := &l.requests[i]; r.event == recording.Execution && r.hit == r.qty {
			n++
		}
	}
	return n
}
