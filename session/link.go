package session

import (
	"crypto/tls"
	"errors"
	"io"
	"net"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/floorgate/floorgate/internal/settings"
)

// linger is how long a client has to close after we have.
const linger = time.Second

// A link is one connection of a session: the client's socket, the front's
// socket to the library, and the gate through which everything goes out.
type link struct {
	peer   *peer
	client net.Conn
	inner  *net.TCPConn
	hello  hello
	gate   gate
	sender
	parting

	passed, seen atomic.Int64 // frames given to the library, and frames that it has started on
	inputClosed  atomic.Bool  // frames are no longer passed on
	clientGone   atomic.Bool  // the outbox keeps its messages for the next Logon
	stale        atomic.Int64 // the MsgSeqNum of a message whose SendingTime was wrong when it came
	aboveGap     gapCount
	logonAbove   int // the Logon's MsgSeqNum, while there is a gap below it
	born         time.Time
	unanswered   atomic.Int64 // when the oldest order since the last write came, counted from born; or zero

	answeredEarly atomic.Bool
	guestExpects  int            // see learnGuestNumber
	outlet        io.WriteCloser // in place of client, once the session has a line

	gone        chan struct{} // closed by hangUp
	goneOnce    sync.Once
	loggedOn    chan struct{}
	libraryDone chan struct{}
	finished    chan struct{}
}

// newLink starts a link. The caller holds the peer's seat, and the link gives it up when it ends.
func (p *peer) newLink(client net.Conn, inner *net.TCPConn, h hello) *link {
	l := &link{
		peer: p, born: time.Now(), client: client, inner: inner, hello: h,
		gone: make(chan struct{}), loggedOn: make(chan struct{}), libraryDone: make(chan struct{}), finished: make(chan struct{}),
	}
	l.putOff, l.reply = make(chan struct{}, 1), make(chan int, 1)
	l.gate.init()
	p.link.Store(l)
	go l.discardLibraryOutput()
	go l.write()
	if p.settings().SequenceReset.Policy == settings.ResetAtTime {
		go l.logOutAtResetTime()
	}
	return l
}

// discardLibraryOutput keeps the library from blocking. The store has already
// taken all that it writes; only the end of it means anything.
func (l *link) discardLibraryOutput() {
	_, _ = io.Copy(io.Discard, l.inner)
	close(l.libraryDone)
}

// awaitLogon reports whether the library accepted the Logon.
func (l *link) awaitLogon() bool {
	select {
	case <-l.loggedOn:
		return true
	case <-l.libraryDone:
	case <-l.peer.server.life.Done(): // a stopped acceptor never answers
		_ = l.inner.Close()
	}
	return false
}

// isIdle reports whether the library has started on every frame passed to it.
func (l *link) isIdle() bool { return l.seen.Load() >= l.passed.Load() }

// awaitIdle waits until that is so.
// This is rare, and the library has no hook to say so, hence the polling.
func (l *link) awaitIdle(deadline time.Time) {
	for !l.isIdle() && time.Now().Before(deadline) {
		select {
		case <-l.libraryDone:
			return
		case <-time.After(200 * time.Microsecond):
		}
	}
}

// closeInput has the library end the session, once it has read what it was passed.
func (l *link) closeInput() {
	l.inputClosed.Store(true)
	_ = l.inner.CloseWrite()
}

// hangUp gives up on the client.
func (l *link) hangUp() {
	l.clientGone.Store(true)
	l.closeInput()
	l.hearReply(0)
	l.goneOnce.Do(func() { close(l.gone) })
}

// drop is hangUp for a client that is not reading.
func (l *link) drop() {
	l.hangUp()
	l.gate.shut()
	conn := l.client
	if secure, ok := conn.(*tls.Conn); ok {
		conn = secure.NetConn() // closing TLS politely would wait for the client
	}
	_ = conn.Close()
}

// shutDown answers what has been taken in, and logs the client out.
func (l *link) shutDown(grace time.Duration) {
	l.end(shuttingDown)
	select {
	case <-l.finished:
	case <-time.After(grace):
		l.drop()
	}
}

func (l *link) wasStale(seqNum int) bool { return seqNum != 0 && l.stale.Load() == int64(seqNum) }

func (l *link) startTiming() {
	if l.unanswered.Load() == 0 {
		l.unanswered.Store(int64(time.Since(l.born)))
	}
}

// write moves messages from the outbox to the client until the library ends the session.
func (l *link) write() {
	p := l.peer
	for done := false; !done; {
		select {
		case <-p.state.Ready():
		case <-l.libraryDone:
			done = true
		}
		for more := true; more; {
			since := time.Duration(l.unanswered.Swap(0))
			l.deliver()
			if more = l.release(); more && since != 0 {
				p.server.metrics.Response.Observe((time.Since(l.born) - since).Seconds())
			} else if since != 0 {
				l.unanswered.Store(int64(since)) // its report is not made yet
			}
		}
	}
	_ = l.inner.Close()
	if l.inputClosed.Store(true); l.outlet != nil {
		_ = l.outlet.Close()
	}
	answered := l.awaitReply()
	p.link.Store(nil)
	p.leaveSeat()
	if closeGently(l.client); !answered {
		l.drop()
	}
	close(l.finished)
}

// closeGently says that nothing more will come, and gives the client a moment to close.
func closeGently(client net.Conn) {
	if half, ok := client.(interface{ CloseWrite() error }); ok {
		_ = half.CloseWrite()
	}
	_ = client.SetReadDeadline(time.Now().Add(linger))
}

// release writes what the gate holds once it is durable, and reports whether it held anything.
func (l *link) release() bool {
	frames, position := l.gate.take()
	if len(frames) == 0 {
		return false
	}
	server := l.peer.server
	err := server.sequencer.Journal().Wait(position)
	if err == nil {
		_, err = l.writer().Write(frames)
	}
	if errors.Is(err, os.ErrDeadlineExceeded) {
		l.peer.log.Warn().Msgf("dropped: the client has not read for %v; it can recover by resend", server.limits.StallTimeout)
	}
	if err != nil {
		l.drop()
	}
	return err == nil
}
