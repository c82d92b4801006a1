package bench

import (
	"regexp"
	"testing"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/internal/wire"
)

func clOrdID(ids IDs, i int) []byte {
	var b wire.Body
	ids.Add(&b, tag.ClOrdID, i)
	fields, _ := wire.Split(nil, b)
	return fields.Get(tag.ClOrdID)
}

func TestAClOrdIDLeadsBackToItsRequestInItsOwnRunAlone(t *testing.T) {
	for ids, other := range map[IDs]IDs{randomIDs{1}: randomIDs{2}, risingIDs("a-"): risingIDs("b-")} {
		for _, i := range []int{0, 1, 255, 10_000_000} {
			id := clOrdID(ids, i)
			if got, ours := ids.request(id); !ours || got != i {
				t.Errorf("%s is request %d, %v; want %d", id, got, ours, i)
			}
			if _, ours := other.request(id); ours {
				t.Errorf("another run took %s for its own", id)
			}
		}
	}
}

func TestRandomIDsAreUUIDsInNoOrder(t *testing.T) {
	uuid := regexp.MustCompile(`^[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}$`)
	rises, starts := 0, map[string]bool{}
	for i, last := 0, ""; i < 10_000; i++ {
		id := string(clOrdID(randomIDs{2009}, i))
		if !uuid.MatchString(id) {
			t.Fatalf("%s is not a version 4 UUID", id)
		}
		if id > last {
			rises++
		}
		last, starts[id[:2]] = id, true
	}
	if rises < 4800 || rises > 5200 || len(starts) != 256 {
		t.Errorf("%d of 10,000 were above the one before, and they began in %d of 256 ways", rises, len(starts))
	}
}
