package acceptance

import (
	"bytes"
	"fmt"
	"os/exec"
	"testing"

	"github.com/quickfixgo/tag"
)

// A siege is the real binary, with one session that misbehaves while another must keep trading.
type siege struct {
	*process
	bystander *client
	trades    int
}

func startSiege(t *testing.T, limits string) *siege {
	s := &siege{process: startProcess(t, configure("[limits]\n"+limits, "CUST1", "CUST2"))}
	s.bystander = s.logon("CUST2")
	return s
}

func (s *siege) stillTrading() {
	s.t.Helper()
	s.trades++
	s.bystander.order(fmt.Sprintf("b%d buy 100 @1", s.trades)).order(fmt.Sprintf("s%d sell 100 @1", s.trades)).expect("150=0", "150=0", "39=2", "39=2")
}

const fromCUST1 = "49=CUST1|56=FLOORGATE|52=NOW|"

// Each of these crashes, hangs or confuses a bare QuickFIX/Go acceptor.
func TestTheFrontShieldsTheLibrary(t *testing.T) {
	t.Parallel()
	s := startSiege(t, "max_above_gap = 50")
	next := frame("35=1|" + fromCUST1 + "34=2|112=next")
	badSum := frame("35=1|" + fromCUST1 + "34=2|112=bad")
	badSum[len(badSum)-2] ^= 1
	var aboveGap []byte
	for i := range 60 {
		aboveGap = append(aboveGap, frame(fmt.Sprintf("35=0|%s34=%d", fromCUST1, 10+i))...)
	}
	for _, c := range []struct {
		name    string
		input   []byte
		answers []string
	}{
		{"the largest BodyLength", soh("8=FIX.4.2|9=9223372036854775807|35=0"), nil},
		{"a huge BodyLength", soh("8=FIX.4.2|9=999999999|35=0"), []string{"35=5|58=the limit is 65536"}},
		{"an empty MsgSeqNum", frame("35=0|" + fromCUST1 + "34="), []string{"35=5|58=MsgSeqNum (34)"}},
		{"a MsgSeqNum that wraps to 2", frame("35=0|" + fromCUST1 + "34=18446744073709551618"), []string{"35=5|58=MsgSeqNum (34)"}},
		{"an empty HeartBtInt", frame("35=A|" + fromCUST1 + "34=1|98=0|108=|141=Y"), []string{"35=5|58=HeartBtInt (108)"}},
		{"a second Logon", frame("35=A|" + fromCUST1 + "34=2|98=0|108=30"), []string{"35=5|58=a second Logon"}},
		{"a reset at another number", frame("35=A|" + fromCUST1 + "34=2|98=0|108=30|141=Y"), []string{"35=5|58=must be 1, not 2"}},
		{"a short data field", frame("35=1|" + fromCUST1 + "34=2|212=9999|213=x|112=data"), []string{"35=0|112=data"}},
		{"a second BodyLength", frame("35=1|" + fromCUST1 + "34=2|9=|112=bad"), nil},
		{"a second MsgType", frame("35=1|" + fromCUST1 + "34=2|35=A|141=Y"), nil},
		{"a wrong CheckSum", badSum, nil},
		{"endless garbage", bytes.Repeat([]byte("garbage "), 100_000), []string{"35=5|58=were not FIX"}},
		{"messages above a gap", aboveGap, []string{"35=2|7=2", "35=5|58=too many messages above the gap"}},
		{"a negative BeginSeqNo", frame("35=2|" + fromCUST1 + "34=2|7=-999999999999|16=0"), []string{"35=3|371=7|373=5"}},
		{"an empty EndSeqNo", frame("35=2|" + fromCUST1 + "34=2|7=1|16="), []string{"35=3|371=16|373=4"}},
		{"a NewSeqNo that wraps", frame("35=4|" + fromCUST1 + "34=2|36=18446744073709551716"), []string{"35=3|371=36"}},
		{"an exponent", frame("35=D|" + fromCUST1 + "34=2|11=a|55=XYZ|54=1|38=1|40=2|44=1e999999999"), []string{"35=3|371=44|373=6"}},
	} {
		t.Log(c.name)
		before := connect(t, s.as("CUST1"))
		_, _ = before.Conn.Write(c.input) // the venue may hang up halfway
		before.hangUp().expectDisconnect()

		after := s.logon("CUST1").write(c.input)
		if c.answers == nil { // it is ignored, and its MsgSeqNum is still free
			after.write(next).expect("35=0|112=next")
		}
		if last := after.expect(c.answers...); last.Is(tag.MsgType, "5") {
			after.hangUp().expectDisconnect()
		}
		check(t, after.Close())
		s.stillTrading()
	}
	s.terminate()
}

func TestARefusedLogonLeavesTheRealClientsNumbersAlone(t *testing.T) {
	t.Parallel()
	v := startVenue(t, configure("", "CUST1\npassword = 'swordfish'"))
	o := v.as("CUST1")
	o.Password = "swordfish"
	c := logon(t, o)
	c.order("b1 buy 100 @20").expect("34=2|150=0")
	c.write(frame("35=A|" + fromCUST1 + "34=1|98=0|108=30|141=Y|554=guess")).expect("35=5|34=3|58=password is wrong")
	connect(t, o).write(frame("35=A|" + fromCUST1 + "34=1|98=0|108=30|141=Y|554=guess")).expectDisconnect()
	connect(t, o).write(frame("35=A|" + fromCUST1 + "34=3|98=0|108=30|554=guess")).expectDisconnect()
	c.resume(v.Address()).order("b2 buy 100 @20").expect("34=5|150=0")
}

func TestIdleConnectionsCannotLockOutAClient(t *testing.T) {
	t.Parallel()
	s := startSiege(t, "max_connecting = 20\nlogon_timeout = '3s'")
	var idle []*client
	for range 100 {
		idle = append(idle, connect(t, s.as("CUST1")).write([]byte("8=FIX.4.2\x019=7")))
	}
	s.logon("CUST1")
	s.stillTrading()
	for _, c := range idle {
		c.expectDisconnect()
	}
	s.log.await(t, "no whole Logon came within 3s")
}

func TestTheListenerOutlivesRunningOutOfDescriptors(t *testing.T) {
	t.Parallel()
	shell, err := exec.LookPath("sh")
	if err != nil {
		t.Skip("it needs a shell, for ulimit")
	}
	p := newProcess(t, configure("", "CUST1"))
	p.binary, p.args = shell, append([]string{"-c", `ulimit -n 40 && exec "$0" "$@"`, p.binary}, p.args...)
	p.start()
	var idle []*client
	for range 60 {
		idle = append(idle, connect(t, p.as("CUST1")))
	}
	p.log.await(t, "cannot accept a connection")
	for _, c := range idle {
		check(t, c.Close())
	}
	p.logon("CUST1").order("b1 buy 100 @20").expect("150=0")
}
