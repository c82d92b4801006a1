package crowd_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/floorgate/floorgate/config"
	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/history"
	"github.com/floorgate/floorgate/internal/rehearsal/scenario"
	"github.com/floorgate/floorgate/internal/venue"
)

func TestOneSeedGivesTheSameTradesHoweverTheClockIsMoved(t *testing.T) {
	t.Parallel()
	trades := func(seed int, wait func(*rig)) string {
		r := start(t, monday(9, 25), hours+rehearsal(seed)+symbol("A", "normal", "50.00")+symbol("B", "volatile", "5.00", "lrp = '0.05'"))
		for i := range 3 {
			wait(r)
			r.order(fmt.Sprint(i), "buy 1000")
		}
		return r.export("trades", "")
	}
	atOnce := func(r *rig) { r.drill("clock +10m") }
	first := trades(1, atOnce)
	if n := strings.Count(first, "\n"); n < 1000 || !strings.Contains(first, "CUST1") {
		t.Fatalf("there were only %d trades, or none of the client's", n)
	}
	if trades(1, func(r *rig) {
		for range 2000 {
			r.clock.Advance(300 * time.Millisecond)
			r.quote("B")
		}
	}) != first {
		t.Error("one seed gave other trades when the clock moved in small steps, and the book was looked at")
	}
	if trades(2, atOnce) == first {
		t.Error("two seeds gave the same trades")
	}
}

// sales returns the shares and price of each trade in a symbol.
func sales(r *rig, symbol venue.Ticker) (all []string) {
	for _, line := range strings.Split(r.export("trades", symbol), "\n")[1:] {
		if cells := strings.Split(line, ","); len(cells) > 4 {
			all = append(all, cells[3]+"@"+cells[4])
		}
	}
	return all
}

func TestAResetStartsTheSeedAgainAndOtherSymbolsDoNotMatter(t *testing.T) {
	t.Parallel()
	alone := sales(start(t, monday(10, 0), rehearsal(1)+symbol("A", "normal", "50.00")).drill("clock +5m"), "A")
	r := start(t, monday(10, 0), rehearsal(1)+symbol("B", "quiet", "9.00")+symbol("A", "normal", "50.00")).drill("clock +5m")
	r.drill("crowd A volatile").drill("reset").drill("clock +5m")
	if got := sales(r, "A"); len(alone) < 20 || !slices.Equal(got, slices.Concat(alone, alone)) {
		t.Errorf("the trades were\n%v\nand should be twice\n%v", got, alone)
	}
}

// mechanisms counts what happened in the symbol A, from the reports and from the book's own plans.
func mechanisms(r *rig) map[string]int {
	const symbol = "A"
	seen, pegs := map[string]int{}, map[engine.OrderID]engine.Price{}
	var day venue.TradingDay
	r.playAgain(witness{
		before: func(v *venue.Venue, _ *venue.Request) {
			if book := v.Book(symbol); book != nil {
				book.Watch(func(p *engine.Plan) {
					if slices.ContainsFunc(p.Passed, func(passed engine.Passed) bool { return passed.Why == engine.BelowMTS }) {
						seen["MTS left out"]++
					}
					if p.Occasion == engine.Elected {
						seen["stop elected"]++
					}
					if p.ReachesLRP {
						seen["LRP"]++
					}
				})
			}
			if day.Date == 0 {
				day, _ = v.Day()
			}
		},
		told: func(m venue.Message) {
			switch x, _ := m.(*venue.Execution); {
			case history.Refusal(m) != "":
				seen["refused: "+history.Refusal(m)]++
			case x == nil || x.Type != venue.Filled:
			case x.Order.Terms.Kind == engine.Midpoint:
				seen["midpoint"]++
			case x.Order.Terms.Price%engine.Cent != 0 && x.Price > engine.Dollar:
				seen["Price Improving"]++
			case x.Time.Equal(day.Open):
				seen["opening auction"]++
			case x.Time.Equal(day.Close):
				seen["closing auction"]++
			default:
				seen[x.Liquidity.String()]++
			}
		},
		after: func(v *venue.Venue) {
			for _, o := range v.Holdings(venue.CrowdBroker2, symbol) {
				if now, _ := v.Book(symbol).Standing(o.Terms.ID); o.Terms.Kind == engine.Pegged && now.Price != 0 {
					if was := pegs[o.Terms.ID]; was != 0 && was != now.Price {
						seen["peg's move"]++
					}
					pegs[o.Terms.ID] = now.Price
				}
			}
		},
	})
	return seen
}

func TestANormalDayHasEveryMechanism(t *testing.T) {
	t.Parallel()
	r := start(t, monday(7, 0), hours+rehearsal(1)+symbol("A", "normal", "50.00", "lrp = '0.25'")).drill("clock 09:30")
	seconds, twoSided, mostOpen := 0, 0, 0
	for ; r.clock.Now().Before(monday(15, 59)); seconds++ {
		r.clock.Advance(1013 * time.Millisecond) // out of step with the DMM
		if bid, offer := r.quote("A"); bid != 0 && offer != 0 {
			twoSided++
		}
		mostOpen = max(mostOpen, r.openOrders())
	}
	r.drill("clock 17:00")
	seen := mechanisms(r)
	t.Logf("two-sided at %d of %d looks, with at most %d orders; %v", twoSided, seconds, mostOpen, seen)
	for _, name := range []string{"CCS completion", "CCS partial fill", "discretion", "peg's move", "MTS left out", "routed", "opening auction", "closing auction", "stop elected", "midpoint"} {
		if seen[name] < 2 {
			t.Errorf("%s: %d in the day", name, seen[name])
		}
	}
	expectNoRefusal(t, seen)
	if twoSided*100 < seconds*99 || mostOpen > 350 || r.openOrders() > 0 {
		t.Errorf("two-sided at %d of %d looks, with at most %d orders, and %d after the close", twoSided, seconds, mostOpen, r.openOrders())
	}
	if bid, offer := r.drill("clock 2009-07-21 09:31").quote("A"); bid == 0 || offer == 0 {
		t.Errorf("the next day the quote is %v to %v", bid, offer)
	}
}

func TestTheCrowdImprovesPricesAndKeepsToTheCutOffs(t *testing.T) {
	t.Parallel()
	cutoffs := hours + "on_close_cutoff = '15:40'\nd_quote_cutoff = '15:59:50'\n"
	r := start(t, monday(14, 0), cutoffs+rehearsal(1)+symbol("A", "normal", "50.00", "improvement_tick = '0.001'")).drill("clock 16:01")
	seen := mechanisms(r)
	if expectNoRefusal(t, seen); seen["Price Improving"] < 2 || seen["closing auction"] < 2 {
		t.Errorf("the afternoon had %v", seen)
	}
}

func expectNoRefusal(t *testing.T, seen map[string]int) {
	t.Helper()
	for name := range maps.Keys(seen) {
		if strings.HasPrefix(name, "refused") {
			t.Errorf("the crowd was %s", name)
		}
	}
}

func TestAVolatileDayReachesAnLRP(t *testing.T) {
	t.Parallel()
	r := start(t, monday(9, 0), hours+rehearsal(1)+symbol("A", "volatile", "50.00", "lrp = '1.00'")).drill("clock 12:00")
	seen := mechanisms(r)
	if t.Log(seen); seen["LRP"] == 0 || seen["auction"] == 0 {
		t.Errorf("there was no LRP, or no auction after it: %v", seen)
	}
	expectNoRefusal(t, seen)
}

func TestTheCrowdTradesOnAnyTerms(t *testing.T) {
	t.Parallel()
	for price, keys := range map[string]string{
		"0.0001": "", "0.9999": "lrp = '0.01'", "3.00": "tick = '0.05'\nallocation = 'price_time'", "20.00": "round_lot = 1",
		"100000.00": "round_lot = 10", "10000000.00": "round_lot = 100000000",
	} {
		r := start(t, monday(9, 25), hours+rehearsal(1)+symbol("A", "volatile", price, keys)).drill("clock 09:45")
		seen := mechanisms(r)
		if seen["incoming"] < 20 {
			t.Errorf("at %s there was little trading: %v", price, seen)
		}
		expectNoRefusal(t, seen)
	}
}

func TestAnOrderThatJoinsTheBidIsUsuallyFilledWithinMinutes(t *testing.T) {
	t.Parallel()
	for _, price := range []string{"20.00", "100.00", "585.00"} {
		r := start(t, monday(9, 30), rehearsal(1)+symbol("A", "normal", price))
		const tries = 100
		filled := 0
		for i := range tries {
			id := fmt.Sprint("o", i)
			bid, _ := r.quote("A")
			r.order(id, "buy 100 @"+bid.String())
			if r.drill("clock +3m").find(id).Cum == 100 {
				filled++
			} else {
				r.drill("CUST1 cancel " + id)
			}
		}
		if t.Logf("at %s, %d of %d within three minutes", price, filled, tries); filled < tries*3/4 {
			t.Errorf("at %s only %d of %d were filled within three minutes", price, filled, tries)
		}
	}
}

func TestAClientMovesThePriceAndIsToldWhomItTradedWith(t *testing.T) {
	t.Parallel()
	after := func(terms string) (*rig, engine.Price) {
		r := start(t, monday(10, 0), rehearsal(1)+symbol("A", "normal", "50.00"))
		r.order("o", terms)
		bid, _ := r.drill("clock +30s").quote("A")
		return r, bid
	}
	_, unmoved := after("buy 1 @1")
	_, sold := after("sell 15000")
	r, bought := after("buy 15000")
	if bought < unmoved+10*engine.Cent || sold > unmoved-10*engine.Cent {
		t.Errorf("the bid is %v after a large buy, %v after a large sell, and %v after neither", bought, sold, unmoved)
	}
	explained := fmt.Sprint(must(history.Explain(t.Context(), must(r.Sequencer().History()), history.Name{Session: "CUST1", ClOrdID: "o"})))
	for _, session := range []venue.CompID{venue.CrowdCustomers, venue.CrowdDMM, venue.CrowdBroker1, venue.CrowdAway} {
		if !strings.Contains(explained, string(session)) {
			t.Errorf("the explanation does not name %s:\n%s", session, explained)
		}
	}
	r.losePower().start(rehearsal(1) + symbol("A", "normal", "50.00")).drill("CUST1 bust o")
	lines := strings.Split(strings.TrimSpace(r.export("trades", "A")), "\n")
	if bust := lines[len(lines)-1]; !strings.Contains(bust, ",-") || !strings.Contains(bust, "CUST1") || !strings.Contains(bust, "CROWD") {
		t.Errorf("the bust is listed as %s", bust)
	}
}

func TestAShockReachesTheLRPAndThePriceFollows(t *testing.T) {
	t.Parallel()
	r := start(t, monday(10, 0), rehearsal(1)+symbol("A", "normal", "50.00", "lrp = '0.25'")+symbol("B", "normal", "50.00")+symbol("STILL", "off", "50.00"))
	if r.drill("shock A -3%").drill("shock B +2.5%"); r.phase("A") != engine.Slow || r.phase("B") != engine.Open {
		t.Errorf("A is %v and B is %v", r.phase("A"), r.phase("B"))
	}
	r.drill("clock +2m")
	for symbol, want := range map[venue.Ticker]engine.Price{"A": 4850 * engine.Cent, "B": 5125 * engine.Cent} {
		if bid, offer := r.quote(symbol); bid < want-15*engine.Cent || offer > want+15*engine.Cent || offer <= bid || r.phase(symbol) != engine.Open {
			t.Errorf("%s is %v at %v to %v, and should be open near %v", symbol, r.phase(symbol), bid, offer, want)
		}
	}
	for words, want := range map[string]string{
		"shock STILL 1%": `"STILL" has no crowd`, "shock AA 1%": `"AA" is not listed`, "shock A 3": `"3" is not a percentage`, "shock A -51%": `"-51%"`,
		"shock A": "needs a symbol, and a word", "crowd A wild": `"wild" is not known`, "crowd NEW normal": `"NEW" is not listed`, "crowd A off now": `"now"`,
	} {
		if err := r.try(words); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, want %s", words, err, want)
		}
	}
}

func TestTheCrowdWaitsOutAHalt(t *testing.T) {
	t.Parallel()
	r := start(t, monday(10, 0), rehearsal(1)+symbol("A", "normal", "50.00")).drill("clock +1m")
	r.Sequencer().Submit(venue.Console, 0, &venue.SetPhase{Symbol: "A", Halt: true})
	before := len(sales(r, "A"))
	if r.drill("clock +20m"); len(sales(r, "A")) != before || r.openOrders() > 400 {
		t.Errorf("during a halt there were trades, or %d orders", r.openOrders())
	}
	r.Sequencer().Submit(venue.Console, 0, &venue.SetPhase{Symbol: "A"})
	seen := mechanisms(r.drill("clock +1m"))
	if bid, offer := r.quote("A"); seen["auction"] == 0 || bid == 0 || offer <= bid {
		t.Errorf("after the halt the quote is %v to %v; %v", bid, offer, seen)
	}
	expectNoRefusal(t, seen)
}

func TestTheCrowdCarriesOnAfterACrashAndLeavesWhenItIsToldTo(t *testing.T) {
	t.Parallel()
	configuration := rehearsal(1) + symbol("A", "normal", "50.00") + symbol("B", "off", "10.00")
	r := start(t, monday(10, 0), configuration).drill("crowd B normal").drill("shock A 10%").drill("clock +5m")
	for range 5 {
		a, b := len(sales(r, "A")), len(sales(r, "B"))
		r.losePower().start(configuration).drill("clock +2m")
		if bid, _ := r.quote("A"); len(sales(r, "A")) == a || len(sales(r, "B")) == b || bid < 54*engine.Dollar || r.openOrders() > 300 {
			t.Fatalf("after a crash a symbol has stopped, or A's bid is %v, or there are %d orders", bid, r.openOrders())
		}
	}
	if bid, offer := r.drill("crowd B off").drill("clock +1m").quote("B"); bid+offer != 0 {
		t.Errorf("with its crowd off, B is %v to %v", bid, offer)
	}
	// Nobody could cancel the crowd's orders, so they never stand in the way of a new configuration.
	r.stop()
	r.start(symbol("A", "normal", "50.00", "tick = '0.05'"))
	if bid, _ := r.wait(time.Minute).quote("A"); bid == 0 || bid%(5*engine.Cent) != 0 {
		t.Errorf("with a new tick the bid is %v", bid)
	}
	r.stop()
	if r.start(symbol("C", "off", "1.00")); r.openOrders() != 0 {
		t.Errorf("%d orders outlasted their symbol", r.openOrders())
	}
}

func TestTheCrowdLeavesASymbolsOwnDMMAloneAndNeverRoutesToARealMarket(t *testing.T) {
	t.Parallel()
	r := start(t, monday(10, 0), rehearsal(1)+symbol("A", "normal", "50.00")+"[[session]]\ncomp_id = 'DMM'\nrole = 'dmm'\n")
	r.Sequencer().Submit("", 0, r.Sequencer().Reference().With(nil, []venue.Member{
		{CompID: "NYSE", Role: venue.AwayMarket, Linked: true, Dialect: venue.Dialect{Version: venue.FIX42}, RouteTimeout: time.Second},
	}))
	r.Sequencer().Submit("NYSE", 0, &venue.Quote{Symbol: "A", Offer: engine.Level{Price: 50 * engine.Dollar, Shares: 1000}})
	commands := r.drill("shock A 1%").drill("clock +5m").export("commands", "A")
	if strings.Contains(commands, string(venue.CrowdDMM)) {
		t.Error("the crowd's DMM traded")
	}
	r.view(func(v *venue.Venue) {
		if !slices.ContainsFunc(v.Book("A").Quotes(), func(q engine.Quote) bool { return q.Market == "NYSE" && q.Offer.Shares == 1000 }) {
			t.Errorf("the crowd routed to a real market: %v", v.Book("A").Quotes())
		}
	})
}

func TestAJumpOfAYearPlaysOnlyTheLastDay(t *testing.T) {
	t.Parallel()
	r := start(t, monday(10, 0), hours+rehearsal(1)+symbol("A", "quiet", "50.00")).drill("clock 2010-07-19 10:00") // a Monday
	trades := r.export("trades", "A")
	if bid, _ := r.quote("A"); bid == 0 || !strings.Contains(trades, "2010-07-19") || strings.Contains(trades, "2010-07-16") {
		t.Errorf("the bid is %v, and the trades are\n%s", bid, trades)
	}
}

func TestAClientsFarOrderDoesNotSetThePriceAndNewTermsDoNotEmptyTheBook(t *testing.T) {
	t.Parallel()
	r := start(t, monday(10, 0), rehearsal(1)+symbol("A", "off", "50.00"))
	r.order("far", "buy 100 @10")
	if bid, offer := r.drill("crowd A normal").quote("A"); bid < 4990*engine.Cent || offer > 5010*engine.Cent {
		t.Errorf("the crowd started at %v to %v", bid, offer)
	}
	r.drill("CUST1 cancel far")
	r.check(r.Sequencer().Configure(&must(config.Parse("", []byte(symbol("A", "normal", "50.00", "tick = '0.05'")+clients))).Reference))
	if bid, offer := r.quote("A"); bid == 0 || offer%(5*engine.Cent) != 0 {
		t.Errorf("with a new tick the quote is %v to %v", bid, offer)
	}
}

func TestALongMoveOfTheClockDoesNotHoldUpAStop(t *testing.T) {
	t.Parallel()
	r := start(t, monday(10, 0), rehearsal(1)+symbols(40))
	moved, g := make(chan error), r.Gateway
	go func() { moved <- g.Drill(must(scenario.ParseDrill("clock +24h"))) }()
	for r.clock.Now().Equal(monday(10, 0)) {
		time.Sleep(time.Millisecond)
	}
	if r.stop(); <-moved == nil || r.clock.Now().After(monday(23, 0)) {
		t.Errorf("the clock went on to %v", r.clock.Now())
	}
}
