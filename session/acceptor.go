package session

import (
	"errors"
	"fmt"
	"net"
	"strconv"
	"sync/atomic"

	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/quickfix/config"

	"github.com/floorgate/floorgate/internal/venue"
)

const (
	loopback = "127.0.0.1"
	fix50SP2 = "9" // as an ApplVerID
)

// qualifiers keeps sessions apart in QuickFIX/Go's registry, which is
// process-wide, when one process runs several venues with the same CompIDs.
var qualifiers atomic.Int64

func nextQualifier() string { return strconv.FormatInt(qualifiers.Add(1), 10) }

func (p *peer) librarySettings() *quickfix.SessionSettings {
	s := quickfix.NewSessionSettings()
	s.Set(config.BeginString, p.id.BeginString)
	s.Set(config.SenderCompID, p.id.SenderCompID)
	s.Set(config.TargetCompID, p.id.TargetCompID)
	s.Set(config.SessionQualifier, p.id.Qualifier)
	if p.id.IsFIXT() {
		s.Set(config.DefaultApplVerID, fix50SP2)
	}
	if p.settings.ResetOnLogon {
		s.Set(config.ResetOnLogon, "Y")
	}
	// There is no DataDictionary: the library's validation refuses legal messages,
	// and the dictionary package does the work. EnableNextExpectedMsgSeqNum stays
	// off because it gap-fills over reports that the client missed.
	return s
}

func (s *Server) startAcceptor() error {
	all := quickfix.NewSettings()
	all.GlobalSettings().Set(config.SocketAcceptHost, loopback)
	for _, p := range s.peers {
		if p.isLinked() {
			continue
		}
		if _, err := all.AddSession(p.librarySettings()); err != nil {
			return err
		}
	}
	var err error
	if s.acceptor, err = quickfix.NewAcceptor(application{s}, stores{s}, all, logs{s}); err != nil {
		return err
	}
	s.acceptor.SetConnectionValidator(frontOnly{s})

	// The library cannot listen on port 0, so find a free port, and another if it is taken meanwhile.
	for range 10 {
		var probe net.Listener
		if probe, err = net.Listen("tcp", loopback+":0"); err != nil {
			break
		}
		s.innerAddress = probe.Addr().String()
		_, port, _ := net.SplitHostPort(s.innerAddress)
		all.GlobalSettings().Set(config.SocketAcceptPort, port)
		if err = errors.Join(probe.Close(), s.acceptor.Start()); err == nil {
			return nil
		}
	}
	return fmt.Errorf("cannot listen on loopback for the session engine: %w", err)
}

func (s *Server) peerOf(id quickfix.SessionID) *peer { return s.peers[venue.CompID(id.TargetCompID)] }

// frontOnly admits to the acceptor only the connection that the front made for a session.
type frontOnly struct{ *Server }

func (f frontOnly) Validate(conn net.Conn, id quickfix.SessionID) error {
	if p := f.peerOf(id); p != nil {
		if l := p.link.Load(); l != nil && l.inner.LocalAddr().String() == conn.RemoteAddr().String() {
			return nil
		}
	}
	return errors.New("the connection is not the front's")
}

// application hands each of the library's callbacks to the session's peer.
type application struct{ *Server }

func (application) OnCreate(quickfix.SessionID)                       {}
func (application) ToApp(*quickfix.Message, quickfix.SessionID) error { return nil }
func (a application) OnLogon(id quickfix.SessionID)                   { a.peerOf(id).onLogon() }
func (a application) OnLogout(id quickfix.SessionID)                  { a.peerOf(id).onLogout() }

func (a application) ToAdmin(m *quickfix.Message, id quickfix.SessionID) { a.peerOf(id).toAdmin(m) }

func (a application) FromAdmin(m *quickfix.Message, id quickfix.SessionID) quickfix.MessageRejectError {
	return a.peerOf(id).fromAdmin(m.Bytes())
}

func (a application) FromApp(m *quickfix.Message, id quickfix.SessionID) quickfix.MessageRejectError {
	return a.peerOf(id).fromApp(m.Bytes())
}
