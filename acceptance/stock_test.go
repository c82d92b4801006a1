package acceptance

import (
	"path/filepath"
	"testing"
)

// exercise draws every kind of message from the venue. The initiator validates each.
func exercise(in *initiator) {
	in.t.Helper()
	const stock = "|21=1|60=20090720-14:00:00"
	in.send("D", "11=rest|55=ARCA|54=1|38=300|40=2|44=2.10|59=1|1=ACCOUNT"+stock)
	in.await("11=rest|150=0|1=ACCOUNT")
	in.send("D", "11=take|55=ARCA|54=5|38=100|40=2|44=2.10|18=1 f"+stock)
	in.await("11=take|39=2|32=100|31=2.10|54=5")
	in.await("11=rest|39=1|151=200")
	in.send("D", "11=ioc|55=ARCA|54=2|38=100|40=2|44=9|59=3"+stock)
	in.await("11=ioc|39=4")
	in.send("D", "11=refused|55=ARCA|54=1|38=100|40=7|44=2.50"+stock)
	in.await("11=refused|150=8")
	in.send("D", "11=rest|55=ARCA|54=1|38=100|40=1"+stock)
	in.await("11=rest|150=8|103=6|39=1")
	in.send("H", "11=rest|55=ARCA|54=1")
	in.send("H", "11=nothing")
	in.await("11=nothing|39=8|103=5")
	in.send("F", "11=c1|41=rest|55=ARCA|54=1|60=20090720-14:00:00")
	in.await("11=c1|41=rest|39=4")
	in.send("F", "11=c2|41=rest|55=ARCA|54=1|60=20090720-14:00:00")
	in.await("35=9|102=0")
	in.send("S", "117=q|55=ARCA|132=2.00|134=100")
	in.await("35=j|372=S")
	in.requestMarketData("m1", "ARCA", "0")
	in.await("35=W|262=m1")
	in.requestMarketData("m2", "NOPE", "0")
	in.await("35=Y|281=0")
}

func TestStockInitiatorWithTheStockDictionary(t *testing.T) {
	t.Parallel()
	demo := startProcess(t, "")
	in := startInitiator(t, initiatorOptions{sender: "CUST2", addresses: []string{demo.address}, dictionary: stockDictionary("FIX42.xml")}).awaitLogon()
	exercise(in)
	in.send("D", "11=s1|21=1|55=XYZ|54=2|38=1200|40=2|44=20.00|60=20090720-14:00:00")
	in.await("11=s1|14=900|151=300|58=CCS|9730=-|21010=-")
}

func TestStockInitiatorWithOurDictionary(t *testing.T) {
	t.Parallel()
	demo := startProcess(t, "")
	demo.writeFile("FIX42.xml", demo.run("dictionary", 0))
	in := startInitiator(t, initiatorOptions{sender: "CUST1", addresses: []string{demo.address}, dictionary: filepath.Join(demo.dir, "FIX42.xml")}).awaitLogon()
	exercise(in)
	in.send("D", "11=s1|55=XYZ|54=2|38=1200|40=2|44=20.00")
	// (200 × 20.05 + 100 × (20.04 + 20.03 + 20.02 + 20.01) + 300 × 20.00) / 900
	in.await("11=s1|32=200|31=20.00|14=900|151=300|6=20.02222222|9730=P|58=CCS partial fill")
}
