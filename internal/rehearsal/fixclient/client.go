// Package fixclient is a small FIX initiator for the gateway's own tools and
// tests. It connects at once, keeps no store, and hides nothing that arrives.
package fixclient

import (
	"cmp"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"strconv"
	"syscall"
	"time"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

// Options say whom to connect to, and as whom.
type Options struct {
	Address        string
	Sender, Target venue.CompID  // Target defaults to FLOORGATE
	Version        venue.Version // defaults to FIX 4.2
	Password       string
	TLS            *tls.Config
	Timeout        time.Duration // for each read and write; defaults to 30s
	// NextOut is the Logon's MsgSeqNum. Zero resets both sequence numbers.
	NextOut int
	// AsDeputy leaves the session's own numbers, reports and connection alone.
	AsDeputy bool
}

// Client is one connection. One goroutine may send while another receives with Next.
type Client struct {
	Options
	Conn net.Conn

	frames   *wire.Reader
	body     wire.Body
	queued   []byte
	barriers int
	nextIn   int      // after the highest MsgSeqNum that Receive has seen
	gaps     [][2]int // the first and last number of each
}

// Connect opens a connection without logging on.
func Connect(o Options) (*Client, error) {
	conn, err := net.DialTimeout("tcp", o.Address, cmp.Or(o.Timeout, defaultTimeout))
	if err != nil {
		return nil, fmt.Errorf("no venue answers at %s: %w", o.Address, err)
	}
	if o.TLS != nil {
		conn = tls.Client(conn, o.TLS)
	}
	return Over(conn, o), nil
}

const defaultTimeout = 30 * time.Second

// Over returns a Client on a connection that is already open, whichever end opened it.
func Over(conn net.Conn, o Options) *Client {
	o.Target, o.Version, o.Timeout = cmp.Or(o.Target, "FLOORGATE"), cmp.Or(o.Version, venue.FIX42), cmp.Or(o.Timeout, defaultTimeout)
	c := &Client{Options: o, Conn: conn}
	const longestSnapshot = 256 << 20
	c.frames = wire.NewReader(deadlineReader{c}, longestSnapshot)
	return c
}

type deadlineReader struct{ *Client }

func (r deadlineReader) Read(b []byte) (int, error) {
	_ = r.Conn.SetReadDeadline(time.Now().Add(r.Timeout))
	return r.Conn.Read(b)
}

// Logon connects and logs on.
func Logon(o Options) (*Client, error) {
	c, err := Connect(o)
	if err != nil {
		return nil, err
	}
	if _, err = c.Logon(); err != nil {
		_ = c.Close()
		return nil, fmt.Errorf("%s could not log on at %s: %w", o.Sender, o.Address, err)
	}
	return c, nil
}

// Logon logs on and returns the venue's answer.
func (c *Client) Logon() (wire.Fields, error) {
	var b wire.Body
	if c.AsDeputy {
		b.String(tag.TargetSubID, venue.DeputySubID)
	}
	b.Int(tag.EncryptMethod, 0)
	b.Int(tag.HeartBtInt, 600) // long enough that an idle tool need send none
	if c.NextOut == 0 {
		c.NextOut = 1
		b.String(tag.ResetSeqNumFlag, "Y")
	}
	b.String(tag.Password, c.Password)
	if c.Version == venue.FIXT11 {
		b.String(tag.DefaultApplVerID, "9")
	}
	if err := c.Send("A", b); err != nil {
		return nil, err
	}
	m, err := c.Receive()
	switch {
	case errors.Is(err, io.EOF) || errors.Is(err, syscall.ECONNRESET):
		return nil, errors.New("the venue refused the Logon; its log says why")
	case err == nil && !m.Is(tag.MsgType, "A"):
		return m, fmt.Errorf("the venue refused the Logon: %s", m.Get(tag.Text))
	}
	return m, err
}

// Queue numbers a message and holds it for Flush. Header fields may lead the body.
func (c *Client) Queue(msgType string, body wire.Body) {
	c.body = c.body[:0]
	c.body.String(tag.MsgType, msgType)
	c.body.String(tag.SenderCompID, string(c.Sender))
	c.body.String(tag.TargetCompID, string(c.Target))
	c.body.Int(tag.MsgSeqNum, int64(c.NextOut))
	c.body.Time(tag.SendingTime, time.Now())
	c.body = append(c.body, body...)
	c.queued = wire.AppendFrame(c.queued, string(c.Version), c.body)
	c.NextOut++
}

// Flush writes the queued messages.
func (c *Client) Flush() error {
	if len(c.queued) == 0 {
		return nil
	}
	_ = c.Conn.SetWriteDeadline(time.Now().Add(c.Timeout))
	_, err := c.Conn.Write(c.queued)
	c.queued = c.queued[:0]
	return err
}

// Send is Queue and Flush.
func (c *Client) Send(msgType string, body wire.Body) error {
	c.Queue(msgType, body)
	return c.Flush()
}

// Next reads a message into dst. It is valid until the next read.
func (c *Client) Next(dst wire.Fields) (wire.Fields, error) {
	frame, err := c.frames.Next()
	if err != nil {
		return nil, err
	}
	return split(dst[:0], frame)
}

// NextFrame is Next for a caller that needs no fields.
func (c *Client) NextFrame() ([]byte, error) { return c.frames.Next() }

// Buffered reports whether more has already arrived.
func (c *Client) Buffered() bool { return c.frames.Buffered() }

// Receive reads a message that the caller may keep.
func (c *Client) Receive() (wire.Fields, error) {
	frame, err := c.frames.Next()
	if err != nil {
		return nil, err
	}
	m, err := split(nil, slices.Clone(frame))
	if seqNum, _ := wire.Uint(m.Get(tag.MsgSeqNum)); seqNum >= c.nextIn {
		if seqNum > c.nextIn && c.nextIn > 0 {
			c.gaps = append(c.gaps, [2]int{c.nextIn, seqNum - 1})
		}
		c.nextIn = seqNum + 1
	}
	return m, err
}

func split(dst wire.Fields, frame []byte) (wire.Fields, error) {
	fields, ok := wire.Split(dst, frame)
	if !ok {
		return nil, fmt.Errorf("the venue sent a garbled message: %s", wire.Printable(frame))
	}
	return fields, nil
}

// Drain returns every message that the venue has produced for this session so
// far. It relies on the venue answering a TestRequest only after them.
func (c *Client) Drain() (messages []wire.Fields, err error) {
	c.barriers++
	id := "drain-" + strconv.Itoa(c.barriers)
	var b wire.Body
	b.String(tag.TestReqID, id)
	for err = c.Send("1", b); err == nil; {
		var m wire.Fields
		switch m, err = c.Receive(); {
		case err != nil:
		case m.Is(tag.MsgType, "5"):
			return messages, fmt.Errorf("the venue logged %s out: %s", c.Sender, m.Get(tag.Text))
		case m.Is(tag.MsgType, "0") && m.Is(tag.TestReqID, id):
			return messages, nil
		case !m.Is(tag.MsgType, "0") && !m.Is(tag.MsgType, "1"):
			messages = append(messages, m)
		}
	}
	return messages, fmt.Errorf("%s: %w", c.Sender, err)
}

// Logout ends the session, and returns the messages that came before the venue closed the connection.
func (c *Client) Logout() (last []wire.Fields, err error) {
	for err = c.Send("5", nil); err == nil; {
		var m wire.Fields
		if m, err = c.Receive(); err == nil && !m.Is(tag.MsgType, "5") {
			last = append(last, m)
		}
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return last, errors.Join(err, c.Close())
}

// Close drops the connection.
func (c *Client) Close() error { return c.Conn.Close() }
