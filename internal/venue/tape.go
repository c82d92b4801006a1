package venue

import (
	"time"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/codec"
)

// Print is a trade on the tape.
type Print struct {
	engine.Level
	Time  time.Time
	Taker engine.OrderID
}

// A tape is a symbol's trades, for people to look at.
type tape struct {
	prints        ring[Print]
	volume        engine.Shares // today
	previousClose engine.Price  // the last sale before today
}

func (t *tape) add(p Print) {
	t.prints.add(p)
	t.volume += p.Shares
}

func (t *tape) code(c *codec.Codec) {
	t.prints.code(c, func(c *codec.Codec, p *Print) {
		codeLevel(c, &p.Level)
		codec.Time(c, &p.Time)
		codec.Int(c, &p.Taker)
	})
	codec.Int(c, &t.volume)
	codec.Int(c, &t.previousClose)
}

// Tape returns a listed symbol's latest prints, oldest first.
func (v *Venue) Tape(t Ticker) []Print { return v.markets[t].tape.prints.oldestFirst() }

// Summary is what anyone may know of a symbol at a glance. What there is none of is zero.
type Summary struct {
	Symbol           Ticker
	Phase            engine.Phase
	Bid, Offer, Last engine.Level
	PreviousClose    engine.Price // or the configured reference price
	Volume           engine.Shares
	Indication       engine.Indication // as last published
}

// Summary returns a symbol's, which is zero if it is not listed.
func (v *Venue) Summary(t Ticker) Summary {
	m := v.markets[t]
	if m == nil {
		return Summary{}
	}
	book := v.look(m)
	var bid, offer [1]engine.Level
	book.Depth(bid[:0], engine.Buy, 1)
	book.Depth(offer[:0], engine.Sell, 1)
	s := Summary{t, book.Phase(), bid[0], offer[0], m.lastPrint, m.tape.previousClose, m.tape.volume, m.indication}
	if s.PreviousClose == 0 {
		s.PreviousClose = book.Symbol().ReferencePrice
	}
	return s
}
