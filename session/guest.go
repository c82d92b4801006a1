package session

// A guest was written for another venue, and may come with that venue's sequence numbers.

import (
	"regexp"
	"time"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

// admitGuest returns the session of a Logon that is not from a configured one.
func (s *Server) admitGuest(logon wire.Fields) (*peer, error) {
	id, err := s.hooks.Admit(venue.CompID(logon.Get(tag.SenderCompID)), venue.CompID(logon.Get(tag.TargetCompID)), venue.Version(logon.Get(tag.BeginString)))
	if err != nil {
		return nil, err
	}
	return s.enrolled(id)
}

// takeGuestNumbers goes on from the numbers of a guest's first Logon. To ask
// for what came before would bring the orders that it sent to another venue.
func (p *peer) takeGuestNumbers(h hello) {
	if p.isGuest && p.state.LastVisit().At.IsZero() {
		p.state.Expect(h.seqNum)
		p.state.Renumber(max(1, h.nextExpected))
	}
}

// expecting is how the QuickFIX family, and many others, say that a number is too low.
var expecting = regexp.MustCompile(`(?i)expect(?:ing|ed):? (\d{1,9})\b`)

// learnGuestNumber reads the Logout in hand, so that the guest's next Logon is answered with the number that it expects.
func (l *link) learnGuestNumber() {
	if p := l.peer; p.isGuest {
		if match := expecting.FindSubmatch(p.fields.Get(tag.Text)); match != nil {
			if n, _ := wire.Uint(match[1]); n > p.state.NextOut() {
				l.guestExpects = n
			}
		}
	}
}

// answerEarly answers a Logon that the library cannot yet, since it starts a
// session only on a whole second. It returns the Logon that the library must then be given.
func (l *link) answerEarly() hello {
	h, p := l.hello, l.peer
	if p.server.hooks.Admit != nil && !p.isLinked() && time.Now().Before(p.acceptor.wakesAt) {
		l.answerLogon(h.reset)
		l.answeredEarly.Store(true)
		h.reset = false
	}
	return h
}
