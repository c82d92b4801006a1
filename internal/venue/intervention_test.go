package venue_test

import (
	"bytes"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/venue"
)

const (
	buy  = " 55=XYZ 54=1 38=400 40=2 44=20"
	sell = " 55=XYZ 54=2 38=100 40=2 44=20"
)

func TestAResetEndsEverythingAndFreesClOrdIDs(t *testing.T) {
	bothWays(t, venue.Script{OnOrder: []venue.Act{pause, fillAll}}, func(r *rig) {
		r.send("A", "D", "11=o1"+buy).send("B", "D", "11=s1"+sell).send("A", "D", "11=z"+buyZ)
		r.intervene("B", "", hold).send("B", "D", "11=s2"+sell).intervene("A", "", venue.Act{Verb: venue.RejectNext})
		r.expect("150=0", "150=0", "150=F", "150=F", "150=0", "150=A|17=6")

		r.intervene("", "", venue.Act{Verb: venue.ResetVenue}).expect("150=8|11=s2|37=4", "150=4|11=o1|14=100", "150=4|11=z")
		r.wait(time.Second).expect()
		r.apply(venue.Console, &venue.Intervention{Act: bust, Trade: 1}).expect("35=j|58=1 is not the TradeID of one of today's trades")
		r.send("B", "D", "11=s1"+sell).expect("150=0|17=10|37=5")
		r.send("A", "D", "11=o1"+buy).expect("150=0", "150=F|21010=2", "150=F|21010=2")
	})
}

func TestASessionsPendingRequestsAreBounded(t *testing.T) {
	t.Parallel()
	const most = 1000
	r := newRig(t, venue.Script{}).intervene("A", "", hold)
	for n := range most {
		r.send("A", "D", fmt.Sprint("11=o", n, buy)).expect("150=A")
	}
	r.send("A", "D", "11=over"+buy).expect("150=8|58=1000 of this session's requests are pending already")
	r.send("A", "F", "11=c 41=o0").expect("35=9|11=c")
	r.intervene("A", "", release).expect(slices.Repeat([]string{"150=0"}, most)...)
}

func TestWaitingScriptsAreBounded(t *testing.T) {
	t.Parallel()
	r := newRig(t, venue.Script{OnOrder: []venue.Act{pause}})
	for n := range 10_000 {
		r.send("A", "D", fmt.Sprint("11=o", n, buyZ)).expect("150=0")
	}
	r.send("A", "D", "11=over"+buyZ).expect("150=8")
	r.wait(time.Second).send("A", "D", "11=over"+buyZ).expect("150=0")
}

func TestAHoldIsNoWayRoundTheRateLimit(t *testing.T) {
	bothWays(t, venue.Script{}, func(r *rig) {
		r.send("SLOW", "D", "11=o1"+buy).intervene("SLOW", "", hold).expect("150=0")
		r.send("SLOW", "G", "11=o2 41=o1"+buy).expect("35=9|58=throttled: this session's max_messages_per_second is 1")
	})
}

func TestADisconnectRefusesWhatIsPending(t *testing.T) {
	bothWays(t, venue.Script{}, func(r *rig) {
		r.intervene("B", "", hold).send("B", "D", "11=s1"+sell).expect("150=A")
		r.apply("B", &venue.Logout{}).expect("150=8|37=1|58=cancelled on disconnect")
		r.intervene("B", "", release).expect()
	})
}

func TestADontKnowIsShownAndNotAnswered(t *testing.T) {
	t.Parallel()
	r := newRig(t, venue.Script{})
	r.send("A", "Q", "37=7 17=9 127=D 58=what").expect()
	want := venue.Dispute{DontKnow: venue.DontKnow{OrderID: "7", ExecID: "9", Reason: "D", Text: "what"}, Time: r.now}
	if got := r.Disputes("A"); len(got) != 1 || got[0] != want || len(r.alerts) != 1 {
		t.Errorf("the disputes are %v, and the alerts %q", got, r.alerts)
	}
}

func TestARefusedInterventionChangesNothing(t *testing.T) {
	t.Parallel()
	// Trade 1 is busted, trade 2 stands, o1 has 200 shares left, and p is pending.
	prepare := func(t *testing.T) *rig {
		r := newRig(t, venue.Script{}).send("A", "D", "11=o1"+buy).send("B", "D", "11=s1"+sell).intervene("B", "s1", bust).send("B", "D", "11=s2"+sell)
		r.intervene("B", "", hold).send("B", "D", "11=p"+sell).said = nil
		return r
	}
	onOrder := func(session venue.CompID, order venue.ClOrdID, a venue.Act) venue.Intervention {
		return venue.Intervention{Act: a, Session: session, Order: order}
	}
	correct := func(shares engine.Shares, price engine.Price) venue.Intervention {
		return venue.Intervention{Act: venue.Act{Verb: venue.CorrectTrade, Shares: shares, Price: price}, Trade: 2}
	}
	const (
		outOfRange = "a quantity or a price must be above zero, and a percentage at most 100"
		noCut      = " is not a cut that leaves o1 open: it must be above 200 and below 400"
	)
	for _, c := range []struct {
		venue.Intervention
		why string
	}{
		{onOrder("C", "o1", fillAll), "C is not a session that trades"},
		{venue.Intervention{Act: fillAll, Trade: 2}, `"" is not a session that trades`},
		{onOrder("A", "o1", pause), "only a test symbol's script can do that"},
		{onOrder("A", "s1", fillAll), "s1 is not an order of A's today"},
		{onOrder("A", "", release), "release: A is not being held"},
		{onOrder("B", "p", fillAll), "p is still pending; release it first"},
		{onOrder("B", "s2", fillAll), "s2 is filled"},
		{onOrder("B", "s1", bust), "s1 has no fill today that still stands"},
		{onOrder("A", "o1", venue.Act{Verb: venue.FillOrder, Shares: 201}), "201 is more than the 200 shares that o1 has left"},
		{onOrder("A", "o1", venue.Act{Verb: venue.FillOrder, Shares: -1}), outOfRange},
		{onOrder("A", "o1", venue.Act{Verb: venue.FillOrder, Price: 2001 * engine.Cent}), "@20.01 is worse than the limit of o1, 20.00"},
		{onOrder("A", "o1", venue.Act{Verb: venue.RestateOrder, Shares: 200}), "200" + noCut},
		{onOrder("A", "o1", venue.Act{Verb: venue.RestateOrder, Shares: 400}), "400" + noCut},
		{venue.Intervention{Act: bust, Trade: 1}, "1 has been busted already"},
		{venue.Intervention{Act: bust, Trade: 3}, "3 is not the TradeID of one of today's trades"},
		{correct(101, 0), "101 is more than the trade's 100 shares, and a correction cannot raise the quantity"},
		{correct(100, 20*engine.Dollar), "correct: the trade is already 100 @20.00"},
		{correct(0, -1), outOfRange},
	} {
		t.Run(c.why, func(t *testing.T) {
			r := prepare(t)
			r.apply(venue.Console, &c.Intervention).expect("35=j|58=" + c.why)
			if !bytes.Equal(r.state(), prepare(t).wait(0).state()) {
				t.Error("the state has changed")
			}
		})
	}
	r := prepare(t)
	if r.apply("A", &venue.Intervention{Act: bust, Trade: 2}).expect("35=j|380=6"); !bytes.Equal(r.state(), prepare(t).wait(0).state()) {
		t.Error("a customer has busted a trade")
	}
}
