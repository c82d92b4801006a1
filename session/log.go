package session

import (
	"github.com/quickfixgo/quickfix"
	"github.com/rs/zerolog"
)

// logs makes the library's Log for each session. Besides its events, a Log is
// the library's only hook that sees every frame.
type logs struct{ *Server }

func (l logs) Create() (quickfix.Log, error) { return eventLog{&l.log}, nil }

func (l logs) CreateSessionLog(id quickfix.SessionID) (quickfix.Log, error) {
	p := l.peerOf(id)
	return sessionLog{eventLog{&p.log}, p}, nil
}

type eventLog struct{ log *zerolog.Logger }

func (eventLog) OnIncoming([]byte)                     {}
func (eventLog) OnOutgoing([]byte)                     {}
func (l eventLog) OnEvent(event string)                { l.log.Debug().Msg(event) }
func (l eventLog) OnEventf(format string, args ...any) { l.log.Debug().Msgf(format, args...) }

type sessionLog struct {
	eventLog
	peer *peer
}

func (l sessionLog) OnIncoming(frame []byte) { l.peer.onIncoming(frame) }
func (l sessionLog) OnOutgoing(frame []byte) { l.peer.onOutgoing(frame) }
