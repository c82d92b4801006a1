package main

import (
	"fmt"
	"log"

	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/tag"
	"github.com/shopspring/decimal"
)

// position is what the reports on one symbol add up to.
type position struct {
	seen   map[string]bool            // ExecIDs
	fills  map[string]fill            // those that stand, by ExecID
	leaves map[string]decimal.Decimal // by OrderID
}

type fill struct {
	shares decimal.Decimal // negative for a sale
	price  decimal.Decimal
}

// positions holds a position for each symbol.
type positions map[string]*position

// apply takes in an ExecutionReport of FIX 4.2, and returns the position in its symbol.
func (ps positions) apply(m *quickfix.Message) *position {
	symbol, id := get(m, tag.Symbol), get(m, tag.ExecID)
	if ps[symbol] == nil {
		ps[symbol] = &position{map[string]bool{}, map[string]fill{}, map[string]decimal.Decimal{}}
	}
	p := ps[symbol]
	transType := get(m, tag.ExecTransType)
	if p.seen[id] || transType == "3" { // a duplicate, or an answer to a status request
		return p
	}
	p.seen[id] = true

	// A bust or a correction names the report that it undoes, which may be a correction itself.
	delete(p.fills, get(m, tag.ExecRefID))
	if shares := number(m, tag.LastShares); shares.IsPositive() && transType != "1" {
		if get(m, tag.Side) != "1" {
			shares = shares.Neg()
		}
		p.fills[id] = fill{shares, number(m, tag.LastPx)}
	}

	// Only the venue knows what is left: it may restate or end an order unasked, and one that is
	// pending a cancel can still trade. One that is Pending New is not in the book yet.
	if get(m, tag.ExecType) != "A" {
		p.leaves[get(m, tag.OrderID)] = number(m, tag.LeavesQty)
	}
	return p
}

func (p *position) shares() (shares decimal.Decimal) {
	for _, f := range p.fills {
		shares = shares.Add(f.shares)
	}
	return shares
}

func (p *position) String() string {
	var cost, open decimal.Decimal
	for _, f := range p.fills {
		cost = cost.Add(f.shares.Mul(f.price))
	}
	for _, leaves := range p.leaves {
		open = open.Add(leaves)
	}
	return fmt.Sprintf("shares %s cost %s open %s", p.shares(), cost.StringFixed(4), open)
}

func number(m *quickfix.Message, t quickfix.Tag) decimal.Decimal {
	n, err := decimal.NewFromString(get(m, t))
	if err != nil {
		log.Fatalf("%d is not a number: %s", t, printable(m))
	}
	return n
}
