package session

// These tests pin the behaviour of QuickFIX/Go that store.go relies on, with
// none of our own code in the way. If one fails after an upgrade, read store.go
// before anything else.

import (
	"fmt"
	"net"
	"slices"
	"sync"
	"testing"

	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/quickfix/config"

	"github.com/floorgate/floorgate/internal/rehearsal/fixclient"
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
		call += " " + string(headerField(frame, "\x0135=")) + string(headerField(frame, "\x0134="))
	}
	s.calls = append(s.calls, call)
}

func (s *spy) SaveMessageAndIncrNextSenderMsgSeqNum(seqNum int, frame []byte) error {
	s.note("save", frame)
	return s.MessageStore.SaveMessageAndIncrNextSenderMsgSeqNum(seqNum, frame)
}

func (s *spy) IterateMessages(from, to int, _ func([]byte) error) error {
	s.note(fmt.Sprintf("resend %d to %d", from, to), nil)
	return nil
}

func (s *spy) Reset() error {
	s.note("reset", nil)
	return s.MessageStore.Reset()
}

func (s *spy) IncrNextTargetMsgSeqNum() error {
	s.note("count", nil)
	return s.MessageStore.IncrNextTargetMsgSeqNum()
}

func (*spy) OnOutgoing([]byte)                                 {}
func (s *spy) OnLogon(quickfix.SessionID)                      { s.note("logon", nil) }
func (s *spy) OnLogout(quickfix.SessionID)                     { s.note("logout", nil) }
func (s *spy) OnIncoming(frame []byte)                         { s.note("in", frame) }
func (*spy) OnEvent(string)                                    {}
func (*spy) OnEventf(string, ...any)                           {}
func (*spy) OnCreate(quickfix.SessionID)                       {}
func (*spy) ToAdmin(*quickfix.Message, quickfix.SessionID)     {}
func (*spy) ToApp(*quickfix.Message, quickfix.SessionID) error { return nil }

func (*spy) FromAdmin(*quickfix.Message, quickfix.SessionID) quickfix.MessageRejectError { return nil }

func (s *spy) FromApp(*quickfix.Message, quickfix.SessionID) quickfix.MessageRejectError {
	s.note("request", nil)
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
	id, err := all.AddSession(one)
	check(t, err)
	s := &spy{}
	acceptor, err := quickfix.NewAcceptor(s, spyStores{s}, all, spyLogs{s})
	check(t, err)
	check(t, quickfix.UnregisterSession(id)) // it serves a session that is not in its registry
	check(t, acceptor.Start())

	c, err := fixclient.Logon(fixclient.Options{Address: probe.Addr().String(), Sender: "C"})
	check(t, err)
	c.Queue("D", nil)
	_, err = c.Drain()
	check(t, err)
	c.Queue("2", wire.Body("7=1\x0116=0\x01"))
	unasked, err := c.Logout()
	check(t, err)
	acceptor.Stop()

	if len(unasked) != 0 {
		t.Errorf("the library answered a ResendRequest itself, although the store gave it nothing: %v", unasked)
	}
	want := []string{
		"in A1", "reset", "reset", "save A1", "logon", "count", // a Logon with 141=Y resets twice
		"in D2", "request", "count", // the inbound number moves only after FromApp
		"in 13", "save 02", "count",
		"in 24", "resend 1 to 2", "count",
		"in 55", "save 53", "count", "logout",
	}
	if !slices.Equal(s.calls, want) {
		t.Errorf("calls\n got %q\nwant %q", s.calls, want)
	}
}
