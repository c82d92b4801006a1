package venue

import (
	"slices"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/codec"
)

// maxSubscriptions is how many subscriptions a session may have to one symbol.
const maxSubscriptions = 8

// Wish is what a market data request asks to happen.
type Wish uint8

// The wishes.
const (
	OneSnapshot Wish = iota
	Increments       // a snapshot, then each change
	Snapshots        // a snapshot after each change
	Unsubscribe
)

// Interest is what a market data request asks to see.
type Interest struct {
	ID                   string
	Route                Route
	Wish                 Wish
	Depth                int // levels on each side; zero for all
	Bids, Offers, Trades bool
}

func (i *Interest) code(c *codec.Codec) {
	codec.String(c, &i.ID)
	i.Route.code(c)
	codec.Enum(c, &i.Wish, Unsubscribe)
	codec.Int(c, &i.Depth)
	codec.Flags(c, &i.Bids, &i.Offers, &i.Trades)
}

func (i *Interest) wants(s engine.Side) bool {
	return s == engine.Buy && i.Bids || s == engine.Sell && i.Offers
}

// MarketDataRequest asks for market data. It is also the message with which the venue asks a linked market.
type MarketDataRequest struct {
	Interest
	Symbols []Ticker
	Refusal Refusal // set if the message asks for something that is not offered
}

func (r *MarketDataRequest) code(c *codec.Codec) {
	r.Interest.code(c)
	codec.Slice(c, &r.Symbols, codec.String)
	r.Refusal.code(c)
}

func (r *MarketDataRequest) apply(v *Venue, from *member) {
	if refusal := r.try(v, from); refusal.Code != 0 {
		v.tell(from, &MarketDataReject{RequestID: r.ID, Route: r.Route, Refusal: refusal})
	}
}

func (r *MarketDataRequest) try(v *Venue, from *member) Refusal {
	subscribes := r.Wish == Increments || r.Wish == Snapshots
	switch {
	case r.Wish == Unsubscribe && from.subscribed[r.ID] == nil:
		return Refuse(UnknownOrder, "", "MDReqID (262): there is no subscription %s", r.ID)
	case r.Wish == Unsubscribe:
		from.unsubscribe(r.ID)
		return Refusal{}
	case r.Refusal.Code != 0:
		return r.Refusal
	case subscribes && from.subscribed[r.ID] != nil:
		return Refuse(DuplicateID, "MDReqID", "%s is already a subscription", r.ID)
	}
	named := map[Ticker]int{} // so far in this request
	for _, t := range r.Symbols {
		if m := v.markets[t]; m == nil {
			return unknownSymbol(t)
		} else if subscribes && m.subscriptionsOf(from)+named[t] >= maxSubscriptions {
			return Refuse(OverLimit, "NoRelatedSym", "a session may have at most %d subscriptions to %s", maxSubscriptions, t)
		}
		if v.rules >= BoundedRules {
			named[t]++
		}
	}
	for _, t := range r.Symbols {
		m, s := v.markets[t], &subscription{Interest: r.Interest, to: from}
		v.tell(from, &Update{&s.Interest, &news{symbol: t, phase: m.book.Phase(), after: m.depth().copy(), trades: m.lastSale()}})
		if subscribes {
			m.subscribe(s)
		}
	}
	return Refusal{}
}

// A subscription is one session's standing interest in one symbol.
type subscription struct {
	Interest
	to *member
}

func (m *market) subscribe(s *subscription) {
	m.subscriptions, s.to.subscribed[s.ID] = append(m.subscriptions, s), append(s.to.subscribed[s.ID], m)
}

func (m *market) subscriptionsOf(to *member) (n int) {
	for _, s := range m.subscriptions {
		if s.to == to {
			n++
		}
	}
	return n
}

func (m *member) unsubscribe(id string) {
	for _, market := range m.subscribed[id] {
		market.subscriptions = slices.DeleteFunc(market.subscriptions, func(s *subscription) bool { return s.to == m && s.ID == id })
	}
	delete(m.subscribed, id)
}

func (m *market) lastSale() []engine.Level {
	if m.lastPrint.Shares == 0 {
		return nil
	}
	return []engine.Level{m.lastPrint}
}

// followsChanges reports whether the book's own list of changes is all that the subscriber needs.
func (i *Interest) followsChanges() bool { return i.Wish == Increments && i.Depth == 0 }

// ListRequest asks which symbols are listed.
type ListRequest struct {
	Origin
	ID     string
	Symbol Ticker // only this one, if set
}

func (r *ListRequest) code(c *codec.Codec) {
	r.Origin.code(c)
	codec.String(c, &r.ID)
	codec.String(c, &r.Symbol)
}

func (r *ListRequest) apply(v *Venue, from *member) {
	listings := slices.DeleteFunc(slices.Clone(v.reference.Listings), func(l Listing) bool { return r.Symbol != "" && r.Symbol != l.Ticker })
	v.tell(from, &SecurityList{Request: r, Number: v.requests, Listings: listings})
}
