package certify

import (
	"errors"
	"io"
	"net"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

const (
	mostConnections = 256
	longestMessage  = 1 << 20
	// lingering is how long a client is still heard after the venue has closed, so that a late Logout counts.
	lingering = 5 * time.Second
)

// A relay passes messages between clients and the venue, and records them.
type relay struct {
	record  *record
	venue   string // its address
	holds   bool   // requests wait to be released
	isDown  atomic.Bool
	stop    chan struct{}
	running sync.WaitGroup
}

// A connection is one client's, through the relay.
type connection struct {
	identity     identity // from its first message
	nextExpected int      // of its Logon
	isRefused    bool     // the venue answered its Logon with a Logout
	hasLoggedOut bool     // the client has sent a Logout
	ended        sync.Once
}

func (r *relay) serve(listener net.Listener) {
	seats := make(chan struct{}, mostConnections)
	r.running.Go(func() {
		<-r.stop
		_ = listener.Close()
	})
	r.running.Go(func() {
		for {
			client, err := listener.Accept()
			if errors.Is(err, net.ErrClosed) {
				return
			} else if err != nil { // for want of file descriptors, say
				time.Sleep(10 * time.Millisecond)
				continue
			}
			select {
			case seats <- struct{}{}:
				r.running.Go(func() {
					r.carry(client)
					<-seats
				})
			default:
				_ = client.Close()
			}
		}
	})
}

func (r *relay) close() {
	close(r.stop)
	r.running.Wait()
}

// carry runs one connection to its end.
func (r *relay) carry(client net.Conn) {
	inner, err := net.Dial("tcp", r.venue)
	if err != nil {
		_ = client.Close()
		return
	}
	c, done := new(connection), make(chan struct{})
	defer close(done)
	r.running.Go(func() {
		select {
		case <-done:
		case <-r.stop:
		}
		_, _ = client.Close(), inner.Close()
	})
	frames := wire.NewReader(client, longestMessage)
	_ = client.SetReadDeadline(time.Now().Add(time.Minute))
	first, m := read(frames, c, true)
	if m == nil {
		return
	}
	_ = client.SetReadDeadline(time.Time{})
	c.identity = identity{venue.CompID(m.fields.Get(tag.SenderCompID)), venue.CompID(m.fields.Get(tag.TargetCompID)), venue.Version(m.fields.Get(tag.BeginString))}
	if !r.record.add(m) || r.isDown.Load() || first == nil { // another client could trade against the one being certified
		r.end(c, false)
		return
	}
	_, _ = inner.Write(first)
	var both sync.WaitGroup
	both.Go(func() { r.carryToClient(c, inner, client) })
	r.carryToVenue(c, frames, inner)
	both.Wait()
}

// read returns the next frame, which is nil if it is garbled, and its record. That is nil at the end.
func read(frames *wire.Reader, c *connection, fromClient bool) ([]byte, *message) {
	frame, err := frames.Next()
	m := &message{connection: c, fromClient: fromClient}
	if garbled, ok := errors.AsType[*wire.GarbledError](err); ok {
		m.garbled = garbled.Cause
		return nil, m
	} else if err != nil {
		return nil, nil
	}
	frame = slices.Clone(frame)
	if fields, ok := wire.Split(nil, frame); ok {
		m.fields = slices.DeleteFunc(fields, wire.IsSecret)
	} else {
		m.garbled = "a field is not tag=value with a number for a tag"
	}
	return frame, m
}

func (r *relay) end(c *connection, byClient bool) {
	c.ended.Do(func() { r.record.add(&message{connection: c, fromClient: byClient, isEnd: true}) })
}

// carryToVenue reads on while a request is held, so that all that the client sends is recorded when it comes.
func (r *relay) carryToVenue(c *connection, frames *wire.Reader, inner net.Conn) {
	type parcel struct {
		frame    []byte
		released chan struct{} // nil unless it is held
	}
	parcels, delivered := make(chan parcel, 4096), make(chan struct{})
	go func() {
		defer close(delivered)
		for p := range parcels {
			if p.released != nil {
				r.hold(c, p.released, inner)
			}
			_, _ = inner.Write(p.frame) // if the venue has closed, the other direction sees that
		}
		closeWrite(inner)
	}()
	for frame, m := read(frames, c, true); m != nil; frame, m = read(frames, c, true) {
		p := parcel{frame: frame}
		if r.holds && m.isRequest() {
			p.released = make(chan struct{})
			m.release = sync.OnceFunc(func() { close(p.released) })
		}
		if !r.record.add(m) {
			break
		}
		parcels <- p
	}
	r.end(c, true)
	close(parcels)
	<-delivered
}

// hold waits for a request to be released. The client's heartbeats wait behind it, so meanwhile
// the venue is sent duplicates, which it ignores but takes as signs of life.
func (r *relay) hold(c *connection, released <-chan struct{}, inner net.Conn) {
	tick := time.NewTicker(time.Second)
	defer tick.Stop()
	for {
		select {
		case <-released:
			return
		case <-r.stop:
			return
		case now := <-tick.C:
			b := wire.Body("35=0\x0134=1\x0143=Y\x01")
			b.String(tag.SenderCompID, string(c.identity.sender))
			b.String(tag.TargetCompID, string(c.identity.target))
			b.Time(tag.SendingTime, now)
			b.Time(tag.OrigSendingTime, now)
			_, _ = inner.Write(wire.AppendFrame(nil, string(c.identity.version), b))
		}
	}
}

// carryToClient passes on the venue's bytes as they are, since some are garbled on purpose.
func (r *relay) carryToClient(c *connection, inner, client net.Conn) {
	frames := wire.NewReader(&forwarder{from: inner, to: client}, longestMessage)
	for _, m := read(frames, c, false); m != nil; _, m = read(frames, c, false) {
		r.record.add(m)
	}
	r.end(c, false)
	closeWrite(client)
	_ = client.SetReadDeadline(time.Now().Add(lingering))
}

func closeWrite(c net.Conn) {
	_ = c.(*net.TCPConn).CloseWrite() // the other end may have gone
}

// A forwarder writes what it has read just before it reads again. So a message is recorded before the client can answer it.
type forwarder struct {
	from io.Reader
	to   io.Writer
	read []byte
}

func (f *forwarder) Read(b []byte) (int, error) {
	if len(f.read) > 0 {
		_, _ = f.to.Write(f.read) // if the client has closed, the other direction sees that
	}
	n, err := f.from.Read(b)
	f.read = append(f.read[:0], b[:n]...)
	return n, err
}
