package acceptance

import (
	"fmt"
	"testing"
	"time"

	"github.com/floorgate/floorgate/internal/journal"
)

const nyseHours = "[schedule]\npre_open = '07:30'\nopen = '09:30'\nclose = '16:00'\nholidays = [2009-07-22]\n"

func TestAVenueThatWasDownCatchesUp(t *testing.T) {
	t.Parallel()
	v := startVenue(t, configure(nyseHours, "CUST1"))
	c := v.logon("CUST1")
	for _, o := range []string{"day buy 100 @19", "gtc buy 300 @20 gtc", "moc sell 100 close", "tue buy 100 @19 gtd=2009-07-21", "wed buy 100 @19 gtd=2009-07-22"} {
		c.order(o).expect("150=0")
	}
	v.losePower()
	v.clock.Advance(70 * time.Hour) // to 08:00 on Thursday, past a holiday
	check(t, v.start())

	c = c.resume(v.Address())
	c.expect("11=gtc|9730=O|60=20090720-20:00:00.000", "11=moc|39=2", "11=day|39=C|60=20090720-20:00:00.000",
		"11=tue|39=C|60=20090721-20:00:00.000", "11=wed|39=C|60=20090723-11:30:00.000", "35=h|336=20090723|340=4")
	c.order("day buy 100 @19").expect("150=0")
	c.send("H", "11=moc").expect("103=5")
	c.send("H", "11=gtc").expect("39=1|14=100")
}

func TestAnEditedScheduleTakesEffectAtTheNextStart(t *testing.T) {
	t.Parallel()
	v := startVenue(t, configure("", "CUST1"))
	v.logon("CUST1").order("b1 buy 100 @20").expect("150=0")
	v.config = configure("[schedule]\nopen = '09:30'\nclose = '10:30'", "CUST1")
	v.restart()
	v.logon("CUST1").expectBook("bids [100@20.00] offers []")

	v.config = configure("[schedule]\nopen = '11:00'\nclose = '12:00'", "CUST1")
	v.restart()
	c := v.logon("CUST1")
	c.expect("11=b1|39=C", "35=h|340=4|342=20090720-15:00:00.000")
	c.order("b1 buy 100 @20").expect("103=6") // it is still the same day
}

func TestOldDaysArePruned(t *testing.T) {
	t.Parallel()
	v := startVenue(t, configure("[journal]\nkeep_days = 1", "CUST1"))
	c := v.logon("CUST1")
	c.order("gtc buy 100 @19 gtc").expect("150=0")
	for day := range 5 {
		c.order(fmt.Sprintf("day%d buy 100 @20 ioc", day)).drain()
		v.stop() // so that each day's checkpoint is done before the next day begins
		v.clock.Advance(24 * time.Hour)
		check(t, v.start())
		c = c.resume(v.Address())
	}
	v.stop()
	store := must(journal.Open("data", journal.Options{FS: v.disk}))
	rows := 0
	check(t, store.EachRow([]byte("b"), []byte("c"), func(_, _ []byte) bool { rows++; return true }))
	check(t, store.Close())
	if rows != 2 {
		t.Errorf("the blotter has %d rows, want only yesterday's order, by its ClOrdID and by its OrderID", rows)
	}

	check(t, v.start())
	c = c.resume(v.Address())
	c.send("2", "7=1|16=0").expect("35=4|34=1", "43=Y|11=day4|150=0", "43=Y|11=day4|150=4", "35=4")
	c.expectBook("bids [100@19.00] offers []")
}
