package session

import (
	"errors"
	"net"
	"os"
	"time"
)

// A socket is a connection whose Write fails only once the peer has taken
// nothing at all for the stall timeout. It lies under TLS, which cannot go on
// after a write has timed out.
//
// One deadline would drop peers that are reading. The kernel wakes a writer only
// when a third of its buffer is free, which can be a megabyte; and a deadline
// also passes while this process is waiting for a processor.
type socket struct {
	net.Conn
	stallTimeout time.Duration
}

// triesPerStall is how many writes in a row must find no room.
const triesPerStall = 10

func (s socket) Write(b []byte) (written int, err error) {
	for idle := 0; idle < triesPerStall; {
		_ = s.SetWriteDeadline(time.Now().Add(s.stallTimeout / triesPerStall))
		var n int
		n, err = s.Conn.Write(b[written:])
		written += n
		switch {
		case !errors.Is(err, os.ErrDeadlineExceeded):
			return written, err
		case n > 0:
			idle = 0
		default:
			idle++
		}
	}
	return written, err
}

// CloseWrite tells the peer that nothing more will come.
func (s socket) CloseWrite() error {
	if tcp, ok := s.Conn.(*net.TCPConn); ok {
		return tcp.CloseWrite()
	}
	return nil
}
