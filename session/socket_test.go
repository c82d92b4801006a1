package session

import (
	"errors"
	"net"
	"os"
	"testing"
	"time"
)

// A trickle takes one byte at every so many writes, and lets each write's deadline pass.
type trickle struct {
	net.Conn
	every, writes int
}

func (*trickle) SetWriteDeadline(time.Time) error { return nil }

func (c *trickle) Write(b []byte) (int, error) {
	switch c.writes++; {
	case c.writes%c.every != 0:
		return 0, os.ErrDeadlineExceeded
	case len(b) > 1:
		return 1, os.ErrDeadlineExceeded
	}
	return 1, nil
}

func TestAPeerIsStalledOnlyIfItTakesNothing(t *testing.T) {
	if n, err := (socket{Conn: &trickle{every: triesPerStall}}).Write([]byte("slowly")); n != 6 || err != nil {
		t.Errorf("a slow peer took %d bytes: %v", n, err)
	}
	if n, err := (socket{Conn: &trickle{every: triesPerStall + 1}}).Write([]byte("never")); n != 0 || !errors.Is(err, os.ErrDeadlineExceeded) {
		t.Errorf("a stalled peer took %d bytes: %v", n, err)
	}
}
