package venue

import (
	"cmp"
	"slices"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/codec"
)

// maxHeld is how many of a session's requests may be pending.
const maxHeld = 1000

// A held request has been answered as pending, and is carried out when it is released.
type held struct {
	number    uint64 // of the request that brought it
	request   Request
	order     engine.OrderID
	bySession bool  // and not by its symbol's script
	after     []Act // the rest of that script
}

func (h *held) kind() Pending {
	switch h.request.Command.(type) {
	case *NewOrder:
		return PendingNew
	case *Replace:
		return PendingReplace
	}
	return PendingCancel
}

func (m *member) codeHeld(c *codec.Codec) {
	codec.Flags(c, &m.holding)
	codec.String(c, &m.rejectNext)
	codec.Slice(c, &m.held, func(c *codec.Codec, at **held) {
		h := cmp.Or(*at, new(held))
		codec.Int(c, &h.number)
		h.request.Code(c)
		codec.Int(c, &h.order)
		codec.Flags(c, &h.bySession)
		codeActs(c, &h.after)
		*at = h
	})
}

// pendingFor returns the kind of request, of those that wait for an order, that its status shows.
func (m *member) pendingFor(id engine.OrderID) (p Pending) {
	for _, h := range m.held {
		if h.order == id {
			p = max(p, h.kind())
		}
	}
	return p
}

// naming returns how a request names itself and its order, or false if it is not an order, a cancel or a replace.
func naming(c Command) (Cancel, bool) {
	switch c := c.(type) {
	case *NewOrder:
		return Cancel{ClOrdID: c.ClOrdID, Route: c.Route, PossResend: c.PossResend}, true
	case *Replace:
		return c.naming(), true
	case *Cancel:
		return *c, true
	}
	return Cancel{}, false
}

// findHeld returns the order that a held request is about, by that request's ClOrdID or by OrderID; or nil.
func (v *Venue) findHeld(from *member, clOrdID ClOrdID, id engine.OrderID) *Order {
	for _, h := range from.held {
		if name, _ := naming(h.request.Command); name.ClOrdID == clOrdID || h.order == id {
			return v.orderOf(from, h.order)
		}
	}
	return nil
}

// orderOf finds an order that may still be Pending New.
func (v *Venue) orderOf(from *member, id engine.OrderID) *Order {
	for _, h := range from.held {
		if n, isNew := h.request.Command.(*NewOrder); isNew && h.order == id {
			return n.order(v, from, id)
		}
	}
	return v.findByIDAsOf(from, id, v.requests)
}

// intercept lets drills and test symbols deal with a request, and reports whether they have.
func (v *Venue) intercept(from *member, c Command) bool {
	if from == nil || len(v.tested) == 0 && !from.holding && from.rejectNext == "" && len(from.held) == 0 {
		return false
	}
	name, isRequest := naming(c)
	if !isRequest {
		return false
	}
	if text := from.rejectNext; text != "" {
		from.rejectNext = ""
		v.refuse(from, c, 0, Refusal{Code: BreaksRule, Rule: text})
		return true
	}
	if o := v.findHeld(from, name.ClOrdID, 0); o != nil {
		if name.PossResend {
			v.send(from, v.statusOf(o))
		} else {
			v.refuse(from, c, 0, duplicate(name.ClOrdID))
		}
		return true
	}
	o, acts := v.subjectOf(from, c, &name)
	if o == nil || !from.holding && !o.market.isTest() && from.pendingFor(o.Terms.ID) == 0 {
		return false
	}
	v.play(from, c, o, acts)
	return true
}

// subjectOf returns the order that a request is about and its symbol's script for it, or nil if it will simply be refused.
func (v *Venue) subjectOf(from *member, c Command, name *Cancel) (*Order, []Act) {
	n, isNew := c.(*NewOrder)
	if isNew && !from.holding && (v.markets[n.Symbol] == nil || !v.markets[n.Symbol].isTest()) {
		return nil, nil
	}
	if v.find(from, name.ClOrdID) != nil {
		return nil, nil
	}
	if isNew {
		if o := n.order(v, from, v.orderIDs+1); v.admit(o, n).Code == 0 && o.market.book.Check(o.Terms) == nil {
			return o, o.market.script.OnOrder
		}
		return nil, nil
	}
	o := cmp.Or(name.resolve(v, from), v.findHeld(from, name.OrigClOrdID, name.OrderID))
	if o == nil || !o.IsOpen() || o.market == nil {
		return nil, nil
	}
	if _, isReplace := c.(*Replace); isReplace && v.throttled {
		return nil, nil
	} else if isReplace {
		return o, o.market.script.OnReplace
	}
	return o, o.market.script.OnCancel
}

// pend answers a request as pending, and keeps it. It returns false if it has refused it instead.
func (v *Venue) pend(from *member, h *held, o *Order) bool {
	if len(from.held) >= maxHeld {
		v.refuse(from, h.request.Command, 0, Refuse(OverLimit, "", "%d of this session's requests are pending already", maxHeld))
		return false
	}
	from.held, v.orderIDs = append(from.held, h), max(v.orderIDs, h.order)
	name, _ := naming(h.request.Command)
	x := v.execute(Pended, o)
	if x.Waits, x.Route = h.kind(), cmp.Or(name.Route, o.Route); x.Waits != PendingNew {
		x.ClOrdID, x.OrigClOrdID = name.ClOrdID, cmp.Or(name.OrigClOrdID, o.ClOrdID)
	}
	v.send(from, x)
	return true
}

// release carries out a held request.
func (v *Venue) release(from *member, h *held) {
	from.held, v.throttled = slices.DeleteFunc(from.held, func(other *held) bool { return other == h }), false
	if n, isNew := h.request.Command.(*NewOrder); isNew {
		n.carryOut(v, from, h.order)
	} else {
		h.request.Command.apply(v, from)
	}
	if len(h.after) > 0 {
		v.advance(&run{owner: from, order: h.order, acts: h.after, isOrder: h.kind() == PendingNew})
	}
}

func (v *Venue) releaseSession(m *member) {
	m.holding = false
	for _, h := range slices.Clone(m.held) {
		if h.bySession && m.firstHeld(h.order) == h {
			v.release(m, h)
		}
	}
}

// releaseFollowers carries out the requests that waited only because an earlier one for their order did.
func (v *Venue) releaseFollowers(m *member, id engine.OrderID) {
	for !m.holding {
		h := m.firstHeld(id)
		if h == nil || !h.bySession {
			return
		}
		v.release(m, h)
	}
}

// firstHeld returns the oldest request that waits for an order, or nil. No later one may pass it.
func (m *member) firstHeld(id engine.OrderID) *held {
	if i := slices.IndexFunc(m.held, func(h *held) bool { return h.order == id }); i >= 0 {
		return m.held[i]
	}
	return nil
}

func (v *Venue) refuseHeld(m *member, why string) {
	for len(m.held) > 0 {
		h := m.held[0]
		m.held = m.held[1:]
		v.refuse(m, h.request.Command, h.order, Refusal{Code: BreaksRule, Rule: why})
	}
}

// refuse rejects an order, a cancel or a replace. pendingID is its order's, if it has been pending.
func (v *Venue) refuse(from *member, c Command, pendingID engine.OrderID, why Refusal) {
	if n, isNew := c.(*NewOrder); isNew {
		n.refuse(v, from, pendingID, why)
		return
	}
	name, _ := naming(c)
	_, isReplace := c.(*Replace)
	o := cmp.Or(name.resolve(v, from), v.findHeld(from, name.OrigClOrdID, name.OrderID))
	v.rejectChange(from, &CancelReject{ClOrdID: name.ClOrdID, OrigClOrdID: name.OrigClOrdID, Route: name.Route, Order: o, Time: v.now, OfReplace: isReplace, Refusal: why})
}
