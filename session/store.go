package session

// The library's store is where its messages leave it.
//
// QuickFIX/Go v0.9.10 hands queued messages to its writer with a non-blocking
// send that it retries without parking, so under load it starves that writer.
// And once a message is with the writer, nothing can hold it back until it is
// durable. So it is given no report to send, and what it writes to its socket is
// discarded. It asks the store to save each message of its own first, and the
// store passes that to the link's sender, which numbers everything.
//
// library_test.go fails if a new version of the library behaves otherwise.

import (
	"errors"
	"time"

	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/internal/wire"
)

var errUnused = errors.New("QuickFIX/Go does not use this method of the store")

// stores makes the library's MessageStore for each session.
type stores struct{ *acceptor }

func (s stores) Create(id quickfix.SessionID) (quickfix.MessageStore, error) {
	return store{s.peerOf(id)}, nil
}

type store struct{ *peer }

func (s store) SaveMessageAndIncrNextSenderMsgSeqNum(_ int, frame []byte) error {
	l := s.link.Load()
	m, _ := wire.Split(nil, frame)
	switch {
	case l == nil:
	case m.Is(tag.MsgType, "A"):
		l.answerLogon(m.Is(tag.ResetSeqNumFlag, "Y"))
	case m.Is(tag.MsgType, "2"):
		l.askForResend()
	case m.Is(tag.MsgType, "3"):
		l.reject(m)
	case m.Is(tag.MsgType, "5"):
		l.logOut(m.String(tag.Text))
	default:
		l.say(m)
	}
	return nil
}

// IterateMessages carries out a resend, and shows the library none of it.
func (s store) IterateMessages(from, to int, _ func([]byte) error) error {
	l := s.link.Load()
	if l == nil {
		return nil
	}
	err := l.resend(from, to)
	if s.handling > s.state.NextIn() { // both sides have a gap, and the client may have set our own request aside
		l.askForResend()
	}
	return err
}

func (s store) NextSenderMsgSeqNum() int { return s.state.NextOut() }
func (s store) NextTargetMsgSeqNum() int { return s.state.NextIn() }

// IncrNextTargetMsgSeqNum counts the message in hand, unless its command's
// record has done so. The library also calls it after rejecting a message that
// is out of sequence, which would skip one that has not been seen.
func (s store) IncrNextTargetMsgSeqNum() error {
	s.count(s.handling)
	s.onProgress()
	return nil
}

func (s store) SetNextTargetMsgSeqNum(next int) error {
	s.state.Expect(next)
	s.onProgress()
	return nil
}

func (s store) Reset() error {
	s.resetNumbers()
	return nil
}

// The rest serve session schedules and settings that we leave off.

func (store) CreationTime() time.Time                { return time.Time{} }
func (store) SetCreationTime(time.Time)              {}
func (store) Refresh() error                         { return nil }
func (store) Close() error                           { return nil }
func (store) IncrNextSenderMsgSeqNum() error         { return errUnused }
func (store) SetNextSenderMsgSeqNum(int) error       { return errUnused }
func (store) SaveMessage(int, []byte) error          { return errUnused }
func (store) GetMessages(int, int) ([][]byte, error) { return nil, errUnused }
