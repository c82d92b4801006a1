package session

import (
	"bytes"
	"cmp"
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

func newFront(client net.Conn, maxMessage int) *front {
	f := &front{client: client}
	f.frames = wire.NewReader(f, maxMessage)
	return f
}

// run relays frames until the link ends, starting with its Logon.
func (f *front) run() {
	l := f.link
	f.passLogon(l.answerEarly())
	if f.flush(); l.awaitLogon() {
		err := f.relay()
		if v, ok := errors.AsType[violation](err); ok {
			l.end(v.Error())
		} else if err != nil {
			l.clientGone.Store(true)
		}
		l.closeInput()
		f.skipToLogout()
	}
	// Reading on until the client closes keeps a reset from overtaking our last messages.
	_, _ = io.Copy(io.Discard, f.client)
	l.hangUp()
	<-l.finished
}

// skipToLogout looks for the answer to our Logout. What it skips is not counted, so the client will send that again.
func (f *front) skipToLogout() {
	for !f.link.heardLogout.Load() {
		frame, err := f.frames.Next()
		if _, garbled := errors.AsType[*wire.GarbledError](err); err != nil && !garbled {
			return
		}
		if f.fields, _ = wire.Split(f.fields[:0], frame); f.noteReply(frame) {
			return
		}
	}
}

// noteReply reports whether the frame in f.fields, which the library will not see, is a Logout.
func (f *front) noteReply(frame []byte) bool {
	if !f.fields.Is(tag.MsgType, "5") {
		return false
	}
	seqNum, _ := wire.Uint(f.fields.Get(tag.MsgSeqNum))
	f.link.peer.note(received, time.Now(), f.cleaned(frame))
	f.link.hearReply(seqNum)
	return true
}

// Read implements io.Reader. Frames are passed on just before the front would
// block, so that those which arrived together cost one write.
func (f *front) Read(b []byte) (int, error) {
	f.flush()
	return f.client.Read(b)
}

func (f *front) flush() {
	if len(f.queued) > 0 {
		_, _ = f.link.inner.Write(f.queued) // it fails once the library has finished, which ends the link
		f.queued = f.queued[:0]
	}
}

func (f *front) pass(frame []byte) {
	f.queued = append(f.queued, frame...)
	f.link.passed.Add(1)
}

func (f *front) passLogon(h hello) {
	f.highest = h.seqNum
	f.pass(f.link.peer.libraryLogon(h))
}

// A violation is a reason to log a client out.
type violation struct{ error }

// relay passes frames on. It returns nil after one that will end the session.
func (f *front) relay() error {
	defer f.flush()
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
			f.noteReply(frame)
			return nil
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
		if seqNums > 1 || isFraming(field.Tag) {
			return fields, fmt.Errorf("tag %d appears twice", field.Tag)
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
	if last && f.isStale() {
		sent, _ := wire.Time(f.fields.Get(tag.SendingTime))
		f.link.farewell.Store(new(errSkewed(sent).Error()))
		f.link.stale.Store(int64(seqNum))
	}
	if f.fields.Is(tag.MsgType, "4") {
		newSeqNo, _ := wire.Uint(f.fields.Get(tag.NewSeqNo))
		seqNum = max(seqNum, newSeqNo-1)
	}
	f.highest = max(f.highest, seqNum)
	f.pass(f.cleaned(frame))
	if f.fields.Is(tag.MsgType, "5") {
		f.flush()
		return last || !f.link.isPutOff(), nil
	}
	return last, nil
}

// logOnAgain handles a Logon in mid-session, which FIX allows only to reset the sequence numbers.
func (f *front) logOnAgain() error {
	p := f.link.peer
	if !f.fields.Is(tag.ResetSeqNumFlag, "Y") || !f.fields.Is(tag.SenderCompID, string(p.compID)) {
		return violation{errors.New("a second Logon is allowed only with ResetSeqNumFlag (141) Y")}
	}
	p.noteLogon(f.fields)
	h, err := p.readHello(f.fields)
	if err = cmp.Or(p.checkAddress(f.fields), err); err == nil && !p.isLinked() {
		err = p.authenticate(f.client, f.fields)
	}
	if err != nil {
		return violation{err}
	}
	f.passLogon(h)
	return nil
}

// endsSession predicts whether the library will log the client out for this
// message. Nothing may follow such a message, because the library leaks a
// goroutine if it disconnects with another one pending.
func (f *front) endsSession(seqNum int) bool {
	m, p := f.fields, f.link.peer
	differs := func(t wire.Tag, want string) bool { return len(m.Get(t)) > 0 && !m.Is(t, want) }
	if differs(tag.BeginString, string(p.version)) || differs(tag.SenderCompID, string(p.compID)) || differs(tag.TargetCompID, string(p.venueID)) {
		return true
	}
	if m.Is(tag.PossDupFlag, "Y") {
		return f.isStale() || isFirstSentLater(m, time.Millisecond) && (isFirstSentLater(m, time.Second) || f.isTooLow(seqNum))
	}
	ignoresSeqNum := m.Is(tag.MsgType, "2") || m.Is(tag.MsgType, "5") || m.Is(tag.MsgType, "4") && !m.Is(tag.GapFillFlag, "Y")
	return f.isStale() || !ignoresSeqNum && f.isTooLow(seqNum)
}

func (f *front) isStale() bool {
	sent, timed := wire.Time(f.fields.Get(tag.SendingTime))
	return timed && isSkewed(sent)
}

func (f *front) isTooLow(seqNum int) bool {
	if seqNum > f.highest && seqNum >= f.link.peer.state.NextIn() {
		return false
	}
	f.flush()
	f.link.awaitIdle(time.Now().Add(time.Second))
	// The library counts a message last of all, so it may still be busy with an earlier one of this number.
	for tries := 200; tries > 0 && seqNum == f.highest && seqNum == f.link.peer.state.NextIn(); tries-- {
		time.Sleep(time.Millisecond)
	}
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
	return wire.IsData(f.Tag) || wire.IsSecret(f)
}

// cleaned returns the frame in f.fields as the library, and the message log, may see it.
func (f *front) cleaned(frame []byte) []byte {
	if slices.ContainsFunc(f.fields, needsCleaning) {
		return clean(f.fields)
	}
	return frame
}

func clean(fields wire.Fields) []byte {
	var body wire.Body
	for _, f := range fields[2 : len(fields)-1] {
		t, isTime := wire.Time(f.Value)
		switch isTimeTag := f.Tag == tag.SendingTime || f.Tag == tag.OrigSendingTime; {
		case isTimeTag && isTime:
			body.Time(f.Tag, t)
		case isTimeTag || !needsCleaning(f) || f.Tag == tag.SecureDataLen: // which is there to be rejected
			body.Bytes(f.Tag, f.Value)
		}
	}
	return wire.AppendFrame(nil, string(fields[0].Value), body)
}
