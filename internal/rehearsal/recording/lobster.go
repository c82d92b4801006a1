package recording

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/floorgate/floorgate/engine"
)

// isLobster goes by the first row of data, unless the headings name a bid. A table of quotes has no sixth column without them.
func isLobster(headings, first *row) bool { return !namesABid(headings) && len(first.cells) >= 6 }

func namesABid(headings *row) bool {
	return headings != nil && slices.ContainsFunc(headings.cells, func(h string) bool { return columnOf(h) == bidColumn })
}

var errNotLobster = errors.New("a LOBSTER row is time, type, order, size, price times 10,000, and side as 1 or -1")

func readLobster(r *row) (e Event, err error) {
	var kind, size, price, side int64
	for i, to := range []*int64{&kind, &e.Order, &size, &price, &side} {
		var ok bool
		if *to, ok = r.count(i + 1); !ok || to == &e.Order && strings.ContainsAny(r.cell(i+1), "eE") { // an ID so written has lost digits
			return e, fmt.Errorf("%.40q in column %d is not a whole number; %w", r.cell(i+1), i+2, errNotLobster)
		}
	}
	e.Kind, e.Side, e.Level = Kind(kind), engine.Buy, engine.Level{Price: engine.Price(price), Shares: engine.Shares(size)}
	if side < 0 {
		e.Side = engine.Sell
	}
	isAmount := e.Price > 0 && e.Price <= engine.MaxPrice && e.Shares > 0 && e.Shares <= engine.MaxShares
	if kind < 1 || kind > int64(lastOfLobster) || side != 1 && side != -1 || e.Kind <= Execution && !isAmount {
		err = errNotLobster
	}
	at, badTime := r.time(0)
	e.At = at.sinceMidnight
	return e, cmp.Or(badTime, err)
}
