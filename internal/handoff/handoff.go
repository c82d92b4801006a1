// Package handoff passes the connections of one long-lived port to whichever listener is current.
package handoff

import (
	"errors"
	"net"
	"sync"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"
)

// Port is where connections arrive. The zero value has no listener.
type Port struct{ current atomic.Pointer[listener] }

// Listen returns a listener that gets the port's connections until it is closed.
func (p *Port) Listen(address net.Addr) net.Listener {
	l := &listener{address: address, conns: make(chan net.Conn), closed: make(chan struct{})}
	p.current.Store(l)
	return l
}

// Pass gives a connection to the listener, or closes it at once if there is none.
func (p *Port) Pass(conn net.Conn) {
	if l := p.current.Load(); l != nil {
		select {
		case l.conns <- conn:
			return
		case <-l.closed:
		}
	}
	_ = conn.Close()
}

// AcceptAll calls take with each connection until the listener is closed.
func AcceptAll(from net.Listener, log zerolog.Logger, take func(net.Conn)) {
	for {
		switch conn, err := from.Accept(); {
		case errors.Is(err, net.ErrClosed):
			return
		case err != nil: // out of file descriptors, most likely
			log.Warn().Err(err).Msg("cannot accept a connection; trying again")
			time.Sleep(100 * time.Millisecond)
		default:
			take(conn)
		}
	}
}

type listener struct {
	address net.Addr
	conns   chan net.Conn
	closed  chan struct{}
	once    sync.Once
}

func (l *listener) Addr() net.Addr { return l.address }

func (l *listener) Accept() (net.Conn, error) {
	select {
	case conn := <-l.conns:
		return conn, nil
	case <-l.closed:
		return nil, net.ErrClosed
	}
}

func (l *listener) Close() error {
	l.once.Do(func() { close(l.closed) })
	return nil
}
