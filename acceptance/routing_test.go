package acceptance

import (
	"fmt"
	"regexp"
	"testing"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/internal/rehearsal/fixclient"
)

// twoMarkets is a gateway, and a second one as its away and primary market.
type twoMarkets struct {
	t           *testing.T
	home, away  *process
	wire        *proxy
	cust, probe *client // at home
	awayCust    *client
}

func startTwoMarkets(t *testing.T) *twoMarkets {
	m := &twoMarkets{t: t}
	m.away = startProcess(t, configure("[fix]\ncomp_id = 'AWAY1'", "CUST1", "CUST9\npassword = 'swordfish'"))
	m.wire = startProxy(t, m.away.address)
	m.home = newProcess(t, configure("[[symbol]]\nname = 'XYZ'\nprimary_market = 'AWAY1'", "CUST1", "FB1", "OPS",
		fmt.Sprintf("AWAY1\nconnect = '%s'\nsender_comp_id = 'CUST9'\npassword = 'swordfish'\nroute_timeout = '1h'", m.wire.address)))
	m.home.args = append(m.home.args, "--clock", "2009-07-20T09:35")
	m.home.start()
	m.cust, m.probe = m.home.logon("CUST1"), m.home.logon("FB1")
	m.awayCust = logon(t, fixclient.Options{Address: m.away.address, Sender: "CUST1", Target: "AWAY1"})
	// This peg never trades, and its price is the best bid that the home market knows of.
	m.probe.order("probe buy 100000 peg mts=100000").expect("150=0")
	return m
}

func (m *twoMarkets) bidAway(order, price string) {
	m.t.Helper()
	m.awayCust.order(order + " @" + price).expect("150=0")
	if !eventually(func() bool { return m.probe.send("H", "11=probe").expect("20=3").Is(tag.PeggedPrice, price) }) {
		m.t.Fatalf("the away bid at %s never arrived:\n%s", price, m.home.log)
	}
}

func (m *twoMarkets) restartHome(at string) {
	m.home.kill()
	m.wire.in.release()
	m.home.args[len(m.home.args)-1] = "2009-07-20T" + at
	m.home.start()
	m.cust, m.probe = m.cust.resume(m.home.address), m.probe.resume(m.home.address)
}

func TestRoutingBetweenTwoGateways(t *testing.T) {
	t.Parallel()
	m := startTwoMarkets(t)
	m.cust.order("floor buy 1000 @20.00").expect("150=0")

	t.Log("a routed sweep")
	m.bidAway("a1 buy 300", "20.06")
	m.cust.order("s1 sell 400 @20.00").expect("150=0", "11=s1|32=100|31=20.00|30=-", "11=floor|32=100", "11=s1|32=300|31=20.06|30=AWAY1|9730=X|39=2")
	m.awayCust.expect("11=a1|39=2")

	t.Log("a partly filled route")
	m.bidAway("a2 buy 300", "20.05")
	m.wire.out.hold()
	m.cust.order("s2 sell 300 @20.00").expect("150=0")
	m.awayCust.order("first sell 200 @20.05").expect("150=0", "11=first|39=2", "11=a2|14=200")
	m.wire.out.release()
	m.cust.expect("11=s2|32=100|31=20.05|30=AWAY1", "11=s2|32=200|31=20.00|39=2", "11=floor|14=300")
	m.awayCust.expect("11=a2|14=300")

	t.Log("the away market is killed before the order reaches it")
	m.bidAway("a3 buy 500", "20.04")
	m.wire.out.hold()
	m.cust.order("s3 sell 200 @20.00").expect("150=0")
	m.wire.out.awaitHeld(t, "35=D")
	m.away.kill()
	m.cust.expect("11=s3|20=3|39=0|21012=200|58=unknown")
	m.wire.out.release()
	m.away.start()
	m.cust.expect("11=s3|32=200|31=20.04|30=AWAY1|39=2")
	m.awayCust = m.awayCust.resume(m.away.address)
	m.awayCust.expect("11=a3|14=200")

	t.Log("the home market is killed before the fill reaches it")
	m.bidAway("a4 buy 500", "20.07")
	m.wire.in.hold()
	m.cust.order("s4 sell 100 @20.00").expect("150=0")
	m.awayCust.expect("11=a4|14=100")
	m.restartHome("09:40")
	m.cust.expect("11=s4|20=3|21012=100", "11=s4|32=100|31=20.07|30=AWAY1|39=2")
	m.bidAway("a5 buy 100", "20.08")
	m.awayCust.expectBook("bids [100@20.08 400@20.07 300@20.04] offers []") // nothing was routed twice

	t.Log("a Primary Until 9:45 order rests there, fills, races the cancel, and comes home")
	m.cust.order("p1 sell 1000 @20.08 primary").expect("150=0", "11=p1|32=100|31=20.08|30=AWAY1")
	m.awayCust.expect("11=a5|39=2")
	m.awayCust.expectBook("bids [400@20.07 300@20.04] offers [900@20.08]")
	m.cust.order("home sell 100 @20.50").expect("150=0")
	m.wire.in.hold()
	m.awayCust.order("racer buy 300 @20.08").expect("150=0", "39=2")
	m.restartHome("09:45")
	m.cust.expect("11=p1|20=3|21012=900", "11=p1|32=300|30=AWAY1|151=600")
	if !eventually(func() bool { return m.cust.book() == "bids [700@20.00] offers [600@20.08 100@20.50]" }) {
		t.Fatalf("the remainder did not come home: %s", m.cust.book())
	}
	m.awayCust.expectBook("bids [400@20.07 300@20.04] offers []")
	m.cust.order("last buy 600 @20.08").expect("150=0", "11=last|39=2", "11=p1|32=600|30=-|14=1000|39=2")
	m.home.terminate()
	m.away.terminate()
}

func TestTheOperatorSettlesARouteThatWillNeverBeAnswered(t *testing.T) {
	t.Parallel()
	m := startTwoMarkets(t)
	m.bidAway("a1 buy 300", "20.06")
	m.wire.out.hold()
	m.cust.order("s1 sell 300 @20.06").expect("150=0")
	m.wire.out.awaitHeld(t, "35=D")
	m.wire.cut(true)
	m.cust.expect("21012=300")
	m.home.log.await(t, "is unknown; there it is order ")
	id := regexp.MustCompile(`there it is order ([\w-]+)`).FindStringSubmatch(m.home.log.String())[1]

	report := "11=" + id + "|39=4|14=100|6=20.06"
	m.probe.send("8", report).expect("35=j|380=3")
	operator := m.home.logon("OPS")
	operator.send("8", report).expectNothing()
	m.cust.expect("11=s1|32=100|31=20.06|30=AWAY1|151=200")
	m.cust.expectBook("bids [] offers [200@20.06]")
	operator.send("8", report).expect("35=j|58=is not a routed order whose outcome is unknown")
}
