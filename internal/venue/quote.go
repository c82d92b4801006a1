package venue

import (
	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/codec"
)

// Quote replaces an away market's quote in one symbol.
type Quote struct {
	Origin
	ID         string
	Symbol     Ticker
	Bid, Offer engine.Level
	Refusal    Refusal // set if the message could not be read
}

func codeLevel(c *codec.Codec, l *engine.Level) {
	codec.Int(c, &l.Price)
	codec.Int(c, &l.Shares)
}

func (q *Quote) code(c *codec.Codec) {
	q.Origin.code(c)
	codec.String(c, &q.ID)
	codec.String(c, &q.Symbol)
	codeLevel(c, &q.Bid)
	codeLevel(c, &q.Offer)
	q.Refusal.code(c)
}

func (q *Quote) apply(v *Venue, from *member) {
	refusal := q.Refusal
	switch m := v.markets[q.Symbol]; {
	case from.Role != AwayMarket:
		refusal = wrongRole(from, "send quotes")
	case m == nil:
		refusal = unknownSymbol(q.Symbol)
	case refusal.Code == 0:
		err := v.quote(m, from, q.Bid, q.Offer)
		if err == nil {
			return
		}
		refusal = RefusalOf(err)
	}
	v.tell(from, &BusinessReject{Origin: q.Origin, RefID: q.ID, Refusal: refusal})
}

func (v *Venue) quote(m *market, from *member, bid, offer engine.Level) error {
	events, err := v.bookOf(m).Quote(engine.Quote{Market: engine.Party(from.CompID), Bid: bid, Offer: offer, Linked: from.Linked})
	if err == nil {
		v.report(m, events)
	}
	return err
}

func (v *Venue) withdrawQuotes(from *member) {
	for _, m := range v.listed {
		v.fail(v.quote(m, from, engine.Level{}, engine.Level{}))
	}
}
