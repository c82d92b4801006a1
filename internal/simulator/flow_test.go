package simulator

import (
	"fmt"
	"time"

	"github.com/floorgate/floorgate/internal/venue"
)

func (w *world) oneOf(choices ...string) string { return choices[w.IntN(len(choices))] }

func (w *world) symbol() string { return w.oneOf("XYZ", "XYZ", "PT") }

// cents returns a price round 20.05, so many cents toward the other side.
func cents(side, toward int) string {
	if side == 2 {
		toward = -toward
	}
	return fmt.Sprintf("%d.%02d", (2005+toward)/100, (2005+toward)%100)
}

// act does something that a session of this role might.
func (c *client) act() {
	w := c.w
	switch {
	case c.market != nil:
		c.market.act()
	case c.Role == venue.AwayMarket && w.IntN(4) == 0:
		c.send("S", fmt.Sprintf("117=q|55=%s|132=%s|134=%d|133=%s|135=%d",
			w.symbol(), cents(1, -w.IntN(6)), 100*w.IntN(4), cents(2, -w.IntN(6)), 100*w.IntN(4)))
	case c.Role == venue.Operator && w.IntN(100) == 0:
		c.send("f", "55="+w.symbol()+"|326=2")
	case c.Role == venue.Operator && w.IntN(3) == 0:
		c.send("f", "55="+w.symbol()+"|326=3")
	case c.Role == venue.Operator && w.IntN(20) == 0:
		c.send("UB", "21020=CUST3|21021="+w.oneOf("Y", "N", "N", "N"))
	case c.Role <= venue.DMM:
		c.trade()
	}
}

func (c *client) trade() {
	w := c.w
	id := fmt.Sprintf("%s-%x-%d", c.CompID, w.Uint32(), len(c.sent))
	switch n := w.IntN(100); {
	case len(c.orders) == 0 || n < 60:
		c.send("D", "11="+id+"|"+c.terms(w.symbol(), 1+w.IntN(2)))
	case n < 85:
		c.send("F", "11="+id+"|41="+w.oneOf(c.orders...))
		return
	case n < 95:
		old := w.oneOf(c.orders...)
		symbol, side := w.auditor.symbolAndSide(old)
		c.send("G", "11="+id+"|41="+old+"|"+c.terms(symbol, side))
	case n == 95 && w.IntN(4) == 0:
		c.send("Q", fmt.Sprintf("37=%d|17=%d|127=D|55=XYZ|54=1", w.IntN(1000), w.IntN(1000)))
		return
	case n < 99 || w.IntN(5) > 0:
		c.send("H", "11="+w.oneOf(c.orders...))
		return
	default:
		c.send("q", "11="+id+"|530=1|55="+w.symbol())
		return
	}
	c.orders = append(c.orders[max(0, len(c.orders)-15):], id)
}

func (c *client) terms(symbol string, side int) string {
	w := c.w
	terms := fmt.Sprintf("55=%s|54=%d|38=%d", symbol, side, 50*(2+w.IntN(20))+w.IntN(8)/7*13)
	if w.IntN(25) == 0 {
		return terms + "|40=1" + w.oneOf("", "", "|59=3", "|59=2", "|59=7", "|9303=1")
	}
	switch stop := "|99=" + cents(side, w.IntN(5)-1); w.IntN(40) {
	case 0:
		return terms + "|40=3" + stop + w.oneOf("", "|59=1")
	case 1:
		return terms + "|40=4|44=" + cents(side, w.IntN(8)) + stop + w.oneOf("", "", "|59=1", "|9303=N")
	case 2, 3:
		return terms + w.oneOf("|40=P|18=M", "|40=P|1094=2|110=100", "|40=2|18=M|44="+cents(side, w.IntN(3)))
	case 4, 5:
		return terms + "|40=2|44=" + cents(side, w.IntN(7)-4) + w.oneOf("25", "5", "75")
	}
	terms += "|40=2|44=" + cents(side, w.IntN(11)-6)
	anyone := []string{
		"", "", "", "", "", "", "|111=100", "|111=0", "|59=3", "|59=4", "|59=3|110=100", "|18=f", "|9303=N", "|9303=B", "|9303=L",
		"|18=6", "|18=d", "|59=2", "|59=7", "|9303=1", "|7928=N", "|7928=B",
	}
	switch c.Role {
	case venue.FloorBroker:
		anyone = append(anyone, "|18=R", "|18=R|389=0.02", "|18=R|110=100", "|389=0.03", "|389=0.02|111=100|21001=200",
			"|389=0.04|21002=200|21003=600", "|110=100", "|389=0.02|110=100", "|389=0.03|59=2", "|389=0.03|59=7")
	case venue.DMM:
		anyone = append(anyone[:8], "|21005=C", "|21005=C", "|21005=P", "|21005=P", "|21005=P")
	default:
		now := w.clock.Now()
		anyone = append(anyone, "|59=1", "|59=6|432="+now.AddDate(0, 0, w.IntN(3)).Format("20060102"),
			"|59=6|126="+now.Add(time.Duration(w.IntN(60))*time.Second).Format("20060102-15:04:05"))
	}
	return terms + w.oneOf(anyone...)
}
