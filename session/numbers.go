package session

// Most FIX engines start their sequence numbers again each day, and do not say so.

import (
	"fmt"
	"time"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/fix"
	"github.com/floorgate/floorgate/internal/sequencer"
	"github.com/floorgate/floorgate/internal/settings"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

// count takes a MsgSeqNum as received, if it is the one expected.
func (p *peer) count(seqNum int) {
	if seqNum == p.state.NextIn() {
		p.state.Expect(seqNum + 1)
	}
}

// resetNumbers is called while nothing is being delivered.
func (p *peer) resetNumbers() {
	if p.state.NextIn() != 1 || p.state.NextOut() != 1 { // to the library, one Logon resets twice
		p.state.Reset()
	}
}

// isResetDue reports whether the session's set time has passed since a visit.
func (p *peer) isResetDue(since sequencer.Visit, now time.Time) bool {
	r := p.settings().SequenceReset
	return r.Policy == settings.ResetAtTime && r.At.Latest(now, r.Zone).After(since.At)
}

// hasStartedAgain reports whether a Logon is the first of a new day, with numbers that have begun again.
func (p *peer) hasStartedAgain(h hello, visit sequencer.Visit) bool {
	// Two low numbers can look as if they went on. Only NextExpectedMsgSeqNum tells them apart.
	restarted := h.seqNum < p.state.NextIn() || h.nextExpected == 1
	return p.settings().SequenceReset.Policy == settings.ResetEitherWay && restarted && visit.IsLaterDayThan(p.state.LastVisit())
}

// agreeNumbers resets the session's numbers if a client's Logon calls for that.
// The caller holds the seat. After an error nothing has changed.
func (p *peer) agreeNumbers(h hello) error {
	p.takeGuestNumbers(h)
	visit := p.state.VisitNow(h.sentAt)
	reset := h.reset || p.isGuest && h.seqNum == 1 && h.nextExpected <= 1 || p.settings().ResetOnLogon || p.isResetDue(p.state.LastVisit(), visit.At) || p.hasStartedAgain(h, visit)
	nextIn, nextOut := p.state.NextIn(), p.state.NextOut()
	if reset {
		nextIn, nextOut = 1, 1
	}
	switch {
	case h.seqNum < nextIn:
		return errTooLow(nextIn, h.seqNum)
	case h.nextExpected > nextOut+1 && !h.reset: // QuickFIX/Go counts the Logon that it is about to get
		return fmt.Errorf("NextExpectedMsgSeqNum (789) is %d, and the venue's next is only %d", h.nextExpected, nextOut)
	case reset && !h.reset && p.state.NextIn() > 1 && !p.settings().ResetOnLogon:
		p.log.Info().Msg("the sequence numbers start again")
		visit.HeardBefore = visit.Heard
	}
	if reset {
		p.resetNumbers()
	}
	p.state.Visit(visit)
	return nil
}

// hearRequest notes the SendingTime of the request in hand, in the journal once a second.
func (p *peer) hearRequest() {
	if sent, _ := wire.Time(p.fields.Get(tag.SendingTime)); !p.fields.Is(tag.PossDupFlag, "Y") {
		if p.heard = sent; sent.Sub(p.heardInJournal).Abs() >= time.Second {
			p.journalHeard()
		}
	}
}

func (p *peer) journalHeard() {
	if !p.heard.Equal(p.heardInJournal) {
		visit := p.state.LastVisit()
		visit.Heard, p.heardInJournal = p.heard, p.heard
		p.state.Visit(visit)
	}
}

// refuseIfYesterdays returns the answer to a request that was first sent under the old numbers, or nil.
// If the venue has started again and the client has not, a resend brings all of yesterday's orders.
func (p *peer) refuseIfYesterdays() venue.Command {
	m := p.fields
	if !m.Is(tag.PossDupFlag, "Y") {
		return nil
	}
	if first, _ := wire.Time(m.Get(tag.OrigSendingTime)); first.After(p.state.LastVisit().HeardBefore) {
		return nil
	}
	return &venue.Refused{
		Origin: venue.Origin{MsgType: m.String(tag.MsgType), SeqNum: p.handling, Route: fix.ReplyRoute(m)}, RefID: m.String(tag.ClOrdID),
		Refusal: venue.Refuse(venue.BreaksRule, "OrigSendingTime (122)", "this was first sent before the sequence numbers started again, and is not carried out a second time"),
	}
}

func errTooLow(expected, received int) error {
	return fmt.Errorf("MsgSeqNum too low, expecting %d but received %d", expected, received)
}

// logOutAtResetTime ends a connection that lasts until its session's set time.
// It asks the clock, since venue time can jump.
func (l *link) logOutAtResetTime() {
	p := l.peer
	tick := time.NewTicker(100 * time.Millisecond)
	defer tick.Stop()
	for since := p.state.LastVisit(); !p.isResetDue(since, p.server.sequencer.Now()); {
		select {
		case <-tick.C:
		case <-l.libraryDone:
			return
		}
	}
	// What crosses the Logout must be carried out now, since it can never be resent.
	l.logOut(resetTime)
	select {
	case <-time.After(logoutWait):
		l.hearReply(0)
		l.closeInput()
	case <-l.libraryDone:
	}
}

const resetTime = "the session's day has ended; log on again with MsgSeqNum 1"
