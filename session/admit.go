package session

import (
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"time"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/internal/metrics"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

// serve runs one connection from its first byte to its last.
func (s *Server) serve(accepted net.Conn) {
	defer func() { _ = accepted.Close() }()
	var conn net.Conn = socket{accepted, s.limits.StallTimeout}
	if s.tls != nil {
		conn = tls.Server(conn, s.tls)
	}
	f := newFront(conn, s.limits.MaxMessage)
	_ = conn.SetDeadline(time.Now().Add(s.limits.LogonTimeout))
	p, logon, err := s.identify(f.frames)
	if err == nil {
		err = p.authenticate(conn, logon)
	}
	if err == nil {
		p, err = p.seatFor(logon)
	}
	if err == nil {
		err = p.takeSeat()
	}
	if err != nil { // whoever it is gets no answer
		s.lobby.leave(accepted)
		if isPortCheck := errors.Is(err, io.EOF) && !f.frames.Buffered(); !isPortCheck && !errors.Is(err, net.ErrClosed) {
			s.noteRefusal(conn, logon, err)
		}
		return
	}
	p.noteLogon(logon)
	h, err := f.admit(p, logon)
	if err == nil {
		s.lobby.leave(accepted)
		f.run()
		return
	}
	defer s.lobby.leave(accepted)
	s.noteRefusal(conn, logon, err)
	p.explainRefusal(conn, logon, h, err)
	p.leaveSeat()
	closeGently(conn)
	_, _ = io.Copy(io.Discard, conn)
}

// admit links the front to the library, for a client that is who it says and has the seat.
func (f *front) admit(p *peer, logon wire.Fields) (h hello, err error) {
	if h, err = p.readHello(logon); err == nil {
		err = p.agreeNumbers(h)
	}
	if err == nil {
		err = f.connect(p, h)
	}
	return h, err
}

func (f *front) connect(p *peer, h hello) error {
	inner, err := net.Dial("tcp", p.acceptor.address)
	if err != nil {
		return fmt.Errorf("the session engine is not taking connections: %w", err)
	}
	_ = f.client.SetDeadline(time.Time{})
	f.link = p.newLink(f.client, inner.(*net.TCPConn), h)
	return nil
}

func (s *Server) noteRefusal(conn net.Conn, logon wire.Fields, why error) {
	claimed := logon.String(tag.SenderCompID)
	r := metrics.Refusal{Time: time.Now(), From: conn.RemoteAddr().String(), CompID: venue.CompID(claimed[:min(len(claimed), 64)]), Reason: why.Error()}
	s.metrics.Refusals.Add(r)
	event := s.noisyLog.Warn().Str("from", r.From)
	if s.peer(r.CompID) != nil {
		event.Str("session", claimed)
	}
	event.Str("reason", r.Reason).Msg("Logon refused")
}
