package venuetest_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/floorgate/floorgate/acceptance/venuetest"
	"github.com/floorgate/floorgate/internal/rehearsal/fixclient"
	"github.com/floorgate/floorgate/internal/rehearsal/scenario"
)

func TestVenuesInParallelShareNothing(t *testing.T) {
	for n := 1; n <= 8; n++ {
		t.Run(fmt.Sprint(n), func(t *testing.T) {
			t.Parallel()
			v := venuetest.Start(t)
			c, err := fixclient.Logon(fixclient.Options{Address: v.Addr(), Sender: "CUST1"})
			if err != nil {
				t.Fatal(err)
			}
			defer func() { _ = c.Close() }()
			order, _ := scenario.Desk{}.ParseTerms([]string{"buy", "100", "@20"})
			c.Queue("D", order.Fields("o1", "XYZ"))
			if _, err := c.Drain(); err != nil {
				t.Fatal(err)
			}
			v.Drill(fmt.Sprint("CUST1 fill o1 ", n))
			if got, err := c.Drain(); err != nil || len(got) != 1 || fixclient.Describe(got[0]).Filled != fmt.Sprint(n) {
				t.Errorf("the client got %v, %v", got, err)
			}
		})
	}
}

type recorder struct {
	testing.TB
	failure string
}

func (r *recorder) Fatalf(format string, args ...any) { r.failure = fmt.Sprintf(format, args...) }

func TestABadDrillFailsTheTestAndTheVenueEndsWithIt(t *testing.T) {
	var v *venuetest.Venue
	t.Run("a test", func(t *testing.T) {
		r := &recorder{TB: t}
		if v = venuetest.Start(r); v.TryDrill("reset") != nil {
			t.Error("a good drill was refused")
		}
		if v.Drill("NOBODY hold"); !strings.Contains(r.failure, `"NOBODY" is not a session`) {
			t.Errorf("the test failed with %q", r.failure)
		}
	})
	if v.TryDrill("reset") == nil {
		t.Error("the venue outlived its test")
	}
}
