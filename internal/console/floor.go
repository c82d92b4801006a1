package console

// What is done to a symbol, and not to an order.

import (
	"cmp"
	"encoding/json"
	"net/http"
	"strings"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/vocabulary"
)

// typedShares is a JSON number, or a string as a person would type it.
type typedShares string

func (s *typedShares) UnmarshalJSON(data []byte) error {
	if *s = typedShares(data); strings.HasPrefix(string(data), `"`) {
		return json.Unmarshal(data, (*string)(s))
	}
	return nil
}

type typedLevel struct {
	Price  string      `json:"price,omitempty"`
	Shares typedShares `json:"shares,omitempty"`
}

func (t typedLevel) read() (l engine.Level, err error) {
	price, badPrice := vocabulary.Price(t.Price)
	shares, badShares := vocabulary.Shares(string(cmp.Or(t.Shares, "0")))
	switch hasPrice := strings.Trim(t.Price, "0.") != ""; {
	case badShares == nil && shares == 0 && !hasPrice:
		return l, nil
	case badShares == nil && shares == 0:
		return l, fail(http.StatusBadRequest, "a price needs its shares; leave a side out to withdraw it")
	case badPrice != nil || badShares != nil:
		return l, fail(http.StatusBadRequest, "%v", cmp.Or(badPrice, badShares))
	}
	return engine.Level{Price: price, Shares: shares}, nil
}

type quoteRequest struct {
	Bid   typedLevel `json:"bid,omitzero" doc:"A side that is left out is withdrawn"`
	Offer typedLevel `json:"offer,omitzero"`
}

func (c *desk) quote(r *http.Request, q quoteRequest) (outcome, error) {
	symbol, badSymbol := c.symbolOf(r)
	m, badSession := c.memberOf(r)
	bid, badBid := q.Bid.read()
	offer, badOffer := q.Offer.read()
	if err := cmp.Or(badSymbol, badSession, badBid, badOffer); err != nil {
		return outcome{}, err
	} else if m.Linked {
		return outcome{}, fail(http.StatusConflict, "%s is linked, and its quotes come from its own market data", m.CompID)
	}
	return c.submit(m.CompID, func(v *venue.Venue) (venue.Command, error) {
		return &venue.Quote{Origin: venue.Origin{MsgType: "S"}, ID: freshID(v), Symbol: symbol, Bid: bid, Offer: offer}, nil
	})
}

func (c *desk) setHalted(halt bool) func(*http.Request) (outcome, error) {
	return func(r *http.Request) (outcome, error) {
		symbol, err := c.symbolOf(r)
		if err != nil {
			return outcome{}, err
		}
		return c.submit(venue.Console, func(*venue.Venue) (venue.Command, error) { return &venue.SetPhase{Symbol: symbol, Halt: halt}, nil })
	}
}

func (c *desk) restock(r *http.Request) (outcome, error) {
	symbol, err := c.symbolOf(r)
	if err != nil {
		return outcome{}, err
	} else if !c.Demo {
		return outcome{}, fail(http.StatusNotFound, "only the demo venue can be stocked")
	}
	return outcome{}, c.refusalOf(c.Director.Restock(symbol))
}
