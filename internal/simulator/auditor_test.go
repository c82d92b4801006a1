package simulator

import (
	"hash"
	"hash/fnv"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/quickfixgo/tag"
	"github.com/shopspring/decimal"

	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

// An auditor knows only what clients sent and received, as FIX text. It uses
// nothing of the engine, not even its prices.
type auditor struct {
	requests map[string]*request // by ClOrdID, which the flow never repeats
	orders   map[string]*order   // by OrderID
	execIDs  map[string]string   // to the report, without its version's differences
	copies   map[string]string
	trades   map[string][]wire.Fields
	feeds    map[venue.CompID]map[string]int64 // each client's book: "symbol type price" to shares
	final    map[venue.CompID]map[string]int64
	linked   int64 // shares filled at the linked market

	seen   map[string]int
	digest hash.Hash64
}

type request struct {
	wire.Fields
	from    venue.CompID
	answers int
}

type order struct {
	terms     wire.Fields // the request that last set them
	owner     venue.CompID
	cum       int64
	notional  decimal.Decimal
	done      bool
	confirmed bool // by the final mass status
}

func newAuditor() *auditor {
	return &auditor{
		requests: map[string]*request{}, orders: map[string]*order{}, execIDs: map[string]string{}, copies: map[string]string{},
		trades: map[string][]wire.Fields{}, feeds: map[venue.CompID]map[string]int64{}, final: map[venue.CompID]map[string]int64{},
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
		a.requests[m.String(tag.ClOrdID)] = &request{Fields: m, from: from}
	}
}

func (a *auditor) disconnected(id venue.CompID) { delete(a.feeds, id) }

func (a *auditor) answer(to venue.CompID, m wire.Fields) *request {
	r := a.requests[m.String(tag.ClOrdID)]
	if r == nil || r.from != to || r.answers > 0 {
		fail("%s got an answer to no request of its own, or a second one: %s", to, m.Printable())
	}
	r.answers++
	return r
}

func (a *auditor) received(to *venue.Member, m wire.Fields) {
	_, _ = a.digest.Write([]byte(m.Printable()))
	msgType := m.String(tag.MsgType)
	a.seen["35="+msgType]++
	switch {
	case msgType == "9" || msgType == "r":
		a.answer(to.CompID, m)
	case msgType == "W" || msgType == "X":
		a.marketData(to.CompID, m)
	case msgType != "8":
	case m.Is(tag.ExecTransType, "3") || m.Is(tag.ExecType, "I"):
		a.status(m)
	case to.Role == venue.DropCopy:
		a.record(a.copies, m)
	default:
		a.record(a.execIDs, m)
		a.execution(to.CompID, m)
	}
}

func (a *auditor) record(reports map[string]string, m wire.Fields) {
	id := m.String(tag.ExecID)
	if reports[id] != "" {
		fail("ExecID %s came twice: %s", id, m.Printable())
	}
	reports[id] = m.String(tag.OrderID) + " " + m.String(tag.ClOrdID) + " " + m.String(tag.CumQty) + " " + m.String(tag.LeavesQty)
}

func (a *auditor) execution(to venue.CompID, m wire.Fields) {
	execType, o := m.String(tag.ExecType), a.orders[m.String(tag.OrderID)]
	a.seen["150="+execType]++
	switch {
	case execType == "8":
		a.answer(to, m)
		return
	case execType == "0" && o == nil:
		o = &order{terms: a.answer(to, m).Fields, owner: to}
		a.orders[m.String(tag.OrderID)] = o
	case o == nil || o.done || o.owner != to || execType == "0":
		fail("%s got a report on an order that is unknown, done or another's: %s", to, m.Printable())
	case execType == "5":
		o.terms = a.answer(to, m).Fields
	case execType == "4" || execType == "C":
		if o.done = true; m.Has(tag.OrigClOrdID) {
			a.answer(to, m)
		}
	default:
		a.fill(o, m)
	}
	o.done = o.done || o.cum >= number(o.terms, tag.OrderQty)
	o.mustAgree(m)
}

func (o *order) mustAgree(m wire.Fields) {
	qty := max(number(o.terms, tag.OrderQty), o.cum)
	leaves, average := qty-o.cum, decimal.Zero
	if o.done {
		leaves = 0
	}
	if o.cum > 0 {
		average = o.notional.DivRound(decimal.NewFromInt(o.cum), 8)
	}
	if number(m, tag.OrderQty) != qty || number(m, tag.CumQty) != o.cum || number(m, tag.LeavesQty) != leaves || !price(m, tag.AvgPx).Equal(average) {
		fail("%s should have OrderQty %d, CumQty %d, LeavesQty %d and AvgPx %v", m.Printable(), qty, o.cum, leaves, average)
	}
}

func (a *auditor) fill(o *order, m wire.Fields) {
	shares, at, liquidity := number(m, tag.LastShares), price(m, tag.LastPx), m.String(9730)
	a.seen["liquidity "+liquidity]++
	o.cum, o.notional = o.cum+shares, o.notional.Add(at.Mul(decimal.NewFromInt(shares)))
	beyond := at.Sub(price(o.terms, tag.Price))
	if o.terms.Is(tag.Side, "2") {
		beyond = beyond.Neg()
	}
	allowed := price(o.terms, tag.DiscretionOffset)
	if o.terms.Is(tag.ExecInst, "R") {
		allowed = decimal.Zero
	}
	forAuction := o.terms.Is(tag.TimeInForce, "2") || o.terms.Is(tag.TimeInForce, "7")
	neverRoutes := o.terms.Has(tag.ExecInst) || o.terms.Has(tag.MinQty) || o.terms.Has(9303) && !o.terms.Is(9303, "1") || o.terms.Is(tag.TimeInForce, "4")
	switch {
	case shares < 1 || o.cum > number(o.terms, tag.OrderQty):
		fail("an overfill: %s", m.Printable())
	case o.terms.Has(tag.Price) && beyond.GreaterThan(allowed):
		fail("%s breaks the limit of %s", m.Printable(), o.terms.Printable())
	case forAuction && liquidity != "O", neverRoutes && liquidity == "X", o.terms.Is(tag.ExecInst, "6") && liquidity == "R",
		o.terms.Is(tag.ExecInst, "d") != (liquidity == "T"), o.terms.Has(21005) && liquidity != "C" && liquidity != "P":
		fail("%s is not how %s may trade", m.Printable(), o.terms.Printable())
	case m.Is(tag.LastMkt, "LINK"):
		a.linked += shares
	case liquidity != "X":
		a.trades[m.String(21010)] = append(a.trades[m.String(21010)], m)
	}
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
			open[o.terms.String(tag.Symbol)+" "+strconv.FormatInt(number(o.terms, tag.Side)-1, 10)] += number(o.terms, tag.OrderQty) - o.cum
		}
	}
	for id, sides := range a.trades {
		if len(sides) != 2 || sides[0].Is(tag.Side, sides[1].String(tag.Side)) || !sides[0].Is(tag.Symbol, sides[1].String(tag.Symbol)) ||
			!sides[0].Is(tag.LastPx, sides[1].String(tag.LastPx)) || !sides[0].Is(tag.LastShares, sides[1].String(tag.LastShares)) {
			fail("the %d reports of trade %s are not a matching buy and sell", len(sides), id)
		}
	}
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
