package session

// These tests pin the behaviour of QuickFIX/Go that store.go relies on, with
// none of our own code in the way. If one fails after an upgrade, read store.go
// before anything else.

import (
	"errors"
	"net"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/quickfix/config"
	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/internal/fixclient"
	"github.com/floorgate/floorgate/internal/wire"
)

// A spy is an application, a store and a log that records what the library does with them.
type spy struct {
	quickfix.MessageStore
	mu    sync.Mutex
	calls []string
}

func (s *spy) note(call string, frame []byte) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if frame != nil {
		call += " " + string(headerField(frame, "\x0135=")) + string(headerField(frame, "\x0134=")) + string(headerField(frame, "\x0143="))
	}
	s.calls = append(s.calls, call)
}

func (s *spy) SaveMessageAndIncrNextSenderMsgSeqNum(seqNum int, frame []byte) error {
	s.note("save", frame)
	if err := s.MessageStore.SaveMessageAndIncrNextSenderMsgSeqNum(seqNum, frame); err != nil || isAdmin(frame) {
		return err
	}
	return errDelivered
}

func (s *spy) Reset() error {
	s.note("reset", nil)
	return s.MessageStore.Reset()
}

func (s *spy) IncrNextTargetMsgSeqNum() error {
	s.note("count", nil)
	return s.MessageStore.IncrNextTargetMsgSeqNum()
}

func (s *spy) OnOutgoing(frame []byte)                         { s.note("out", frame) }
func (s *spy) OnLogon(quickfix.SessionID)                      { s.note("logon", nil) }
func (s *spy) OnLogout(quickfix.SessionID)                     { s.note("logout", nil) }
func (*spy) OnIncoming([]byte)                                 {}
func (*spy) OnEvent(string)                                    {}
func (*spy) OnEventf(string, ...any)                           {}
func (*spy) OnCreate(quickfix.SessionID)                       {}
func (*spy) ToAdmin(*quickfix.Message, quickfix.SessionID)     {}
func (*spy) ToApp(*quickfix.Message, quickfix.SessionID) error { return nil }

func (*spy) FromAdmin(*quickfix.Message, quickfix.SessionID) quickfix.MessageRejectError { return nil }

func (s *spy) FromApp(_ *quickfix.Message, id quickfix.SessionID) quickfix.MessageRejectError {
	var d delivery
	d.initDelivery()
	if errors.Is(quickfix.SendToTarget(d.wrap([]byte("35=8\x0157=DESK\x0137=1\x0111=a\x01")), id), errDelivered) {
		s.note("delivered", nil)
	}
	return nil
}

type spyStores struct{ *spy }

func (s spyStores) Create(id quickfix.SessionID) (_ quickfix.MessageStore, err error) {
	s.MessageStore, err = quickfix.NewMemoryStoreFactory().Create(id)
	return s.spy, err
}

type spyLogs struct{ *spy }

func (s spyLogs) Create() (quickfix.Log, error)                             { return s.spy, nil }
func (s spyLogs) CreateSessionLog(quickfix.SessionID) (quickfix.Log, error) { return s.spy, nil }

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestTheLibraryCallsTheStoreAndTheLogAsWeExpect(t *testing.T) {
	probe, err := net.Listen("tcp", loopback+":0")
	check(t, err)
	check(t, probe.Close())
	_, port, _ := net.SplitHostPort(probe.Addr().String())
	all, one := quickfix.NewSettings(), quickfix.NewSessionSettings()
	all.GlobalSettings().Set(config.SocketAcceptHost, loopback)
	all.GlobalSettings().Set(config.SocketAcceptPort, port)
	one.Set(config.BeginString, "FIX.4.2")
	one.Set(config.SenderCompID, "FLOORGATE")
	one.Set(config.TargetCompID, "C")
	one.Set(config.SessionQualifier, "absent from the wire")
	_, err = all.AddSession(one)
	check(t, err)
	s := &spy{}
	acceptor, err := quickfix.NewAcceptor(s, spyStores{s}, all, spyLogs{s})
	check(t, err)
	check(t, acceptor.Start())

	c, err := fixclient.Logon(fixclient.Options{Address: probe.Addr().String(), Sender: "C"})
	check(t, err)
	c.Queue("D", nil)
	onSocket, err := c.Drain()
	check(t, err)
	c.Queue("2", wire.Body("7=2\x0116=0\x01"))
	resent, err := c.Logout()
	check(t, err)
	acceptor.Stop()

	if len(onSocket) != 0 {
		t.Error("a message was sent although the store returned an error for it")
	}
	if len(resent) != 2 || !strings.Contains(resent[0].Printable(), "|37=1|11=a|10=") || !resent[0].Is(tag.TargetSubID, "DESK") {
		t.Errorf("fields passed as one value did not survive a resend: %v", resent)
	}
	want := []string{
		"reset", "reset", "save A1", "out A1", "logon", "count", // a Logon with 141=Y resets twice
		"save 82", "delivered", "count", // the inbound number moves only after FromApp
		"save 03", "out 03", "count",
		"out 82Y", "out 43Y", "count", // resends are not saved, and carry 43=Y
		"save 54", "out 54", "count", "logout",
	}
	if !slices.Equal(s.calls, want) {
		t.Errorf("calls\n got %q\nwant %q", s.calls, want)
	}
}
