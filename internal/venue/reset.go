package venue

import (
	"time"

	"github.com/floorgate/floorgate/engine"
)

// reset gives each symbol a new book and frees every ClOrdID. The orders are
// ended apart from their books, so that none trades as the others go.
func (v *Venue) reset() Refusal {
	const why = "the venue has been reset"
	if len(v.flights) > 0 {
		return Refuse(AlreadyPending, "", "reset: %d orders are at a linked market; let them end first", len(v.flights))
	}
	v.runs = nil
	for _, m := range v.seated {
		v.refuseHeld(m, why)
		m.holding, m.rejectNext, m.blocked = false, "", false
	}
	for _, o := range v.openOrders(func(*Order) bool { return true }) {
		v.reportCancel(o, StatusCancelled, why)
	}
	for _, m := range v.listed {
		v.relist(m)
	}
	for _, m := range v.seated {
		m.account, m.disputes = account{}, ring[Dispute]{}
	}
	v.resetMoods()
	v.turnPage(v.blotter.date)
	return Refusal{}
}

func (v *Venue) relist(m *market) {
	old := m.book
	v.fail(v.list(m, old.Symbol()))
	m.lastPrint, m.tape, m.indication, m.changed, m.indicateAt = engine.Level{}, tape{}, engine.Indication{}, false, time.Time{}
	if v.setTimer(m); old.Phase() != m.book.Phase() {
		v.broadcast(m.ticker, &SecurityStatus{Symbol: m.ticker, Phase: m.book.Phase(), Time: v.now})
	}
	if m.mirror != nil {
		v.changes = v.changes[:0]
		for _, side := range bothSides {
			for _, l := range old.Depth(nil, side, 0) {
				v.changes = append(v.changes, engine.Change{Side: side, Price: l.Price, Before: l.Shares})
			}
		}
		v.tellSubscribers(m, nil, false)
	}
	for _, market := range v.seated {
		if market.Linked && market.loggedOn && market.Covers(m.ticker) && !m.isTest() {
			v.askQuote(market, m, OneSnapshot)
		}
	}
}
