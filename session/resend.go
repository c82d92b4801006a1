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
	err := p.state.EachSent(from, to, func(seqNum int, frame []byte) error {
		if !l.gate.waitForRoom() {
			return errGone
		}
		l.fillGap(next, seqNum)
		l.sendAgain(possibleDuplicate(frame))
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

// possibleDuplicate returns a frame of ours as it is when it is sent again.
func possibleDuplicate(frame []byte) []byte {
	fields, _ := wire.Split(make(wire.Fields, 0, 32), frame)
	body := make(wire.Body, 0, len(frame)+32)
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
	return wire.AppendFrame(nil, string(fields[0].Value), body)
}

// askForResend asks for all that the client has sent from the number expected on.
func (l *link) askForResend() {
	l.askedAt = l.peer.handling
	l.say(wire.Fields{field(tag.MsgType, "2"), number(tag.BeginSeqNo, l.peer.state.NextIn()), number(tag.EndSeqNo, 0)})
}
