package session

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"time"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/fix"
	"github.com/floorgate/floorgate/internal/sequencer"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

const (
	redialEvery    = 500 * time.Millisecond
	linkHeartBtInt = 10
)

// A dialer connects the venue to a linked market, and sends the first Logon.
// The market's answer then goes to the library's acceptor, as a client's Logon
// would. The library's initiator is of no use here: it never cancels the timer
// of a Logon that failed, and that timer ends a later attempt.
type dialer struct {
	peer *peer

	// Used only on the library's goroutine for this session.
	decoder   *fix.AwayDecoder
	reference *venue.Reference // whose symbols the decoder has
	logon     int              // the MsgSeqNum of the market's Logon, until all before it has been received
}

// followSymbols gives the decoder any symbols that have been listed since it last looked.
func (d *dialer) followSymbols() {
	r := d.peer.server.sequencer.Reference()
	if r == d.reference {
		return
	}
	d.reference = r
	m := r.Member(d.peer.id)
	for _, l := range r.Listings {
		if m.Covers(l.Ticker) {
			d.decoder.Follow(l.Ticker)
		}
	}
}

func (d *dialer) run() {
	for market := d.dial(); market != nil; market = d.dial() {
		d.converse(market)
		_ = market.Close()
		if !d.pause() {
			return
		}
	}
}

// pause waits between two attempts, and returns false if the server is stopping.
func (d *dialer) pause() bool {
	select {
	case <-d.peer.server.life.Done():
		return false
	case <-time.After(redialEvery):
		return true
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
			p.log.Warn().Str("address", p.settings().Connect).Str("reason", err.Error()).Msg("cannot reach the away market; trying again")
		}
		if !d.pause() {
			return nil
		}
	}
}

func (p *peer) dialMarket(ctx context.Context) (net.Conn, error) {
	dialled, err := new(net.Dialer).DialContext(ctx, "tcp", p.settings().Connect)
	if err != nil {
		return nil, err
	}
	plain := socket{dialled, p.server.limits.StallTimeout}
	if p.settings().TLS == nil {
		return plain, nil
	}
	secure := tls.Client(plain, p.settings().TLS.Client(p.settings().Connect))
	if err := secure.HandshakeContext(ctx); err != nil {
		_ = plain.Close()
		return nil, err
	}
	return secure, nil
}

func (d *dialer) converse(market net.Conn) {
	p := d.peer
	p.seat <- struct{}{}
	f := newFront(market, p.server.limits.MaxMessage)
	_ = market.SetReadDeadline(time.Now().Add(p.server.limits.LogonTimeout))
	stopWatching := context.AfterFunc(p.server.life, func() { _ = market.Close() })
	h, err := d.logOn(f)
	if stopWatching(); err == nil {
		err = f.connect(p, h)
	}
	if err == nil {
		f.run()
		return
	}
	p.leaveSeat()
	if p.server.life.Err() == nil {
		p.noisyLog.Warn().Str("reason", err.Error()).Msg("the away market did not accept our Logon")
	}
}

// logOn sends our Logon, and returns the market's.
func (d *dialer) logOn(f *front) (hello, error) {
	p := d.peer
	visit := p.state.VisitNow(time.Now())
	if p.settings().ResetOnLogon || p.isResetDue(p.state.LastVisit(), visit.At) {
		p.resetNumbers()
		p.state.Visit(visit)
	}
	if err := d.sendLogon(f.client); err != nil {
		return hello{}, err
	}
	h, err := d.readLogon(f.frames)
	switch h.nextExpected = 0; { // we sent none, so it asks for what it lacks
	case err != nil:
		return h, err
	case h.reset:
		h.reset = !p.settings().ResetOnLogon // otherwise it only echoes ours
	case p.hasStartedAgain(h, visit):
		// It has seen a number of yesterday's from us, and must not be sent yesterday's orders to fill the gap.
		p.resetNumbers()
		p.state.Visit(visit)
		return h, errors.New("its sequence numbers have started again with the day; so will ours")
	case h.seqNum < p.state.NextIn():
		err = errTooLow(p.state.NextIn(), h.seqNum)
		p.explainRefusal(f.client, wire.Fields{field(tag.BeginString, string(p.version))}, hello{}, err)
		return h, err
	}
	p.state.Visit(visit)
	return h, nil
}

func (d *dialer) sendLogon(market net.Conn) error {
	p, h := d.peer, hello{heartBtInt: linkHeartBtInt, reset: d.peer.settings().ResetOnLogon}
	if p.version == venue.FIXT11 {
		h.applVerID = fix50SP2
	}
	m := append(logonBody(h), field(tag.MsgType, "A"))
	switch password := string(p.settings().Password); {
	case password == "":
	case p.version == venue.FIX42:
		m = append(m, number(tag.RawDataLength, len(password)), field(tag.RawData, password))
	default:
		m = append(m, field(tag.Password, password))
	}
	seqNum := p.state.NextOut()
	frame := p.adminFrame(string(p.version), seqNum, m)
	p.keep(sent, time.Now(), frame)
	ours, _ := wire.Split(nil, frame)
	p.noteLogon(ours)
	err := p.server.sequencer.Journal().Wait(p.state.Sent(sequencer.Numbered{SeqNum: seqNum}))
	if err == nil {
		_, err = market.Write(frame)
	}
	return err
}

func (d *dialer) readLogon(frames *wire.Reader) (hello, error) {
	frame, err := frames.Next()
	if errors.Is(err, io.EOF) {
		return hello{}, errors.New("it closed the connection; check the CompIDs, the version and the password")
	} else if err != nil {
		return hello{}, err
	}
	logon, err := split(nil, frame)
	switch {
	case err != nil:
		return hello{}, err
	case !logon.Is(tag.MsgType, "A") || !logon.Is(tag.SenderCompID, string(d.peer.id)):
		return hello{}, fmt.Errorf("%.64q answered 35=%.8s: %.200s", logon.Get(tag.SenderCompID), logon.Get(tag.MsgType), logon.Get(tag.Text))
	}
	d.peer.noteLogon(logon)
	h, err := d.peer.readHello(logon)
	h.heartBtInt, h.route = linkHeartBtInt, nil
	return h, cmp.Or(d.peer.checkAddress(logon), err)
}

func (d *dialer) onLogon() {
	d.decoder, d.reference, d.logon = fix.NewAwayDecoder(nil), nil, d.peer.handling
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
	d.followSymbols()
	command := d.decoder.Decode(p.fields)
	switch msgType := p.fields.String(tag.MsgType); {
	case msgType == "3" || msgType == "j":
		command = d.orderRefused()
	case msgType == "Y" && !p.fields.Is(tag.MDReqRejReason, "1") && !p.fields.Is(tag.MDReqRejReason, "6"): // a resent request, or one that is asked again another way
		p.log.Warn().Str("request", p.fields.String(tag.MDReqID)).Str("reason", p.fields.String(tag.Text)).Msg("the away market gives no quotes")
	}
	if command != nil {
		p.state.Submit(p.handling, command)
	}
}

// orderRefused looks up what a reject refers to. If that is an order, the order is over.
func (d *dialer) orderRefused() venue.Command {
	p := d.peer
	refused, _ := wire.Uint(p.fields.Get(tag.RefSeqNum))
	p.noisyLog.Warn().Int("ref_seq_num", refused).Str("reason", p.fields.String(tag.Text)).Msg("the away market rejected a message")
	msgType, id := p.fields.String(tag.RefMsgType), p.fields.String(tag.BusinessRejectRefID)
	_ = p.state.EachSent(refused, refused, func(_ int, frame []byte) error { // if this fails, the order times out as unknown
		ours, _ := wire.Split(nil, frame)
		msgType, id = ours.String(tag.MsgType), ours.String(tag.ClOrdID)
		return nil
	})
	outcome, concernsOrder := map[string]venue.Outcome{"D": venue.Done, "F": venue.CancelFailed}[msgType]
	if !concernsOrder || id == "" {
		return nil
	}
	return &venue.AwayReport{ClOrdID: venue.ClOrdID(id), Outcome: outcome, Text: p.fields.String(tag.Text)}
}
