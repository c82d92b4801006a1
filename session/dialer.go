package session

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"time"

	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/quickfix/config"
	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/fix"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

const redialEvery = 500 * time.Millisecond

// A dialer connects the venue to a linked market. The library's initiator is
// kept behind a front and a gate just as its acceptor is: it connects to the
// dialer on loopback, and its Logon is held until the market has answered the dial.
type dialer struct {
	peer      *peer
	symbols   []venue.Ticker
	inner     *net.TCPListener
	initiator *quickfix.Initiator
	dialled   chan struct{} // lets the held Logon go

	// Used only on the library's goroutine for this session.
	decoder *fix.AwayDecoder
	logon   int // the MsgSeqNum of the market's Logon, until all before it has been received
}

func (p *peer) startDialer(m *venue.Member) (err error) {
	s, d := p.server, &dialer{peer: p, dialled: make(chan struct{})}
	for _, l := range s.settings.Reference.Listings {
		if m.Covers(l.Ticker) {
			d.symbols = append(d.symbols, l.Ticker)
		}
	}
	if d.inner, err = net.ListenTCP("tcp", &net.TCPAddr{IP: net.ParseIP(loopback)}); err != nil {
		return err
	}
	_, port, _ := net.SplitHostPort(d.inner.Addr().String())
	all, one := quickfix.NewSettings(), p.librarySettings()
	one.Set(config.SocketConnectHost, loopback)
	one.Set(config.SocketConnectPort, port)
	one.Set(config.HeartBtInt, "10")
	one.Set(config.ReconnectInterval, redialEvery.String())
	one.Set(config.LogoutTimeout, "10ms")
	if _, err = all.AddSession(one); err == nil {
		d.initiator, err = quickfix.NewInitiator(application{s}, stores{s}, all, logs{s})
	}
	if err != nil {
		return errors.Join(err, d.inner.Close())
	}
	p.dialer = d
	s.running.Go(d.run)
	return d.initiator.Start()
}

func (d *dialer) stop() {
	d.initiator.Stop()
	_ = d.inner.Close()
}

func (d *dialer) run() {
	for {
		inner, err := d.inner.AcceptTCP()
		if errors.Is(err, net.ErrClosed) {
			return
		} else if err != nil {
			time.Sleep(redialEvery)
			continue
		}
		if market := d.dial(); market != nil {
			d.converse(market, inner)
			_ = market.Close()
		}
		_ = inner.Close()
	}
}

// dial tries until it succeeds, or returns nil when the server stops.
func (d *dialer) dial() net.Conn {
	p := d.peer
	for first := true; ; first = false {
		attempt, cancel := context.WithTimeout(p.server.life, p.server.limits.LogonTimeout)
		market, err := p.dialMarket(attempt)
		if cancel(); err == nil {
			return market
		}
		if first && p.server.life.Err() == nil {
			p.log.Warn().Str("address", p.settings.Connect).Str("reason", err.Error()).Msg("cannot reach the away market; trying again")
		}
		select {
		case <-p.server.life.Done():
			return nil
		case <-time.After(redialEvery):
		}
	}
}

func (p *peer) dialMarket(ctx context.Context) (net.Conn, error) {
	dialled, err := new(net.Dialer).DialContext(ctx, "tcp", p.settings.Connect)
	if err != nil {
		return nil, err
	}
	plain := socket{dialled, p.server.limits.StallTimeout}
	if p.settings.TLS == nil {
		return plain, nil
	}
	secure := tls.Client(plain, p.settings.TLS.Client(p.settings.Connect))
	if err := secure.HandshakeContext(ctx); err != nil {
		_ = plain.Close()
		return nil, err
	}
	return secure, nil
}

func (d *dialer) converse(market net.Conn, inner *net.TCPConn) {
	p := d.peer
	p.seat <- struct{}{}
	f := &front{client: market, link: p.newLink(market, inner, nil)}
	f.frames = wire.NewReader(f, p.server.limits.MaxMessage)
	select {
	case d.dialled <- struct{}{}:
	case <-p.server.life.Done():
	}
	_ = market.SetReadDeadline(time.Now().Add(p.server.limits.LogonTimeout))
	logon, err := d.readLogon(f.frames)
	if err == nil {
		_ = market.SetReadDeadline(time.Time{})
		f.run(logon)
		return
	}
	if p.server.life.Err() == nil {
		p.noisyLog.Warn().Str("reason", err.Error()).Msg("the away market did not accept our Logon")
	}
	f.link.drop()
	<-f.link.finished
}

func (d *dialer) readLogon(frames *wire.Reader) (wire.Fields, error) {
	frame, err := frames.Next()
	if errors.Is(err, io.EOF) {
		return nil, errors.New("it closed the connection; check the CompIDs, the version and the password")
	} else if err != nil {
		return nil, err
	}
	logon, err := split(nil, frame)
	switch {
	case err != nil:
		return nil, err
	case !logon.Is(tag.MsgType, "A") || !logon.Is(tag.SenderCompID, d.peer.id.TargetCompID):
		return nil, fmt.Errorf("%.64q answered 35=%.8s: %.200s", logon.Get(tag.SenderCompID), logon.Get(tag.MsgType), logon.Get(tag.Text))
	}
	return logon, d.peer.checkLogon(logon)
}

// holdLogon keeps the library's Logon until there is a connection to send it on,
// so that a market that is down costs no sequence numbers.
func (d *dialer) holdLogon(logon *quickfix.Message) {
	p := d.peer
	select {
	case <-d.dialled:
	case <-p.server.life.Done():
	}
	d.decoder = fix.NewAwayDecoder(d.symbols)
	logon.Header.SetField(tag.SendingTime, quickfix.FIXUTCTimestamp{Time: time.Now()})
	switch password := string(p.settings.Password); {
	case password == "":
	case p.id.BeginString == string(venue.FIX42):
		logon.Body.SetInt(tag.RawDataLength, len(password)).SetString(tag.RawData, password)
	default:
		logon.Body.SetString(tag.Password, password)
	}
}

// announceIfCaughtUp tells the venue of the Logon only once the market has
// resent what we missed. Old fills then come before any new question about
// them, and the first quote cannot be lost in a gap fill.
func (d *dialer) announceIfCaughtUp() {
	if p := d.peer; d.logon != 0 && p.state.NextIn() > d.logon {
		d.logon = 0
		p.state.Submit(0, &venue.Logon{})
	}
}

// hear takes the message in hand, which is an application message or a Reject.
func (d *dialer) hear() {
	p := d.peer
	command := d.decoder.Decode(p.fields)
	switch msgType := p.fields.String(tag.MsgType); {
	case msgType == "3" || msgType == "j":
		command = d.orderRefused()
	case msgType == "Y" && !p.fields.Is(tag.MDReqRejReason, "1"): // a resent request is a harmless duplicate
		p.log.Warn().Str("request", p.fields.String(tag.MDReqID)).Str("reason", p.fields.String(tag.Text)).Msg("the away market gives no quotes")
	}
	if command != nil {
		p.state.Submit(p.handling, command)
	}
}

// orderRefused looks up what a reject refers to. If that is an order, the order is over.
func (d *dialer) orderRefused() (command venue.Command) {
	p := d.peer
	refused, _ := wire.Uint(p.fields.Get(tag.RefSeqNum))
	p.noisyLog.Warn().Int("ref_seq_num", refused).Str("reason", p.fields.String(tag.Text)).Msg("the away market rejected a message")
	_ = p.state.EachSent(refused, refused, func(_ int, frame []byte) error { // if this fails, the order times out as unknown
		if ours, _ := wire.Split(nil, frame); ours.Is(tag.MsgType, "D") {
			command = &venue.AwayReport{ClOrdID: venue.ClOrdID(ours.Get(tag.ClOrdID)), Outcome: venue.Done, Text: p.fields.String(tag.Text)}
		}
		return nil
	})
	return command
}
