package acceptance

import (
	"testing"
	"time"
)

// startAgain logs on as an engine does whose numbers began again at 1, without ResetSeqNumFlag.
func (c *client) startAgain(address string, seqNum int) *client {
	_ = c.Close()
	o := c.Options
	o.Address, o.NextOut = address, seqNum
	return connect(c.t, o).send("A", "98=0|108=600")
}

// firstDay leaves CUST1 logged out with 5 as its next number each way, and a fill waiting for it.
func firstDay(t *testing.T, tables, keys string) (*testVenue, *client) {
	v := startVenue(t, configure(tables, "CUST1\nunsolicited_status = false\n"+keys, "CUST2"))
	c := v.logon("CUST1")
	c.order("b1 buy 200 @20 gtc").order("b2 buy 100 @19 gtc").expect("150=0", "150=0")
	c.logout()
	seller := v.logon("CUST2")
	seller.order("s1 sell 100 @20").drain()
	seller.logout()
	return v, c
}

func TestTheFirstLogonOfADayMayStartAgain(t *testing.T) {
	t.Parallel()
	for name, day := range map[string]struct {
		tables string
		later  time.Duration
	}{
		"UTC's day":       {"", 10 * time.Hour}, // 20:00 in New York
		"the venue's day": {"[schedule]\ntime_zone = 'Asia/Tokyo'", time.Hour},
		"a week later":    {nyseHours, 7 * 24 * time.Hour},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			v, c := firstDay(t, day.tables, "")
			v.clock.Advance(min(day.later, 10*time.Hour) - time.Second)
			c.startAgain(v.Address(), 1).expect("35=5|58=expecting 5 but received 1")
			v.clock.Advance(startOfScenario.Add(day.later).Sub(v.clock.Now()))
			v.restart()

			c = c.startAgain(v.Address(), 1)
			c.expect("35=A|34=1|141=-", "34=2|43=-|11=b1|32=100")
			c.send("2", "7=1|16=0").expect("35=4|34=1|36=2", "34=2|43=Y|32=100") // and none of yesterday's
			c.logout()

			v.restart()
			c.startAgain(v.Address(), 1).expect("35=5|58=expecting 4 but received 1")
			c.resume(v.Address()).order("b3 buy 100 @18 gtc").expect("34=5|11=b3")
		})
	}
}

func TestTheFirstLogonOfADayMayGoOn(t *testing.T) {
	t.Parallel()
	v, c := firstDay(t, "", "")
	v.clock.Advance(24 * time.Hour)
	c = c.resume(v.Address())
	c.expect("34=6|11=b1|32=100")
	c.send("2", "7=2|16=2").expect("34=2|43=Y|11=b1|150=0")
	c.logout()
	c.startAgain(v.Address(), 1).expect("35=5|58=too low") // the day's first Logon has been
}

func TestAnOrderQueuedBeforeTheDaysFirstLogonIsAskedFor(t *testing.T) {
	t.Parallel()
	v, c := firstDay(t, "", "")
	v.clock.Advance(24 * time.Hour)
	c = c.startAgain(v.Address(), 2)
	c.expect("35=A|34=1", "34=2|11=b1|32=100", "35=2|34=3|7=1|16=0")
	c.write(frame("35=D|" + fromCUST1 + "34=1" + again + "|11=early" + buy)).expect("34=4|11=early|150=0")
	c.write(frame("35=4|" + fromCUST1 + "34=2" + again + "|123=Y|36=3")).expectNothing()
}

func TestYesterdaysOrdersAreNotCarriedOutAgainForAClientThatDidNotStartAgain(t *testing.T) {
	t.Parallel()
	sentAt := time.Now().UTC().Format("20060102-15:04:05.000")
	v, c := firstDay(t, "", "")
	v.clock.Advance(24 * time.Hour)
	v.restart()
	c = c.startAgain(v.Address(), 4) // it has lost one write of its store
	c.expect("35=A|34=1", "11=b1|32=100", "35=2|7=1|16=0")
	c.write(frame("35=D|" + fromCUST1 + "34=1|43=Y|122=" + sentAt + "|11=old" + buy)).expect("35=j|379=old|58=is not carried out a second time")
}

func TestARefusedLogonDoesNotUseUpTheDaysFirst(t *testing.T) {
	t.Parallel()
	v, c := firstDay(t, "", "")
	v.clock.Advance(24 * time.Hour)
	connect(t, c.Options).send("A", "98=1|108=30").expect("35=5|58=EncryptMethod")
	c.startAgain(v.Address(), 1).expect("35=A|34=1")
}

// The last Logon was yesterday's, however late that connection ended.
func TestAConnectionThatOutlastsTheDayMayStartAgainAfterIt(t *testing.T) {
	t.Parallel()
	v := startVenue(t, configure("", "CUST1\nunsolicited_status = false"))
	c := v.logon("CUST1")
	v.clock.Advance(24 * time.Hour)
	c.logout()
	c.startAgain(v.Address(), 1).expect("35=A|34=1")
}

func TestNumbersThatNeverStartAgain(t *testing.T) {
	t.Parallel()
	v, c := firstDay(t, "", "sequence_reset = 'never'")
	v.clock.Advance(48 * time.Hour)
	c.startAgain(v.Address(), 1).expect("35=5|58=expecting 5 but received 1")
	c = c.resume(v.Address())
	c.expect("34=6|11=b1")
	c.logout()
	v.logon("CUST1").order("b3 buy 100 @18").expect("34=2") // ResetSeqNumFlag still works
}

func TestNumbersThatStartAgainAtASetTime(t *testing.T) {
	t.Parallel()
	v, c := firstDay(t, "", "sequence_reset = '17:00'")
	c = c.resume(v.Address())
	c.expect("34=6|11=b1")
	v.clock.Advance(7*time.Hour - time.Second)
	c.expectNothing()
	v.clock.Advance(time.Second)
	c.expect("35=5|58=the session's day has ended")
	c.order("crossed buy 100 @18 gtc").send("5", "").expectDisconnect()

	c = c.startAgain(v.Address(), 1)
	c.expect("35=A|34=1", "34=2|11=crossed|150=0")
	c.order("b3 buy 100 @18 gtc").expect("34=3")
	c.logout()
	v.clock.Advance(20 * time.Hour) // past both midnights
	v.restart()
	c.startAgain(v.Address(), 1).expect("35=5|58=expecting 4 but received 1")
	v.clock.Advance(4 * time.Hour)
	c.startAgain(v.Address(), 4).expect("35=A|34=1", "35=2|7=1|16=0") // numbers that go on are now too high
}
