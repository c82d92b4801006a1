// Failover times a stock QuickFIX/Go initiator from kill -9 of a cluster's leader to
// the acknowledgement of its next order. It prints that as "gateway bench --json" would.
//
// Usage: failover SETTINGS LEADERS-PID
package main

import (
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"strconv"
	"time"

	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/tag"
)

type trader struct {
	logons       chan quickfix.SessionID
	acknowledged chan string // ClOrdIDs
}

func (*trader) OnCreate(quickfix.SessionID)                       {}
func (t *trader) OnLogon(id quickfix.SessionID)                   { t.logons <- id }
func (*trader) OnLogout(quickfix.SessionID)                       {}
func (*trader) ToAdmin(*quickfix.Message, quickfix.SessionID)     {}
func (*trader) ToApp(*quickfix.Message, quickfix.SessionID) error { return nil }

func (*trader) FromAdmin(*quickfix.Message, quickfix.SessionID) quickfix.MessageRejectError {
	return nil
}

func (t *trader) FromApp(m *quickfix.Message, _ quickfix.SessionID) quickfix.MessageRejectError {
	if execType, _ := m.Body.GetString(tag.ExecType); execType == "0" {
		id, _ := m.Body.GetString(tag.ClOrdID)
		t.acknowledged <- id
	}
	return nil
}

// tradeOnce waits for a Logon, and returns when an order has been acknowledged.
func (t *trader) tradeOnce(id string) {
	order := quickfix.NewMessage()
	order.Header.SetString(tag.MsgType, "D")
	order.Body.SetString(tag.ClOrdID, id).SetString(tag.Symbol, "XYZ").SetString(tag.Side, "1").
		SetString(tag.OrderQty, "100").SetString(tag.OrdType, "2").SetString(tag.Price, "1.00")
	check(quickfix.SendToTarget(order, <-t.logons))
	if got := <-t.acknowledged; got != id {
		log.Fatalf("%s was acknowledged, and not %s", got, id)
	}
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func main() {
	if len(os.Args) != 3 {
		log.Fatal("usage: failover SETTINGS LEADERS-PID")
	}
	time.AfterFunc(time.Minute, func() { log.Fatal("no acknowledgement came") })
	pid, err := strconv.Atoi(os.Args[2])
	check(err)
	leader, err := os.FindProcess(pid)
	check(err)
	text, err := os.Open(os.Args[1])
	check(err)
	settings, err := quickfix.ParseSettings(text)
	check(err)
	t := &trader{make(chan quickfix.SessionID, 16), make(chan string, 16)}
	initiator, err := quickfix.NewInitiator(t, quickfix.NewMemoryStoreFactory(), settings, quickfix.NewNullLogFactory())
	check(err)
	check(initiator.Start())
	t.tradeOnce("before")
	time.Sleep(time.Second + rand.N(time.Second))
	start := time.Now()
	check(leader.Kill())
	t.tradeOnce("after")
	fmt.Printf("{\"p50_us\":%d}\n", time.Since(start).Microseconds())
}
