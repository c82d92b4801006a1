package session

import (
	"errors"
	"fmt"
	"net"
	"strconv"
	"sync/atomic"
	"time"

	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/quickfix/config"

	"github.com/floorgate/floorgate/internal/venue"
)

const loopback = "127.0.0.1"

// qualifiers keeps sessions apart in QuickFIX/Go's registry, which is
// process-wide, when one process runs several venues with the same CompIDs.
var qualifiers atomic.Int64

// An acceptor is the library's, on a loopback port, with the sessions of some
// peers. It is also their Application, and hands each callback to the peer.
type acceptor struct {
	library *quickfix.Acceptor
	address string
	peers   map[venue.CompID]*peer // by SenderCompID
	wakesAt time.Time
}

func startAcceptor(peers []*peer) (_ *acceptor, err error) {
	a, all := &acceptor{peers: map[venue.CompID]*peer{}}, quickfix.NewSettings()
	all.GlobalSettings().Set(config.SocketAcceptHost, loopback)
	for _, p := range peers {
		a.peers[p.compID], p.acceptor = p, a
		if _, err := all.AddSession(p.librarySettings()); err != nil {
			return nil, err
		}
	}
	a.library, err = quickfix.NewAcceptor(a, stores{a}, all, logs{a})
	// Nothing here looks a session up, and the library's Stop would leave one with a Qualifier registered for good.
	for id := range all.SessionSettings() {
		_ = quickfix.UnregisterSession(id) // it fails only if the session was never made
	}
	if err != nil {
		return nil, err
	}
	a.library.SetConnectionValidator(a)

	// The library cannot listen on port 0, so find a free port, and another if it is taken meanwhile.
	for range 10 {
		var probe net.Listener
		if probe, err = net.Listen("tcp", loopback+":0"); err != nil {
			break
		}
		a.address = probe.Addr().String()
		_, port, _ := net.SplitHostPort(a.address)
		all.GlobalSettings().Set(config.SocketAcceptPort, port)
		if err = errors.Join(probe.Close(), a.library.Start()); err == nil {
			a.wakesAt = time.Now().Truncate(time.Second).Add(time.Second)
			return a, nil
		}
	}
	return nil, fmt.Errorf("cannot listen on loopback for the session engine: %w", err)
}

func (p *peer) librarySettings() *quickfix.SessionSettings {
	s := quickfix.NewSessionSettings()
	s.Set(config.BeginString, string(p.version))
	s.Set(config.SenderCompID, string(p.venueID))
	s.Set(config.TargetCompID, string(p.compID))
	s.Set(config.SessionQualifier, strconv.FormatInt(qualifiers.Add(1), 10))
	s.Set(config.DefaultApplVerID, fix50SP2)
	// There is no DataDictionary: the library's validation refuses legal messages,
	// and the dictionary package does the work. EnableNextExpectedMsgSeqNum stays
	// off because it gap-fills over reports that the client missed.
	return s
}

func (a *acceptor) peerOf(id quickfix.SessionID) *peer { return a.peers[venue.CompID(id.TargetCompID)] }

// Validate admits only the connection that the front made for a session.
func (a *acceptor) Validate(conn net.Conn, id quickfix.SessionID) error {
	if p := a.peerOf(id); p != nil {
		if l := p.link.Load(); l != nil && l.inner.LocalAddr().String() == conn.RemoteAddr().String() {
			return nil
		}
	}
	return errors.New("the connection is not the front's")
}

func (*acceptor) OnCreate(quickfix.SessionID)                       {}
func (*acceptor) ToApp(*quickfix.Message, quickfix.SessionID) error { return nil }
func (*acceptor) ToAdmin(*quickfix.Message, quickfix.SessionID)     {}
func (a *acceptor) OnLogon(id quickfix.SessionID)                   { a.peerOf(id).onLogon() }
func (a *acceptor) OnLogout(id quickfix.SessionID)                  { a.peerOf(id).onLogout() }

func (a *acceptor) FromAdmin(m *quickfix.Message, id quickfix.SessionID) quickfix.MessageRejectError {
	return a.peerOf(id).fromAdmin(m.Bytes())
}

func (a *acceptor) FromApp(m *quickfix.Message, id quickfix.SessionID) quickfix.MessageRejectError {
	return a.peerOf(id).fromApp(m.Bytes())
}

// logs makes the library's Log for each session. Besides its events, a Log is
// the library's only hook that sees every frame.
type logs struct{ *acceptor }

func (logs) Create() (quickfix.Log, error) { return quickfix.NewNullLogFactory().Create() }

func (l logs) CreateSessionLog(id quickfix.SessionID) (quickfix.Log, error) {
	return sessionLog{l.peerOf(id)}, nil
}

type sessionLog struct{ *peer }

func (l sessionLog) OnIncoming(frame []byte)             { l.onIncoming(frame) }
func (sessionLog) OnOutgoing([]byte)                     {}
func (l sessionLog) OnEvent(event string)                { l.log.Debug().Msg(event) }
func (l sessionLog) OnEventf(format string, args ...any) { l.log.Debug().Msgf(format, args...) }
