package venue

import (
	"time"

	"github.com/tidwall/btree"

	"github.com/floorgate/floorgate/engine"
)

// An expiry is when a good-till-date order ends, if it gave a time and not a date.
type expiry struct {
	at    time.Time
	order engine.OrderID
}

func newExpiries() *btree.BTreeG[expiry] {
	return btree.NewBTreeGOptions(func(a, b expiry) bool {
		return a.at.Before(b.at) || a.at.Equal(b.at) && a.order < b.order
	}, btree.Options{NoLocks: true})
}

func (v *Venue) checkExpiry(t *Ticket) Refusal {
	switch {
	case t.ExpireDate != 0 && t.ExpireDate < v.day.Date:
		return Refuse(BreaksRule, "ExpireDate", "%d is before the trading date, %d", t.ExpireDate, v.day.Date)
	case !t.ExpireTime.IsZero() && !t.ExpireTime.After(v.now):
		return Refuse(BreaksRule, "ExpireTime", "has already passed; it is in UTC")
	}
	return Refusal{}
}

func (v *Venue) watchExpiry(o *Order) {
	if !o.ExpireTime.IsZero() {
		v.expiries.Set(expiry{o.ExpireTime, o.Terms.ID})
		v.wakeAt(o.ExpireTime)
	}
}

func (v *Venue) forgetExpiry(o *Order) {
	if !o.ExpireTime.IsZero() {
		v.expiries.Delete(expiry{o.ExpireTime, o.Terms.ID})
	}
}

func (v *Venue) expireDue() {
	for next, ok := v.expiries.Min(); ok; next, ok = v.expiries.Min() {
		if next.at.After(v.now) {
			v.wakeAt(next.at)
			return
		}
		v.expiries.Delete(next)
		v.expire(v.open[next.order])
	}
}

func (v *Venue) expireThrough(last Date) {
	for _, o := range v.openOrders(func(o *Order) bool { return o.ExpireDate != 0 && o.ExpireDate <= last }) {
		if o.IsOpen() {
			v.expire(o)
		}
	}
}

func (v *Venue) expire(o *Order) {
	if f := o.atPrimary(); f != nil {
		f.expired = true
		v.recall(f)
		return
	}
	if o.market.isTest() {
		v.reportCancel(o, StatusExpired, engine.Expired.String())
		return
	}
	events, err := v.bookOf(o.market).Expire(o.Terms.ID)
	v.fail(err)
	v.report(o.market, events)
}
