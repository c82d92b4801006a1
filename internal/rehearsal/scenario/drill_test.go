package scenario

import (
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/venue"
)

func TestDrillsAreReadAndWrittenBack(t *testing.T) {
	for text, want := range map[string]venue.Intervention{
		"CUST1 fill o1 100 @ 20.05":     {Session: "CUST1", Order: "o1", Act: venue.Act{Verb: venue.FillOrder, Shares: 100, Price: 2005 * engine.Cent}},
		`"my desk" CANCEL "a #1" "why"`: {Session: "my desk", Order: "a #1", Act: venue.Act{Verb: venue.CancelOrderUnasked, Text: "why"}},
		"reset hold":                    {Session: "reset", Act: venue.Act{Verb: venue.HoldRequests}},
		"correct 7 @1":                  {Trade: 7, Act: venue.Act{Verb: venue.CorrectTrade, Price: engine.Dollar}},
		"A delay 250ms +100ms":          {Session: "A", Act: venue.Act{For: 250 * time.Millisecond}},
		"A delay 0":                     {Session: "A"},
	} {
		d, err := ParseDrill(text)
		if err != nil || d.Intervention != want {
			t.Errorf("%s: %+v, %v", text, d.Intervention, err)
		}
		if again, err := ParseDrill(d.Words()); err != nil || !reflect.DeepEqual(again, d) {
			t.Errorf("%s was written as %s: %v", text, d.Words(), err)
		}
	}
}

func TestABadDrillIsRefusedWithTheWordAtFault(t *testing.T) {
	for text, word := range map[string]string{
		"": "needs words", "rest": `"rest"`, "hold": `"hold" needs a session`, "A hlod": `"hlod"`, "A hold on": `"on"`, "reset all": `"all"`,
		"A skip": `"skip" needs`, "A skip 0": `"0"`, "A skip -1": `"-1"`, "A skip 99999999999999999999": `"99999999999999999999"`,
		"A delay 2m": `"2m"`, "A delay 250": `"250"`, "A delay 1s 2s": `"2s"`, "A delay 1s +x": `"+x"`, "A mute 11m": `"11m"`, "A mute -1s": `"-1s"`,
		"A numbers": `"numbers"`, "A numbers in=0": `"in=0"`, "A numbers in=1 in=2": `"in=2"`, "A numbers up=1": `"up=1"`,
		"A fill": `"fill" needs`, "A fill o 0": `"0"`, "A fill o 1.5": `"1.5"`, "A fill o 101%": `"101"`, "A fill o 1 20": `"20"`, "A fill o 1 @0": `"0"`,
		"A restate o": `"restate" needs`, "A restate o @5": `"@5"`, "A correct o": `"correct" needs`, "A logout good bye": `"bye"`,
		"bust": `"bust" needs`, "bust T1": `"T1"`, "correct 1 better": `"better"`, "clock -1s": `"-1s"`, `A reject "open`: "not closed",
	} {
		if _, err := ParseDrill(text); err == nil || !strings.Contains(err.Error(), word) {
			t.Errorf("%s: %v, want a word on %s", text, err, word)
		}
	}
}

func TestABadScriptIsRefused(t *testing.T) {
	for script, complaint := range map[string]string{
		"drop": `"drop" is not a drill that a symbol can run`, "fill;hold;release": "must come first", "hold": "go together",
		"reject;fill": `"fill" comes after reject`, "wait 1h": `"1h"`, " ": "is not a drill",
	} {
		if _, err := ParseScript(strings.Split(script, ";")); err == nil || !strings.Contains(err.Error(), complaint) {
			t.Errorf("%s: %v, want %s", script, err, complaint)
		}
	}
}
