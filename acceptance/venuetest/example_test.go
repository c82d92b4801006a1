package venuetest_test

import (
	"fmt"
	"net"

	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/quickfix/config"
	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/acceptance/venuetest"
)

// In a test, start the venue with Start(t), which also ends it.
func Example() {
	v, err := venuetest.New()
	if err != nil {
		panic(err)
	}
	defer func() { _ = v.Close() }()

	c := connect(v.Addr(), "ME")
	defer c.Stop()
	c.buy("o1", "300", "AAPL", "187.20")
	fmt.Println(<-c.reports)

	v.Drill("ME fill o1 100")
	fmt.Println(<-c.reports)
	v.Drill("ME bust o1")
	fmt.Println(<-c.reports)

	// Output:
	// ExecType 0, CumQty 0, LeavesQty 300
	// ExecType F, CumQty 100, LeavesQty 200
	// ExecType H, CumQty 0, LeavesQty 200
}

// A client stands for the one under test. It is a QuickFIX/Go initiator.
type client struct {
	*quickfix.Initiator
	session  quickfix.SessionID
	loggedOn chan struct{}
	reports  chan string
}

func connect(address, compID string) *client {
	host, port, _ := net.SplitHostPort(address)
	session := quickfix.NewSessionSettings()
	for key, value := range map[string]string{
		config.BeginString: "FIX.4.4", config.SenderCompID: compID, config.TargetCompID: "BROKER" + port,
		config.SocketConnectHost: host, config.SocketConnectPort: port, config.HeartBtInt: "30",
	} {
		session.Set(key, value)
	}
	c, settings := &client{loggedOn: make(chan struct{}, 1), reports: make(chan string, 100)}, quickfix.NewSettings()
	_, err := settings.AddSession(session)
	if err == nil {
		c.Initiator, err = quickfix.NewInitiator(c, quickfix.NewMemoryStoreFactory(), settings, quickfix.NewNullLogFactory())
	}
	if err != nil || c.Start() != nil {
		panic(fmt.Sprint("the client does not start: ", err))
	}
	<-c.loggedOn
	return c
}

func (c *client) buy(id, shares, symbol, price string) {
	m := quickfix.NewMessage()
	m.Header.SetString(tag.MsgType, "D")
	m.Body.SetString(tag.ClOrdID, id).SetString(tag.Symbol, symbol).SetString(tag.Side, "1").
		SetString(tag.OrderQty, shares).SetString(tag.OrdType, "2").SetString(tag.Price, price)
	if err := quickfix.SendToTarget(m, c.session); err != nil {
		panic(err)
	}
}

func (c *client) FromApp(m *quickfix.Message, _ quickfix.SessionID) quickfix.MessageRejectError {
	execType, _ := m.Body.GetString(tag.ExecType)
	filled, _ := m.Body.GetString(tag.CumQty)
	left, _ := m.Body.GetString(tag.LeavesQty)
	c.reports <- fmt.Sprintf("ExecType %s, CumQty %s, LeavesQty %s", execType, filled, left)
	return nil
}

func (c *client) OnCreate(id quickfix.SessionID)                  { c.session = id }
func (c *client) OnLogon(quickfix.SessionID)                      { c.loggedOn <- struct{}{} }
func (*client) OnLogout(quickfix.SessionID)                       {}
func (*client) ToAdmin(*quickfix.Message, quickfix.SessionID)     {}
func (*client) ToApp(*quickfix.Message, quickfix.SessionID) error { return nil }

func (*client) FromAdmin(*quickfix.Message, quickfix.SessionID) quickfix.MessageRejectError {
	return nil
}
