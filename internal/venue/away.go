package venue

import (
	"math/big"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/codec"
)

// Outcome is what a linked market says has become of an order of ours.
type Outcome uint8

// The outcomes.
const (
	Working      Outcome = iota
	Done                 // filled, cancelled, expired or rejected
	NeverHeardOf         // the answer to a status request
	CancelFailed         // which says nothing of how much has filled
	Busted               // a trade is cancelled or corrected
)

// AwayReport is a linked market's report on a flight. The operator may send one
// in its place, for a market that will never answer.
type AwayReport struct {
	Origin
	ClOrdID   ClOrdID
	Outcome   Outcome
	Cum, Last engine.Shares
	LastPrice engine.Price
	AvgPrice  string // a decimal, which may be finer than a Price
	Text      string
}

func (r *AwayReport) code(c *codec.Codec) {
	r.Origin.code(c)
	codec.String(c, &r.ClOrdID)
	codec.Enum(c, &r.Outcome, Busted)
	codec.Ints(c, &r.Cum, &r.Last)
	codec.Int(c, &r.LastPrice)
	codec.String(c, &r.AvgPrice)
	codec.String(c, &r.Text)
}

func (r *AwayReport) apply(v *Venue, from *member) {
	id, _, _ := strings.Cut(string(r.ClOrdID), ".") // a cancel request's ClOrdID extends the order's
	f := v.flights[ClOrdID(id)]
	refuse := func(refusal Refusal) {
		v.tell(from, &BusinessReject{Origin: r.Origin, RefID: string(r.ClOrdID), Refusal: refusal})
	}
	switch {
	case !from.Linked && from.Role != Operator:
		refuse(unsupportedMessage)
	case from.Role == Operator && (f == nil || !f.unknown):
		refuse(Refuse(UnknownOrder, "ClOrdID", "%s is not a routed order whose outcome is unknown", r.ClOrdID))
	case r.Outcome == Busted:
		v.alert("%s has cancelled or corrected a trade of order %s, which the venue cannot undo", from.CompID, r.ClOrdID)
	case f != nil && (f.to == from || from.Role == Operator):
		v.hear(f, r)
	case r.Last > 0:
		v.alert("%s reports %d shares filled at %v on order %s, which is not in flight", from.CompID, r.Last, r.LastPrice, r.ClOrdID)
	}
}

// hear goes by CumQty, so a report that comes twice fills nothing twice, and a
// status report makes up for one that never came.
func (v *Venue) hear(f *flight, r *AwayReport) {
	if r.Cum > f.filled {
		price, ok := f.priceOf(r)
		if !ok || r.Cum > f.shares {
			v.doubt(f, "has reported a fill that cannot be right")
			return
		}
		v.fillAway(f, r.Cum-f.filled, price)
	}
	switch {
	case f.left() == 0 || r.Outcome == Done:
		v.end(f, r.Text)
	case r.Outcome == NeverHeardOf && f.filled == 0 && f.day == v.blotter.day:
		v.end(f, "it never received the order")
	case r.Outcome == NeverHeardOf: // it may only have forgotten
		v.doubt(f, "no longer knows the order")
	case r.Outcome == CancelFailed:
		v.ask(f, AskStatus)
	case f.waitsAtPrimary(): // as it should
		f.unknown = false
		v.expectAnswer(f, time.Time{})
	}
}

// priceOf returns the price of the shares that a report adds to the flight.
func (f *flight) priceOf(r *AwayReport) (engine.Price, bool) {
	shares := r.Cum - f.filled
	if shares == r.Last {
		return r.LastPrice, r.LastPrice > 0
	}
	average, err := decimal.NewFromString(r.AvgPrice)
	if err != nil {
		return 0, false
	}
	total := average.Mul(decimal.NewFromInt(int64(r.Cum)))
	price, err := engine.ParsePrice(total.Sub(f.notional.Dollars()).DivRound(decimal.NewFromInt(int64(shares)), 4).String())
	return price, err == nil && price > 0
}

// Dollars returns the sum exactly.
func (n Notional) Dollars() decimal.Decimal {
	sum := new(big.Int).SetUint64(n.High)
	return decimal.NewFromBigInt(sum.Lsh(sum, 64).Add(sum, new(big.Int).SetUint64(n.Low)), -4)
}

func (v *Venue) fillAway(f *flight, shares engine.Shares, price engine.Price) {
	f.filled += shares
	f.notional.add(price, shares)
	o := f.order
	if f.atPrimary {
		o.filledOffBook += shares
		v.reportTrade(&engine.Event{Order: o.Terms.ID, Market: engine.Party(f.to.CompID), Price: price, Shares: shares, Liquidity: engine.ByRouting})
		return
	}
	events, err := v.bookOf(o.market).RouteFilled(f.route(price, shares))
	v.fail(err)
	v.report(o.market, events)
}

// AwayQuotes are the quotes that one message of a linked market's data amounts to. There may be none.
type AwayQuotes struct {
	Quotes []Quote
	// OnlyIncremental are symbols whose subscription the market has refused for want of increments.
	OnlyIncremental []Ticker
	// Unsure are symbols that need a snapshot, since the message did not say which entry it was about.
	Unsure []Ticker
}

func (a *AwayQuotes) code(c *codec.Codec) {
	codec.Slice(c, &a.Quotes, func(c *codec.Codec, q *Quote) { q.code(c) })
	if c.Has(codec.SecondDay) {
		codec.Slice(c, &a.OnlyIncremental, codec.String)
	}
	if c.Has(codec.Checked) {
		codec.Slice(c, &a.Unsure, codec.String)
	}
}

func (a *AwayQuotes) apply(v *Venue, from *member) {
	for _, t := range a.OnlyIncremental {
		if m := v.markets[t]; m != nil && from.loggedOn {
			v.askQuote(from, m, Increments)
		}
	}
	for _, t := range a.Unsure {
		if m := v.markets[t]; m != nil && from.loggedOn {
			v.askQuote(from, m, OneSnapshot)
		}
	}
	for _, q := range a.Quotes {
		m := v.markets[q.Symbol]
		if m == nil || !from.loggedOn || !from.Covers(q.Symbol) {
			continue
		}
		if err := v.quote(m, from, q.Bid, q.Offer); err != nil {
			v.alert("%s's quote in %s is ignored: %v", from.CompID, q.Symbol, err)
			v.fail(v.quote(m, from, engine.Level{}, engine.Level{}))
		}
	}
}
