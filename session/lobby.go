package session

import (
	"net"
	"slices"
	"sync"
)

// A lobby holds the connections that have not logged on. When it is full the
// oldest is closed: turning the newest away would let idle sockets lock out a
// real client, which needs only a moment.
type lobby struct {
	mu      sync.Mutex
	waiting []net.Conn
	closed  bool
}

func (l *lobby) enter(conn net.Conn, capacity int) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.waiting = append(l.waiting, conn)
	if l.closed || len(l.waiting) > capacity {
		_ = l.waiting[0].Close()
		l.waiting = slices.Delete(l.waiting, 0, 1)
	}
}

func (l *lobby) leave(conn net.Conn) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.waiting = slices.DeleteFunc(l.waiting, func(c net.Conn) bool { return c == conn })
}

func (l *lobby) close() {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, conn := range l.waiting {
		_ = conn.Close()
	}
	l.waiting, l.closed = nil, true
}
