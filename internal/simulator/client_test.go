package simulator

import (
	"fmt"
	"slices"
	"strings"

	"github.com/floorgate/floorgate/fix"
	"github.com/floorgate/floorgate/internal/journal"
	"github.com/floorgate/floorgate/internal/sequencer"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

// A client is a FIX session and the network between it and the venue. It does
// by hand what the session layer does: it numbers, waits at the gate, and resends.
type client struct {
	*venue.Member
	w         *world
	decoder   *fix.Decoder
	connected bool

	sent     []wire.Fields // by MsgSeqNum, from 1
	expected int           // the venue's next MsgSeqNum
	atGate   []numbered
	orders   []string // recent ClOrdIDs
	market   *linkedMarket
}

type numbered struct {
	seqNum   int
	fields   []byte
	position journal.Position
}

func newClient(w *world, m *venue.Member) *client {
	return &client{Member: m, w: w, decoder: fix.NewDecoder(m.Version), expected: 1}
}

func (c *client) session() *sequencer.Session { return c.w.sequencer.Session(c.CompID) }

func (c *client) connect() {
	if c.connected {
		return
	}
	c.connected = true
	s := c.session()
	if s.NextOut() < c.expected {
		fail("%s has received MsgSeqNum %d, and the venue's next is %d", c.CompID, c.expected-1, s.NextOut())
	}
	check(s.EachSent(c.expected, s.NextOut()-1, func(_ int, frame []byte) error {
		c.w.auditor.seen["resent"]++
		c.receive(slices.Clone(frame))
		return nil
	}))
	c.expected = s.NextOut()
	if c.market != nil {
		c.market.reconnect()
	} else {
		s.Submit(0, &venue.Logon{})
	}
	for seqNum := s.NextIn(); seqNum <= len(c.sent); seqNum++ {
		c.transmit(seqNum)
	}
	if c.market != nil {
		s.Submit(0, &venue.Logon{})
	} else if c.w.IntN(2) == 0 {
		c.send("V", fmt.Sprintf("262=feed%d|263=1|264=0|146=2|55=XYZ|55=PT", len(c.sent)))
	}
}

func (c *client) disconnect() {
	c.loseConnection()
	c.session().LoggedOut()
}

func (c *client) loseConnection() {
	c.connected, c.atGate = false, nil
	c.w.auditor.disconnected(c.CompID)
}

// send sends a message, or keeps it for the resend if there is no connection.
func (c *client) send(msgType, fields string) {
	header := fmt.Sprintf("8=%s|9=0|35=%s|49=%s|56=V|34=%d|52=20090720-14:00:00|", c.Version, msgType, c.CompID, len(c.sent)+1)
	m, _ := wire.Split(nil, []byte(strings.ReplaceAll(header+fields+"|10=0|", "|", "\x01")))
	c.sent = append(c.sent, m)
	c.w.auditor.sent(c.CompID, m)
	if c.w.commands++; c.connected {
		c.transmit(len(c.sent))
	}
}

func (c *client) transmit(seqNum int) {
	m := c.sent[seqNum-1]
	var command venue.Command
	if c.market != nil {
		command = c.market.decoder.Decode(m)
	} else if decoded, reject := c.decoder.Decode(m); reject != nil {
		fail("%s: %v", m.Printable(), reject)
	} else {
		command = decoded
	}
	c.session().Submit(seqNum, command)
}

// read numbers what is waiting and, if asked, lets it through the gate. It reports whether anything moved.
func (c *client) read(throughGate bool) bool {
	s := c.session()
	waiting := s.Waiting(make([]sequencer.Message, 0, 1+c.w.IntN(200)))
	for _, m := range waiting {
		resendable, seqNum := m.Fields, s.NextOut()
		if m.IsMarketData() {
			resendable = nil
		}
		c.atGate = append(c.atGate, numbered{seqNum, slices.Clone(m.Fields), s.Sent(sequencer.Numbered{SeqNum: seqNum, Ordinal: m.Ordinal, Frame: resendable})})
	}
	moved := len(c.atGate) > 0
	for throughGate && len(c.atGate) > 0 {
		m := c.atGate[0]
		if c.atGate = c.atGate[1:]; !c.w.skipsGate {
			check(c.w.sequencer.Journal().Wait(m.position))
		}
		if m.seqNum != c.expected {
			fail("%s expected MsgSeqNum %d and got %d", c.CompID, c.expected, m.seqNum)
		}
		c.expected++
		c.receive(m.fields)
	}
	return moved
}

func (c *client) receive(fields []byte) {
	m, _ := wire.Split(nil, fields)
	if c.market != nil {
		c.market.hear(m)
	} else {
		c.w.auditor.received(c.Member, m)
	}
}
