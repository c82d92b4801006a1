package acceptance

import (
	"io"
	"strings"
	"testing"

	"github.com/floorgate/floorgate/internal/rehearsal/scenario"
)

// withMirrors returns the built-in scenarios, each followed by its mirror image if it has one.
func withMirrors(t *testing.T) (all []*scenario.Scenario) {
	for _, s := range must(BuiltIn()) {
		all = append(all, s)
		if m, ok := s.Mirrored(); ok {
			all = append(all, m)
		} else if strings.HasPrefix(s.File, "filing-") || s.File == "rule-book.scn" || s.File == "rule-corrected.scn" {
			t.Errorf("%s has no mirror image", s.Name)
		}
	}
	return all
}

func TestScenariosOverTCP(t *testing.T) {
	t.Parallel()
	for r := range Run(withMirrors(t)) {
		t.Run(r.File+"/"+r.Name, func(t *testing.T) {
			if r.Err != nil {
				t.Errorf("%v\n%s", r.Err, r.Transcript)
			}
		})
	}
}

func TestScenariosOnTheEngine(t *testing.T) {
	t.Parallel()
	for _, s := range withMirrors(t) {
		if m := newEngineMarket(s); m.canPlay(s) {
			t.Run(s.File+"/"+s.Name, func(t *testing.T) { check(t, play(s, m, io.Discard)) })
		} else if strings.HasPrefix(s.File, "filing-") || s.File == "rule-book.scn" {
			t.Errorf("%s cannot be played on the engine", s.Name)
		}
	}
}

// A runner that passed everything would make every scenario worthless.
func TestWrongScenariosFail(t *testing.T) {
	t.Parallel()
	const setUp = "scenario wrong\nCUST1 b1 buy 100 @20.00\nDMM c1 buy 100 @20.00 ccs\n"
	cases := map[string]string{
		"CUST2 s1 sell 100 @20.00":                                                   "* trade s1 b1 100 @20.00",
		"CUST2 s1 sell 100 @20.01\n trade s1 b1 100 @20.00":                          "* trade s1 b1 100 @20.00",
		"CUST2 s1 sell 100 @20.00\n trade b1 s1 100 @20.00":                          "* trade b1 s1 100 @20.00",
		"CUST2 s1 sell 100 @20.00\n trade s1 b1 100 @20.01":                          "* trade s1 b1 100 @20.01",
		"CUST2 s1 sell 200 @20.00\n trade s1 b1 100 @20.00\n trade s1 c1 100 @20.00": "* trade s1 c1 100 @20.00 ccs",
		"CUST2 s1 sell 100 @20.01 ioc":                                               "* cancelled s1",
		"CUST2 s1 sell 0 @20.01\n rejected s1 \"Price\"":                             "OrderQty (38)",
		"CUST2 s1 sell 100 @20.01\n report CUST2 150=0 151=99":                       "151=100",
		"bbo 200@20.00 -": "* bbo 100@20.00 -",
	}
	var scenarios []*scenario.Scenario
	for steps := range cases {
		s := must(scenario.Parse("wrong.scn", []byte(setUp+steps)))[0]
		s.Name, scenarios = steps, append(scenarios, s)
	}
	for r := range Run(scenarios) {
		if r.Err == nil || !strings.HasPrefix(r.Err.Error(), "wrong.scn:4: ") || !strings.Contains(r.Err.Error(), cases[r.Name]) {
			t.Errorf("%q: got %v, want a mismatch at line 4 that shows %q", r.Name, r.Err, cases[r.Name])
		}
	}
}
