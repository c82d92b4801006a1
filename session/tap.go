package session

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/internal/sequencer"
	"github.com/floorgate/floorgate/internal/tap"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

// Tap returns what a drill can do to a session, or nil if there is no such session.
func (s *Server) Tap(id venue.CompID) tap.Session {
	if p := s.peer(id); p != nil {
		return drilled{p}
	}
	return nil
}

// tapped returns the session's line, which it makes if there is none.
func (p *peer) tapped() tap.Line {
	if p.line.Load() == nil {
		p.line.CompareAndSwap(nil, new(p.server.hooks.NewLine(p.id)))
	}
	return *p.line.Load()
}

// writer returns where the link's frames go.
func (l *link) writer() io.Writer {
	line := l.peer.line.Load()
	if line == nil {
		return l.client
	}
	if l.outlet == nil {
		l.outlet = (*line).Outlet(l.client, l.gone, l.drop)
	}
	return l.outlet
}

type drilled struct{ *peer }

func (d drilled) IsConnected() bool { return d.link.Load() != nil }

// connection returns the session's link once that has logged on, and has numbered all that waited.
func (d drilled) connection() (*link, error) {
	if l := d.link.Load(); l != nil {
		select {
		case <-l.loggedOn:
			l.flushOutbox()
			return l, nil
		case <-l.libraryDone:
		}
	}
	return nil, fmt.Errorf("%s is not logged on", d.id)
}

func (d drilled) Line() tap.Line {
	_, _ = d.connection() // a line outlasts connections, and needs none
	return d.tapped()
}

func (d drilled) Repeat() error {
	l, err := d.connection()
	if err != nil {
		return err
	}
	const window = 256
	var last []byte
	for to := d.state.NextOut() - 1; to > 0 && last == nil && err == nil; to -= window {
		err = d.state.EachSent(max(1, to-window+1), to, func(_ int, frame []byte) error {
			last = slices.Clone(frame)
			return nil
		})
	}
	if last == nil { // market data and status are not kept for a resend
		last = d.traffic.latestApplicationMessage()
	}
	if last == nil {
		return errors.Join(err, fmt.Errorf("repeat: %s has been sent no application message under its present numbers", d.id))
	}
	l.sendAgain(new(duplicator).of(last))
	return err
}

func (d drilled) Drop() error {
	l, err := d.connection()
	if err == nil {
		l.drop()
		<-l.finished
	}
	return err
}

func (d drilled) LogOut(text string) error {
	l, err := d.connection()
	if err == nil {
		l.end(text)
		<-l.libraryDone
	}
	return err
}

func (d drilled) TestRequest(id string) error {
	l, err := d.connection()
	if err == nil {
		l.say(wire.Fields{field(tag.MsgType, "1"), field(tag.TestReqID, id)})
	}
	return err
}

func (d drilled) AskResend(n int) error {
	l, err := d.connection()
	if err != nil {
		return err
	}
	last := d.state.NextIn() - 1
	if n > last {
		return fmt.Errorf("%d is more than the %d messages that %s has sent", n, last, d.id)
	}
	l.say(wire.Fields{field(tag.MsgType, "2"), number(tag.BeginSeqNo, last-n+1), number(tag.EndSeqNo, last)})
	return nil
}

func (d drilled) Renumber(in, out int) error {
	select {
	case d.seat <- struct{}{}:
		defer d.leaveSeat()
	default:
		l, err := d.connection()
		if err != nil {
			return fmt.Errorf("%s is logging on or out; try again", d.id)
		}
		l.numbering.Lock()
		defer l.numbering.Unlock()
	}
	if out > 0 {
		d.state.Renumber(out)
	}
	if in > 0 {
		d.state.Expect(in)
	}
	return d.server.sequencer.Journal().Sync()
}

func (d drilled) DiscardWaiting() {
	select {
	case d.seat <- struct{}{}:
		defer d.leaveSeat()
		if produced, delivered := d.state.Progress(); produced > delivered {
			d.state.Sent(sequencer.Numbered{Ordinal: produced})
		}
	default:
	}
}
