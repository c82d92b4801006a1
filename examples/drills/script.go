package main

import (
	"fmt"
	"strings"
	"time"
)

// The order "line" buys below XYZ's bids, so only the house fills it. It stays open through the drills on the connection.
const linePrice = "19.00"

var script = []struct {
	name string
	play func(*driver)
}{
	{"numbers", func(d *driver) {
		// The venue forgets the Logon, so the order shows it a gap, and has to be sent again.
		d.drill("CUST1 numbers in=1")
		d.tell("buy line 5000 XYZ " + linePrice)
		d.holds("XYZ", 5000)
		d.drill("CUST1 numbers out=500")
		d.fillLine(100)
		d.settles()
		d.receives("34=500")
	}},
	{"skip", func(d *driver) {
		d.drill("CUST1 skip 2")
		d.fillLine(110)
		d.fillLine(120)
		d.fillLine(130) // shows the gap
		d.receives("32=110 43=Y")
		d.receives("32=120 43=Y")
		d.settles()
	}},
	{"garble", func(d *driver) {
		d.drill("CUST1 garble")
		d.fillLine(140)
		d.fillLine(150)
		// QuickFIX/Go does not verify the CheckSum, and takes the message as it is.
		if line := d.sees("|32=140|"); !strings.Contains(line, "|43=Y|") && isWhole(line) {
			d.fail("the message was neither garbled nor resent")
		}
		d.settles()
	}},
	{"repeat", func(d *driver) {
		d.fillLine(160)
		d.settles()
		d.drill("CUST1 repeat")
		d.fillLine(170)
		d.settles()
	}},
	{"delay", func(d *driver) {
		d.takes(200*time.Millisecond, func() {
			d.drill("CUST1 delay 200ms +100ms")
			d.fillLine(180)
			d.fillLine(190)
			d.settles()
		})
		d.drill("CUST1 delay 0")
	}},
	{"mute", func(d *driver) {
		d.takes(time.Second, func() {
			d.drill("CUST1 mute 1s")
			d.fillLine(200)
			d.settles()
		})
	}},
	{"ask_resend", func(d *driver) {
		d.tell("buy once 100 ZFILL 10.00")
		d.traded("ZFILL", 100, "10.00")
		d.holds("ZFILL", 0)
		d.drill("CUST1 ask_resend 2")
		d.fillLine(210) // comes after the ResendRequest
		d.settles()
		d.tell("buy after 300 ZFILL 10.01")
		d.traded("ZFILL", 300, "10.01")
		d.holds("ZFILL", 0)
	}},
	{"drop", func(d *driver) {
		d.drill("CUST1 drop")
		d.fillLine(220)
		d.sees("logged on")
		d.settles()
	}},
	{"logout", func(d *driver) {
		d.drill(`CUST1 logout "come back soon"`)
		d.sees("|35=5|", "|58=come back soon|")
		d.fillLine(230)
		d.sees("logged on")
		d.settles()
		d.tell("cancel line line.x")
		d.holds("XYZ", 0)
	}},
	{"reject", func(d *driver) {
		d.drill(`CUST1 reject "no"`)
		d.tell("buy r1 100 XYZ 19.00")
		d.receives("11=r1 150=8 58=no")
		d.tell("buy r2 200 XYZ 19.00")
		d.holds("XYZ", 200)
		d.drill(`CUST1 reject "stay"`)
		d.tell("cancel r2 r3")
		d.receives("35=9 11=r3 58=stay")
		d.holds("XYZ", 200)
	}},
	{"cancel", func(d *driver) {
		d.drill(`CUST1 cancel r2 "gone"`)
		d.receives("11=r2 150=4 58=gone")
		d.holds("XYZ", 0)
	}},
	{"hold and release", func(d *driver) {
		d.drill("CUST1 hold")
		d.tell("sell h1 1000 XYZ 21.00")
		d.receives("11=h1 150=A")
		d.drill("CUST1 release")
		d.holds("XYZ", 1000)

		d.drill("CUST1 hold")
		d.tell("replace h1 h2 800")
		d.receives("11=h2 150=E")
		d.drill("CUST1 fill h1 100 @21.05")
		d.traded("XYZ", -100, "21.05")
		d.holds("XYZ", 900)
		d.drill("CUST1 release")
		d.holds("XYZ", 700)

		d.drill("CUST1 hold")
		d.tell("cancel h2 h3")
		d.receives("11=h3 150=6")
		d.drill("CUST1 fill h2 200")
		d.traded("XYZ", -200, "21.00")
		d.holds("XYZ", 500)
		d.drill("CUST1 release")
		d.holds("XYZ", 0)
	}},
	{"restate and done", func(d *driver) {
		d.tell("buy d1 1000 XYZ 19.10")
		d.holds("XYZ", 1000)
		d.drill("CUST1 fill d1 100")
		d.traded("XYZ", 100, "19.10")
		d.drill("CUST1 restate d1 600")
		d.receives("11=d1 150=D 378=5")
		d.holds("XYZ", 500)
		d.drill("CUST1 done d1")
		d.receives("11=d1 150=3")
		d.holds("XYZ", 0)
	}},
	{"correct", func(d *driver) {
		d.tell("buy c1 1000 XYZ 19.20")
		d.holds("XYZ", 1000)
		d.drill("CUST1 fill c1 400")
		fill := d.receives("11=c1 32=400")
		d.drill("CUST1 correct c1 300")
		first := d.receives("20=2 19=" + fill["17"])
		d.traded("XYZ", 300, "19.20")
		d.holds("XYZ", 600)
		d.drill("correct " + fill[tradeID] + " 250 @19.15")
		d.receives("20=2 19=" + first["17"])
		d.traded("XYZ", -300, "19.20")
		d.traded("XYZ", 250, "19.15")
		d.holds("XYZ", 600)
	}},
	{"bust", func(d *driver) {
		d.drill("CUST1 fill c1 100")
		d.drill("CUST1 correct c1 @19.18")
		d.traded("XYZ", 100, "19.18")
		d.holds("XYZ", 500)
		d.drill("CUST1 bust c1")
		d.traded("XYZ", -100, "19.18")
		d.holds("XYZ", 500)
		d.tell("cancel c1 c2")
		d.holds("XYZ", 0)

		// A trade with the book, whose best bid it takes.
		d.tell("sell b1 200 XYZ 20.05")
		d.drill("bust " + d.receives("11=b1 32=200")[tradeID])
		d.receives("11=b1 20=1 39=4")
		d.holds("XYZ", 0)
	}},
	{"reset", func(d *driver) {
		// The bid is back, and the ClOrdID is free.
		d.drill("reset")
		d.tell("sell b1 200 XYZ 20.05")
		d.traded("XYZ", -200, "20.05")
		d.holds("XYZ", 0)
	}},
	{"ZFILL, ZPART and ZDRIP", func(d *driver) {
		d.tell("sell z1 700 ZFILL 0.1234")
		d.traded("ZFILL", -700, "0.1234")
		d.holds("ZFILL", 0)
		d.tell("buy z2 400 ZPART 10.00")
		d.traded("ZPART", 200, "10.00")
		d.holds("ZPART", 200)
		d.tell("buy z3 400 ZDRIP 10.00")
		for range 4 {
			d.receives("11=z3 32=100")
		}
		d.traded("ZDRIP", 400, "10.00")
		d.holds("ZDRIP", 0)
	}},
	{"ZREJ and ZOUT", func(d *driver) {
		d.tell("buy z4 400 ZREJ 10.00")
		d.receives("11=z4 150=8")
		d.holds("ZREJ", 0)
		d.tell("buy z5 400 ZOUT 10.00")
		d.receives("11=z5 150=0")
		d.receives("11=z5 150=4")
		d.holds("ZOUT", 0)
	}},
	{"ZBUST and ZCORR", func(d *driver) {
		d.tell("buy z6 400 ZBUST 10.00")
		d.receives("11=z6 20=1")
		d.holds("ZBUST", 0)
		d.tell("buy z7 400 ZCORR 10.00")
		d.traded("ZCORR", 400, "9.99")
		d.holds("ZCORR", 0)
	}},
	{"ZPEND and ZRACE", func(d *driver) {
		d.tell("buy z8 400 ZPEND 10.00")
		d.receives("11=z8 150=A")
		d.holds("ZPEND", 400)
		d.tell("replace z8 z9 300")
		d.receives("11=z9 150=E")
		d.holds("ZPEND", 300)
		d.tell("cancel z9 z10")
		d.receives("11=z10 150=6")
		d.holds("ZPEND", 0)

		d.tell("buy z11 400 ZRACE 10.00")
		d.holds("ZRACE", 400)
		d.tell("cancel z11 z12")
		d.receives("11=z12 150=6")
		d.receives("35=9 11=z12 102=0")
		d.traded("ZRACE", 400, "10.00")
		d.holds("ZRACE", 0)
	}},
	{"ZGAP", func(d *driver) {
		d.tell("buy z13 400 ZGAP 10.00")
		d.receives("11=z13 150=0 43=Y")
		d.traded("ZGAP", 400, "10.00")
		d.holds("ZGAP", 0)
	}},
	{"clock", func(d *driver) {
		// The day ends, and its orders with it.
		d.drill("clock +25h")
		d.receives("11=z2 151=0")
		d.holds("ZPART", 0)
	}},
}

const tradeID = "21010" // the venue's own tag

// fillLine has the house fill some of the order "line", and does not wait for the client to hear of it.
func (d *driver) fillLine(shares int64) {
	d.drill(fmt.Sprint("CUST1 fill line ", shares))
	d.traded("XYZ", shares, linePrice)
	h := d.want["XYZ"]
	h.open -= shares
	d.want["XYZ"] = h
}

// settles waits until the client has heard of every fill of the order "line".
func (d *driver) settles() { d.holds("XYZ", d.want["XYZ"].open) }

// takes fails if steps are over too soon.
func (d *driver) takes(least time.Duration, steps func()) {
	start := time.Now()
	steps()
	if took := time.Since(start); took < least {
		d.fail("the reports came after %v, and were due after %v", took, least)
	}
}

// isWhole says whether a message that a client has printed has the right CheckSum.
func isWhole(line string) bool {
	message := strings.TrimPrefix(line, "received ")
	end := strings.LastIndex(message, "|10=") + 1
	var sum byte
	for _, b := range []byte(strings.ReplaceAll(message[:end], "|", "\x01")) {
		sum += b
	}
	return message[end:] == fmt.Sprintf("10=%03d|", sum)
}
