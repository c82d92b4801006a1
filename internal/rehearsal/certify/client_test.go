package certify_test

import (
	"cmp"
	"fmt"
	"net"
	"slices"
	"strings"
	"time"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/internal/rehearsal/certify"
	"github.com/floorgate/floorgate/internal/rehearsal/scenario"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

// A client is a small FIX engine and an application, which are right unless they are given a fault.
type client struct {
	fault     string
	version   string
	heartbeat int
	symbol    venue.Ticker
	before    func()               // if set, it is called before the first Logon
	orders    map[string]string    // the terms for a step, in place of its usual ones
	isSilent  bool                 // it answers no question
	attend    func(certify.Status) // if set, it sees each wait first
	address   string
	status    func() certify.Status
	obey      func(certify.Command) error

	conn            net.Conn
	inbox           chan wire.Fields // nil is the end of the connection
	nextIn, nextOut int
	askedThrough    int
	logons, ids     int
	isLoggedOut     bool
	step, order     string // the latest, and its fields without a ClOrdID
	chain           []string
	reports         map[string]wire.Fields // the latest, by ClOrdID
	positions       map[string]int         // by OrderID
	once            map[string]bool
}

var usualOrders = map[string]string{
	"market": "sell 300", "ioc": "buy 300 @20.05 ioc", "do-not-ship": "sell 100 @20 dns", "reserve": "buy 1000 @20 show=200",
	"d-quote": "sell 500 @0.9999 discretion=0.0003", "peg": "buy 500 @20.10 peg peg_from=19.90", "mts": "buy 2000 @20 mts=500",
	"on-close": "sell 301 @20 close", "close": "buy 700 @20 discretion=0.05 close",
}

func (c *client) has(fault string) bool { return c.fault == fault }

// hasOnce is true the first time that it is asked about the client's fault.
func (c *client) hasOnce(fault string) bool {
	is := c.has(fault) && !c.once[fault]
	c.once[fault] = c.once[fault] || is
	return is
}

func (c *client) run(done <-chan struct{}) {
	c.nextIn, c.nextOut, c.reports, c.positions, c.once = 1, 1, map[string]wire.Fields{}, map[string]int{}, map[string]bool{}
	if c.before != nil {
		c.before()
	}
	c.connect()
	tick := time.NewTicker(20 * time.Millisecond)
	defer tick.Stop()
	for served := 0; ; {
		select {
		case <-done:
			_ = c.conn.Close()
			return
		case m := <-c.inbox:
			if m != nil {
				c.receive(m)
			} else if _ = c.conn.Close(); c.has("storms") || !c.isLoggedOut && !c.has("is refused") {
				c.connect()
			}
		case <-tick.C:
			if s := c.status(); s.Awaiting != nil && s.Awaiting.Serial != served {
				if served, c.step = s.Awaiting.Serial, s.Step; c.attend != nil {
					c.attend(s)
				}
				c.serve(s.Awaiting)
			}
		}
	}
}

func (c *client) connect() {
	conn, err := net.Dial("tcp", c.address)
	if c.inbox = nil; err != nil { // the run is over
		return
	}
	inbox := make(chan wire.Fields, 1000)
	c.conn, c.inbox, c.askedThrough = conn, inbox, 0
	go func() {
		for frames := wire.NewReader(conn, 1<<16); ; {
			frame, err := frames.Next()
			if _, isGarbled := err.(*wire.GarbledError); isGarbled { //nolint:errorlint // it is never wrapped
				inbox <- wire.Fields{}
				continue
			}
			m, _ := wire.Split(nil, slices.Clone(frame))
			if inbox <- m; err != nil {
				return
			}
		}
	}()
	logon := fmt.Sprintf("98=%d|108=%d|554=hunter2", map[bool]int{true: 1}[c.has("is refused")], cmp.Or(c.heartbeat, 60))
	if c.version == "FIXT.1.1" {
		logon += "|1137=9"
	}
	if c.logons++; c.logons == 2 && c.has("forgets the venue's number") {
		c.nextIn = 1
	} else if c.logons == 2 && c.has("resets") {
		c.nextIn, c.nextOut, logon = 1, 1, logon+"|141=Y"
	}
	c.send("A", logon)
}

func (c *client) send(msgType, fields string) {
	c.write(msgType, c.nextOut, fields)
	c.nextOut++
}

func (c *client) write(msgType string, seqNum int, fields string) {
	now := time.Now().UTC()
	if c.has("has a slow clock") {
		now = now.Add(-time.Minute)
	}
	text := fmt.Sprintf("35=%s|49=ME|56=THEM|34=%d|52=NOW|%s|", msgType, seqNum, fields)
	text = strings.NewReplacer("NOW", now.Format("20060102-15:04:05.000"), "||", "\x01", "|", "\x01").Replace(text)
	frame := wire.AppendFrame(nil, cmp.Or(c.version, "FIX.4.2"), []byte(text))
	if msgType == "0" && c.hasOnce("garbles") {
		_, _ = c.conn.Write(append(slices.Clone(frame[:len(frame)-4]), "999\x01"...))
	}
	_, _ = c.conn.Write(frame)
}

func number(m wire.Fields, t wire.Tag) int {
	n, _ := wire.Uint(m.Get(t))
	return n
}

// receive drops what comes above a gap, since it asks for all from there on.
func (c *client) receive(m wire.Fields) {
	switch seqNum, isLogon := number(m, tag.MsgSeqNum), m.Is(tag.MsgType, "A"); {
	case len(m) == 0 && c.has("rejects what is garbled"):
		c.send("3", fmt.Sprintf("45=%d", c.nextIn+1000))
	case len(m) == 0 && c.has("takes what is garbled"):
		c.nextIn++
	case len(m) == 0:
	case seqNum < c.nextIn && c.step != "reconnect" && c.hasOnce("rejects a duplicate"):
		c.send("3", fmt.Sprintf("45=%d", seqNum))
	case seqNum < c.nextIn && c.has("counts a duplicate") && m.Has(tag.LastShares):
		c.once["twice"] = true
	case seqNum < c.nextIn:
	case seqNum > c.nextIn && (isLogon && !c.has("ignores a gap at Logon") || !isLogon && !c.has("ignores gaps")):
		if c.askedThrough < c.nextIn {
			c.askedThrough = seqNum
			c.send("2", fmt.Sprintf("7=%d|16=0", c.nextIn))
		}
		if m.Is(tag.MsgType, "2") {
			c.handle(m)
		}
	default:
		c.nextIn = max(seqNum+1, number(m, tag.NewSeqNo))
		c.handle(m)
	}
}

func (c *client) handle(m wire.Fields) {
	refusal := fmt.Sprintf("45=%s|372=%s|380=3|58=<script>alert(1)</script>\x1b[2J", m.Get(tag.MsgSeqNum), m.Get(tag.MsgType))
	switch m.String(tag.MsgType) {
	case "1":
		if c.has("drops the TestReqID") {
			c.send("0", "112=something")
		} else {
			c.send("0", "112="+m.String(tag.TestReqID))
		}
	case "2":
		c.resend(number(m, tag.BeginSeqNo), number(m, tag.EndSeqNo))
	case "5":
		if !c.isLoggedOut && !c.has("does not confirm a Logout") {
			c.send("5", "")
		}
		c.isLoggedOut = true
	case "8":
		c.reports[m.String(tag.ClOrdID)] = m
		if isBust := m.Is(tag.ExecTransType, "1"); !isBust || !c.has("ignores a bust") {
			c.positions[m.String(tag.OrderID)] = number(m, tag.CumQty) * map[string]int{"1": 1, "2": -1}[m.String(tag.Side)]
		}
		if c.has("refuses 39="+m.String(tag.OrdStatus)+" in "+c.step) || m.Is(tag.ExecTransType, "1") && c.has("refuses a bust") {
			c.send("j", refusal)
		}
	default:
		if c.hasOnce("refuses 35=" + m.String(tag.MsgType)) {
			c.send("j", refusal)
		} else if c.hasOnce("rejects 35=" + m.String(tag.MsgType)) {
			c.send("3", "45="+m.String(tag.MsgSeqNum))
		}
	}
}

func (c *client) resend(from, to int) {
	switch {
	case c.has("ignores a ResendRequest"):
	case c.has("fills a gap without PossDupFlag"):
		c.write("4", from, fmt.Sprintf("123=Y|36=%d", to+1))
	case c.has("resends something else"):
		c.write("D", from, "43=Y|122=NOW|11=other|55=ACME|54=1|38=1|40=1|21=1|60=NOW")
	case c.has("answers with a reset"):
		c.write("4", from, fmt.Sprintf("36=%d", c.nextOut))
	default:
		c.write("4", from, fmt.Sprintf("43=Y|122=NOW|123=Y|36=%d", cmp.Or(to, c.nextOut-1)+1))
	}
}

func (c *client) serve(w *certify.Awaited) {
	switch w.Kind {
	case certify.ForOrder:
		c.enter(cmp.Or(c.orders[c.step], usualOrders[c.step], "buy 400 @20.00"))
	case certify.ForCancel, certify.ForReplace:
		named := c.chain[len(c.chain)-1]
		if c.has("names the first ClOrdID") && w.Kind == certify.ForCancel {
			named = c.chain[0]
		} else if c.has("cancels the wrong side in " + c.step) {
			c.order = strings.Replace(c.order, "54=1", "54=2", 1)
		}
		c.amend(map[certify.Wait]string{certify.ForCancel: "F", certify.ForReplace: "G"}[w.Kind], named)
	case certify.ForAnswer:
		c.answer(w)
	case certify.ForMessage:
		if c.step == "heartbeat" {
			c.whenIdle()
		}
	}
}

func (c *client) nextID() string {
	c.ids++
	return fmt.Sprint("id", c.ids)
}

func (c *client) enter(terms string) {
	body := must(scenario.Desk{}.ParseTerms(strings.Fields(terms))).Fields("", cmp.Or(c.symbol, "ACME"))
	c.order, c.chain = wire.Printable(body)+"21=1|60=NOW", []string{c.nextID()}
	if c.has("leaves out TransactTime") {
		c.order = strings.TrimSuffix(c.order, "|60=NOW")
	}
	c.send("D", "11="+c.chain[0]+"|"+c.order)
}

func (c *client) amend(msgType, named string) {
	c.chain = append(c.chain, c.nextID())
	fields := strings.Split(c.order, "|")
	if msgType == "F" {
		fields = slices.DeleteFunc(fields, func(f string) bool { return !slices.Contains([]string{"54=", "55=", "60="}, f[:3]) })
	}
	c.send(msgType, fmt.Sprintf("11=%s|41=%s|%s", c.chain[len(c.chain)-1], named, strings.Join(fields, "|")))
}

func (c *client) answer(w *certify.Awaited) {
	var latest wire.Fields
	for _, id := range c.chain {
		if m := c.reports[id]; m != nil && (latest == nil || number(m, tag.MsgSeqNum) > number(latest, tag.MsgSeqNum)) {
			latest = m
		}
	}
	shares := map[certify.Subject]int{certify.Filled: number(latest, tag.CumQty), certify.Open: number(latest, tag.LeavesQty)}[w.About]
	if w.About == certify.Position {
		for _, n := range c.positions {
			shares += n
		}
	}
	if c.has("miscounts in "+c.step) || c.step == "partial-fill" && c.once["twice"] {
		shares += 100
	}
	if c.isSilent {
		_ = c.obey(certify.Command{Do: "skip"})
	} else {
		_ = c.obey(certify.Command{Do: "answer", Answer: fmt.Sprint(shares), Serial: w.Serial})
	}
}

// whenIdle shows any bad habit that needs orders, and then sends a Heartbeat early, so that the test need not wait for one.
func (c *client) whenIdle() {
	const longAfter = 600 * time.Millisecond
	awaitReport := func(id string) {
		for c.reports[id] == nil {
			c.receive(<-c.inbox)
		}
	}
	switch c.fault {
	case "never sends a Heartbeat":
		return
	case "stalls":
		time.Sleep(time.Duration(c.heartbeat)*time.Second*6/5 + 1600*time.Millisecond)
	case "reuses a ClOrdID":
		c.enter("buy 100 @20")
		c.send("D", "11="+c.chain[0]+"|"+c.order)
	case "names a replaced order", "cancels a cancelled order":
		c.enter("buy 100 @20")
		c.amend(map[bool]string{true: "G", false: "F"}[c.has("names a replaced order")], c.chain[0])
		awaitReport(c.chain[1])
		time.Sleep(longAfter)
		c.amend("F", c.chain[0])
	case "leaves out TransactTime":
		c.enter("buy 100 @20")
	case "uses floats":
		c.enter("buy 100 @20 44=20.049999")
	case "refuses 35=j":
		c.send("R", "131=quote|146=1|55=ACME")
	}
	c.send("0", "112=unasked") // as jspurefix does
}
