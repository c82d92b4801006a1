package history

import (
	"cmp"
	"slices"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/rehearsal/scenario"
	"github.com/floorgate/floorgate/internal/venue"
)

func (s *scribe) addDrill(i *venue.Intervention) {
	step, err := scenario.ParseDrill(drillWords(i))
	s.err = cmp.Or(s.err, err)
	s.catchUp()
	s.add(step)
}

func (s *scribe) drill(o *venue.Order, a venue.Act) {
	s.addDrill(&venue.Intervention{Act: a, Session: s.session(o.Session()), Order: venue.ClOrdID(s.ids[o.Terms.ID])})
}

// intervene deals with the interventions that cannot be written from their reports, which may come later.
func (s *scribe) intervene(i *venue.Intervention) {
	switch o := s.venue.Find(i.Session, i.Order); {
	case i.Verb == venue.ResetVenue:
		s.resets = true
	case i.Verb != venue.CancelOrderUnasked && i.Verb != venue.EndOrderForTheDay:
	case o != nil && o.Symbol == s.Symbol && o.IsOpen() && !s.asked[o.Terms.ID]:
		s.asked[o.Terms.ID] = true
		s.drill(o, venue.Act{Verb: i.Verb})
	}
}

func (s *script) noteTrade(x *venue.Execution) {
	if s.trades[x.TradeID] == 0 {
		s.trades[x.TradeID] = venue.TradeID(len(s.trades) + 1)
	}
	s.standing[x.Order.Terms.ID] = append(s.standing[x.Order.Terms.ID], x.TradeID)
}

// An amendment is what the two reports of a bust or a correction have in common.
type amendment struct {
	trade    venue.TradeID
	was, now engine.Level
}

// amend names the trade by its order if it is that order's latest. It leaves out one from before the script began.
func (s *scribe) amend(x *venue.Execution) {
	this, fills := amendment{x.TradeID, x.Was, engine.Level{Price: x.Price, Shares: x.Shares}}, s.standing[x.Order.Terms.ID]
	at := slices.Index(fills, x.TradeID)
	if at < 0 {
		return
	}
	act := venue.Act{Verb: venue.CorrectTrade, Shares: x.Shares, Price: x.Price}
	if x.Type == venue.TradeBusted {
		act.Verb, s.standing[x.Order.Terms.ID] = venue.BustTrade, slices.Delete(fills, at, at+1)
	}
	switch {
	case this == s.amended:
	case at == len(fills)-1:
		s.drill(x.Order, act)
	default:
		s.addDrill(&venue.Intervention{Act: act, Trade: s.trades[x.TradeID]})
	}
	s.amended = this
}
