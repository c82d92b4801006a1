package venue

import (
	"fmt"
	"slices"
	"time"

	"github.com/floorgate/floorgate/engine"
)

// CheckChange returns an error if adopting r would strand an open order.
func (v *Venue) CheckChange(r *Reference) error {
	listings, members := r.byTicker(), map[CompID]*Member{}
	for i := range r.Members {
		members[r.Members[i].CompID] = &r.Members[i]
	}
	for _, o := range v.openOrders(func(o *Order) bool { return !o.owner.Unseen }) {
		if problem := strandedBy(o, listings[o.Symbol], members[o.owner.CompID]); problem != "" {
			return fmt.Errorf("%s, but %s still has an open order in %s (ClOrdID %s); "+
				"start with the old setting and cancel such orders first, or use a new data directory",
				problem, o.owner.CompID, o.Symbol, o.ClOrdID)
		}
	}
	for _, m := range v.seated {
		isRunning := slices.ContainsFunc(v.runs, func(r *run) bool { return r.owner == m })
		if members[m.CompID] == nil && (len(m.held) > 0 || isRunning) {
			return fmt.Errorf("session %s is no longer configured, but a drill still holds a request of its; release that first", m.CompID)
		}
	}
	for _, f := range v.flightsTo(nil) {
		if m := members[f.to.CompID]; m == nil || !m.Linked || m.Version != f.to.Version {
			return fmt.Errorf("session %s has been removed or changed, but order %s is still in flight there; "+
				"start with the old setting and let it answer, or settle the order as the operator", f.to.CompID, v.flightID(f.number))
		}
	}
	return nil
}

func (r *Reference) byTicker() map[Ticker]*Listing {
	listings := make(map[Ticker]*Listing, len(r.Listings))
	for i := range r.Listings {
		listings[r.Listings[i].Ticker] = &r.Listings[i]
	}
	return listings
}

func strandedBy(o *Order, l *Listing, m *Member) string {
	switch change := changeOfTerms(o.market, l); {
	case change != "":
		return change
	case m == nil:
		return fmt.Sprintf("session %s is no longer configured", o.owner.CompID)
	case m.Role != o.owner.Role:
		return fmt.Sprintf("the role of session %s has changed", m.CompID)
	case m.Role == DMM && !m.Covers(o.Symbol):
		return fmt.Sprintf("the symbols of session %s no longer include %s", m.CompID, o.Symbol)
	}
	return ""
}

// changeOfTerms names a change to a market that no open order can outlast, if its new listing has one.
func changeOfTerms(m *market, l *Listing) string {
	if l == nil {
		return fmt.Sprintf("symbol %s is no longer configured", m.ticker)
	}
	switch was, now := m.book.Symbol(), l.WithDefaults(); {
	case l.IsTest() != m.isTest():
		return fmt.Sprintf("symbol %s has become a test symbol, or ceased to be one", m.ticker)
	case was.Tick != now.Tick:
		return fmt.Sprintf("the tick of symbol %s has changed", m.ticker)
	case was.ImprovementTick != now.ImprovementTick:
		return fmt.Sprintf("the improvement_tick of symbol %s has changed", m.ticker)
	case was.RoundLot != now.RoundLot:
		return fmt.Sprintf("the round_lot of symbol %s has changed", m.ticker)
	case was.Allocation != now.Allocation:
		return fmt.Sprintf("the allocation of symbol %s has changed", m.ticker)
	}
	return ""
}

// apply adopts reference data that CheckChange has passed.
func (r *Reference) apply(v *Venue, _ *member) {
	v.dismissCrowd(r)
	v.adopt(r)
	for _, l := range r.Listings {
		m := v.markets[l.Ticker]
		if m.book == nil {
			m.lookedAt = v.timers.lastFiring
			v.fail(v.list(m, l.Symbol))
			for _, market := range v.seated {
				if market.Linked && market.loggedOn && market.Covers(m.ticker) && !m.isTest() {
					v.askQuote(market, m, Snapshots)
				}
			}
		} else if v.setTimer(m); m.book.Symbol() != l.WithDefaults() {
			if changeOfTerms(m, &l) != "" {
				v.dropQuotes(m)
			}
			events, err := v.bookOf(m).Amend(l.Symbol)
			v.fail(err)
			v.report(m, events)
		}
	}
}

// dropQuotes withdraws a market's away quotes, which were made under terms that are changing.
func (v *Venue) dropQuotes(m *market) {
	for _, q := range m.book.Quotes() {
		events, err := v.bookOf(m).Quote(engine.Quote{Market: q.Market})
		v.fail(err)
		v.report(m, events)
	}
}

// list gives a new market its book.
func (v *Venue) list(m *market, terms engine.Symbol) (err error) {
	if m.book, err = engine.NewBook(terms, v.now); err != nil {
		return err
	}
	m.book.SetCutoffs(v.cutoffs)
	if err = m.book.UseRules(v.rules.OfEngine()); err == nil && !v.stage.isTrading() {
		_, err = m.book.Close()
	}
	return err
}

// adopt builds the tables of members and markets, keeping those that carry over.
func (v *Venue) adopt(r *Reference) {
	v.reference, v.tested = new(*r), nil
	members, markets := v.members, v.markets
	v.members, v.markets, v.listed, v.seated = map[CompID]*member{}, map[Ticker]*market{}, nil, nil
	v.timers.markets.Clear()
	for i, l := range r.Listings {
		m := markets[l.Ticker]
		if m == nil {
			m = &market{ticker: l.Ticker}
		}
		m.index, m.due, m.script = i, time.Time{}, l.Script
		if m.isTest() {
			v.tested = append(v.tested, m)
		}
		m.primary, v.markets[l.Ticker], v.listed = l.Primary, m, append(v.listed, m)
	}
	for _, terms := range r.Members {
		m := members[terms.CompID]
		if m == nil {
			m = &member{
				orders: map[ClOrdID]*Order{}, holdings: map[holdingKey]*holding{}, subscribed: map[string][]*market{}, following: map[Ticker]Following{},
			}
		}
		m.Member, m.copies, m.deputy = terms, nil, nil
		v.members[terms.CompID], v.seated = m, append(v.seated, m)
		if principal := v.members[m.Principal]; principal != nil {
			principal.deputy = m
		} else if m.Principal != "" {
			v.fail(errUnknownSession(m.Principal))
		}
	}
	for _, copier := range r.Members {
		for _, m := range v.members {
			if copier.Role == DropCopy && m.Role.trades() && m.IsClient() && (len(copier.Copies) == 0 || slices.Contains(copier.Copies, m.CompID)) {
				m.copies = append(m.copies, v.members[copier.CompID])
			}
		}
	}
}
