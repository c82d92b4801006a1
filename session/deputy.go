package session

import (
	"errors"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/internal/sequencer"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

// seatFor returns the peer that a Logon is for, once it has passed as p's: p itself, or its deputy. See [venue.DeputyOf].
func (p *peer) seatFor(logon wire.Fields) (*peer, error) {
	if !logon.Is(tag.TargetSubID, venue.DeputySubID) {
		return p, nil
	}
	s := p.server
	var id venue.CompID
	err := s.sequencer.Amend(func(v *venue.Venue) (*venue.Reference, []sequencer.Entry, error) {
		r := v.Reference()
		principal := r.Member(p.id)
		if principal == nil {
			return nil, nil, errors.New("the session is no longer configured")
		}
		deputy := venue.DeputyOf(principal)
		if id = deputy.CompID; r.Member(id) == nil {
			r = r.With(nil, []venue.Member{deputy})
		}
		return r, nil, nil
	})
	if err != nil {
		return nil, err
	}
	return s.enrolled(id)
}

func (p *peer) isDeputy() bool { return p.trader != p.id }
