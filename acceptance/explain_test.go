package acceptance

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/floorgate/floorgate/internal/gateway"
	"github.com/floorgate/floorgate/internal/history"
	"github.com/floorgate/floorgate/internal/rehearsal/fixclient"
	"github.com/floorgate/floorgate/internal/venue"
)

// explanations are, for a scenario, some of its orders and what each one's explanation must say, in order.
var explanations = map[string]map[string][]string{
	"ccs-without-pf": {"CUST2 s1": {
		"bound at 20.00, its limit", "No price within the bound could complete it", "could come only at 20.00, and no CCS marked PF was there", "Rests with 500 shares at 20.00",
	}},
	"ccs-partial-fill-at-limit": {
		"CUST2 s1": {"20.05 displayed 200 200 CUST1 b05", "a partial fill of 200 shares at 20.00", "200 @20.00 with DMM c00 (CCS partial fill)", "Rests with 300 shares at 20.00"},
		"DMM c03":  {"Met by CUST2 s1", "No price within the bound could complete it", "a partial fill of 200 shares at 20.00"},
		"DMM c00":  {"Met by CUST2 s1, which came to sell 1200 shares", "200 @20.00 with CUST2 s1 (CCS partial fill)"},
	},
	"ccs-partial-fill-at-lrp-1": {"CUST2 s1": {"bound at 20.05, the LRP", "a partial fill of 200 shares at 20.05", "reached the LRP with 300 shares left", "Rests with 300 shares at 20.00"}},
	"ccs-partial-fill-at-lrp-2": {"CUST2 s1": {"bound at 20.05, the LRP", "a partial fill of 200 shares at 20.05", "reached the LRP with 100 shares left"}},
	"ccs-completes-600": {"CUST2 s1": {
		"The completion price was 20.08, where 200 shares were needed", "At the better price, 20.09, CCS had 200 shares, which is no more", "CCS completed the order with 200 shares at 20.08",
	}},
	"ccs-market-order-at-lrp": {"CUST2 s1": {"sell 1200", "bound at 20.05, the LRP", "Rests with 300 shares at 20.05"}},

	"dquote-active-away-from-bbo": {"FB1 d1": {
		"Could now trade by discretion", "bound at 20.08, the reach of its discretion", "spent 0.04 of its discretion on 1000 shares, at 20.08", "FB1 d1 spent 0.03 of its discretion on 500 shares, at 20.07",
	}},
	"dquote-in-a-sweep":            {"CUST2 s1": {"At 20.04 the wheel dealt the hidden shares a lot at a time, in this order: FB1 300 of 1000, the Book 300 of 600", "FB1 d1 spent 0.01"}},
	"dquote-dampens-a-sweep":       {"CUST2 s1": {"20.04 discretion 1000 1000 FB1 d1", "FB1 d1 spent 0.01 of its discretion on 1000 shares, at 20.04"}},
	"dquote-takes-hidden-interest": {"FB1 d1": {"20.08 hidden 1000 1000 CUST2 h1", "spent 0.04 of its discretion on 1000 shares"}},
	"minimum-contra-size": {"FB1 d1": {
		"FB1 d1 used no discretion: its minimum contra size is 10000, and the order was for 1000", "Met by CUST2 s2", "FB1 5000 of 10000", "5000 @20.07 with CUST2 s2",
	}},
	"mts-not-met":                 {"FB1 d1": {"FB1 d1 was left out: its minimum trade size is 10000, and its share would have been 5000", "10000 @20.07 with CUST2 s2"}},
	"one-broker-three-dquotes":    {"CUST2 s1": {"FB1 d1 spent 0.02 of its discretion on 400 shares, at 20.06", "FB1 d2 spent 0.02 of its discretion on 300", "FB1 d3 spent 0.02 of its discretion on 300"}},
	"mts-improves-the-price":      {"CUST2 s1": {"20.09 discretion 1000 1000 FB1 d3", "FB1 d3 spent 0.04 of its discretion on 1000 shares, at 20.08"}},
	"mts-without-more-discretion": {"FB1 d3": {"FB1 d3 was left out: its minimum trade size is 1000, and its share would have been 300"}},
	"peg-to-the-nbbo": {"FB1 p1": {
		"Rests with 3000 shares at 20.06", "FB1 p1 set the best price, 20.06, and took 200 shares first as the setter", "the Book 400 of 3000, FB1 400 of 2800",
		"Rests with 2400 shares at 20.08", "Parked with 2400 shares", "Rests with 2400 shares at 20.05",
	}},

	"discretion-is-measured-from-the-exchange-bid":    {"FB1 d": {"spent 0.02 of its discretion on 500 shares, at 20.04", "at or outside the quote displayed here"}},
	"discretion-was-measured-from-the-national-bid":   {"FB1 d": {"spent 0.04 of its discretion on 500 shares, at 20.06", "the national best price", "under version 1001"}},
	"better-price-inside-the-quote":                   {"CUST2 s": {"The completion price was 20.05, where 200", "At the better price, 20.06, CCS had 300 shares, which is more"}},
	"no-better-price-for-an-order-that-the-bid-fills": {"CUST2 s": {"filled the order at the first price that it met, 20.05"}},
	"setter-beside-an-odd-lot":                        {"CUST2 s": {"FB1 f set the best price, 20.05, and took 100 shares first"}},

	"tracking-matches-the-nbbo": {"CUST1 t1": {"The Tracking order CUST1 t1 took the 6 shares that were about to route, at 2.05", "Its last 4 shares were cancelled"}},
	"tracking-must-cover-the-order": {
		"CUST2 s1": {"CUST1 t1 was passed over: it must take all 15 shares, and has 10", "CUST1 t2 took the 15 shares"},
		"CUST2 s2": {"2.05 away quote 50 11 AWAY1", "11 shares routed to AWAY1's protected quote at 2.05"},
		"CUST2 s3": {"Its last 5 shares were cancelled", "Do Not Ship"},
	},
	"liquidity-adding": {"CUST2 l1": {"Rejected", "may not trade on arrival"}, "CUST2 l2": {"Rejected", "may not lock or cross an away quote"}},
	"pnp-blind": {
		"CUST1 b1": {"bound at 2.15, the best away quote", "its 20 shares stay undisplayed", "5 @2.15 with CUST2 s1", "Rests with 15 shares at 2.20, 15 displayed"},
	},
	"pnp-light": {"CUST2 l1": {"10 @2.12 with CUST1 r1", "Its last 15 shares were cancelled", "the next shares in line are not displayed"}},
}

func checkExplanation(t *testing.T, g *gateway.Gateway, order string, phrases ...string) error {
	session, id, _ := strings.Cut(order, " ")
	e, err := history.Explain(t.Context(), must(g.Sequencer().History()), history.Name{Session: venue.CompID(session), ClOrdID: venue.ClOrdID(id)})
	if err != nil {
		return err
	}
	rest := strings.Join(strings.Fields(e.String()), " ")
	for _, phrase := range phrases {
		var found bool
		if _, rest, found = strings.Cut(rest, phrase); !found {
			return fmt.Errorf("%q is missing or out of order in:\n%v", phrase, e)
		}
	}
	return nil
}

func TestEachFilingExampleIsExplained(t *testing.T) {
	t.Parallel()
	var jobs []func() Result
	for _, s := range must(BuiltIn()) {
		if !strings.Contains(s.File, "filing-") && explanations[s.Name] == nil {
			continue
		} else if explanations[s.Name] == nil {
			t.Errorf("%s has no expected explanation", s.Name)
		}
		jobs = append(jobs, func() Result {
			return Result{Name: s.Name, Err: playAlone(s, io.Discard, func(g *gateway.Gateway) (err error) {
				for order, phrases := range explanations[s.Name] {
					err = errors.Join(err, checkExplanation(t, g, order, phrases...))
				}
				return err
			})}
		})
	}
	if len(jobs) != len(explanations) {
		t.Errorf("%d examples were found for %d explanations", len(jobs), len(explanations))
	}
	for result := range inOrder(jobs, venuesAtOnce) {
		if result.Err != nil {
			t.Errorf("%s: %v", result.Name, result.Err)
		}
	}
}

func TestAnExplanationFollowsAnOrderThroughRestartsReplacesAndAnAuction(t *testing.T) {
	t.Parallel()
	v := startVenue(t, configure("", "CUST1", "CUST2", "DMM"))
	v.logon("CUST1").order("b1 buy 500 @20.00 gtc").expect("150=0")
	v.stop()
	v.clock.Advance(24 * time.Hour)
	check(t, v.start())
	buyer := logon(t, fixclient.Options{Address: v.Address(), Sender: "CUST1"})
	buyer.send("G", "11=b2|41=b1|55=XYZ|54=1|38=500|40=2|44=20.02|59=1").expect("150=5")
	dmm := v.logon("DMM")
	dmm.send("f", "55=XYZ|326=2").expect("35=f")
	v.logon("CUST2").order("s1 sell 200 @20.02").expect("35=f", "150=0")
	v.restart()
	logon(t, fixclient.Options{Address: v.Address(), Sender: "DMM"}).send("f", "55=XYZ|326=3")
	var err error
	eventually(func() bool {
		err = checkExplanation(t, v.Gateway, "CUST1 b2",
			"20 July 2009", "Accepted as b1: buy 500 @20.00 gtc", "21 July 2009", "Replaced as b2: buy 500 @20.02 gtc",
			"An auction paired 200 shares at 20.02", "200 @20.02 with the other side (auction)", "Rests with 300 shares at 20.02")
		return err == nil
	})
	check(t, err)
	check(t, checkExplanation(t, v.Gateway, "CUST1 b1", "Replaced as b2"))
	check(t, checkExplanation(t, v.Gateway, "CUST2 s1", "Nothing could trade", "An auction paired"))
}
