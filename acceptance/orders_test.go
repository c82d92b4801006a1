package acceptance

import (
	"fmt"
	"testing"

	"github.com/quickfixgo/tag"
)

func TestABadOrderNamesItsFieldAndChangesNothing(t *testing.T) {
	t.Parallel()
	v := startVenue(t, configure("", "CUST1", "FB1"))
	cust, broker := v.logon("CUST1"), v.logon("FB1")
	const limit = "55=XYZ|54=1|38=500|40=2|44=20.00"
	for _, c := range []struct {
		from           *client
		fields, answer string
	}{
		{cust, "55=NOPE|54=1|38=100|40=1", "103=1|58=Symbol (55): NOPE is not listed"},
		{cust, "55=XYZ|54=3|38=100|40=1", "54=3|58=Side (54)"},
		{cust, "55=XYZ|54=1|40=1", "58=OrderQty (38): is required"},
		{cust, "55=XYZ|54=1|38=0|40=1", "58=OrderQty (38): must be from 1"},
		{cust, "55=XYZ|54=1|38=-5|40=1", "58=OrderQty (38): -5 is negative"},
		{cust, "55=XYZ|54=1|38=100.5|40=1", "58=OrderQty (38): 100.5 is not a whole number"},
		{cust, "55=XYZ|54=1|38=18446744073709551716|40=1", "58=OrderQty (38): 18446744073709551716 is above"},
		{cust, "55=XYZ|54=1|38=100|40=2", "58=Price (44): a limit order needs a price"},
		{cust, "55=XYZ|54=1|38=100|40=2|44=0", "58=Price (44)"},
		{cust, "55=XYZ|54=1|38=100|40=2|44=-1", "58=Price (44)"},
		{cust, "55=XYZ|54=1|38=100|40=2|44=20.005", "58=Price (44): 20.0050 is not a multiple of the tick, 0.01"},
		{cust, "55=XYZ|54=1|38=100|40=2|44=0.50001", "58=Price (44): 0.50001 is finer"},
		{cust, "55=XYZ|54=1|38=100|40=2|44=99999999999999999999", "58=Price (44)"},
		{cust, "55=XYZ|54=1|38=100|40=1|44=20", "58=Price (44): a market order has no price"},
		{cust, "55=XYZ|54=1|38=100|40=K|44=20", "40=-|58=OrdType (40): 'K' is not supported"},
		{cust, "55=XYZ|54=1|38=100|40=1|9303=N", "58=RoutingInst (9303): a market order cannot be Do Not Ship"},
		{cust, limit + "|99=19", "58=StopPx (99)"},
		{cust, limit + "|18=G", "58=ExecInst (18): G (all or none)"},
		{cust, limit + "|18=6 d", "58=ExecInst (18): pegs, CCS, Liquidity Adding"},
		{cust, limit + "|59=5", "59=-|58=TimeInForce (59)"},
		{cust, limit + "|111=50", "58=MaxFloor (111): a reserve order must show at least a round lot"},
		{cust, limit + "|9303=Z", "58=RoutingInst (9303)"},
		{cust, limit + "|389=0.02", "58=DiscretionOffset (389): only a floor broker"},
		{cust, limit + "|21005=C", "58=CCSInd (21005): only the DMM"},
		{broker, limit + "|111=100|110=200", "58=MaxFloor (111): an order with a minimum trade size"},
		{broker, limit + "|389=-0.02", "58=DiscretionOffset (389): must be positive on a buy"},
		{broker, limit + "|388=1|389=0.02", "58=DiscretionInst (388)"},
		{broker, limit + "|21002=100", "58=MinContraQty (21002): applies only to an order with discretion"},
		{broker, limit + "|18=P", "58=ExecInst (18): P is a peg that is not supported"},
		{broker, limit + "|18=R|211=0.01", "58=PegDifference (211)"},
		{broker, limit + "|18=R|21004=20.01", "58=PegRangeBound (21004)"},
	} {
		c.from.send("D", "11=same|"+c.fields).expect("35=8|150=8|39=8|37=NONE|11=same|151=0|14=0|" + c.answer)
	}
	for fields, answer := range map[string]string{
		"11=same|54=1|38=100|40=1":                       "371=55|373=1",
		"55=XYZ|54=1|38=100|40=1":                        "371=11|373=1",
		"11=same|55=XYZ|54=1|38=ten|40=1":                "371=38|373=6",
		"11=same|55=XYZ|54=1|38=100|40=2|44=1e999999999": "371=44|373=6",
		"11=same|55=XYZ|54=X|38=100|40=1":                "371=54|373=5",
		"11=same|55=XYZ|54=1|38=100|40=2|44=":            "371=44|373=4",
		"11=same|55=XYZ|54=1|38=100|38=200|40=1":         "371=38|58=more than once",
	} {
		cust.send("D", fields).expect("35=3|372=D|" + answer)
	}
	cust.expectBook("bids [] offers []")
	cust.send("D", "11=same|"+limit).expect("150=0|37=1")
}

func TestReportsCarryWhatTheInterfacePromises(t *testing.T) {
	t.Parallel()
	v := startVenue(t, configure("", "CUST1", "FB1", "AWAY1"))
	cust, broker, away := v.logon("CUST1"), v.logon("FB1"), v.logon("AWAY1")
	away.send("S", "117=q1|55=XYZ|132=20.01|134=100|133=20.10|135=100").expectNothing()
	broker.send("D", "11=d1|55=XYZ|54=1|38=100|40=2|44=20.00|388=0|389=0.03|111=0").expect("150=0")
	cust.send("D", "11=s1|1=ACCT|55=XYZ|54=6|38=400|40=2|44=20.00|59=3")
	cust.expect("35=8|37=2|11=s1|17=2|20=0|150=0|39=0|1=ACCT|55=XYZ|54=6|38=400|151=400|14=0|6=0|60=20090720-14:00:00.000|32=0|31=0")
	// The away bid is used up and nothing is displayed here, so the d-Quote needs no discretion.
	cust.expect("150=1|32=100|31=20.01|151=300|14=100|6=20.01|9730=X|30=AWAY1")
	fill := cust.expect("150=1|39=1|32=100|31=20.00|151=200|14=200|6=20.0050|9730=R|30=-")
	broker.expect("150=2|39=2|32=100|31=20.00|9730=D|21010=" + fill.String(21010))
	cust.expect("150=4|39=4|151=0|14=200|6=20.0050|41=-|58=immediate or cancel")

	cust.send("H", "11=s1").expect("20=3|150=4|39=4|14=200|37=2")
	broker.send("H", "11=s1|55=XYZ|54=2").expect("20=3|150=8|39=8|103=5|37=NONE|55=XYZ|54=2")
	away.send("H", "11=s1").expect("150=8|103=5")
	away.send("S", "117=q2|55=XYZ|132=20.015|134=100").expect("35=j|372=S|379=q2|58=BidPx (132)")
	away.send("S", "117=q3|55=NOPE").expect("35=j|380=2")
	cust.send("E", "66=list").expect(fmt.Sprintf("35=j|372=E|380=3|45=%d", cust.NextOut-1))
}

func TestTheLargestOrdersDoNotOverflow(t *testing.T) {
	t.Parallel()
	c := startVenue(t, configure("", "CUST1")).logon("CUST1")
	c.order("b1 buy 500000000 @10000000").order("b2 buy 500000000 @9999999.90").order("s1 sell 1000000000")
	if last := c.drain(); !last[len(last)-2].Is(tag.AvgPx, "9999999.95") {
		t.Errorf("got %s", last[len(last)-2].Printable())
	}
}

func TestSnapshotsShowOnlyDisplayedShares(t *testing.T) {
	t.Parallel()
	v := startVenue(t, configure("", "FB1", "DMM"))
	broker, dmm := v.logon("FB1"), v.logon("DMM")
	dmm.order("c1 buy 900 @20.04 ccs").order("m1 buy 100 @20.00").drain()
	for _, o := range []string{"r1 buy 900 @20.00 show=200", "h1 buy 900 @20.02 show=0", "m1 buy 900 @20.03 mts=500",
		"d1 buy 150 @19.99 discretion=0.06", "a1 sell 100 @20.10"} {
		broker.order(o).expect("150=0")
	}
	broker.expectBook("bids [300@20.00 150@19.99] offers [100@20.10]")
	broker.send("V", "262=top|263=0|264=1|267=1|269=0|146=1|55=XYZ").expect("35=W|262=top|268=1|269=0|270=20.00|271=300")
	broker.send("V", "262=bad|263=0|264=-1|267=1|269=0|146=1|55=XYZ").expect("35=Y|262=bad|281=5")
}

func TestADMMTradesOnlyItsOwnSymbols(t *testing.T) {
	t.Parallel()
	v := startVenue(t, configure("[[symbol]]\nname = 'XYZ'\n[[symbol]]\nname = 'ABC'", "DMM1\nsymbols = ['ABC']", "DMM2\nsymbols = ['XYZ']"))
	v.logon("DMM1").order("c1 buy 100 @20 ccs").expect("150=8|58=DMM1 is not the DMM for XYZ")
	v.logon("DMM2").order("c1 buy 100 @20 ccs").expect("150=0")
}

// The answers come from three places: the outbox, the library's rejects and its heartbeats.
func TestAnswersKeepTheOrderOfRequests(t *testing.T) {
	t.Parallel()
	c := startVenue(t, configure("", "CUST1")).logon("CUST1")
	for i := range 200 {
		c.Queue("D", soh(fmt.Sprintf("11=o%d|55=XYZ|54=1|38=1|40=2|44=20", i)))
		c.Queue("V", soh("262=m|263=0|264=1|267=1|269=0|146=1|55=XYZ"))
		c.Queue("D", soh("11=malformed"))
		c.Queue("H", soh(fmt.Sprintf("11=o%d", i)))
		c.Queue("1", soh("112=ping"))
	}
	c.send("5", "")
	for i := range 200 {
		c.expect(fmt.Sprintf("11=o%d|20=0|34=%d", i, 2+5*i), fmt.Sprintf("35=W|271=%d", i+1), "35=3", "20=3", "35=0")
	}
	c.expect("35=5")
}
