package venue

import (
	"slices"

	"github.com/floorgate/floorgate/engine"
)

// news is what one command did to a symbol's market data. All who are told of it share it, and it never changes.
type news struct {
	symbol        Ticker
	phase         engine.Phase
	newPhase      bool
	changes       []engine.Change
	before, after *Depth         // nil if the changes say all; before is nil in the answer to a request
	trades        []engine.Level // with no spare capacity while it is shared
	lastTrade     TradeID
}

// Update is market data that has yet to be written out. It is small, and any
// goroutine may make the message from it. Unlike other messages, a copy of it may be kept.
type Update struct {
	*Interest // the same for all the updates of one subscription
	*news
}

func (*Update) message() {}

// Message returns the [Snapshot] or the [Increment] that the update stands for.
func (u *Update) Message() Message { return u.MessageIn(new(Increment)) }

// MessageIn is Message that makes an Increment in x, for a caller with many to make.
func (u *Update) MessageIn(x *Increment) Message {
	var trades []engine.Level
	if u.Trades {
		trades = u.trades
	}
	if u.Wish != Increments || u.isAnswer() {
		return &Snapshot{
			RequestID: u.ID, Route: u.Route, Symbol: u.symbol, Phase: u.phase,
			Bids: u.sees(u.after, engine.Buy), Offers: u.sees(u.after, engine.Sell), Trades: trades,
		}
	}
	*x = Increment{RequestID: u.ID, Route: u.Route, Symbol: u.symbol, Phase: u.phase, Trades: trades, LastTrade: u.lastTrade}
	if u.after == nil {
		if x.Changes = u.changes; !u.Bids || !u.Offers {
			x.Changes = slices.DeleteFunc(slices.Clone(u.changes), func(c engine.Change) bool { return !u.wants(c.Side) })
		}
		return x
	}
	for _, side := range bothSides {
		x.Changes = appendDifference(x.Changes, side, u.sees(u.before, side), u.sees(u.after, side), u.newPhase)
	}
	return x
}

func (u *Update) isAnswer() bool { return u.before == nil && u.after != nil }

func (u *Update) sees(d *Depth, side engine.Side) []engine.Level {
	if !u.wants(side) {
		return nil
	}
	return d.levels(side, u.Depth)
}

// Weight returns about how many bytes the update's message will have, or it keeps alive if that is more.
func (u *Update) Weight() int {
	const header, entry, book = 100, 30, 500
	if u.after == nil {
		return header + entry*(len(u.changes)+len(u.trades))
	}
	levels := len(u.trades)
	for _, side := range bothSides {
		if u.wants(side) {
			levels += u.after.count(side, u.Depth)
		}
	}
	return max(book, header+entry*levels)
}

// CanAbsorb reports whether Absorb can ever work for the update's subscription.
func (u *Update) CanAbsorb() bool { return !u.followsChanges() }

// Absorb makes an update say all that its subscription's one before would have,
// so that the earlier need not be sent. It reports false if it cannot, or if that would save nothing.
func (u *Update) Absorb(earlier *Update) bool {
	if !u.CanAbsorb() || earlier.isAnswer() || u.isAnswer() {
		return false
	}
	both := *u.news
	both.before, both.newPhase, both.changes, both.trades = earlier.before, both.newPhase || earlier.newPhase, nil, nil
	if u.Trades {
		both.trades = append(earlier.trades, u.trades...) //nolint:gocritic // a shared list has no spare room, and any other is the earlier update's own
	}
	u.news = &both
	return true
}
