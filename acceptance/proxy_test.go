package acceptance

import (
	"bytes"
	"net"
	"sync"
	"sync/atomic"
	"testing"
)

// A proxy relays connections on loopback, and can hold back what either end sends.
type proxy struct {
	address  string
	out, in  valve // toward the target, and back from it
	attempts atomic.Int64
	mu       sync.Mutex
	conns    []net.Conn
	refusing bool
}

// A valve passes bytes, or holds them. Held bytes are lost if their connection ends.
type valve struct {
	mu     sync.Mutex
	closed bool
	held   map[net.Conn][]byte
}

func (v *valve) hold() {
	v.mu.Lock()
	defer v.mu.Unlock()
	v.closed, v.held = true, map[net.Conn][]byte{}
}

func (v *valve) release() {
	v.mu.Lock()
	defer v.mu.Unlock()
	for to, data := range v.held {
		_, _ = to.Write(data)
	}
	v.closed, v.held = false, nil
}

func (v *valve) awaitHeld(t *testing.T, fields string) {
	t.Helper()
	if !eventually(func() bool {
		v.mu.Lock()
		defer v.mu.Unlock()
		for _, data := range v.held {
			if bytes.Contains(data, soh(fields)) {
				return true
			}
		}
		return false
	}) {
		t.Fatalf("%s was never sent", fields)
	}
}

func (v *valve) relay(from, to net.Conn) {
	defer func() { _, _ = from.Close(), to.Close() }()
	for buf := make([]byte, 32<<10); ; {
		n, err := from.Read(buf)
		v.mu.Lock()
		held := v.closed
		if held {
			v.held[to] = append(v.held[to], buf[:n]...)
		}
		v.mu.Unlock()
		if !held && err == nil {
			_, err = to.Write(buf[:n])
		}
		if err != nil {
			return
		}
	}
}

func startProxy(t *testing.T, target string) *proxy {
	listener := must(net.Listen("tcp", freeAddress()))
	p := &proxy{address: listener.Addr().String()}
	t.Cleanup(func() {
		_ = listener.Close()
		p.cut(true)
	})
	go func() {
		for near, err := listener.Accept(); err == nil; near, err = listener.Accept() {
			p.connect(near, target)
		}
	}()
	return p
}

func (p *proxy) connect(near net.Conn, target string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.attempts.Add(1); !p.refusing {
		if far, err := net.Dial("tcp", target); err == nil {
			p.conns = append(p.conns, near, far)
			go p.out.relay(near, far)
			go p.in.relay(far, near)
			return
		}
	}
	_ = near.Close()
}

// cut ends every connection, and says whether to refuse new ones.
func (p *proxy) cut(refuse bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, conn := range p.conns {
		_ = conn.Close()
	}
	p.conns, p.refusing = nil, refuse
}
