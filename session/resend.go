package session

import (
	"errors"
	"slices"
	"time"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/internal/wire"
)

var errGone = errors.New("the client has gone")

// resend sends messages again from the journal, as fast as the client reads,
// and fills the gaps between them. Live messages wait behind it.
func (l *link) resend(from, to int) error {
	if from > to {
		return nil
	}
	p := l.peer
	l.resending.Store(true)
	defer p.state.Wake()
	defer l.resending.Store(false)
	p.log.Info().Int("from", from).Int("to", to).Msg("resending")
	next := from
	var again duplicator
	err := p.state.EachSent(from, to, func(seqNum int, frame []byte) error {
		if !l.gate.waitForRoom() {
			return errGone
		}
		l.fillGap(next, seqNum)
		l.sendAgain(again.of(frame))
		next = seqNum + 1
		return nil
	})
	switch {
	case errors.Is(err, errGone):
		return nil // the library will see the connection end once it has read all that it was passed
	case err != nil:
		p.log.Error().Err(err).Msg("cannot resend from the journal")
		return err
	}
	l.fillGap(next, to+1)
	return nil
}

// fillGap stands in for the messages numbered from from, up to but not including next.
func (l *link) fillGap(from, next int) {
	if from < next {
		l.sendAgain(l.peer.adminFrame(string(l.peer.version), from, slices.Concat(wire.Fields{
			field(tag.MsgType, "4"), field(tag.PossDupFlag, "Y"), timestamp(tag.OrigSendingTime, time.Now()),
			number(tag.NewSeqNo, next), field(tag.GapFillFlag, "Y"),
		}, l.hello.route)))
	}
}

func (l *link) sendAgain(frame []byte) {
	l.peer.note(resent, time.Now(), frame)
	l.gate.add(frame, 0)
	l.peer.state.Wake()
}

// A duplicator has room for one frame at a time, so that a long resend makes no garbage.
type duplicator struct {
	fields wire.Fields
	body   wire.Body
	frame  []byte
}

// of returns a frame of ours as it is when it is sent again. That is valid until the next call.
func (d *duplicator) of(frame []byte) []byte {
	d.fields, _ = wire.Split(d.fields[:0], frame)
	d.body = d.body[:0]
	fields, body := d.fields, &d.body
	for _, f := range fields[2 : len(fields)-1] {
		if f.Tag == tag.SendingTime {
			body.Time(tag.SendingTime, time.Now())
			continue
		}
		switch body.Bytes(f.Tag, f.Value); f.Tag {
		case tag.MsgSeqNum:
			body.Char(tag.PossDupFlag, 'Y')
		case tag.TargetCompID:
			body.Bytes(tag.OrigSendingTime, fields.Get(tag.SendingTime))
		}
	}
	d.frame = wire.AppendFrame(d.frame[:0], string(fields[0].Value), d.body)
	return d.frame
}

// askForResend asks for all that the client has sent from the number expected on.
func (l *link) askForResend() {
	l.askedAt = l.peer.handling
	l.say(wire.Fields{field(tag.MsgType, "2"), number(tag.BeginSeqNo, l.peer.state.NextIn()), number(tag.EndSeqNo, 0)})
}

// askForOvertakers asks once more, when the gap below a Logon has closed, for what overtook the answer to
// our ResendRequest. The library keeps what comes above any other gap, and forgets what comes above that one.
func (l *link) askForOvertakers() {
	next := l.peer.state.NextIn()
	if l.logonAbove == 0 || next <= l.logonAbove || !l.isIdle() {
		return
	}
	if l.logonAbove = 0; next <= l.aboveGap.highest && l.logoutAbove == 0 {
		l.askForResend()
	}
}
