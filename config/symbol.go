package config

import (
	"errors"
	"slices"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/settings"
	"github.com/floorgate/floorgate/internal/venue"
)

type symbolTable struct {
	Name            value `toml:"name"`
	ReferencePrice  value `toml:"reference_price"`
	LRP             value `toml:"lrp"`
	LRPRefresh      value `toml:"lrp_refresh"`
	SlowPeriod      value `toml:"slow_period"`
	RoundLot        value `toml:"round_lot"`
	Tick            value `toml:"tick"`
	ImprovementTick value `toml:"improvement_tick"`
	Allocation      value `toml:"allocation"`
	PrimaryMarket   value `toml:"primary_market"`
	Crowd           value `toml:"crowd"`

	OnOrder   []value `toml:"on_order"`
	OnCancel  []value `toml:"on_cancel"`
	OnReplace []value `toml:"on_replace"`
}

func (c *checker) readSymbols(v *settings.Venue, tables []symbolTable) {
	if len(tables) == 0 && !v.Rehearsal.ListOnDemand {
		c.table = "[[symbol]]"
		c.fail("name", `there is no symbol; add a [[symbol]] table with name = "XYZ"`)
	}
	seen := map[venue.Ticker]bool{}
	for i := range tables {
		c.enter("symbol", i, tables[i].Name)
		l := c.readSymbol(&tables[i])
		if seen[l.Ticker] {
			c.fail("name", "is listed twice; keep one")
		}
		seen[l.Ticker] = true
		v.Reference.Listings = append(v.Reference.Listings, l)
	}
}

func (c *checker) readSymbol(t *symbolTable) venue.Listing {
	l := venue.Listing{
		Ticker:  venue.Ticker(c.name("name", t.Name, "XYZ")),
		Primary: venue.CompID(c.text("primary_market", t.PrimaryMarket)),
		Symbol: engine.Symbol{
			ReferencePrice:  c.price("reference_price", t.ReferencePrice),
			LRP:             c.price("lrp", t.LRP),
			LRPRefresh:      c.duration("lrp_refresh", t.LRPRefresh),
			SlowPeriod:      c.duration("slow_period", t.SlowPeriod),
			RoundLot:        engine.Shares(c.count("round_lot", t.RoundLot, int64(engine.MaxShares))),
			Tick:            c.price("tick", t.Tick),
			ImprovementTick: c.price("improvement_tick", t.ImprovementTick),
			Allocation:      engine.Allocation(c.choice("allocation", t.Allocation, venue.AllocationNames)),
		}.WithDefaults(),
		Script: venue.Script{OnOrder: c.script("on_order", t.OnOrder), OnCancel: c.script("on_cancel", t.OnCancel), OnReplace: c.script("on_replace", t.OnReplace)},
	}
	if t.Crowd.set {
		l.Crowd = venue.Off + venue.Mood(c.choice("crowd", t.Crowd, venue.MoodNames))
	}
	if l.Mood() != venue.Off && l.IsTest() {
		c.fail("crowd", "the orders of a test symbol never reach a book; remove this, or the on_ keys")
	}
	// Every other field's range has been checked in reading it.
	if r, ok := errors.AsType[*engine.Rejection](l.Validate()); ok && r.Field == "ImprovementTick" {
		c.fail("improvement_tick", "%s", r.Rule)
	} else if ok {
		c.fail("reference_price", "%s; move it to a tick", r.Rule)
	}
	return l
}

func (c *checker) checkPrimaryMarkets(v *settings.Venue) {
	for i, l := range v.Reference.Listings {
		isPrimary := func(m venue.Member) bool { return m.CompID == l.Primary && m.Linked && m.Covers(l.Ticker) }
		if l.Primary != "" && !slices.ContainsFunc(v.Reference.Members, isPrimary) {
			c.enter("symbol", i, value{text: string(l.Ticker)})
			c.fail("primary_market", "%q is not an away_market session that has a connect address and deals in this symbol; add one", l.Primary)
		}
	}
}
