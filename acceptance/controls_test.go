package acceptance

import (
	"fmt"
	"testing"
	"time"

	"github.com/quickfixgo/tag"
)

func TestCancelOnDisconnect(t *testing.T) {
	t.Parallel()
	v := startVenue(t, configure("", "CUST1\ncancel_on_disconnect = true", "CUST2"))
	c, other := v.logon("CUST1"), v.logon("CUST2")
	other.order("stays buy 100 @19").expect("150=0")
	c.order("b1 buy 100 @20 gtc").expect("150=0")
	c = c.resume(v.Address())
	c.expect("11=b1|150=4|58=cancelled on disconnect")
	c.order("b2 buy 100 @20").expect("150=0")

	v.restart()
	v.logon("CUST2").expectBook("bids [100@19.00] offers []")
	c.resume(v.Address()).expect("11=b2|150=4|58=cancelled on disconnect")
}

func TestQuantityNotionalAndCollar(t *testing.T) {
	t.Parallel()
	v := startVenue(t, configure("", "CUST1\nmax_order_qty = 1000\nmax_notional = 10000\nmax_open_orders = 2", "CUST2",
		"FB1\nprice_collar = '5%'", "FB2\nprice_collar = 0.10"))
	c := v.logon("CUST1")
	c.order("o buy 1001 @1").expect("150=8|103=3|58=OrderQty (38): 1001 is above this session's max_order_qty, 1000")
	c.order("o buy 501 @20").expect("150=8|103=3|58=max_notional")
	c.order("o buy 1").expect("150=8|58=no market price")
	c.order("b1 buy 500 @20").expect("150=0")
	c.send("G", "11=o|41=b1|55=XYZ|54=1|38=501|40=2|44=20").expect("35=9|58=max_notional")
	c.order("o sell 600 @0.01").expect("150=8|58=600 shares at 20.00") // it would fetch the bid
	c.order("a1 sell 100 @21").order("o buy 1 @1").expect("150=0", "150=8|58=max_open_orders")
	c.send("G", "11=a2|41=a1|55=XYZ|54=2|38=50|40=2|44=21").expect("150=5")

	percent, amount := v.logon("FB1"), v.logon("FB2")
	percent.order("o sell 1 @18.99").expect("150=8|103=3|58=Price (44): 18.99 is more than this session's price_collar, 1.00, through the market at 20.00")
	percent.order("s1 sell 1 @19.00").expect("150=0", "150=2")
	amount.order("o buy 1 @21.00 discretion=0.11").expect("150=8|58=price_collar")
	amount.order("far buy 1 @1.00").expect("150=0")
	v.logon("CUST2").order("free sell 5000 @0.01 ioc").expect("150=0")
}

func TestThrottle(t *testing.T) {
	t.Parallel()
	v := startVenue(t, configure("", "CUST1\nmax_messages_per_second = 5"))
	c := v.logon("CUST1")
	for i := range 5 {
		c.order(fmt.Sprintf("b%d buy 100 @20", i)).expect("150=0")
	}
	c.order("late buy 100 @20").expect("150=8|58=throttled")
	c.send("H", "11=b0").expect("35=j|372=H|58=throttled")
	c.send("F", "11=c0|41=b0").expect("150=4")
	v.clock.Advance(200 * time.Millisecond)
	c.order("late buy 100 @20").order("later buy 100 @20").expect("150=0", "150=8")
}

func TestSelfTradePreventionByDefault(t *testing.T) {
	t.Parallel()
	c := startVenue(t, configure("", "CUST1\nself_trade_prevention = 'cancel_oldest'")).logon("CUST1")
	c.order("b1 buy 100 @20").order("s1 sell 100 @20").expect("150=0", "150=0", "11=b1|150=4")
	c.order("b2 buy 100 @20 stp_newest").expect("150=0", "11=b2|150=4")
}

func TestABlockOutlastsARestart(t *testing.T) {
	t.Parallel()
	v := startVenue(t, configure("", "CUST1", "OPS"))
	v.logon("CUST1").send("UB", "21020=CUST1|21021=N").expect("35=j|58=may not block")
	v.logon("OPS").send("UB", "21020=NOBODY|21021=Y").send("UB", "21020=CUST1|21021=Y").expect("35=j", "35=UB|21021=Y")
	v.restart()
	v.logon("CUST1").order("b1 buy 100 @20").expect("150=8|58=blocked")
}

func TestDropCopy(t *testing.T) {
	t.Parallel()
	v := startVenue(t, configure("", "CUST1", "CUST2", "COPY1", "COPY2\nsessions = ['CUST2']\nbegin_string = 'FIX.4.4'"))
	all, one, two := v.logon("COPY1"), v.logon("CUST1"), v.logon("CUST2")
	ack := one.order("o buy 100 @20").expect("150=0")
	one.send("H", "11=o").expect("20=3")
	two.order("o sell 100 @20").expect("150=0", "150=2")
	all.expect("115=CUST1|11=o|150=0|17="+ack.String(tag.ExecID), "115=CUST2|150=0", "115=CUST2|150=2", "115=CUST1|150=2")
	all.order("o buy 100 @20").expect("150=8|115=-|58=drop_copy")
	all.expectNothing()

	v.restart()
	all = all.resume(v.Address())
	all.send("2", "7=2|16=5").expect("43=Y|115=CUST1|150=0", "43=Y|115=CUST2", "43=Y|115=CUST2", "43=Y|115=CUST1|150=2")
	o := v.as("COPY2")
	o.Version = "FIX.4.4"
	listed := logon(t, o)
	listed.expect("115=CUST2|150=0", "115=CUST2|150=F")
	listed.expectNothing()
}
