package session

import (
	"sync"
	"sync/atomic"
	"time"

	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/internal/wire"
)

// logoutWait is how long a client has to answer our Logout, or to fill the gap below its own.
const logoutWait = 2 * time.Second

// A parting is how a link is coming to its end.
type parting struct {
	farewell    atomic.Pointer[string] // the Text of the Logout to send once the library has finished
	heardLogout atomic.Bool

	// A Logout above a gap is answered when the gap is filled. Only the library's goroutine uses the first three.
	askedAt     int // the MsgSeqNum that caused our latest ResendRequest
	logoutAbove int // the Logout's
	gapTimer    *time.Timer
	putOff      chan struct{} // tells the front to go on

	reply     chan int // the MsgSeqNum of the client's answer, or zero if it hung up
	replyOnce sync.Once
}

// end logs the client out, once the library has dealt with all that it has been passed.
func (l *link) end(reason string) {
	l.farewell.CompareAndSwap(nil, &reason)
	l.closeInput()
}

func (l *link) logOut(reason string) {
	if reason != "" && reason != shuttingDown && reason != resetTime && !l.saidLogout.Load() {
		l.peer.log.Warn().Str("reason", reason).Msg("Logout sent")
	}
	l.say(wire.Fields{field(tag.MsgType, "5"), field(tag.Text, reason)})
}

const shuttingDown = "the venue is shutting down"

// errPutOff keeps the library from answering a Logout. The Reject that it makes instead is not sent.
var errPutOff = quickfix.NewMessageRejectError("the Logout must wait for a resend", 0, nil)

// onLogoutRequest asks for the messages that the client's Logout has overtaken, if there are any.
func (l *link) onLogoutRequest(seqNum int) quickfix.MessageRejectError {
	if l.heardLogout.Swap(true) || seqNum <= l.peer.state.NextIn() {
		return nil
	}
	if l.peer.state.NextIn() >= l.askedAt {
		l.askForResend()
	}
	l.logoutAbove, l.gapTimer = seqNum, time.AfterFunc(logoutWait, func() { l.end("") })
	l.putOff <- struct{}{}
	return errPutOff
}

// answerLogoutIfCaughtUp is called as the number expected moves on.
func (l *link) answerLogoutIfCaughtUp() {
	switch {
	case l.logoutAbove == 0:
	case l.peer.state.NextIn() < l.logoutAbove:
		l.gapTimer.Reset(logoutWait)
	default:
		l.gapTimer.Stop()
		l.peer.count(l.logoutAbove)
		l.end("")
	}
}

// isPutOff reports whether the session goes on after a Logout that has just been passed to the library.
func (l *link) isPutOff() bool {
	select {
	case <-l.putOff:
		return true
	case <-l.libraryDone:
	case <-time.After(logoutWait):
	}
	return false
}

// hearReply ends the wait for the client's Logout. seqNum is zero if there was none.
func (l *link) hearReply(seqNum int) { l.replyOnce.Do(func() { l.reply <- seqNum }) }

// awaitReply gives the client a moment to answer a Logout of ours, and counts
// the answer, so that its next Logon finds no gap. The library has finished.
func (l *link) awaitReply() (inTime bool) {
	if !l.saidLogout.Load() || l.heardLogout.Load() {
		return true
	}
	select {
	case seqNum := <-l.reply:
		l.peer.count(seqNum)
		return true
	case <-time.After(logoutWait):
		return false
	}
}
