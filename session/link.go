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

	"github.com/floorgate/floorgate/fix"
	"github.com/floorgate/floorgate/internal/wire"
)

// linger is how long a client has to close after we have.
const linger = time.Second

// A link is one connection of a session: the client's socket, the front's
// socket to the library, and the gate through which everything goes out.
type link struct {
	peer   *peer
	client net.Conn
	inner  *net.TCPConn
	gate   gate

	route        wire.Fields // the Logon's SubIDs, reversed
	noHeartbeats bool

	passed, seen atomic.Int64 // frames given to the library, and frames that it has started on
	inputClosed  atomic.Bool  // frames are no longer passed on
	clientGone   atomic.Bool  // the outbox keeps its messages for the next Logon
	aboveGap     gapCount
	born         time.Time
	unanswered   atomic.Int64 // when the oldest order since the last write came, counted from born; or zero

	loggedOn     chan struct{}
	loggedOnOnce sync.Once
	libraryDone  chan struct{}
	finished     chan struct{}
}

// newLink starts a link. The caller holds the peer's seat, and the link gives it up when it ends.
func (p *peer) newLink(client net.Conn, inner *net.TCPConn, logon wire.Fields) *link {
	l := &link{
		peer: p, born: time.Now(), client: client, inner: inner, noHeartbeats: wantsNoHeartbeats(logon),
		loggedOn: make(chan struct{}), libraryDone: make(chan struct{}), finished: make(chan struct{}),
	}
	l.route, _ = wire.Split(nil, []byte(fix.ReplyRoute(logon)))
	l.gate.init()
	p.link.Store(l)
	go l.discardLibraryOutput()
	go l.write()
	return l
}

// discardLibraryOutput keeps the library from blocking. The store has already
// delivered all that it writes; only the end of it means anything.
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

// awaitIdle waits until the library has started on every frame passed to it.
// This is rare, and the library has no hook to say so, hence the polling.
func (l *link) awaitIdle(deadline time.Time) {
	for l.seen.Load() < l.passed.Load() && time.Now().Before(deadline) {
		select {
		case <-l.libraryDone:
			return
		case <-time.After(200 * time.Microsecond):
		}
	}
}

// endInput tells the library that no more will come. why is nil if it has been given its reason.
func (l *link) endInput(why error) {
	if v, ok := errors.AsType[violation](why); ok {
		l.awaitIdle(time.Now().Add(time.Second))
		l.peer.flushOutbox(l)
		l.peer.logOut(v.Error())
	} else if why != nil {
		l.clientGone.Store(true)
	}
	_ = l.inner.CloseWrite()
}

// hangUp gives up on the client. The library ends the session once it has read what it was passed.
func (l *link) hangUp() {
	l.clientGone.Store(true)
	l.inputClosed.Store(true)
	_ = l.inner.CloseWrite()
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

// settle answers what has been taken in, before the venue stops.
func (l *link) settle(deadline time.Time) {
	l.inputClosed.Store(true)
	giveUp := time.AfterFunc(time.Until(deadline), l.drop)
	go func() {
		<-l.finished
		giveUp.Stop()
	}()
	l.awaitIdle(deadline)
	l.peer.flushOutbox(l)
}

func (l *link) startTiming() {
	if l != nil && l.unanswered.Load() == 0 {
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
			p.deliver(l)
			if more = l.release(); more && since != 0 {
				p.server.metrics.Response.Observe((time.Since(l.born) - since).Seconds())
			} else if since != 0 {
				l.unanswered.Store(int64(since)) // its report is not made yet
			}
		}
	}
	_ = l.inner.Close()
	p.link.Store(nil)
	p.leaveSeat()
	if half, ok := l.client.(interface{ CloseWrite() error }); ok {
		_ = half.CloseWrite()
	}
	_ = l.client.SetReadDeadline(time.Now().Add(linger))
	close(l.finished)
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
		_, err = l.client.Write(frames)
	}
	if errors.Is(err, os.ErrDeadlineExceeded) {
		l.peer.log.Warn().Msgf("dropped: the client has not read for %v; it can recover by resend", server.limits.StallTimeout)
	}
	if err != nil {
		l.drop()
	}
	return err == nil
}
