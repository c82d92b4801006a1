package engine

import (
	"errors"
	"time"

	"github.com/tidwall/btree"
)

// ErrUnknownOrder is the error for an OrderID that is not open on the book.
var ErrUnknownOrder = errors.New("no such open order")

// Book is the market in one symbol. Each command returns its events in order,
// in a slice that is valid until the next command. A Book must not be copied,
// nor used by two goroutines at once.
type Book struct {
	symbol Symbol
	sides  [2]side
	orders table
	stamps stamp

	rules       int  // their version
	rulesAreNew bool // the last command may have been under others

	pegs   queue // parked or not
	blinds queue // PNP Blind orders that are still dark
	held   queue // orders that only an auction can trade
	spent  queue // d-Quotes with no discretion left, pegs aside

	elected btree.Map[stamp, *order] // stops that wait for their turn

	phase         Phase
	halted        bool // outlasts the close
	awaitsOpening bool // the next auction is the opening one
	now           time.Time
	slowUntil     time.Time
	nextRefresh   time.Time
	reference     Price
	lastSale      Price

	cutoffs          Cutoffs
	closingImbalance Shares // as it stood at the cut-off

	watcher func(*Plan)
	steps   uint64 // how many orders and levels the book has looked at, for tests of how its work grows

	// See stir.
	stirred bool
	triedAt [2]rank

	// Scratch for the current command.
	events   []Event
	newPeg   *order
	toRefill []*order
	finished []*order
	line     line
	spare    pool[order]
}

// NewBook returns an empty, open book whose clock stands at now.
func NewBook(symbol Symbol, now time.Time) (*Book, error) {
	if err := symbol.Validate(); err != nil {
		return nil, err
	}
	b := &Book{symbol: symbol.WithDefaults(), rules: RulesVersion, now: now}
	b.side(Buy).init(b, Buy)
	b.side(Sell).init(b, Sell)
	b.nextRefresh = now.Add(b.symbol.LRPRefresh)
	b.setReference(symbol.ReferencePrice)
	return b, nil
}

func (b *Book) side(s Side) *side { return &b.sides[s-Buy] }

// Submit enters an order. The error, if any, is a [*Rejection].
func (b *Book) Submit(terms Order) ([]Event, error) {
	if err := b.check(&terms); err != nil {
		return nil, err
	}
	if b.orders.get(terms.ID) != nil {
		return nil, reject("ID", "%d is already open", terms.ID)
	}
	if err := b.checkArrival(&terms, terms.Qty); err != nil {
		return nil, err
	}
	b.begin()
	o := b.spare.get()
	*o = order{} // and then in place, since a literal would be built elsewhere and copied
	o.Order, o.side, o.open = terms, b.side(terms.Side), terms.Qty
	b.orders.add(o)
	b.enter(o)
	return b.end(o), nil
}

// enter stamps and prices an order that is new or replaced, and runs it.
func (b *Book) enter(o *order) {
	o.stamp = b.nextStamp()
	switch {
	case o.isPeg():
		b.enterPeg(o)
	case o.isStop():
		b.holdStop(o, unelected)
	default:
		b.setRank(o, o.Side.rankOr(o.Price, anyPrice))
		b.run(o)
	}
}

// Cancel takes an order off the book. If it has shares in flight, its Cancelled
// event waits for them, and never comes if they leave nothing to cancel.
func (b *Book) Cancel(id OrderID) ([]Event, error) { return b.withdraw(id, Requested) }

// Expire is Cancel for an order whose time has run out.
func (b *Book) Expire(id OrderID) ([]Event, error) { return b.withdraw(id, Expired) }

func (b *Book) withdraw(id OrderID, why Reason) ([]Event, error) {
	o := b.orders.get(id)
	if o == nil {
		return nil, ErrUnknownOrder
	}
	b.begin()
	b.cancel(o, why)
	return b.end(nil), nil
}

// Amend changes the symbol's terms. The lot, the ticks and the allocation can
// change only while no order is open and no away market is quoting.
func (b *Book) Amend(symbol Symbol) ([]Event, error) {
	if err := symbol.Validate(); err != nil {
		return nil, err
	}
	symbol, old := symbol.WithDefaults(), b.symbol
	const rule = "cannot change while the symbol has open orders or quotes"
	switch {
	case b.orders.count+len(b.sides[0].away)+len(b.sides[1].away) == 0:
	case symbol.RoundLot != old.RoundLot:
		return nil, reject("RoundLot", rule)
	case symbol.Tick != old.Tick:
		return nil, reject("Tick", rule)
	case symbol.ImprovementTick != old.ImprovementTick:
		return nil, reject("ImprovementTick", rule)
	case symbol.Allocation != old.Allocation:
		return nil, reject("Allocation", rule)
	}
	b.begin()
	b.symbol = symbol
	if symbol.ReferencePrice != old.ReferencePrice || symbol.Tick != old.Tick {
		b.reference, b.lastSale = symbol.ReferencePrice, 0
	}
	if symbol.LRPRefresh != old.LRPRefresh {
		b.nextRefresh = b.now.Add(symbol.LRPRefresh)
	}
	b.setReference(b.reference)
	return b.end(nil), nil
}

func (b *Book) begin() {
	if b.rulesAreNew {
		b.takeUpRules()
	}
	b.events, b.line.isStale = b.events[:0], true
	b.sides[0].touched, b.sides[1].touched = b.sides[0].touched[:0], b.sides[1].touched[:0]
}

// end finishes a command. arrived is the order that it brought, if any.
func (b *Book) end(arrived *order) []Event {
	b.comeToRest(arrived)
	if b.elected.Len() > 0 {
		b.admitElected()
	}
	return b.events
}

func (b *Book) comeToRest(arrived *order) {
	b.settle(arrived)
	for i := range b.sides {
		b.nameSetter(&b.sides[i])
		b.sides[i].wheel.dropIdle()
	}
	for _, o := range b.finished {
		b.spare.put(o)
	}
	b.finished = b.finished[:0]
}
