package venue

import (
	"slices"

	"github.com/floorgate/floorgate/engine"
)

// A holding is a session's open orders on one side of a symbol: all of them, or
// one account's. It lets a mass request find its orders without passing the rest.
type holding struct {
	orders      []*Order // in no order
	conditional int
}

type holdingKey struct {
	market  *market
	side    engine.Side
	account string
}

// isConditional reports whether an order rests on some condition, and so must be looked at again as the market moves.
func isConditional(t *engine.Order) bool {
	isPlain := t.Kind == engine.Plain || t.Kind == engine.LiquidityAdding || t.Kind == engine.PNPLight
	return !isImmediate(t) && (!isPlain || t.Dark || t.MinQty > 0 || t.Discretion > 0)
}

// holdingKeys returns the holding that every order is in, and then its account's if it has one.
func (o *Order) holdingKeys() (keys [2]holdingKey, n int) {
	return [2]holdingKey{{o.market, o.Terms.Side, ""}, {o.market, o.Terms.Side, o.Account}}, 1 + min(1, len(o.Account))
}

// hold counts an order as open. Its ticket must not change until release.
func (o *Order) hold() {
	o.owner.openCount++
	keys, n := o.holdingKeys()
	for i, key := range keys[:n] {
		h := o.owner.holdings[key]
		if h == nil {
			h = new(holding)
			o.owner.holdings[key] = h
		}
		if o.heldAt[i], h.orders = int32(len(h.orders)), append(h.orders, o); isConditional(&o.Terms) {
			h.conditional++
		}
	}
}

func (o *Order) release() {
	o.owner.openCount--
	keys, n := o.holdingKeys()
	for i, key := range keys[:n] {
		h := o.owner.holdings[key]
		last := len(h.orders) - 1
		moved := h.orders[last]
		h.orders[o.heldAt[i]], moved.heldAt[i] = moved, o.heldAt[i]
		if h.orders = slices.Delete(h.orders, last, last+1); isConditional(&o.Terms) {
			h.conditional--
		}
		if last == 0 && (i > 0 || cap(h.orders) > 64) {
			delete(o.owner.holdings, key)
		}
	}
}

// holds returns the session's open orders in some markets, oldest first. An absent side or account picks all.
func (m *member) holds(markets []*market, side engine.Side, account string) (orders []*Order) {
	for _, market := range markets {
		for _, s := range bothSides {
			if h := m.holdings[holdingKey{market, s, account}]; h != nil && (side == 0 || side == s) {
				orders = append(orders, h.orders...)
			}
		}
	}
	slices.SortFunc(orders, byID)
	return orders
}

func (m *member) conditionalIn(market *market) (n int) {
	for _, side := range bothSides {
		if h := m.holdings[holdingKey{market, side, ""}]; h != nil {
			n += h.conditional
		}
	}
	return n
}
