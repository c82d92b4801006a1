package config

import (
	"strings"
	"testing"

	"github.com/floorgate/floorgate/internal/venue"
)

func TestTheSandboxsFileCanBeCopiedAndChanged(t *testing.T) {
	builtIn, err := Sandbox("")
	copied, badCopy := Parse("copy.toml", []byte(SandboxFile()))
	if err != nil || badCopy != nil || !copied.Reference.Equal(&builtIn.Reference) || len(builtIn.Reference.Listings) != 11 {
		t.Fatalf("the copy differs: %v, %v", err, badCopy)
	}
	own, err := Parse("own.toml", []byte("[rehearsal]\nguests = true\ntest_symbols = true\n[[symbol]]\nname = 'ZFILL'\non_order = ['done']"))
	if err != nil || len(own.Reference.Listings) != 10 || own.Reference.Listings[0].Script.OnOrder[0].Verb != venue.EndOrderForTheDay {
		t.Errorf("a symbol of one's own did not take the place of ZFILL: %v", err)
	}
}

func TestAVenueFromInitHasNothingOfARehearsal(t *testing.T) {
	v, err := Parse("floorgate.toml", []byte(DemoFile()))
	if r := v.Rehearsal; err != nil || r.Drills || r.Guests || r.ListOnDemand || v.Reference.Lists("ZFILL") {
		t.Errorf("%+v, %v", r, err)
	}
}

func TestABadRehearsalIsRefused(t *testing.T) {
	const rehearsal = "[rehearsal]\nguests = true\nlist_on_demand = true\n"
	for text, complaint := range map[string]string{
		"[fix]\nlisten = '0.0.0.0:9878'\n" + rehearsal:                "guests have no password",
		rehearsal + "[[symbol]]\nname = 'Z'\non_order = ['fil']":      `[[symbol]] "Z": on_order: "fil" is not a drill`,
		rehearsal + "[[session]]\ncomp_id = 'CROWD'\nrole = 'dmm'":    "is the venue's own",
		rehearsal + "seed = 'x'":                                      "seed",
		"[rehearsal]\ndrills = true\n[[symbol]]\nname = 'XYZ'":        "there is no session",
		rehearsal + "[[symbol]]\nname = 'Z'\non_cancel = ['release']": "hold and release go together",
	} {
		if _, err := Parse("x.toml", []byte(text)); err == nil || !strings.Contains(err.Error(), complaint) {
			t.Errorf("%s: %v, want %s", text, err, complaint)
		}
	}
}
