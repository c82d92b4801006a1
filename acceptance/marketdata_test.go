package acceptance

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/internal/wire"
)

// A feedBook is a client's copy of the book: "type@price" to "shares condition".
type feedBook map[string]string

// apply reads a W or an X strictly, and returns the shares that it says traded.
func (b feedBook) apply(t *testing.T, m wire.Fields) (traded int) {
	delimiter := tag.MDUpdateAction
	if m.Is(tag.MsgType, "W") {
		delimiter = tag.MDEntryType
		clear(b)
	}
	var entries []wire.Fields
	for _, f := range m {
		if f.Tag == delimiter {
			entries = append(entries, nil)
		}
		if n := len(entries) - 1; n >= 0 {
			entries[n] = append(entries[n], f)
		}
	}
	for _, e := range entries {
		level := e.String(tag.MDEntryType) + "@" + e.String(tag.MDEntryPx)
		_, known := b[level]
		switch action := e.String(tag.MDUpdateAction); {
		case e.Is(tag.MDEntryType, "2"):
			traded += int(shares(e.Get(tag.MDEntrySize)))
		case known != (action == "1" || action == "2"):
			t.Fatalf("action %q on %s does not fit %v", action, level, b)
		case action == "2":
			delete(b, level)
		default:
			b[level] = e.String(tag.MDEntrySize) + " " + e.String(tag.QuoteCondition)
		}
	}
	return traded
}

func TestABookRebuiltFromIncrementsEqualsASnapshot(t *testing.T) {
	t.Parallel()
	v := startVenue(t, configure("[[symbol]]\nname = 'XYZ'\nreference_price = 20.05\nlrp = 0.03", "FB1", "DMM", "CUST1"))
	broker, dmm, feed := v.logon("FB1"), v.logon("DMM"), v.logon("CUST1")
	const rest = "|267=3|269=0|269=1|269=2|146=1|55=XYZ"
	requests := map[string]string{"all": "264=0", "top": "264=2", "full": "264=3|265=0"}
	books, printed := map[string]feedBook{}, map[string]int{}
	for id, terms := range requests {
		books[id] = feedBook{}
		feed.send("V", "262="+id+"|263=1|"+terms+rest).expect("35=W|268=0")
	}
	random, filled, conditions := rand.New(rand.NewPCG(4, 4)), 0, 0
	for i := range 1500 {
		options := []string{"", "", "", "show=100", "show=0", "peg", "discretion=0.02", "mts=200", "ioc"}
		side, cents := "buy", random.IntN(8)
		if random.IntN(2) == 0 {
			side, cents = "sell", 10-cents
		}
		switch n := random.IntN(30); {
		case n == 0:
			v.clock.Advance(11e9)
		case n == 1:
			dmm.send("f", fmt.Sprintf("55=XYZ|326=%d", 2+min(1, random.IntN(4))))
		case n < 4:
			dmm.order(fmt.Sprintf("o%d %s 300 @20.%02d pf", i, side, cents))
		case n < 12:
			broker.send("F", fmt.Sprintf("11=c%d|41=o%d", i, i-random.IntN(40)))
		default:
			broker.order(fmt.Sprintf("o%d %s %d @20.%02d %s", i, side, 200+50*random.IntN(8), cents, options[random.IntN(len(options))]))
		}
		for _, m := range slices.Concat(dmm.drain(), broker.drain(), dmm.drain()) {
			filled += int(shares(m.Get(tag.LastShares)))
		}
		for _, m := range feed.drain() {
			if id := m.String(tag.MDReqID); id != "" {
				printed[id] += books[id].apply(t, m)
			}
			if m.Has(tag.QuoteCondition) {
				conditions++
			}
		}
		for id, terms := range requests {
			snapshot := feedBook{}
			if snapshot.apply(t, feed.send("V", "262=now|263=0|"+terms+rest).expect("35=W")); !maps.Equal(snapshot, books[id]) {
				t.Fatalf("after step %d, %s has %v and a snapshot %v", i, id, books[id], snapshot)
			}
		}
	}
	if filled == 0 || conditions == 0 || printed["all"] != printed["top"] || printed["all"] != printed["full"] || 2*printed["all"] != filled {
		t.Errorf("%d shares were filled, the feeds printed %v, and %d messages had a condition", filled, printed, conditions)
	}
}

func TestUndisplayedInterestMovesNoMarketData(t *testing.T) {
	t.Parallel()
	v := startVenue(t, configure("", "FB1", "DMM", "CUST1"))
	broker, dmm, feed := v.logon("FB1"), v.logon("DMM"), v.logon("CUST1")
	const request = "262=m|263=1|264=0|267=3|269=0|269=1|269=2|146=1|55=XYZ"
	broker.order("r1 buy 900 @19.00 show=100").expect("150=0")
	feed.send("V", request).expect("35=W|268=1|271=100")
	dmm.order("c1 buy 900 @19.50 ccs").drain()
	broker.order("h1 buy 100 @20 show=0").order("h2 buy 100 @20 mts=100").order("t1 buy 100 @20 tracking").order("m1 buy 100 close")
	broker.send("G", "11=r2|41=r1|55=XYZ|54=1|38=500|40=2|44=19|111=100").drain()
	feed.expectNothing()

	// Two hidden orders trade, and the tape shows one print.
	dmm.order("s1 sell 200 @20").drain()
	feed.expect("35=X|268=1|279=0|269=2|270=20.00|271=200")
	feed.send("V", request).expect("35=Y|281=1")
	feed.send("V", "262=m|263=2").send("V", "262=m|263=2").expect("35=Y|58=no subscription")
	dmm.order("b1 buy 100 @19.99").drain()
	feed.expectNothing()

	// A subscription ends with its connection.
	feed.send("V", request).expect("35=W")
	feed.logout()
	dmm.order("b2 buy 100 @19.98").drain()
	v.logon("CUST1").expectNothing()
}

func TestSecurityList(t *testing.T) {
	t.Parallel()
	c := startVenue(t, configure("[[symbol]]\nname = 'ABC'\nround_lot = 10\nlrp = 0.25\n[[symbol]]\nname = 'XYZ'", "CUST1")).logon("CUST1")
	c.send("x", "320=r1|559=4").expect("35=y|320=r1|560=0|146=2|55=ABC|561=10|21031=P|21032=0.25")
	c.send("x", "320=r2|559=0|55=NOPE").expect("35=y|560=2|146=0")
	c.send("c", "320=r3|321=3").expect("35=d|393=2|146=2|311=ABC")
}
