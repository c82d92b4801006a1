package console

import (
	"bytes"
	"io"
	"net"
	"time"

	"github.com/quickfixgo/tag"
	"github.com/rs/zerolog"
	"golang.org/x/net/netutil"

	"github.com/floorgate/floorgate/internal/wire"
)

// A door is the console's listener. It tells a FIX client that it has the wrong port; HTTP would wait in silence for a whole line.
type door struct {
	net.Listener
	log zerolog.Logger
}

// maxConnections leaves file descriptors for FIX sessions and the journal.
const maxConnections = 256

func newDoor(listener net.Listener, log zerolog.Logger) net.Listener {
	return door{netutil.LimitListener(smallBuffers{listener}, maxConnections), log.Sample(&zerolog.BurstSampler{Burst: 1, Period: time.Second})}
}

func (d door) Accept() (net.Conn, error) {
	conn, err := d.Listener.Accept()
	if err != nil {
		return nil, err
	}
	return &visitor{Conn: conn, log: d.log}, nil
}

type visitor struct {
	net.Conn
	log       zerolog.Logger
	hasSpoken bool
}

const wrongPort = "this is the port of the web console; FIX is on the venue's other port, which is 9878 by default"

func (v *visitor) Read(b []byte) (int, error) {
	n, err := v.Conn.Read(b)
	isFIX := !v.hasSpoken && bytes.HasPrefix(b[:n], []byte("8=FIX"))
	if v.hasSpoken = true; !isFIX {
		return n, err
	}
	v.log.Warn().Stringer("from", v.RemoteAddr()).Msg("a FIX client has come to the console's port")
	logon, _ := wire.Split(nil, b[:n])
	var logout wire.Body
	logout.String(tag.MsgType, "5")
	logout.String(tag.SenderCompID, logon.String(tag.TargetCompID))
	logout.String(tag.TargetCompID, logon.String(tag.SenderCompID))
	logout.Int(tag.MsgSeqNum, 1)
	logout.Time(tag.SendingTime, time.Now())
	logout.String(tag.Text, wrongPort)
	_, _ = v.Write(wire.AppendFrame(nil, logon.String(tag.BeginString), logout)) // it is turned away whether or not it hears why
	return 0, io.EOF
}

// smallBuffers keeps the system from holding seconds of old answers for a slow browser.
type smallBuffers struct{ net.Listener }

func (l smallBuffers) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	if tcp, ok := conn.(*net.TCPConn); ok {
		_ = tcp.SetWriteBuffer(64 << 10) // without it the answers are only older
	}
	return conn, err
}
