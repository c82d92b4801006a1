package acceptance

import (
	"fmt"
	"testing"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/internal/venue"
)

func (v *testVenue) logonIn(version venue.Version, id venue.CompID) *client {
	o := v.as(id)
	o.Version = version
	return logon(v.t, o)
}

func TestAnInstructionIsHonouredOrRefusedByName(t *testing.T) {
	t.Parallel()
	v := startVenue(t, configure("[[symbol]]\nname = 'XYZ'\n[[symbol]]\nname = 'XYZ.B'", "FB1\nbegin_string = 'FIXT.1.1'", "CUST1"))
	broker, seller := v.logonIn(venue.FIXT11, "FB1"), v.logon("CUST1")
	seller.order("s1 sell 100 @21.50").expect("150=0")
	for instruction, name := range map[string]string{
		"388=0|389=2|842=2": "DiscretionOffsetType (842)", "389=0.02|841=1": "DiscretionMoveType (841)", "1094=4": "PegPriceType (1094)",
		"1138=100|111=200": "DisplayQty (1138)", "1084=3|1085=100|1086=200": "DisplayMethod (1084)", "1100=4|1102=19": "TriggerType (1100)",
		"63=1": "SettlType (63)", "423=1": "PriceType (423)", "847=1": "TargetStrategy (847)", "386=1|336=AFTER": "TradingSessionID",
		"386=1|336=20090721": "TradingSessionID", "22=8|48=ABC": "SecurityID (48)",
	} {
		broker.send("D", "11=no"+buy+"|"+instruction).expect("150=8|58=" + name)
	}
	broker.send("D", "11=no|55=XYZ|54=1|38=100|40=P|1094=4").expect("150=8|58=PegPriceType (1094)")

	broker.send("D", "11=reserve|55=XYZ|54=1|38=50000|40=2|44=20|1138=100|386=1|336=20090720|625=3|63=0|64=20090723").expect("150=0")
	broker.send("D", "11=dark|55=XYZ|54=1|38=50000|40=2|44=20.01|1084=4").expect("150=0")
	broker.send("D", "11=peg|55=XYZ|54=1|38=200|40=P|1094=5").expect("150=0")
	seller.expectBook("bids [300@20.00] offers [100@21.50]")
	broker.send("G", "11=more|41=reserve|55=XYZ|54=1|38=50000|40=2|44=20|1138=500").expect("150=5")
	seller.expectBook("bids [700@20.00] offers [100@21.50]")

	seller.send("D", "11=b|1=ONE|55=XYZ|65=B|54=1|38=100|40=2|44=5").expect("150=0|55=XYZ.B")
	seller.send("V", "262=m|263=0|146=2|55=XYZ|65=B|55=XYZ").expect("35=W|55=XYZ.B|270=5.00", "35=W|55=XYZ|270=20.00")
	seller.send("V", "262=m|263=0|146=1|55=XYZ|167=OPT").expect("35=Y|58=SecurityType (167)")
	seller.send("e", "324=s|55=XYZ|65=B").expect("35=f|55=XYZ.B")
	seller.send("e", "324=s|55=XYZ|200=200909").expect("35=j|379=s|58=MaturityMonthYear (200)")
	seller.send("AF", "584=a|585=7|1=ONE").expect("11=b|911=1")
	seller.send("q", "11=old|530=7|336=20090717").expect("35=r|531=0|58=is not the trading date")
	broker.send("CA", "11=a").expect("35=j|372=CA|380=3")
}

func TestAnOrderIDAloneNamesAnOrder(t *testing.T) {
	t.Parallel()
	v := startVenue(t, configure("", "CUST1", "CUST2"))
	c, other := v.logon("CUST1"), v.logon("CUST2")
	first := "37=" + c.order("b1 buy 100 @20").expect("150=0").String(tag.OrderID)
	second := "37=" + c.order("b2 buy 100 @19").expect("150=0").String(tag.OrderID)

	other.send("H", first).expect("39=8|103=5|58=OrderID")
	other.send("F", "11=c|"+first).expect("35=9|102=1|41=NONE|37=NONE")
	c.send("F", "11=c|37=999").expect("35=9|102=1")
	c.send("F", "11=c|41=b1|"+second).expect("35=9|58=OrigClOrdID (41) names order b1")
	c.send("F", "11=c").expect("35=3|371=41|373=1")

	c.send("H", first).expect("20=3|11=b1|39=0|" + first)
	c.send("G", "11=b1b|"+first+"|55=XYZ|54=1|38=200|40=2|44=20").expect("150=5|11=b1b|41=b1|32=0|31=0")
	c.send("F", "11=c1|"+first).expect("150=4|11=c1|41=b1b|32=0|31=0")
	for range 2 { // before a restart and after it
		c.send("H", first).expect("20=3|39=4|" + first)
		c.send("F", "11=c2|"+first).expect("35=9|102=0|" + first)
		c.logout()
		v.stop()
		check(t, v.start())
		c = c.resume(v.Address())
	}
	c.expectBook("bids [100@19.00] offers []")
}

func TestIncrementsCarryEntryIDsForASessionThatAsks(t *testing.T) {
	t.Parallel()
	for version, dictionaries := range map[venue.Version][]string{venue.FIX42: {"FIX42.xml", ""}, venue.FIXT11: {"FIXT11.xml", "FIX50SP2.xml"}} {
		v := startVenue(t, configure("", fmt.Sprintf("CUST1\nmd_entry_ids = true\nvenue_tags = false\nbegin_string = '%s'", version), "CUST2"))
		o := initiatorOptions{sender: "CUST1", beginString: string(version), addresses: []string{v.Address()}, dictionary: stockDictionary(dictionaries[0])}
		if dictionaries[1] != "" {
			o.appDictionary = stockDictionary(dictionaries[1])
		}
		feed, c := startInitiator(t, o).awaitLogon(), v.logon("CUST2")
		c.order("b1 buy 100 @20").expect("150=0")
		feed.requestMarketData("m", "XYZ", "1")
		feed.await("35=W")
		c.send("V", "262=m|263=1|146=1|55=XYZ").expect("35=W|278=-")
		c.order("b2 buy 100 @20").expect("150=0", "35=X|279=1|278=-")
		feed.await("35=X|279=1|278=XYZ:0:20.00|271=200")
		c.send("q", "11=all|530=7").drain()
		feed.await("35=X|279=2|278=XYZ:0:20.00")
		c.order("b3 buy 100 @19").order("s3 sell 100 @19").drain()
		feed.await("35=X|279=0|269=2|278=XYZ:2:1-1")
	}
}
