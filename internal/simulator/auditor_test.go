package simulator

import (
	"hash"
	"hash/fnv"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/quickfixgo/tag"
	"github.com/shopspring/decimal"

	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

// An auditor knows only what clients sent and received, as FIX text. It uses
// nothing of the engine, not even its prices.
type auditor struct {
	sales, stopFills []sale
	requests         map[string]*request // by ClOrdID, which the flow never repeats
	orders           map[string]*order   // by OrderID
	execIDs          map[string]string   // to the report, without its version's differences
	copies           map[string]string
	trades           map[string][]*fill                // by TradeID
	tradeIDs         []string                          // as they were first heard of
	fills            map[string]*fill                  // by the ExecID of each report on one
	feeds            map[venue.CompID]map[string]int64 // each client's book: "symbol type price" to shares
	final            map[venue.CompID]map[string]int64
	rejects          map[string]bool // the texts of drilled rejects
	linked           int64           // shares filled at the linked market

	// What the console knows.
	releases  map[venue.CompID][]time.Time
	confirmed map[venue.Verb]int

	seen   map[string]int
	digest hash.Hash64
}

type request struct {
	wire.Fields
	from     venue.CompID
	answers  int
	releases int    // of its session, before it was sent
	waitsFor *order // once it has been reported as pending
}

type order struct {
	terms     wire.Fields // the request that last set them
	owner     venue.CompID
	qty, cum  int64
	busted    int64
	waiting   []*request // pending, and not yet answered
	accepted  bool
	ending    string // its OrdStatus, if it ended with shares left
	notional  decimal.Decimal
	done      bool
	confirmed bool // by the final mass status
}

func newAuditor() *auditor {
	return &auditor{
		requests: map[string]*request{}, orders: map[string]*order{}, execIDs: map[string]string{}, copies: map[string]string{},
		trades: map[string][]*fill{}, feeds: map[venue.CompID]map[string]int64{}, final: map[venue.CompID]map[string]int64{},
		fills: map[string]*fill{}, releases: map[venue.CompID][]time.Time{}, confirmed: map[venue.Verb]int{}, rejects: map[string]bool{},
		seen: map[string]int{}, digest: fnv.New64a(),
	}
}

func number(m wire.Fields, t wire.Tag) int64 {
	n, _ := strconv.ParseInt(m.String(t), 10, 64)
	return n
}

func price(m wire.Fields, t wire.Tag) decimal.Decimal {
	d, _ := decimal.NewFromString(m.String(t))
	return d
}

func (a *auditor) symbolAndSide(clOrdID string) (string, int) {
	r := a.requests[clOrdID]
	return r.String(tag.Symbol), int(number(r.Fields, tag.Side))
}

func (a *auditor) sent(from venue.CompID, m wire.Fields) {
	if slices.Contains([]string{"D", "F", "G", "q"}, m.String(tag.MsgType)) {
		a.requests[m.String(tag.ClOrdID)] = &request{Fields: m, from: from, releases: len(a.releases[from])}
	}
}

func (a *auditor) disconnected(id venue.CompID) { delete(a.feeds, id) }

func (a *auditor) answer(to venue.CompID, m wire.Fields) *request {
	r := a.requests[m.String(tag.ClOrdID)]
	if r == nil || r.from != to || r.answers > 0 {
		fail("%s got an answer to no request of its own, or a second one: %s", to, m.Printable())
	}
	r.answers++
	text := m.String(tag.Text)
	if strings.HasPrefix(text, drilledReject) {
		if a.seen["drilled reject"]++; a.rejects[text] {
			fail("one drill has rejected a second request: %s", m.Printable())
		}
		a.rejects[text] = true
	}
	if o := r.waitsFor; o != nil {
		o.waiting = slices.DeleteFunc(o.waiting, func(other *request) bool { return other == r })
		at, since := must(time.Parse("20060102-15:04:05", m.String(tag.TransactTime))), a.releases[to][r.releases:]
		if text != "cancelled on disconnect" && (len(since) == 0 || at.Before(since[0])) {
			fail("a pending request was answered before any release: %s", m.Printable())
		}
	}
	return r
}

// drilledReject starts the text that the console asks for a reject to have.
const drilledReject = "drill "

// pendingStatus is what a request of each MsgType waits as.
var pendingStatus = map[string]string{"D": "A", "G": "E", "F": "6"}

func (a *auditor) pend(to venue.CompID, o *order, m wire.Fields) {
	r := a.requests[m.String(tag.ClOrdID)]
	if r == nil || r.from != to || r.answers > 0 || r.waitsFor != nil || !m.Is(tag.ExecType, pendingStatus[r.String(tag.MsgType)]) {
		fail("%s is told that a request is pending twice, too late or as the wrong kind: %s", to, m.Printable())
	}
	r.waitsFor, o.waiting = o, append(o.waiting, r)
}

func (a *auditor) received(to *venue.Member, m wire.Fields) {
	_, _ = a.digest.Write([]byte(m.Printable()))
	msgType := m.String(tag.MsgType)
	if a.seen["35="+msgType]++; strings.Contains(m.String(tag.Text), "cut-off") {
		a.seen["cut off"]++
	}
	switch {
	case msgType == "9" || msgType == "r":
		a.answer(to.CompID, m)
	case msgType == "W" || msgType == "X":
		a.marketData(to.CompID, m)
	case msgType == "j" && m.Is(tag.RefMsgType, "Q"):
		fail("a DontKnowTrade was answered: %s", m.Printable())
	case msgType != "8":
	case m.Is(tag.ExecTransType, "3") || m.Is(tag.ExecType, "I"):
		a.status(m)
	case to.Role == venue.DropCopy:
		a.record(a.copies, m)
	default:
		a.record(a.execIDs, m)
		a.execution(to, m)
	}
}

func (a *auditor) record(reports map[string]string, m wire.Fields) {
	id := m.String(tag.ExecID)
	if reports[id] != "" {
		fail("ExecID %s came twice: %s", id, m.Printable())
	}
	reports[id] = m.String(tag.OrderID) + " " + m.String(tag.ClOrdID) + " " + m.String(tag.CumQty) + " " + m.String(tag.LeavesQty) +
		" " + m.String(tag.ExecRefID)
}

func (o *order) setTerms(terms wire.Fields) { o.terms, o.qty = terms, number(terms, tag.OrderQty) }

func (o *order) leaves() int64 {
	if o.done {
		return 0
	}
	return o.qty - o.cum - o.busted
}

func (a *auditor) execution(to *venue.Member, m wire.Fields) {
	execType, o := m.String(tag.ExecType), a.orders[m.String(tag.OrderID)]
	a.seen["150="+execType]++
	if r := a.requests[m.String(tag.ClOrdID)]; o == nil && r != nil && (execType == "0" || execType == "A") {
		o = &order{owner: to.CompID}
		o.setTerms(r.Fields)
		a.orders[m.String(tag.OrderID)] = o
	}
	switch {
	case execType == "8":
		if a.answer(to.CompID, m).waitsFor != o {
			fail("a reject has not the OrderID that its order was pending with: %s", m.Printable())
		} else if o == nil {
			return
		}
		o.done, o.ending = true, execType
	case o == nil || o.owner != to.CompID:
		fail("%s got a report on an order that is unknown or another's: %s", to.CompID, m.Printable())
	case amendment(to.Version, m) != "":
		a.amend(to, o, m)
	case o.done:
		fail("a report on an order that is done: %s", m.Printable())
	case execType == "A" || execType == "E" || execType == "6":
		a.pend(to.CompID, o, m)
	case o.accepted == (execType == "0"):
		fail("an order is acknowledged twice, or acted on before it is: %s", m.Printable())
	case execType == "0":
		if r := a.answer(to.CompID, m); r.waitsFor != nil && r.waitsFor != o {
			fail("an order has not the OrderID that it was pending with: %s", m.Printable())
		}
		o.accepted = true
	case execType == "5":
		o.setTerms(a.answer(to.CompID, m).Fields)
	case execType == "D":
		if qty := number(m, tag.OrderQty); qty >= o.qty || qty <= o.cum+o.busted || !m.Is(tag.ExecRestatementReason, "5") {
			fail("%s is not a cut from %d that leaves the order open", m.Printable(), o.qty)
		}
		o.qty = number(m, tag.OrderQty)
	case execType == "4" || execType == "C" || execType == "3":
		if o.done, o.ending = true, execType; m.Has(tag.OrigClOrdID) {
			a.answer(to.CompID, m)
		}
	default:
		if a.fill(o, m); len(o.waiting) > 0 {
			a.seen["fill while pending"]++
		}
	}
	o.done = o.leaves() <= 0
	o.mustAgree(m)
}

func (o *order) mustAgree(m wire.Fields) {
	qty, average := max(o.qty, o.cum+o.busted), decimal.Zero
	if o.cum > 0 {
		average = o.notional.DivRound(decimal.NewFromInt(o.cum), 8)
	}
	if number(m, tag.OrderQty) != qty || number(m, tag.CumQty) != o.cum || number(m, tag.LeavesQty) != o.leaves() || !price(m, tag.AvgPx).Equal(average) {
		fail("%s should have OrderQty %d, CumQty %d, LeavesQty %d and AvgPx %v", m.Printable(), qty, o.cum, o.leaves(), average)
	}
	if allowed := o.statuses(m); !slices.Contains(allowed, m.String(tag.OrdStatus)) {
		fail("%s should have an OrdStatus among %q", m.Printable(), allowed)
	}
}

// statuses returns what a report's OrdStatus may be. There can be two, since a
// client cannot tell a held cancel from a released one that waits for routed shares.
func (o *order) statuses(m wire.Fields) []string {
	status := "0"
	switch {
	case o.ending != "":
		return []string{o.ending}
	case o.done && o.busted > 0:
		return []string{"4"}
	case o.done:
		status = "2"
	case o.cum > 0:
		status = "1"
	case m.Is(tag.ExecType, "5") && m.Has(tag.ExecTransType):
		status = "5"
	}
	waits := func(msgType string) bool {
		return slices.ContainsFunc(o.waiting, func(r *request) bool { return r.Is(tag.MsgType, msgType) })
	}
	for _, msgType := range []string{"D", "G"} {
		if waits(msgType) {
			status = pendingStatus[msgType]
		}
	}
	switch {
	case m.Is(tag.ExecType, "6"):
		return []string{"6"}
	case waits("F"):
		return []string{"6", status}
	}
	return []string{status}
}

func (a *auditor) status(m wire.Fields) {
	if number(m, 21012) > 0 {
		a.seen["unknown outcome"]++
	}
	if o := a.orders[m.String(tag.OrderID)]; o != nil {
		o.mustAgree(m)
		o.confirmed = o.confirmed || m.Is(tag.MassStatusReqID, "final")
	} else if !m.Is(tag.OrdStatus, "8") {
		fail("the status of an order that was never acknowledged: %s", m.Printable())
	}
}

func (a *auditor) marketData(to venue.CompID, m wire.Fields) {
	books := a.feeds
	if m.Is(tag.MDReqID, "final") {
		books = a.final
	}
	if books[to] == nil {
		books[to] = map[string]int64{}
	}
	book := books[to]
	if m.Is(tag.MsgType, "W") {
		maps.DeleteFunc(book, func(level string, _ int64) bool { return strings.HasPrefix(level, m.String(tag.Symbol)+" ") })
	}
	latest := map[wire.Tag]string{}
	for _, f := range m {
		if latest[f.Tag] = string(f.Value); f.Tag == tag.MDEntrySize {
			level := latest[tag.Symbol] + " " + latest[tag.MDEntryType] + " " + latest[tag.MDEntryPx]
			if book[level] = number(wire.Fields{f}, f.Tag); book[level] == 0 {
				delete(book, level)
			}
		}
	}
}

// conclude checks what can be known only once every message has arrived.
func (a *auditor) conclude(w *world) {
	for id, r := range a.requests {
		if r.answers != 1 {
			fail("request %s was never answered", id)
		}
	}
	open := map[string]int64{}
	for id, o := range a.orders {
		if o.done == o.confirmed {
			fail("the client and the venue disagree on whether order %s is open", id)
		} else if !o.done {
			open[o.terms.String(tag.Symbol)+" "+strconv.FormatInt(number(o.terms, tag.Side)-1, 10)] += o.leaves()
		}
	}
	a.concludeTrades(w)
	for id, feed := range a.feeds {
		if !maps.Equal(feed, a.final[id]) {
			fail("%s built the book %v, and its snapshot is %v", id, feed, a.final[id])
		}
	}
	for level, shares := range a.final["CUST1"] {
		if side := level[:strings.LastIndex(level, " ")]; shares > open[side] {
			fail("%s displays more than the clients have open", level)
		} else {
			open[side] -= shares
		}
	}
	switch {
	case !maps.Equal(a.execIDs, a.copies):
		fail("the sessions got %d reports, and the drop copy %d or different ones", len(a.execIDs), len(a.copies))
	case a.linked != w.link.filled:
		fail("the linked market filled %d shares, and the clients were told of %d", w.link.filled, a.linked)
	}
}
