package venue

import (
	"slices"
	"time"

	"github.com/floorgate/floorgate/engine"
)

// followCutoffs tells the books which of the close's cut-offs have passed, and wakes for the next.
func (v *Venue) followCutoffs() {
	hasPassed := func(t time.Time) bool {
		if t.After(v.now) {
			v.wakeAt(t)
		}
		return !t.IsZero() && !t.After(v.now) && v.stage.isTrading()
	}
	if now := (engine.Cutoffs{OnClose: hasPassed(v.day.OnCloseCutoff), DQuotes: hasPassed(v.day.DQuoteCutoff)}); now != v.cutoffs {
		v.cutoffs = now
		for _, m := range v.listed {
			v.bookOf(m).SetCutoffs(now)
		}
	}
}

// checkCutoff says why an order's own session may no longer cancel or replace it.
func (o *Order) checkCutoff() Refusal {
	if err := o.market.book.CheckChange(o.Terms.ID); err != nil {
		refusal := RefusalOf(err)
		refusal.Code = TooLate
		return refusal
	}
	return Refusal{}
}

// withoutCutOff takes out of some open orders those that their session may no longer cancel, and counts them.
func withoutCutOff(orders []*Order) (free []*Order, cutOff int) {
	free = slices.DeleteFunc(orders, func(o *Order) bool { return o.checkCutoff().Code != 0 })
	return free, len(orders) - len(free)
}
