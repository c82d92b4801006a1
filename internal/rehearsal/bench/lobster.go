package bench

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/fix"
	"github.com/floorgate/floorgate/internal/rehearsal/fixclient"
	"github.com/floorgate/floorgate/internal/textfile"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

// LOBSTER's event types.
const (
	lobsterAdd = iota + 1
	lobsterPartialCancel
	lobsterDelete
	lobsterExecution
	lobsterLastType = 7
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
	event   int
	subject int           // the request that added the order concerned
	hit     engine.Shares // of an execution: what it traded with that order
}

// ReadLobster reads a message file, gzipped or not.
func ReadLobster(file io.Reader, symbol venue.Ticker) (*Lobster, error) {
	data, err := readMaybeGzipped(file)
	if err != nil {
		return nil, err
	}
	l := &Lobster{symbol: symbol, takers: map[string]int{}}
	added := map[int64]int{}
	for n, line := range strings.Split(textfile.Decode(data), "\n") {
		columns := strings.FieldsFunc(line, func(r rune) bool { return strings.ContainsRune("\",;\t ", r) })
		if len(columns) == 0 {
			continue
		}
		event, ok := parseLobster(columns)
		if !ok && n > 0 { // the first line may be headings
			return nil, fmt.Errorf("line %d is not time, type, order, size, price times 10,000, and side as 1 or -1", n+1)
		} else if ok {
			l.add(event, added)
		}
	}
	return l, nil
}

func readMaybeGzipped(file io.Reader) ([]byte, error) {
	buffered := bufio.NewReader(file)
	if magic, _ := buffered.Peek(2); !bytes.Equal(magic, []byte{0x1f, 0x8b}) {
		return io.ReadAll(buffered)
	}
	unzipped, err := gzip.NewReader(buffered)
	if err != nil {
		return nil, err
	}
	return io.ReadAll(unzipped)
}

type lobsterEvent struct{ kind, id, size, price, side int64 }

func parseLobster(columns []string) (e lobsterEvent, ok bool) {
	if len(columns) < 6 {
		return e, false
	}
	for i, to := range []*int64{&e.kind, &e.id, &e.size, &e.price, &e.side} {
		var err error
		if *to, err = strconv.ParseInt(columns[i+1], 10, 64); err != nil {
			return e, false
		}
	}
	return e, e.kind >= lobsterAdd && e.kind <= lobsterLastType && e.side*e.side == 1
}

func (l *Lobster) add(e lobsterEvent, added map[int64]int) {
	r := lobsterRequest{order: order{engine.Buy, engine.Shares(e.size), engine.Price(e.price)}, event: int(e.kind)}
	if e.side < 0 {
		r.side = engine.Sell
	}
	var known bool
	switch r.subject, known = added[e.id]; {
	case e.kind == lobsterAdd:
		added[e.id] = len(l.requests)
	case !known || e.kind > lobsterExecution:
		l.Skipped++
		return
	case e.kind == lobsterPartialCancel:
		// A replace restates the whole order, and later requests must name it by its new ClOrdID.
		r.qty, added[e.id] = l.requests[r.subject].qty-r.qty, len(l.requests)
	case e.kind == lobsterExecution:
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
	if r.event == lobsterDelete {
		ids.Add(b, tag.OrigClOrdID, r.subject)
		r.identify(b, l.symbol)
		return "F"
	}
	switch r.write(b, l.symbol); r.event {
	case lobsterPartialCancel:
		ids.Add(b, tag.OrigClOrdID, r.subject)
		return "G"
	case lobsterExecution:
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
	if r := &l.requests[taker]; r.event == lobsterExecution && r.subject == request {
		shares, _ := wire.Uint(m.Get(tag.LastShares))
		r.hit += engine.Shares(shares)
	}
}

// Hits returns how many executions traded their whole size with the order that Nasdaq's did.
func (l *Lobster) Hits() (n int) {
	for i := range l.requests {
		if r := &l.requests[i]; r.event == lobsterExecution && r.hit == r.qty {
			n++
		}
	}
	return n
}
