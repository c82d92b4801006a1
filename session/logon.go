package session

import (
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/quickfixgo/tag"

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

// identify reads a connection's first message, which must be a Logon for a
// configured session. Nothing that it refuses has changed any state.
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
	p := s.peers[venue.CompID(sender)]
	switch {
	case !logon.Is(tag.MsgType, "A"):
		return nil, nil, fmt.Errorf("the first message must be a Logon (35=A), not 35=%.8q", logon.Get(tag.MsgType))
	case p == nil:
		return nil, nil, fmt.Errorf("SenderCompID (49) %.64q is not a configured session", sender)
	case p.isLinked():
		return p, nil, errors.New("the venue connects to this away market, and takes no connection from it")
	}
	return p, logon, p.checkLogon(logon)
}

func (p *peer) checkLogon(logon wire.Fields) error {
	seqNum, seqNumOK := wire.Uint(logon.Get(tag.MsgSeqNum))
	heartBtInt, heartBtIntOK := wire.Uint(logon.Get(tag.HeartBtInt))
	sent, sentOK := wire.Time(logon.Get(tag.SendingTime))
	encryption, _ := wire.Uint(logon.Get(tag.EncryptMethod))
	switch reset := logon.String(tag.ResetSeqNumFlag); {
	case !logon.Is(tag.TargetCompID, p.id.SenderCompID):
		return fmt.Errorf("TargetCompID (56) is %.64q, and this venue is %s", logon.Get(tag.TargetCompID), p.id.SenderCompID)
	case !logon.Is(tag.BeginString, p.id.BeginString):
		return fmt.Errorf("BeginString (8) is %q, and the session's begin_string is %s", logon.Get(tag.BeginString), p.id.BeginString)
	case !seqNumOK || seqNum < 1 || seqNum > maxSeqNum:
		return fmt.Errorf("MsgSeqNum (34) must be from 1 to %d", maxSeqNum)
	case !heartBtIntOK || heartBtInt > maxHeartBtInt:
		return fmt.Errorf("HeartBtInt (108) must be from 0 to %d seconds", maxHeartBtInt)
	case !sentOK:
		return errors.New("SendingTime (52) must be a UTC timestamp such as 20090720-13:30:00.000")
	case isSkewed(sent):
		return fmt.Errorf("SendingTime (52) is %v from the venue's clock, and the limit is %v; it must be in UTC",
			time.Since(sent).Abs().Round(time.Second), maxSkew)
	case p.id.IsFIXT() && !logon.Is(tag.DefaultApplVerID, fix50SP2):
		return errors.New("DefaultApplVerID (1137) must be 9, for FIX 5.0 SP2")
	case encryption != 0:
		return errors.New("EncryptMethod (98) must be 0")
	case reset != "" && reset != "Y" && reset != "N":
		return errors.New("ResetSeqNumFlag (141) must be Y or N")
	case reset == "Y" && seqNum != 1:
		return fmt.Errorf("ResetSeqNumFlag (141) is Y, so MsgSeqNum (34) must be 1, not %d", seqNum)
	}
	return nil
}

func isSkewed(sent time.Time) bool { return time.Since(sent).Abs() >= maxSkew }

// libraryLogon rebuilds a checked Logon with only what the library needs. It
// never sees a password, nor the SubIDs that would break its session lookup.
func (p *peer) libraryLogon(logon wire.Fields) []byte {
	heartBtInt, _ := wire.Uint(logon.Get(tag.HeartBtInt))
	if heartBtInt == 0 {
		heartBtInt = maxHeartBtInt
	}
	var b wire.Body
	b.String(tag.MsgType, "A")
	b.String(tag.SenderCompID, p.id.TargetCompID)
	b.String(tag.TargetCompID, p.id.SenderCompID)
	b.String(tag.MsgSeqNum, logon.String(tag.MsgSeqNum))
	b.Time(tag.SendingTime, time.Now())
	b.Int(tag.EncryptMethod, 0)
	b.Int(tag.HeartBtInt, int64(heartBtInt))
	b.String(tag.ResetSeqNumFlag, logon.String(tag.ResetSeqNumFlag))
	if p.id.IsFIXT() {
		b.String(tag.DefaultApplVerID, fix50SP2)
	}
	return wire.AppendFrame(nil, p.id.BeginString, b)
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

func wantsNoHeartbeats(logon wire.Fields) bool {
	n, ok := wire.Uint(logon.Get(tag.HeartBtInt))
	return ok && n == 0
}
