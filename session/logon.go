package session

import (
	"errors"
	"fmt"
	"net"
	"os"
	"slices"
	"time"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/fix"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

const (
	// maxSkew is how far a SendingTime may be from our clock. It is the library's own limit.
	maxSkew = 120 * time.Second
	// maxHeartBtInt is a year. It stands in for a HeartBtInt of 0, which means no
	// heartbeats to FIX and endless ones to the library.
	maxHeartBtInt = 365 * 24 * 60 * 60
	maxSeqNum     = 1<<31 - 1
	// seatWait lets a client that reconnects at once outwait the end of its last connection.
	seatWait = time.Second
)

// ApplVerID values.
const (
	fix50    = "7"
	fix50SP1 = "8"
	fix50SP2 = "9"
)

// A hello is what a Logon says.
type hello struct {
	seqNum, heartBtInt int
	nextExpected       int // zero if absent
	reset              bool
	sentAt             time.Time
	applVerID          string
	route              wire.Fields // its SubIDs, reversed
}

// identify reads a connection's first message, which must be a Logon from a guest, or from a configured session to this venue.
func (s *Server) identify(frames *wire.Reader) (*peer, wire.Fields, error) {
	frame, err := frames.Next()
	if errors.Is(err, os.ErrDeadlineExceeded) {
		return nil, nil, fmt.Errorf("no whole Logon came within %v", s.limits.LogonTimeout)
	} else if err != nil {
		return nil, nil, err
	}
	logon, err := split(nil, frame)
	if err != nil {
		return nil, nil, err
	}
	sender := logon.Get(tag.SenderCompID)
	p := s.peer(venue.CompID(sender))
	if p != nil && p.isDeputy() { // it has no credential of its own, so the only way to it is through its principal's
		p = nil
	}
	switch {
	case !logon.Is(tag.MsgType, "A"):
		return nil, logon, fmt.Errorf("the first message must be a Logon (35=A), not 35=%.8q", logon.Get(tag.MsgType))
	case (p == nil || p.isGuest) && s.hooks.Admit != nil:
		p, err = s.admitGuest(logon)
		return p, logon, err
	case p == nil:
		return nil, logon, fmt.Errorf("SenderCompID (49) %.64q is not a configured session", sender)
	case p.isLinked():
		return p, logon, errors.New("the venue connects to this away market, and takes no connection from it")
	}
	return p, logon, p.checkAddress(logon)
}

func (p *peer) checkAddress(logon wire.Fields) error {
	if !logon.Is(tag.TargetCompID, string(p.venueID)) {
		return fmt.Errorf("TargetCompID (56) is %.64q, and this venue is %s", logon.Get(tag.TargetCompID), p.venueID)
	}
	return nil
}

func (p *peer) readHello(logon wire.Fields) (h hello, err error) {
	var seqNumOK, heartBtIntOK, sentOK, nextOK bool
	h.seqNum, seqNumOK = wire.Uint(logon.Get(tag.MsgSeqNum))
	h.heartBtInt, heartBtIntOK = wire.Uint(logon.Get(tag.HeartBtInt))
	h.nextExpected, nextOK = wire.Uint(logon.Get(tag.NextExpectedMsgSeqNum))
	h.sentAt, sentOK = wire.Time(logon.Get(tag.SendingTime))
	h.reset = logon.Is(tag.ResetSeqNumFlag, "Y")
	h.route, _ = wire.Split(nil, []byte(fix.ReplyRoute(logon)))
	if p.version == venue.FIXT11 {
		h.applVerID = logon.String(tag.DefaultApplVerID)
	}
	switch encryption, _ := wire.Uint(logon.Get(tag.EncryptMethod)); {
	case !logon.Is(tag.BeginString, string(p.version)):
		err = fmt.Errorf("BeginString (8) is %q, and the session's begin_string is %s", logon.Get(tag.BeginString), p.version)
	case !seqNumOK || h.seqNum < 1 || h.seqNum > maxSeqNum:
		err = fmt.Errorf("MsgSeqNum (34) must be from 1 to %d", maxSeqNum)
	case !heartBtIntOK || h.heartBtInt > maxHeartBtInt:
		err = fmt.Errorf("HeartBtInt (108) must be from 0 to %d seconds", maxHeartBtInt)
	case !sentOK:
		err = errors.New("SendingTime (52) must be a UTC timestamp such as 20090720-13:30:00.000")
	case isSkewed(h.sentAt):
		err = errSkewed(h.sentAt)
	case p.version == venue.FIXT11 && !slices.Contains([]string{fix50, fix50SP1, fix50SP2}, h.applVerID):
		err = errors.New("DefaultApplVerID (1137) must be 7, 8 or 9, for FIX 5.0, SP1 or SP2")
	case encryption != 0:
		err = errors.New("EncryptMethod (98) must be 0")
	case !nextOK && logon.Has(tag.NextExpectedMsgSeqNum):
		err = errors.New("NextExpectedMsgSeqNum (789) must be a number")
	case !slices.Contains([]string{"", "Y", "N"}, logon.String(tag.ResetSeqNumFlag)):
		err = errors.New("ResetSeqNumFlag (141) must be Y or N")
	case h.reset && h.seqNum != 1:
		err = fmt.Errorf("ResetSeqNumFlag (141) is Y, so MsgSeqNum (34) must be 1, not %d", h.seqNum)
	}
	return h, err
}

func isSkewed(sent time.Time) bool { return time.Since(sent).Abs() >= maxSkew }

func errSkewed(sent time.Time) error {
	return fmt.Errorf("SendingTime (52) is %v from the venue's clock, and the limit is %v; it must be in UTC", time.Since(sent).Abs().Round(time.Second), maxSkew)
}

// beginStrings are those of every version of FIX.
var beginStrings = []string{"FIX.4.0", "FIX.4.1", "FIX.4.2", "FIX.4.3", "FIX.4.4", "FIXT.1.1"}

// explainRefusal sends a known client a Logout that says what is wrong with its
// Logon. That has the next number and does not use it up. The caller holds the seat.
func (p *peer) explainRefusal(client net.Conn, logon wire.Fields, h hello, why error) {
	beginString, seqNum := logon.String(tag.BeginString), p.state.NextOut()
	if h.reset || p.settings().ResetOnLogon {
		seqNum = 1
	}
	if slices.Contains(beginStrings, beginString) && p.server.sequencer.Journal().Sync() == nil {
		frame := p.adminFrame(beginString, seqNum, append(wire.Fields{field(tag.MsgType, "5"), field(tag.Text, why.Error())}, h.route...))
		p.note(sent, time.Now(), frame)
		_, _ = client.Write(frame) // it is refused whether or not it hears why
	}
}

// libraryLogon writes a checked Logon with only what the library needs. It
// never sees a password, nor the SubIDs that would break its session lookup.
func (p *peer) libraryLogon(h hello) []byte {
	if h.heartBtInt == 0 {
		h.heartBtInt = maxHeartBtInt
	}
	var b wire.Body
	b.String(tag.MsgType, "A")
	b.String(tag.SenderCompID, string(p.compID))
	b.String(tag.TargetCompID, string(p.venueID))
	b.Int(tag.MsgSeqNum, int64(h.seqNum))
	b.Time(tag.SendingTime, time.Now())
	return wire.AppendFrame(nil, string(p.version), logonBody(h).AppendTo(b))
}

func logonBody(h hello) wire.Fields {
	m := wire.Fields{number(tag.EncryptMethod, 0), number(tag.HeartBtInt, h.heartBtInt)}
	if h.reset {
		m = append(m, field(tag.ResetSeqNumFlag, "Y"))
	}
	if h.applVerID != "" {
		m = append(m, field(tag.DefaultApplVerID, h.applVerID))
	}
	return m
}

// answerLogon is called when the library has accepted a Logon. A linked market
// has had ours already, unless it is the one to ask for a reset.
func (l *link) answerLogon(reset bool) {
	h := l.hello
	if h.reset = reset; !l.answeredEarly.Swap(false) && (reset || !l.peer.isLinked()) {
		l.say(append(logonBody(h), field(tag.MsgType, "A")))
	}
}

// takeSeat makes sure that a session has one connection at a time.
func (p *peer) takeSeat() error {
	select {
	case p.seat <- struct{}{}:
		return nil
	case <-time.After(seatWait):
		return errors.New("the session is already logged on from another connection")
	}
}

func (p *peer) leaveSeat() { <-p.seat }
