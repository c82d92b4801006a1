package session

import (
	"bytes"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"time"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/internal/wire"
)

// maxGarbage is how many bytes in a row may fail to be a message.
const maxGarbage = 256 << 10

// A front reads a client's frames and passes to the library only those that
// cannot hurt it: whole, bounded, with a true CheckSum, and with sane numbers
// in the fields that it parses.
type front struct {
	client net.Conn
	frames *wire.Reader
	link   *link // nil until the client has been admitted

	fields  wire.Fields
	queued  []byte // frames on their way to the library
	highest int    // the highest MsgSeqNum passed on
}

// serve runs one connection from its first byte to its last.
func (s *Server) serve(accepted net.Conn) {
	defer func() { _ = accepted.Close() }()
	var conn net.Conn = socket{accepted, s.limits.StallTimeout}
	if s.tls != nil {
		conn = tls.Server(conn, s.tls)
	}
	f := &front{client: conn}
	f.frames = wire.NewReader(f, s.limits.MaxMessage)
	_ = conn.SetDeadline(time.Now().Add(s.limits.LogonTimeout))
	p, logon, err := s.identify(f.frames)
	if err == nil {
		err = p.authenticate(conn, logon)
	}
	if err == nil {
		err = p.takeSeat()
	}
	s.lobby.leave(accepted)
	if err == nil {
		err = f.connect(p, logon)
	}
	switch {
	case err == nil:
		f.run(logon)
	case errors.Is(err, io.EOF) && !f.frames.Buffered(), errors.Is(err, net.ErrClosed):
		// A port check, or our own doing.
	default:
		event := s.noisyLog.Warn().Stringer("from", conn.RemoteAddr())
		if p != nil {
			event.Str("session", p.id.TargetCompID)
		}
		event.Str("reason", err.Error()).Msg("Logon refused")
	}
}

func (f *front) connect(p *peer, logon wire.Fields) error {
	inner, err := net.Dial("tcp", p.server.innerAddress)
	if err != nil {
		p.leaveSeat()
		return fmt.Errorf("the session engine is not taking connections: %w", err)
	}
	_ = f.client.SetDeadline(time.Time{})
	f.link = p.newLink(f.client, inner.(*net.TCPConn), logon)
	return nil
}

// run relays frames until the link ends, starting with a checked Logon.
func (f *front) run(logon wire.Fields) {
	l := f.link
	f.passLogon(logon)
	if f.flush() == nil && l.awaitLogon() {
		l.endInput(f.relay())
	}
	// Reading on until the client closes keeps a reset from overtaking our last messages.
	_, _ = io.Copy(io.Discard, f.client)
	l.hangUp()
	<-l.finished
}

// Read implements io.Reader. Frames are passed on just before the front would
// block, so that those which arrived together cost one write.
func (f *front) Read(b []byte) (int, error) {
	if err := f.flush(); err != nil {
		return 0, err
	}
	return f.client.Read(b)
}

func (f *front) flush() error {
	if len(f.queued) == 0 {
		return nil
	}
	_, err := f.link.inner.Write(f.queued)
	f.queued = f.queued[:0]
	return err
}

func (f *front) pass(frame []byte) {
	f.queued = append(f.queued, frame...)
	f.link.passed.Add(1)
}

func (f *front) passLogon(logon wire.Fields) {
	f.highest, _ = wire.Uint(logon.Get(tag.MsgSeqNum))
	f.pass(f.link.peer.libraryLogon(logon))
}

// A violation is a reason to log a client out.
type violation struct{ error }

// relay passes frames on. It returns nil after one that will end the session.
func (f *front) relay() error {
	defer func() { _ = f.flush() }()
	for garbage := 0; ; {
		frame, err := f.frames.Next()
		if err == nil {
			if f.fields, err = split(f.fields[:0], frame); err != nil {
				err = &wire.GarbledError{Cause: err.Error(), Skipped: len(frame)}
			}
		}
		if err != nil {
			if garbage, err = f.tolerate(err, garbage); err != nil {
				return err
			}
			continue
		}
		if f.link.inputClosed.Load() {
			continue // unanswered, so the client will send it again
		}
		garbage = 0
		if last, err := f.screen(frame); last || err != nil {
			return err
		}
	}
}

// tolerate ignores a garbled message, as FIX requires: the gap that it leaves brings it again.
func (f *front) tolerate(err error, garbage int) (int, error) {
	garbled, ok := errors.AsType[*wire.GarbledError](err)
	switch {
	case errors.Is(err, wire.ErrTooLong):
		return 0, violation{err}
	case !ok:
		return 0, err
	case garbage > maxGarbage:
		return 0, violation{fmt.Errorf("more than %d bytes in a row were not FIX", maxGarbage)}
	case garbage == 0:
		f.link.peer.noisyLog.Warn().Str("reason", garbled.Cause).Msg("garbled message ignored")
	}
	return garbage + garbled.Skipped, nil
}

// split cuts a frame into fields, and makes sure that the library will find the same framing fields as we do.
func split(dst wire.Fields, frame []byte) (wire.Fields, error) {
	fields, ok := wire.Split(dst, frame)
	switch {
	case !ok:
		return fields, errors.New("a field is not tag=value with a number for a tag")
	case len(fields) < 4 || fields[2].Tag != tag.MsgType || len(fields[2].Value) == 0:
		return fields, errors.New("MsgType (35) is not the third field")
	case fields[len(fields)-1].Tag != tag.CheckSum:
		return fields, errors.New("a data field runs into the CheckSum (10)")
	}
	seqNums := 0
	for _, field := range fields[3 : len(fields)-1] {
		if field.Tag == tag.MsgSeqNum {
			seqNums++
		}
		if t := field.Tag; seqNums > 1 || t == tag.BeginString || t == tag.BodyLength || t == tag.MsgType || t == tag.CheckSum {
			return fields, fmt.Errorf("tag %d appears twice", t)
		}
	}
	return fields, nil
}

// screen passes on the frame in f.fields, and reports whether it is the last.
func (f *front) screen(frame []byte) (last bool, err error) {
	seqNum, ok := wire.Uint(f.fields.Get(tag.MsgSeqNum))
	if !ok || seqNum > maxSeqNum {
		return false, violation{fmt.Errorf("MsgSeqNum (34) is missing or is not a number from 1 to %d", maxSeqNum)}
	}
	if f.fields.Is(tag.MsgType, "A") {
		return false, f.logOnAgain()
	}
	last = f.endsSession(seqNum)
	if f.fields.Is(tag.MsgType, "4") {
		newSeqNo, _ := wire.Uint(f.fields.Get(tag.NewSeqNo))
		seqNum = max(seqNum, newSeqNo-1)
	}
	f.highest = max(f.highest, seqNum)
	if slices.ContainsFunc(f.fields, needsCleaning) {
		frame = clean(f.fields)
	}
	f.pass(frame)
	return last, nil
}

// logOnAgain handles a Logon in mid-session, which FIX allows only to reset the sequence numbers.
func (f *front) logOnAgain() error {
	p := f.link.peer
	if !f.fields.Is(tag.ResetSeqNumFlag, "Y") || !f.fields.Is(tag.SenderCompID, p.id.TargetCompID) {
		return violation{errors.New("a second Logon is allowed only with ResetSeqNumFlag (141) Y")}
	}
	err := p.checkLogon(f.fields)
	if err == nil && !p.isLinked() {
		err = p.authenticate(f.client, f.fields)
	}
	if err != nil {
		return violation{err}
	}
	f.passLogon(f.fields)
	return nil
}

// endsSession predicts whether the library will disconnect on this message.
// Nothing may follow such a message, because the library leaks a goroutine if it
// disconnects with another one pending.
func (f *front) endsSession(seqNum int) bool {
	m, id := f.fields, &f.link.peer.id
	differs := func(t wire.Tag, want string) bool { return len(m.Get(t)) > 0 && !m.Is(t, want) }
	if m.Is(tag.MsgType, "5") || differs(tag.BeginString, id.BeginString) ||
		differs(tag.SenderCompID, id.TargetCompID) || differs(tag.TargetCompID, id.SenderCompID) {
		return true
	}
	sent, timed := wire.Time(m.Get(tag.SendingTime))
	if m.Is(tag.PossDupFlag, "Y") {
		first, known := wire.Time(m.Get(tag.OrigSendingTime))
		return timed && known && first.Truncate(time.Millisecond).After(sent) && f.isTooLow(seqNum)
	}
	ignoresSeqNum := m.Is(tag.MsgType, "2") || m.Is(tag.MsgType, "4") && !m.Is(tag.GapFillFlag, "Y")
	return timed && isSkewed(sent) || !ignoresSeqNum && f.isTooLow(seqNum)
}

func (f *front) isTooLow(seqNum int) bool {
	if seqNum > f.highest && seqNum >= f.link.peer.state.NextIn() {
		return false
	}
	_ = f.flush() // a failure shows at the next read
	f.link.awaitIdle(time.Now().Add(time.Second))
	return seqNum < f.link.peer.state.NextIn()
}

// needsCleaning reports whether the library must not see a field as it is: it
// cannot parse data fields, it takes timestamps in only some precisions, and it
// might log a password.
func needsCleaning(f wire.Field) bool {
	switch f.Tag {
	case tag.SendingTime, tag.OrigSendingTime:
		_, fraction, _ := bytes.Cut(f.Value, []byte("."))
		return len(fraction)%3 != 0 || len(fraction) > 9
	}
	return wire.IsData(f.Tag) || isSecret(f)
}

func isSecret(f wire.Field) bool {
	return f.Tag == tag.Password || f.Tag == tag.NewPassword || f.Tag == tag.RawData
}

func clean(fields wire.Fields) []byte {
	var body wire.Body
	for _, f := range fields[2 : len(fields)-1] {
		t, isTime := wire.Time(f.Value)
		switch isTimeTag := f.Tag == tag.SendingTime || f.Tag == tag.OrigSendingTime; {
		case isTimeTag && isTime:
			body.Time(f.Tag, t)
		case isTimeTag || !needsCleaning(f):
			body.Bytes(f.Tag, f.Value)
		}
	}
	return wire.AppendFrame(nil, string(fields[0].Value), body)
}
