package venue

import (
	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/codec"
)

// Find returns the session's order, open or finished today, that has had this ClOrdID, or nil.
func (v *Venue) Find(owner CompID, id ClOrdID) *Order {
	if m := v.members[owner]; m != nil {
		return v.findAsOf(m, id, v.requests)
	}
	return nil
}

// find is Find during a request.
func (v *Venue) find(owner *member, id ClOrdID) *Order { return v.findAsOf(owner, id, v.requests-1) }

// findByID is find for an OrderID.
func (v *Venue) findByID(owner *member, id engine.OrderID) *Order {
	return v.findByIDAsOf(owner, id, v.requests-1)
}

// findAsOf ignores archived orders that finished after the given request.
func (v *Venue) findAsOf(owner *member, id ClOrdID, request uint64) *Order {
	if o := owner.orders[id]; o != nil {
		return o
	}
	if id == "" || id.above(v.blotter.highest[owner.CompID]) {
		return nil
	}
	name := fingerprintOf(v.born, owner.CompID, id)
	for _, p := range v.pagesOf(name) {
		if o := v.findOnPage(p, owner, id, name, request); o != nil {
			return o
		}
	}
	if v.blotter.archive.hasUnpaged {
		return v.findUnpaged(owner, id, request)
	}
	return nil
}

func (v *Venue) findOnPage(p page, owner *member, id ClOrdID, name fingerprint, request uint64) (o *Order) {
	v.search(p, request, func(e entry, body codec.Codec) bool {
		switch {
		case e.name != name:
		case e.former == id:
			o, _ = v.lookUp(owner, e.orderID(), request)
		case e.former == "":
			if o = v.readOrder(owner, body); o != nil && o.ClOrdID != id {
				o = nil
			}
		}
		return o != nil
	})
	return o
}

func (v *Venue) findByIDAsOf(owner *member, id engine.OrderID, request uint64) *Order {
	if o, nameOnly := v.lookUp(owner, id, request); !nameOnly {
		return o
	}
	return nil
}

// lookUp returns the session's order that has an OrderID, and whether the rules keep that from finding it.
func (v *Venue) lookUp(owner *member, id engine.OrderID, request uint64) (o *Order, nameOnly bool) {
	if o = v.open[id]; o == nil && id != 0 && id <= v.orderIDs {
		v.search(byOrderID.page(uint64(id)), request, func(e entry, body codec.Codec) bool {
			if e.orderID() != id || e.former != "" {
				return false
			}
			o, nameOnly = v.readOrder(owner, body), e.nameOnly
			return true
		})
		if o == nil && v.blotter.archive.hasUnpaged {
			o = v.findUnpagedByID(owner, id, request)
		}
	}
	if o == nil || o.owner != owner || o.Terms.ID != id {
		return nil, false
	}
	return o, nameOnly
}

// readOrder returns a finished order, or nil if it is another session's.
func (v *Venue) readOrder(owner *member, body codec.Codec) *Order {
	o := &Order{owner: owner}
	o.code(&body)
	if v.fail(body.Finish()); o.Terms.Owner != engine.Party(owner.CompID) {
		return nil
	}
	return v.blotter.asRevised(o)
}

func (b *blotter) asRevised(o *Order) *Order {
	if r := b.revised[o.Terms.ID]; r != nil {
		o.Status, o.Cum, o.Busted, o.Notional = r.status, r.cum, r.busted, r.notional
	}
	return o
}
