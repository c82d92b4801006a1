// This example trades one order on a fresh demo venue with QuickFIX/Go.
// Its argument is a file that holds the output of "gateway client-config CUST1".
// With "-" after that, it trades as standard input says, and keeps a position.
// With the console link that "gateway certify" prints, it does what that plan asks.
package main

import (
	"bytes"
	"fmt"
	"log"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/quickfix/store/file"
	"github.com/quickfixgo/tag"
)

const (
	liquidityIndicator quickfix.Tag = 9730 // the venue's own tag

	patience = 10 * time.Second // for each step
)

// fields holds values as they are on the wire, so a price is never a float.
type fields map[quickfix.Tag]string

func main() {
	log.SetFlags(0)
	switch {
	case len(os.Args) == 2:
		tour(readSettings(os.Args[1]))
	case len(os.Args) == 3 && os.Args[2] == "-":
		obey(readSettings(os.Args[1]))
	case len(os.Args) == 3:
		certify(readSettings(os.Args[1]), os.Args[2])
	default:
		log.Fatalf("usage: %s CONFIG [- | LINK]", os.Args[0])
	}
}

func tour(settings *quickfix.Settings) {
	c := newClient(settings)
	c.logOn()

	// Sell 1200. The book takes 700, and the DMM's CCS interest 200 more.
	c.send("D", fields{tag.ClOrdID: "sell", tag.OrderQty: "1200", tag.OrdType: "2", tag.Price: "20.00", tag.HandlInst: "1"})
	reports := []*quickfix.Message{c.expect(fields{tag.ExecType: "0", tag.LeavesQty: "1200"})}
	for _, filled := range []string{"200", "300", "400", "500", "600", "700"} {
		reports = append(reports, c.expect(fields{tag.ExecType: "1", tag.CumQty: filled}))
	}
	reports = append(reports, c.expect(fields{
		tag.ExecType: "1", tag.CumQty: "900", tag.LastShares: "200", tag.LastPx: "20.00", liquidityIndicator: "P",
	}))

	// OrderQty includes what has filled, so a cut to 1100 leaves 200.
	c.send("G", fields{
		tag.ClOrdID: "cut", tag.OrigClOrdID: "sell",
		tag.OrderQty: "1100", tag.OrdType: "2", tag.Price: "20.00", tag.HandlInst: "1",
	})
	reports = append(reports, c.expect(fields{tag.ExecType: "5", tag.OrderQty: "1100", tag.LeavesQty: "200"}))
	c.logOut()

	// Come back as if nothing had arrived. The engine sees the gap and asks for a resend.
	c = newClient(settings)
	check(quickfix.SetNextTargetMsgSeqNum(c.session, 1))
	c.logOn()
	for _, report := range slices.Clone(reports) {
		reports = append(reports, c.expect(fields{tag.PossDupFlag: "Y", tag.ExecID: get(report, tag.ExecID)}))
	}

	// Every fill has come twice, and counts once.
	held := positions{}
	for _, report := range reports {
		held.apply(report)
	}
	if got := held["XYZ"].String(); got != "shares -900 cost -18020.0000 open 200" {
		log.Fatalf("the position is wrong: %s", got)
	}

	c.send("F", fields{tag.ClOrdID: "cancel", tag.OrigClOrdID: "cut", tag.OrderQty: "1100"})
	c.expect(fields{tag.ExecType: "4", tag.CumQty: "900", tag.LeavesQty: "0"})
	c.logOut()
}

// client is one connection. Sequence numbers outlive it, in the engine's file store.
type client struct {
	initiator *quickfix.Initiator
	session   quickfix.SessionID
	loggedOn  chan struct{}
	inbox     chan *quickfix.Message // application messages, and the Logout
}

func newClient(settings *quickfix.Settings) *client {
	c := &client{loggedOn: make(chan struct{}, 1), inbox: make(chan *quickfix.Message, 100)}
	var err error
	c.initiator, err = quickfix.NewInitiator(c, file.NewStoreFactory(settings), settings, quickfix.NewNullLogFactory())
	check(err)
	return c
}

func (c *client) logOn() {
	check(c.initiator.Start())
	await(c.loggedOn, "a Logon")
	fmt.Println("logged on")
}

func (c *client) logOut() {
	c.initiator.Stop()
	if m := await(c.inbox, "a Logout"); !m.IsMsgTypeOf("5") {
		log.Fatalf("expected a Logout: %s", printable(m))
	}
	fmt.Println("logged out")
}

// send sends a request, which is about the sale of XYZ unless body says otherwise.
func (c *client) send(msgType string, body fields) {
	m := quickfix.NewMessage()
	m.Header.SetString(tag.MsgType, msgType)
	m.Body.SetString(tag.Symbol, "XYZ")
	m.Body.SetString(tag.Side, "2")
	m.Body.SetField(tag.TransactTime, quickfix.FIXUTCTimestamp{Time: time.Now()})
	for t, value := range body {
		m.Body.SetString(t, value)
	}
	check(quickfix.SendToTarget(m, c.session))
}

// expect prints the next message, which must be an ExecutionReport with these values.
func (c *client) expect(want fields) *quickfix.Message {
	m := await(c.inbox, "an ExecutionReport")
	if !m.IsMsgTypeOf("8") {
		log.Fatalf("expected an ExecutionReport: %s", printable(m))
	}
	line := fmt.Sprintf("%-6s 150=%s filled %s, left %s",
		get(m, tag.ClOrdID), get(m, tag.ExecType), get(m, tag.CumQty), get(m, tag.LeavesQty))
	if get(m, tag.ExecType) == "1" {
		line += fmt.Sprintf(": %s @%s 9730=%s", get(m, tag.LastShares), get(m, tag.LastPx), get(m, liquidityIndicator))
	}
	if get(m, tag.PossDupFlag) == "Y" {
		line += " (PossDup)"
	}
	fmt.Println(line)

	for t, value := range want {
		if get(m, t) != value {
			log.Fatalf("expected %d=%s: %s", t, value, printable(m))
		}
	}
	return m
}

// The methods below are quickfix.Application. The engine calls them from its own goroutine.

func (c *client) OnCreate(id quickfix.SessionID)                    { c.session = id }
func (c *client) OnLogon(quickfix.SessionID)                        { c.loggedOn <- struct{}{} }
func (c *client) OnLogout(quickfix.SessionID)                       {}
func (c *client) ToApp(*quickfix.Message, quickfix.SessionID) error { return nil }

// ToAdmin is where a validation error shows: the engine answers it with a Reject.
func (c *client) ToAdmin(m *quickfix.Message, _ quickfix.SessionID) {
	if m.IsMsgTypeOf("3") {
		log.Fatalf("the engine rejects a message: %s", printable(m))
	}
}

func (c *client) FromAdmin(m *quickfix.Message, _ quickfix.SessionID) quickfix.MessageRejectError {
	switch get(m, tag.MsgType) {
	case "3":
		log.Fatalf("the venue rejects a message: %s", printable(m))
	case "5":
		c.inbox <- m
	}
	return nil
}

func (c *client) FromApp(m *quickfix.Message, _ quickfix.SessionID) quickfix.MessageRejectError {
	c.inbox <- m
	return nil
}

func readSettings(path string) *quickfix.Settings {
	text, err := os.ReadFile(path)
	check(err)
	settings, err := quickfix.ParseSettings(bytes.NewReader(text))
	check(err)
	for _, session := range settings.SessionSettings() {
		if !session.HasSetting("DataDictionary") {
			log.Fatal("the configuration has no DataDictionary, so nothing would be validated")
		}
	}
	return settings
}

func await[T any](ch <-chan T, what string) (value T) {
	select {
	case value = <-ch:
	case <-time.After(patience):
		log.Fatalf("timed out waiting for %s", what)
	}
	return value
}

// get returns a field of the header or the body, or "" if there is none.
func get(m *quickfix.Message, t quickfix.Tag) string {
	if value, err := m.Header.GetString(t); err == nil {
		return value
	}
	value, _ := m.Body.GetString(t)
	return value
}

func printable(m *quickfix.Message) string {
	return strings.ReplaceAll(m.String(), "\x01", "|")
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
