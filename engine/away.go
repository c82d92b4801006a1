package engine

import (
	"cmp"
	"slices"
)

// Quote is an away market's protected bid and offer. A side with no shares is absent.
type Quote struct {
	Market     Party
	Bid, Offer Level
	// Linked makes shares routed to this quote a [Routed] event, for the caller
	// to send on. Otherwise they fill at once.
	Linked bool
}

type awayQuote struct {
	market Party
	rank   rank
	shares Shares
	linked bool
}

// Quote replaces an away market's last quote. Shares routed to it reduce it.
// The error, if any, is a [*Rejection].
func (b *Book) Quote(q Quote) ([]Event, error) {
	if q.Market == "" {
		return nil, reject("Market", "must name the away market")
	}
	if err := cmp.Or(b.checkQuoted("Bid", q.Bid), b.checkQuoted("Offer", q.Offer)); err != nil {
		return nil, err
	}
	b.begin()
	b.side(Buy).setQuote(&q, q.Bid)
	b.side(Sell).setQuote(&q, q.Offer)
	b.stirred = true
	return b.end(nil), nil
}

func (b *Book) checkQuoted(side Field, l Level) error {
	if l.Shares > 0 && l.Price == 0 {
		return reject(side+".Price", "is needed with a size")
	}
	return cmp.Or(checkShares(side+".Shares", l.Shares), b.symbol.checkPrice(side+".Price", l.Price))
}

func (s *side) quoteOf(market Party) int {
	return slices.IndexFunc(s.away, func(q awayQuote) bool { return q.market == market })
}

func (s *side) setQuote(from *Quote, l Level) {
	if i := s.quoteOf(from.Market); i >= 0 {
		s.away = slices.Delete(s.away, i, i+1)
	}
	if l.Shares == 0 {
		return
	}
	q, i := awayQuote{from.Market, s.rank(l.Price), l.Shares, from.Linked}, 0
	for i < len(s.away) && s.away[i].rank >= q.rank {
		i++
	}
	s.away = slices.Insert(s.away, i, q)
}

// locksAway reports whether an order at this limit would lock or cross an away quote.
func (b *Book) locksAway(s Side, limit rank) bool {
	away := b.side(s).contra.bestAway()
	return away != noPrice && limit >= -away
}
