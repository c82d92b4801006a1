package venue_test

import (
	"testing"
	"time"

	"github.com/floorgate/floorgate/internal/venue"
)

const (
	buyZ  = " 55=Z 54=1 38=400 40=2 44=20"
	sellZ = " 55=Z 54=2 38=400 40=2 44=20"
)

var (
	hold    = venue.Act{Verb: venue.HoldRequests}
	release = venue.Act{Verb: venue.ReleaseRequests}
	pause   = venue.Act{Verb: venue.Pause, For: time.Second}
	fillAll = venue.Act{Verb: venue.FillOrder}
	half    = venue.Act{Verb: venue.FillOrder, Percent: 50}
	bust    = venue.Act{Verb: venue.BustTrade}

	slowly = []venue.Act{hold, pause, release}
)

func TestAScriptPausesBetweenFills(t *testing.T) {
	bothWays(t, venue.Script{OnOrder: []venue.Act{half, pause, half}}, func(r *rig) {
		r.send("A", "D", "11=o1"+buyZ).expect("150=0", "150=F|39=1|32=200|31=20.00|30=HOUSE|151=200")
		r.wait(time.Second - 1).expect()
		r.wait(1).expect("150=F|39=2|32=200|14=400|151=0")
		if prints := r.Tape("Z"); len(prints) != 0 {
			r.t.Errorf("the house's fills were printed: %v", prints)
		}
	})
}

func TestAScriptCorrectsAndBustsAFinishedOrder(t *testing.T) {
	bothWays(t, venue.Script{OnOrder: []venue.Act{fillAll, pause, {Verb: venue.CorrectTrade, Better: true}, pause, bust}}, func(r *rig) {
		r.send("A", "D", "11=o1 55=Z 54=2 38=400 40=1").expect("150=0", "150=F|17=2|39=2|31=100.00")
		r.wait(time.Second).expect("150=G|17=3|19=2|39=2|32=400|31=100.01|6=100.01")
		r.wait(time.Second).expect("150=H|19=3|39=4|14=0|151=0|6=0")
		r.send("A", "H", "11=o1").expect("150=I|39=4|14=0")
	})
}

func TestAScriptRejects(t *testing.T) {
	bothWays(t, venue.Script{OnOrder: []venue.Act{{Verb: venue.RejectNext, Text: "no"}}}, func(r *rig) {
		r.send("A", "D", "11=o1"+buyZ).expect("150=8|37=NONE|58=no")
	})
}

func TestAScriptsMishapComesBeforeTheMessageThatItBefalls(t *testing.T) {
	bothWays(t, venue.Script{OnOrder: []venue.Act{{Verb: venue.SkipMessages, Shares: 1}, half, {Verb: venue.GarbleMessage}, half}}, func(r *rig) {
		r.send("A", "D", "11=o1"+buyZ).expect("35=!|58=1 false", "150=0", "150=F", "35=!|58=0 true", "150=F")
	})
}

func TestEachRequestIsPendingForItsPause(t *testing.T) {
	bothWays(t, venue.Script{OnOrder: slowly, OnCancel: slowly, OnReplace: slowly}, func(r *rig) {
		r.send("A", "D", "11=o1"+buyZ).expect("150=A|39=A|37=1|151=400")
		r.send("A", "H", "11=o1").expect("150=I|39=A")
		r.send("A", "D", "11=o1"+buyZ).expect("150=8|103=6")
		r.wait(time.Second).expect("150=0|39=0|37=1")
		r.send("A", "G", "11=o2 41=o1 55=Z 54=1 38=300 40=2 44=21").expect("150=E|39=E|11=o2|41=o1|38=400")
		r.wait(time.Second).expect("150=5|39=0|11=o2|41=o1|38=300|44=21.00")
		r.send("A", "F", "11=c 41=o2").expect("150=6|39=6|11=c|41=o2")
		r.wait(time.Second).expect("150=4|39=4|11=c|41=o2|151=0")
	})
}

func TestACancelLosesItsRace(t *testing.T) {
	bothWays(t, venue.Script{OnCancel: []venue.Act{hold, fillAll, release}}, func(r *rig) {
		r.send("A", "D", "11=o1"+buyZ).expect("150=0")
		r.send("A", "F", "11=c 41=o1").expect("150=6", "150=F|39=6|11=o1|151=0", "35=9|39=2|102=0")
	})
}

func TestNoRequestPassesAnEarlierOneForItsOrder(t *testing.T) {
	for name, c := range map[string]struct {
		onCancel []venue.Act
		held     bool
	}{
		"with no script":          {},
		"with a shorter hold":     {onCancel: []venue.Act{hold, release}},
		"with the session's hold": {held: true},
	} {
		t.Run(name, func(t *testing.T) {
			bothWays(t, venue.Script{OnOrder: slowly, OnCancel: c.onCancel}, func(r *rig) {
				r.send("A", "D", "11=o1"+buyZ).expect("150=A")
				if c.held {
					r.intervene("A", "", hold)
				}
				if r.send("A", "F", "11=c 41=o1"); c.held {
					r.intervene("A", "", release)
				}
				r.expect("150=6")
				r.wait(time.Second).expect("150=0|39=6", "150=4|11=c")
			})
		})
	}
}

func TestAHoldEndsWithItsScript(t *testing.T) {
	bothWays(t, venue.Script{OnOrder: []venue.Act{hold, pause}}, func(r *rig) {
		r.send("A", "D", "11=o1"+buyZ).expect("150=A")
		r.wait(time.Second).expect("150=0")
	})
}

func TestAHeldSessionsScriptIsPlayedOnRelease(t *testing.T) {
	bothWays(t, venue.Script{OnOrder: []venue.Act{half}}, func(r *rig) {
		r.intervene("A", "", hold).send("A", "D", "11=o1 59=3"+buyZ).expect("150=A")
		r.intervene("A", "", release).expect("150=0", "150=F|32=200", "150=4|14=200|151=0")
	})
}

func TestACancelEndsTheFillsOfAScript(t *testing.T) {
	bothWays(t, venue.Script{OnOrder: []venue.Act{half, pause, half}}, func(r *rig) {
		r.send("A", "D", "11=o1"+buyZ).send("A", "F", "11=c 41=o1").expect("150=0", "150=F", "150=4|14=200")
		r.wait(time.Second).expect()
	})
}

func TestAReplaceInATestSymbolIsCheckedLikeAnyOther(t *testing.T) {
	bothWays(t, venue.Script{OnOrder: []venue.Act{half}}, func(r *rig) {
		r.send("A", "D", "11=o1"+buyZ).expect("150=0", "150=F")
		r.send("A", "G", "11=o2 41=o1 111=50"+buyZ).expect("35=9|434=2|39=1")
		r.send("A", "G", "11=o3 41=o1 55=Z 54=1 38=100 40=2 44=20").expect("150=5|39=2|38=200|14=200|151=0")
	})
}

func TestOrdersInATestSymbolNeverMeetAndExpireAsUsual(t *testing.T) {
	bothWays(t, venue.Script{OnOrder: []venue.Act{pause}}, func(r *rig) {
		r.send("A", "D", "11=day"+buyZ).send("B", "D", "11=gtc 59=1"+sellZ).send("A", "D", "11=gtd 59=6 126=20090720-15:00:00"+buyZ)
		r.expect("150=0", "150=0", "150=0")
		r.wait(time.Hour).expect("150=C|11=gtd")
		r.wait(untilClose).expect("150=C|11=day")
		r.send("B", "H", "11=gtc").expect("39=0|151=400")
	})
}
