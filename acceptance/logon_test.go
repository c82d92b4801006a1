package acceptance

import (
	"strings"
	"testing"

	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

const goodLogon = "35=A|49=CUST2|56=FLOORGATE|34=3|52=NOW|98=0|108=30|554=swordfish"

// changed returns the good Logon with a change of the form "old>new".
func changed(change string) []byte {
	from, to, _ := strings.Cut(change, ">")
	return frame(strings.Replace(goodLogon, from, to, 1))
}

// startLogonVenue leaves CUST1 logged on, and CUST2 logged out with 3 as its next number each way.
func startLogonVenue(t *testing.T) *testVenue {
	v := startVenue(t, configure(withConsole, "CUST1", "CUST2\npassword = 'swordfish'", "CUST3\nbegin_string = 'FIX.4.4'"))
	v.logon("CUST1")
	o := v.as("CUST2")
	o.Password = "swordfish"
	logon(t, o).logout()
	return v
}

func TestABadIdentityIsMetWithSilence(t *testing.T) {
	t.Parallel()
	v := startLogonVenue(t)
	for change, why := range map[string]string{
		"49=CUST2>49=WHO":             `SenderCompID (49) \"WHO\" is not a configured session`,
		"49=CUST2>49=CUST1":           "already logged on",
		"56=FLOORGATE>56=NYSE":        "and this venue is FLOORGATE",
		"35=A>35=D":                   "the first message must be a Logon",
		"554=swordfish>554=Swordfish": "the password is wrong",
		"|554=swordfish>":             "the Logon has none in tag 554 or 96",
		"52=NOW|98=0|108=30|554=swordfish>52=20010101-00:00:00|98=0|108=30|554=guess": "the password is wrong",
	} {
		if got := connect(t, v.as("-")).write(changed(change)).expectDisconnect(); got != "" {
			t.Errorf("%s was answered with %s", change, got)
		}
		v.log.await(t, why)
	}
	connect(t, v.as("-")).write([]byte(strings.ReplaceAll(string(frame(goodLogon)), "\x01", "|"))).expectDisconnect()
	v.log.await(t, "fields are not separated by SOH")
	v.operator(t).call("GET /api/refusals", 200, `"comp_id":"WHO"`, "the password is wrong", `"from":"127.0.0.1:`, "!guess", "!wordfish")
	connect(t, v.as("-")).write(changed("554=>95=9|96=")).expect("35=A|34=3")
}

func TestAKnownClientIsToldWhyItsLogonIsRefused(t *testing.T) {
	t.Parallel()
	v := startLogonVenue(t)
	for change, answer := range map[string]string{
		"49=CUST2>49=CUST3":                 "8=FIX.4.2|34=1|58=begin_string is FIX.4.4",
		"52=NOW>52=20010101-00:00:00":       "34=3|58=it must be in UTC",
		"52=NOW>52=2009-07-20T14:00:00Z":    "34=3|58=SendingTime (52) must be a UTC timestamp",
		"52=NOW>50=DESK":                    "34=3|57=DESK|58=SendingTime (52) must be",
		"108=30>108=":                       "34=3|58=HeartBtInt (108) must be",
		"108=30>108=-1":                     "34=3|58=HeartBtInt (108) must be",
		"98=0>98=1":                         "34=3|58=EncryptMethod (98) must be 0",
		"34=3>34=x":                         "34=3|58=MsgSeqNum (34) must be from 1",
		"34=3>34=1":                         "34=3|58=MsgSeqNum too low, expecting 3 but received 1",
		"34=3>34=7|141=Y":                   "34=1|58=MsgSeqNum (34) must be 1, not 7",
		"34=3|52=NOW|98=0>34=1|141=Y|52=no": "34=1|58=SendingTime (52) must be",
		"98=0>98=0|141=yes":                 "34=3|58=ResetSeqNumFlag (141) must be Y or N",
		"98=0>98=0|789=9":                   "34=3|58=NextExpectedMsgSeqNum (789) is 9, and the venue's next is only 3",
	} {
		c := connect(t, v.as("-")).write(changed(change))
		c.expect("35=5|" + answer)
		if more := c.expectDisconnect(); more != "" {
			t.Errorf("%s was also answered with %s", change, more)
		}
	}
	v.log.await(t, "MsgSeqNum too low")
	v.restart()
	c := connect(t, v.as("CUST2")).write(frame(goodLogon))
	c.expect("35=A|34=3")
	c.NextOut = 4
	c.expectNothing() // so neither number has moved
}

func TestEveryFIX50IsTaken(t *testing.T) {
	t.Parallel()
	v := startVenue(t, configure("", "CUST1\nbegin_string = 'FIXT.1.1'"))
	o := v.as("CUST1")
	o.Version, o.NextOut = venue.FIXT11, 1
	for _, id := range []string{"7", "8", "9"} {
		c := connect(t, o).send("A", "98=0|108=30|141=Y|1137="+id)
		c.expect("35=A|1137=" + id)
		c.send("D", "1128="+id+"|11=b"+id+"|55=XYZ|54=1|38=100|40=2|44=20").expect("150=0")
		c.send("D", "1128=4|11=old|55=XYZ|54=1|38=100|40=2|44=20").expect("35=3|371=1128|373=18")
		c.logout()
	}
	for _, fields := range []string{"", "|1137=4", "|1137=FIX.5.0"} {
		connect(t, o).send("A", "98=0|108=30|141=Y"+fields).expect("35=5|58=DefaultApplVerID (1137) must be 7, 8 or 9")
	}
}

func TestNextExpectedMsgSeqNumBringsWhatWasMissed(t *testing.T) {
	t.Parallel()
	v := startVenue(t, configure("", "CUST1\nbegin_string = 'FIX.4.4'", "CUST2"))
	c := v.logonIn(venue.FIX44, "CUST1")
	c.order("b1 buy 100 @20").order("b2 buy 100 @19").expect("34=2", "34=3") // which it then loses
	check(t, c.Close())
	v.log.await(t, "logged out")
	v.logon("CUST2").order("s1 sell 100 @20").drain()

	c = connect(t, c.Options).send("A", "98=0|108=30|789=3")
	c.expect("35=A|34=4", "34=3|43=Y|11=b2|150=0", "35=4|34=4|123=Y|36=5", "34=5|43=-|11=b1|39=2")
	c.logout()
	c = connect(t, c.Options).send("A", "98=0|108=30|789=7")
	c.expect("35=A|34=7")
	c.expectNothing()
}

func TestALogonInAnUnknownVersionIsMetWithSilence(t *testing.T) {
	t.Parallel()
	v := startVenue(t, configure("", "CUST2"))
	fields, _ := wire.Split(nil, frame(goodLogon))
	if got := connect(t, v.as("-")).write(wire.AppendFrame(nil, "FIX.3.9", fields[2:len(fields)-1].AppendTo(nil))).expectDisconnect(); got != "" {
		t.Errorf("it was answered with %s", got)
	}
	v.log.await(t, "begin_string is FIX.4.2")
}
