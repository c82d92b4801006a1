package acceptance

import (
	"fmt"
	"strings"
	"testing"

	"github.com/quickfixgo/tag"
)

func TestRecoveryKeepsBooksClOrdIDsAndSequenceNumbers(t *testing.T) {
	t.Parallel()
	for name, tables := range map[string]string{"by replay": "", "from checkpoints": "[journal]\ncheckpoint_bytes = 1"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			v := startVenue(t, configure(tables, "CUST1", "FB1", "AWAY1"))
			cust, broker, away := v.logon("CUST1"), v.logon("FB1"), v.logon("AWAY1")
			away.send("S", "117=q|55=XYZ|132=20.03|134=100").expectNothing()
			cust.order("b1 buy 1000 @20.00").expect("150=0|37=1")
			broker.order("e1 buy 1000 @20.00").order("p1 buy 100 peg").expect("150=0", "150=0")
			cust.order("done sell 100 @21 ioc").expect("150=0", "150=4|17=5|34=4")
			cust.expectBook("bids [100@20.03 2000@20.00] offers []")

			v.restart()
			cust = cust.resume(v.Address())
			cust.send("H", "11=done").expect("39=4|17=6|34=7")
			cust.order("done sell 100 @21").expect("150=8|103=6")
			// The away market's quote went with its connection, so the peg has moved.
			cust.expectBook("bids [2100@20.00] offers []")
			// b1 is still the setter: 200 first, then 400 each round the wheel.
			cust.order("s1 sell 1000 @20.00").expect("150=0|37=5", "11=s1|32=600", "11=b1|32=600")
			broker.resume(v.Address()).expect("11=e1|32=300|43=-", "11=p1|32=100")
		})
	}
}

func TestReportsWaitForTheNextLogonEvenWithAReset(t *testing.T) {
	t.Parallel()
	v := startVenue(t, configure("[journal]\ncheckpoint_bytes = 20000", "CUST1", "CUST2"))
	maker := v.logon("CUST1")
	maker.order("b1 buy 1000 @20.00").expect("150=0")
	maker.logout()
	taker := v.logon("CUST2")
	for i := range 1000 {
		taker.order(fmt.Sprintf("s%d sell 1 @20.00", i))
	}
	taker.drain()

	v.restart()
	maker = v.logon("CUST1") // with 141=Y
	for i := range 1000 {
		maker.expect(fmt.Sprintf("11=b1|14=%d|34=%d|43=-", i+1, i+2))
	}
	maker.logout()
	v.restart()
	v.logon("CUST1").expectNothing()
}

func TestResendComesFromTheJournal(t *testing.T) {
	t.Parallel()
	v := startVenue(t, configure("", "CUST1"))
	c := v.logon("CUST1")
	first := c.send("D", "50=DESK|11=b1|55=XYZ|54=1|38=100|40=2|44=20").expect("34=2|150=0|57=DESK")
	c.book()
	c.order("b2 buy 100 @20.00").expect("34=4|150=0")
	c.book()

	v.restart()
	c = c.resume(v.Address()) // the Logon is 6
	c.send("2", "7=1|16=0").order("b3 buy 100 @20.00")
	c.expect("35=4|34=1|36=2|123=Y")
	c.expect("34=2|43=Y|11=b1|57=DESK|122=" + first.String(tag.SendingTime) + "|17=" + first.String(tag.ExecID))
	c.expect("35=4|34=3|36=4", "34=4|43=Y|11=b2", "35=4|34=5|36=7", "34=7|43=-|11=b3")
	c.send("2", "7=4|16=4").expect("34=4|43=Y|11=b2")
	c.expectNothing()
}

func TestAnOrderIsNeverTakenTwice(t *testing.T) {
	t.Parallel()
	v := startVenue(t, configure("", "CUST1"))
	c := v.logon("CUST1")
	c.order("b1 buy 100 @20.00").expect("150=0")
	v.restart()
	c = c.resume(v.Address())
	c.write(frame("35=D|49=CUST1|56=FLOORGATE|34=2|43=Y|52=NOW|122=NOW|11=b1|55=XYZ|54=1|38=100|40=2|44=20")).expectNothing()
	c.expectBook("bids [100@20.00] offers []")
}

func TestASlowMarketEndsAfterARestart(t *testing.T) {
	t.Parallel()
	v := startVenue(t, configure("[[symbol]]\nname = 'XYZ'\nreference_price = 20.10\nlrp = 0.05", "CUST1"))
	c := v.logon("CUST1")
	c.order("b1 buy 100 @20.00").order("s1 sell 100 @20.00").expect("150=0", "150=0")
	v.losePower()
	v.clock.Advance(3600e9)
	check(t, v.start())
	c.resume(v.Address()).expect("11=b1|9730=O|60=20090720-14:00:10.000", "11=s1|9730=O")
}

func TestAnEditedConfigurationWorksOrIsRefusedByName(t *testing.T) {
	t.Parallel()
	const symbols = "[[symbol]]\nname = 'OTHER'\n[[symbol]]\nname = 'XYZ'\n"
	v := startVenue(t, configure(symbols, "CUST1", "CUST2"))
	c := v.logon("CUST1")
	c.order("b1 buy 200 @20.01").expect("150=0")
	c.logout()
	v.logon("CUST2").order("s1 sell 100 @20.01").expect("150=0", "150=2")
	v.losePower()

	for want, edited := range map[string]string{
		"symbol XYZ is no longer configured":    configure("[[symbol]]\nname = 'OTHER'", "CUST1", "CUST2"),
		"session CUST1 is no longer configured": configure(symbols, "CUST2"),
		"tick of symbol XYZ":                    configure(symbols+"tick = 0.05", "CUST1", "CUST2"),
		"round_lot of symbol XYZ":               configure(symbols+"round_lot = 10", "CUST1", "CUST2"),
		"allocation of symbol XYZ":              configure(symbols+"allocation = 'price_time'", "CUST1", "CUST2"),
		"role of session CUST1":                 strings.Replace(configure(symbols, "CUST1", "CUST2"), "customer", "floor_broker", 1),
		"begin_string of session CUST1":         configure(symbols, "CUST1\nbegin_string = 'FIX.4.4'", "CUST2"),
	} {
		if v.config = edited; !strings.Contains(fmt.Sprint(v.start()), want) {
			t.Fatalf("starting gave %v, want an error about the %s", v.start(), want)
		}
	}

	// History replays under the old terms, though under these its trade would have been beyond the LRP.
	v.config = configure("[[symbol]]\nname = 'XYZ'\nreference_price = 30\nlrp = 0.05", "CUST1", "FB1")
	check(t, v.start())
	v.restart()
	v.logon("CUST1").expect("11=b1|14=100")
	v.logon("FB1").order("s2 sell 100 @20.01 ioc").expect("150=0", "150=4|14=0")
}
