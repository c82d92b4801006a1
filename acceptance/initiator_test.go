package acceptance

import (
	"cmp"
	"net"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/quickfix/config"
	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/internal/rehearsal/scenario"
	"github.com/floorgate/floorgate/internal/wire"
)

// libraryDirectory is where the QuickFIX/Go module is, with its own dictionaries and test definitions.
var libraryDirectory = sync.OnceValue(func() string {
	return strings.TrimSpace(string(must(exec.Command("go", "list", "-m", "-f", "{{.Dir}}", "github.com/quickfixgo/quickfix").Output())))
})

func stockDictionary(name string) string { return filepath.Join(libraryDirectory(), "spec", name) }

// An initiator is a stock QuickFIX/Go client: the library's own store, resends and validation.
type initiator struct {
	t    *testing.T
	id   quickfix.SessionID
	stop func()

	mu       sync.Mutex
	loggedOn bool
	received []wire.Fields // application messages, as the library delivered them
	problems []string      // session-level rejects in either direction, and Logouts with a cause
	arrived  chan struct{}
}

var initiators atomic.Int64

type initiatorOptions struct {
	sender, beginString, dictionary string
	appDictionary                   string // for FIXT
	addresses                       []string
	heartBtInt                      string
}

func startInitiator(t *testing.T, o initiatorOptions) *initiator {
	s := quickfix.NewSessionSettings()
	for key, value := range map[string]string{
		config.BeginString: cmp.Or(o.beginString, "FIX.4.2"), config.SenderCompID: o.sender, config.TargetCompID: "FLOORGATE",
		config.SessionQualifier: "client" + strconv.FormatInt(initiators.Add(1), 10),
		config.HeartBtInt:       cmp.Or(o.heartBtInt, "1"), config.ReconnectInterval: "100ms", config.LogonTimeout: "2s", config.DataDictionary: o.dictionary,
	} {
		if value != "" {
			s.Set(key, value)
		}
	}
	if o.appDictionary != "" {
		s.Set(config.DefaultApplVerID, "FIX.5.0SP2")
		s.Set(config.TransportDataDictionary, o.dictionary)
		s.Set(config.AppDataDictionary, o.appDictionary)
	}
	for i, address := range o.addresses {
		host, port, _ := net.SplitHostPort(address)
		n := strings.TrimPrefix(strconv.Itoa(i), "0")
		s.Set(config.SocketConnectHost+n, host)
		s.Set(config.SocketConnectPort+n, port)
	}
	all := quickfix.NewSettings()
	in := &initiator{t: t, id: must(all.AddSession(s)), arrived: make(chan struct{}, 1)}
	in.start(all)
	return in
}

func (in *initiator) start(settings *quickfix.Settings) {
	engine := must(quickfix.NewInitiator(in, lockedStores{}, settings, yieldingLog{}))
	check(in.t, engine.Start())
	in.stop = sync.OnceFunc(engine.Stop)
	in.t.Cleanup(in.stop)
}

func (*initiator) OnCreate(quickfix.SessionID)                       {}
func (*initiator) ToApp(*quickfix.Message, quickfix.SessionID) error { return nil }
func (in *initiator) OnLogon(quickfix.SessionID)                     { in.locked(func() { in.loggedOn = true }) }
func (in *initiator) OnLogout(quickfix.SessionID)                    { in.locked(func() { in.loggedOn = false }) }

func (in *initiator) locked(do func()) {
	in.mu.Lock()
	defer in.mu.Unlock()
	do()
}

func (in *initiator) ToAdmin(m *quickfix.Message, _ quickfix.SessionID) {
	text, _ := m.Body.GetString(tag.Text)
	if m.IsMsgTypeOf("3") || m.IsMsgTypeOf("5") && text != "" && !strings.Contains(text, "shutting down") {
		in.locked(func() { in.problems = append(in.problems, wire.Printable(m.Bytes())) })
	}
}

func (in *initiator) FromAdmin(m *quickfix.Message, id quickfix.SessionID) quickfix.MessageRejectError {
	in.ToAdmin(m, id)
	return nil
}

func (in *initiator) FromApp(m *quickfix.Message, _ quickfix.SessionID) quickfix.MessageRejectError {
	fields, _ := wire.Split(nil, slices.Clone(m.Bytes()))
	in.locked(func() { in.received = append(in.received, fields) })
	select {
	case in.arrived <- struct{}{}:
	default:
	}
	return nil
}

func (in *initiator) isLoggedOn() (on bool) {
	in.locked(func() { on = in.loggedOn })
	return on
}

func (in *initiator) awaitLogon() *initiator {
	in.t.Helper()
	if !eventually(in.isLoggedOn) {
		in.t.Fatalf("%s never logged on: %v", in.id.SenderCompID, in.problemsSoFar())
	}
	return in
}

func (in *initiator) messages() (received []wire.Fields) {
	in.locked(func() { received = in.received })
	return received
}

func (in *initiator) problemsSoFar() (problems []string) {
	in.locked(func() { problems = in.problems })
	return problems
}

func (in *initiator) sendMessage(msgType string, m *quickfix.Message) {
	m.Header.SetString(tag.MsgType, msgType)
	if err := quickfix.SendToTarget(m, in.id); err != nil {
		in.t.Error(err)
	}
}

func (in *initiator) sendBody(msgType string, body wire.Body) {
	m := quickfix.NewMessage()
	fields, _ := wire.Split(nil, body)
	for _, f := range fields {
		m.Body.SetBytes(f.Tag, f.Value)
	}
	in.sendMessage(msgType, m)
}

func (in *initiator) send(msgType, fields string) { in.sendBody(msgType, soh(fields)) }

// await waits for a message that has these fields.
func (in *initiator) await(fields string) {
	in.t.Helper()
	want, _ := wire.Split(nil, soh(fields))
	arrived := eventually(func() bool {
		return slices.ContainsFunc(in.messages(), scenario.Report{Fields: want}.Matches) || len(in.problemsSoFar()) > 0
	})
	if problems := in.problemsSoFar(); !arrived || len(problems) > 0 {
		in.t.Fatalf("%s awaited %s; session-level problems: %v", in.id.SenderCompID, fields, problems)
	}
}

func (in *initiator) requestMarketData(id, symbol, requestType string) {
	m := quickfix.NewMessage()
	m.Body.SetString(tag.MDReqID, id).SetString(tag.SubscriptionRequestType, requestType).SetInt(tag.MarketDepth, 0)
	types := quickfix.NewRepeatingGroup(tag.NoMDEntryTypes, quickfix.GroupTemplate{quickfix.GroupElement(tag.MDEntryType)})
	for _, entryType := range []string{"0", "1", "2"} {
		types.Add().SetString(tag.MDEntryType, entryType)
	}
	symbols := quickfix.NewRepeatingGroup(tag.NoRelatedSym, quickfix.GroupTemplate{quickfix.GroupElement(tag.Symbol)})
	symbols.Add().SetString(tag.Symbol, symbol)
	m.Body.SetGroup(types).SetGroup(symbols)
	in.sendMessage("V", m)
}

// yieldingLog lets the library's writer run after each message. Without it a
// busy initiator spins, and sends only a few hundred messages a second.
type yieldingLog struct{}

func (l yieldingLog) Create() (quickfix.Log, error)                             { return l, nil }
func (l yieldingLog) CreateSessionLog(quickfix.SessionID) (quickfix.Log, error) { return l, nil }
func (yieldingLog) OnIncoming([]byte)                                           {}
func (yieldingLog) OnOutgoing([]byte)                                           { runtime.Gosched() }
func (yieldingLog) OnEvent(string)                                              {}
func (yieldingLog) OnEventf(string, ...any)                                     {}
