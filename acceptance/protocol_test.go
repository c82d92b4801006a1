package acceptance

// The FIX session layer's test cases, under their own numbers. docs/conformance.md has the table.

import (
	"fmt"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

// A sessionCase starts just after the Logons, in FIX 4.4. A line is a message
// to send, or after "<" one that must come. At the end the session must be
// in step, with next as the client's next MsgSeqNum; or be over, if that is zero.
type sessionCase struct {
	name   string
	next   int
	script []string
}

const (
	buy     = "|55=XYZ|54=1|38=100|40=2|44=20"
	again   = "|43=Y|122=NOW"
	ancient = "20010101-00:00:00"
	future  = "20990101-00:00:00"
)

var sessionCases = []sessionCase{
	{"2a 2h 2j 2l 2n 2p 2s 3a 3d 5", 4, []string{"35=0|34=2", "35=D|34=3|11=ID" + buy, "<34=2|150=0"}},
	{"2b", 4, []string{"35=D|34=3|11=ID" + buy, "<35=2|7=2|16=0", "35=4|34=2|123=Y|36=3" + again, "<150=0"}},
	{"2c", 0, []string{"35=0|34=1", "<35=5|58=MsgSeqNum too low, expecting 2 but received 1"}},
	{"2d 2t 3c", 2, []string{"34=2|35=1|112=a", "35=1|34=2|1x2=a"}},
	{"2e seen", 3, []string{"35=D|34=2|11=ID" + buy, "<150=0", "35=D|34=2" + again + "|11=ID" + buy}},
	{"2e not seen", 3, []string{"35=D|34=2" + again + "|11=ID" + buy, "<150=0"}},
	{"2f", 0, []string{"35=D|34=2|43=Y|122=" + future + "|11=ID" + buy, "<35=3|45=2|373=10", "<35=5"}},
	{"2f in a session message", 0, []string{"35=1|34=2|43=Y|122=" + future + "|112=a", "<35=3|45=2|373=10", "<35=5"}},
	{"2g", 3, []string{"35=D|34=2|43=Y|11=ID" + buy, "<35=3|45=2|371=122|373=1"}},
	{"2g in a session message", 3, []string{"35=1|34=2|43=Y|112=a", "<35=3|45=2|371=122|373=1"}},
	{"2i", 0, []string{"8=FIX.4.2|35=0|34=2", "<35=5|58=Incorrect BeginString"}},
	{"2k", 0, []string{"35=0|49=OTHER|34=2", "<35=3|45=2|373=9", "<35=5"}},
	{"2o", 0, []string{"35=0|52=" + ancient + "|34=2", "<35=3|45=2|373=10", "<35=5"}},
	{"2o in a gap", 0, []string{"35=0|34=3", "<35=2", "35=D|52=" + ancient + "|34=2|11=ID" + buy, "<35=3|45=2|373=10", "<35=5"}},
	{"2o above a gap", 0, []string{"35=D|52=" + ancient + "|34=3|11=ID" + buy, "<35=5|58=it must be in UTC"}},
	{"2q", 3, []string{"35=ZZ|34=2", "<35=3|45=2|373=11"}},
	{"2r", 4, []string{"35=E|34=2", "<35=j|45=2|372=E|380=3", "35=U7|34=3", "<35=j|380=3"}},
	{"4b", 3, []string{"35=1|34=2|112=hello", "<35=0|112=hello"}},
	{"7", 4, []string{"35=3|34=2|45=1", "35=3|34=3"}},
	{"8", 6, []string{
		"35=1|34=2|112=a", "<34=2", "35=D|34=3|11=ID" + buy, "<34=3", "35=1|34=4|112=b", "<34=4",
		"35=2|34=5|7=1|16=0", "<35=4|34=1|123=Y|36=3|43=Y", "<35=8|34=3|43=Y", "<35=4|34=4|36=5",
	}},
	{"9 11a", 5000, []string{"35=4|34=77|36=5000"}},
	{"10a", 9, []string{"35=4|34=5|123=Y|36=9" + again, "<35=2|7=2|16=0", "35=4|34=2|123=Y|36=5" + again}},
	{"10b", 9, []string{"35=4|34=2|123=Y|36=9" + again}},
	{"10c", 2, []string{"35=4|34=1|123=Y|36=9" + again}},
	{"10d", 0, []string{"35=4|34=1|123=Y|36=9", "<35=5|58=MsgSeqNum too low, expecting 2 but received 1"}},
	{"10e", 4, []string{
		"35=4|34=2|123=Y|36=2" + again, "<35=3|45=2|373=5|58=attempt to lower sequence number, invalid value NewSeqNo(36)=2",
		"35=4|34=3|123=Y|36=1" + again, "<35=3|45=3|373=5|58=NewSeqNo(36)=1",
	}},
	{"11b", 2, []string{"35=4|34=77|36=2"}},
	{"11c", 2, []string{"35=4|34=77|36=1", "<35=3|373=5"}},
	{"13b", 0, []string{"35=5|34=2", "<35=5|34=2"}},
	{"13b above a gap", 0, []string{"35=5|34=3", "<35=2|7=2|16=0", "35=D|34=2" + again + "|11=ID" + buy, "<150=0", "<35=5"}},
	{"14a 14c", 5, []string{"35=0|34=2|999=a", "35=0|34=3|55=XYZ", "35=0|34=4|0=a", "<35=3|373=0"}},
	{"14b", 3, []string{"35=D|34=2" + buy, "<35=3|371=11|373=1"}},
	{"14d", 3, []string{"35=D|34=2|11=" + buy, "<35=3|371=11|373=4"}},
	{"14e", 3, []string{"35=D|34=2|11=ID|55=XYZ|54=Z|38=100|40=1", "<35=3|371=54|373=5"}},
	{"14f", 3, []string{"35=D|34=2|11=ID|55=XYZ|54=1|38=ten|40=1", "<35=3|371=38|373=6"}},
	{"14g", 3, []string{"35=D|11=ID|34=2" + buy, "<35=3|371=34|373=14"}},
	{"14h", 7, []string{
		"35=D|34=2|11=ID|44=21" + buy, "<35=3|371=44|373=13", "35=D|34=3|11=ID|55=XYZ" + buy, "<35=3|371=55|373=13",
		"35=D|34=4|11=ID|100=N|100=P" + buy, "<35=3|371=100|373=13", "35=1|34=5|112=a|112=a", "<35=3|371=112|373=13",
		"35=F|34=6|11=c|41=ID|60=NOW|60=NOW", "<35=3|371=60|373=13",
	}},
	{"14i", 4, []string{
		"35=V|34=2|262=m|263=0|146=2|55=XYZ", "<35=3|371=146|373=16", "35=D|34=3|11=ID|453=2|448=A|447=D|452=1" + buy, "<35=3|371=453|373=16",
	}},
	{"14j", 5, []string{
		"35=V|34=2|262=m|263=0|146=1|65=A|55=XYZ", "<35=3|373=15", "35=D|34=3|11=ID|453=1|447=D|448=A|452=1" + buy, "<35=3|371=447|373=15",
		"35=D|34=4|11=ID|453=1|448=A|452=1|447=D" + buy, "<35=3|371=447|373=15",
	}},
	{"14k", 2, []string{"35=D|34=2|11=ID|58=a|b" + buy}},
	{"14m", 3, []string{"35=D|34=2|11=ID|55=XYZ|54=1|38=100|40=2", "<150=8|58=Price (44)"}},
	{"14n 17f 17h 17i 17j", 3, []string{"35=D|34=2|90=3|91=abc|11=ID" + buy, "<35=3|373=7"}},
	{"15", 3, []string{"35=D|52=NOW|56=FLOORGATE|34=2|49=CUST1|44=20|40=2|38=100|54=1|55=XYZ|11=ID", "<150=0"}},
	{"17c 17d 17e", 3, []string{"35=D|34=2|11=ID" + buy + "|93=3|89=abc", "<150=0"}},
	{"18", 3, []string{"35=D|34=2|115=CLIENT|128=ANYONE|11=ID" + buy, "<150=0|128=CLIENT|115=ANYONE"}},
	{"19a", 4, []string{"35=D|34=2|11=ID" + buy, "<150=0", "35=D|34=3|97=Y|11=ID" + buy, "<150=I|151=100"}},
	{"19b", 3, []string{"35=D|34=2|97=Y|11=ID" + buy, "<150=0"}},
	{"20", 7, []string{
		"35=D|34=2|11=ID" + buy, "<34=2", "35=0|34=5", "<35=2|34=3|7=3|16=0",
		"35=2|34=6|7=2|16=2", "<34=2|43=Y|150=0", "<35=2|34=4|7=3|16=0", "35=4|34=3|123=Y|36=7" + again,
	}},
}

// framed44 completes a message of a session case. Header fields that it lacks go after its first field.
func framed44(line, id string) []byte {
	version := "FIX.4.4"
	if rest, isGiven := strings.CutPrefix(line, "8="); isGiven {
		version, line, _ = strings.Cut(rest, "|")
	}
	first, rest, _ := strings.Cut(line, "|")
	for field := range strings.SplitSeq("49=CUST1|56=FLOORGATE|52=NOW", "|") {
		if !strings.Contains("|"+rest, "|"+field[:3]) {
			first += "|" + field
		}
	}
	now := time.Now().UTC().Format("20060102-15:04:05.000")
	return wire.AppendFrame(nil, version, soh(strings.NewReplacer("NOW", now, "=ID", "="+id).Replace(first+"|"+rest)))
}

func TestSessionCases(t *testing.T) {
	t.Parallel()
	v := startVenue(t, configure("", "CUST1\nbegin_string = 'FIX.4.4'"))
	o := v.as("CUST1")
	o.Version = venue.FIX44
	for i, each := range sessionCases {
		t.Run(each.name, func(t *testing.T) {
			c := logon(t, o)
			for _, line := range each.script {
				if want, comes := strings.CutPrefix(line, "<"); comes {
					c.expect(want)
				} else {
					c.write(framed44(line, fmt.Sprint("o", i)))
				}
			}
			if c.NextOut = each.next; each.next > 0 {
				c.expectNothing()
				c.logout()
			} else if more := c.hangUp().expectDisconnect(); more != "" {
				t.Errorf("it was also sent %s", more)
			}
		})
	}
}

func TestSessionCases2m3b3eAFrameThatDoesNotAddUpIsIgnored(t *testing.T) {
	t.Parallel()
	c := startVenue(t, configure("", "CUST1")).logon("CUST1")
	good := string(frame("35=1|" + fromCUST1 + "34=2|112=garbled"))
	for pattern, damage := range map[string]string{`\x019=\d+`: "\x019=30", "garbled": "garblee", `10=\d+`: "10=7", `10=\d+\x01`: "10=0070\x01", `\x0110=`: "\x0158=a\x0110="} {
		c.write([]byte(regexp.MustCompile(pattern).ReplaceAllString(good, damage)))
	}
	c.send("1", "112=whole").expect("35=0|112=whole")
}

func TestSessionCase1SaALogonAboveAGapAsksForIt(t *testing.T) {
	t.Parallel()
	v := startVenue(t, configure("", "CUST1"))
	o := v.as("CUST1")
	o.NextOut = 3
	logon(t, o).expect("35=2|34=2|7=1|16=0")
}

func TestSessionCases12And13aOurLogoutWaitsForItsAnswer(t *testing.T) {
	t.Parallel()
	v := startVenue(t, configure("", "CUST1", "CUST2"))
	polite, silent := v.logon("CUST1"), v.logon("CUST2")
	stopped := make(chan struct{})
	go func() { v.stop(); close(stopped) }()
	polite.expect("35=5|34=2|58=shutting down")
	silent.expect("35=5")
	if more := polite.send("5", "").expectDisconnect() + silent.expectDisconnect(); more != "" {
		t.Errorf("they were also sent %s", more)
	}
	<-stopped
	check(t, v.start())
	polite.resume(v.Address()).expectNothing() // the answer was counted, so there is no gap to ask for
}

func TestAnOrderRejectedForItsSendingTimeIsNotAskedForAgain(t *testing.T) {
	t.Parallel()
	v := startVenue(t, configure("", "CUST1"))
	for _, header := range []string{"49=CUST1|56=FLOORGATE|52=" + ancient, "49=CUST1|56=NYSE|52=NOW", fromCUST1 + "43=Y|122=" + future} {
		c := v.logon("CUST1")
		c.write(frame("35=D|"+header+"|34=2|11=stale"+buy)).expect("35=3|45=2", "35=5")
		c.hangUp().expectDisconnect()
		v.restart()
		c.NextOut = 3
		c = c.resume(v.Address())
		c.expectNothing()
		c.expectBook("bids [] offers []")
		c.logout()
	}
}

func TestARejectIsNeverAnswered(t *testing.T) {
	t.Parallel()
	v := startVenue(t, configure("", "CUST1", "AWAY1", "OPS"))
	for _, id := range []venue.CompID{"CUST1", "AWAY1", "OPS"} {
		c := v.logon(id)
		c.send("j", "45=1|372=h|380=3").send("j", "").send("j", "380=x|380=").send("3", "45=x").send("3", "45=1|45=2")
		c.send("9", "11=a|41=b|39=8").send("Y", "262=m").send("Q", "37=1|17=1|127=D").send("AG", "131=q")
		c.expectNothing()
	}
	v.log.await(t, "set unsolicited_status = false")
}

func TestStatusMessagesCanBeTurnedOff(t *testing.T) {
	t.Parallel()
	v := startVenue(t, configure(nyseHours, "CUST1\nunsolicited_status = false", "CUST2", "OPS"))
	operator, told := v.logon("OPS"), v.logon("CUST2")
	operator.send("f", "55=XYZ|326=2").drain()
	quiet := v.logon("CUST1")
	told.expect("35=f|326=2|325=Y")
	quiet.expectNothing()

	quiet.send("e", "324=once|55=XYZ|263=0").expect("35=f|324=once|326=2", "35=f|324=once")
	quiet.send("e", "324=on|55=XYZ|263=1").drain()
	told.send("e", "324=off|55=XYZ|263=2").drain()
	operator.send("f", "55=XYZ|326=3").drain()
	quiet.expect("35=f|326=17")
	told.expectNothing()

	v.clock.Advance(7 * time.Hour)
	for c, want := range map[*client]string{quiet: "f", told: "h"} {
		messages := c.drain()
		for _, m := range messages {
			if !m.Is(tag.MsgType, want) {
				t.Errorf("%s follows only 35=%s, and got %s", c.Sender, want, m.Printable())
			}
		}
		if len(messages) == 0 {
			t.Errorf("%s was not told of the close", c.Sender)
		}
	}
	quiet.logout()
	v.logon("CUST1").expectNothing()
}
