package venue

import (
	"time"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/codec"
)

// SetPhase halts a symbol, or ends its halt or slow market with an auction.
type SetPhase struct {
	Origin
	Symbol  Ticker
	Halt    bool
	Refusal Refusal
}

func (s *SetPhase) code(c *codec.Codec) {
	s.Origin.code(c)
	codec.String(c, &s.Symbol)
	codec.Flags(c, &s.Halt)
	s.Refusal.code(c)
}

func (s *SetPhase) apply(v *Venue, from *member) {
	if refusal := s.try(v, from); refusal.Code != 0 {
		v.tell(from, &BusinessReject{Origin: s.Origin, RefID: string(s.Symbol), Refusal: refusal})
	}
}

func (s *SetPhase) try(v *Venue, from *member) Refusal {
	m := v.markets[s.Symbol]
	switch {
	case from.Role != DMM && from.Role != Operator:
		return wrongRole(from, "halt or resume a symbol")
	case m == nil:
		return unknownSymbol(s.Symbol)
	case !from.Covers(s.Symbol):
		return notTheDMM(from, s.Symbol)
	case s.Refusal.Code != 0:
		return s.Refusal
	}
	command, problem := (*engine.Book).Resume, "is neither halted nor slow"
	if s.Halt {
		command, problem = (*engine.Book).Halt, "is already halted"
	}
	events, err := command(v.bookOf(m))
	if err != nil {
		return Refuse(BreaksRule, "SecurityTradingStatus", "%s %s", s.Symbol, problem)
	}
	v.report(m, events)
	return Refusal{}
}

// Following is what a status request asks about later changes.
type Following uint8

// The choices.
const (
	AsBefore Following = iota
	Follow
	Unfollow
)

// theDay stands where a symbol would, for the status of the trading day.
const theDay Ticker = ""

func (m *member) follow(subject Ticker, f Following) {
	if f != AsBefore && m.loggedOn {
		m.following[subject] = f
	}
}

func (m *member) follows(subject Ticker) bool {
	f := m.following[subject]
	return f == Follow || f == AsBefore && !m.Quiet
}

// broadcast tells every client that is logged on and follows the subject.
func (v *Venue) broadcast(subject Ticker, m Message) {
	for _, to := range v.seated {
		if to.loggedOn && !to.Linked && to.follows(subject) {
			v.tell(to, m)
		}
	}
}

// brief tells a session that has just logged on whatever is out of the ordinary.
func (v *Venue) brief(to *member) {
	if to.Quiet {
		return
	}
	if !v.stage.isTrading() {
		v.tell(to, &SessionStatus{Day: v.day, Stage: v.stage})
	}
	for _, m := range v.listed {
		if phase := m.book.Phase(); phase == engine.Slow || phase == engine.Halted {
			v.tell(to, &SecurityStatus{Symbol: m.ticker, Phase: phase, Time: v.now})
		}
		if m.indication.Paired > 0 {
			v.tell(to, &SecurityStatus{Symbol: m.ticker, Phase: m.book.Phase(), Indication: &m.indication, Time: v.now})
		}
	}
}

// indicationEvery spaces out indications, each of which reads the whole crossed part of the book.
const indicationEvery = time.Second

// indicate publishes what the coming auction would do, if that has changed.
func (v *Venue) indicate(m *market) {
	phase := m.book.Phase()
	if phase == engine.Open && v.stage != PreClose {
		m.indication, m.indicateAt, m.changed = engine.Indication{}, time.Time{}, false
		return
	}
	if m.indicateAt.After(v.now) {
		return
	}
	m.indicateAt, m.changed = v.now.Add(indicationEvery), false
	if in := m.book.Indication(); in != m.indication {
		m.indication = in
		v.broadcast(m.ticker, &SecurityStatus{Symbol: m.ticker, Phase: phase, Indication: &in, Time: v.now})
	}
}

// PhaseRequest asks for a symbol's phase, and for what its next auction would do now.
type PhaseRequest struct {
	Origin
	ID        string
	Symbol    Ticker
	Following Following
}

func (r *PhaseRequest) code(c *codec.Codec) {
	r.Origin.code(c)
	codec.String(c, &r.ID)
	if codec.String(c, &r.Symbol); c.Has(codec.SecondDay) {
		codec.Enum(c, &r.Following, Unfollow)
	}
}

func (r *PhaseRequest) apply(v *Venue, from *member) {
	m := v.markets[r.Symbol]
	if m == nil {
		v.tell(from, &BusinessReject{Origin: r.Origin, RefID: r.ID, Refusal: unknownSymbol(r.Symbol)})
		return
	}
	from.follow(r.Symbol, r.Following)
	v.look(m)
	status := &SecurityStatus{RequestID: r.ID, Route: r.Route, Symbol: r.Symbol, Phase: m.book.Phase(), Time: v.now}
	v.tell(from, status)
	// Outside these times, on-close orders are nobody else's business.
	if status.Phase != engine.Open || v.stage == PreClose {
		in := v.bookOf(m).Indication()
		status.Indication = &in
		v.tell(from, status)
	}
}

// DayRequest asks how far the trading day has gone.
type DayRequest struct {
	ID        string
	Route     Route
	Following Following
}

func (r *DayRequest) code(c *codec.Codec) {
	codec.String(c, &r.ID)
	if r.Route.code(c); c.Has(codec.SecondDay) {
		codec.Enum(c, &r.Following, Unfollow)
	}
}

func (r *DayRequest) apply(v *Venue, from *member) {
	from.follow(theDay, r.Following)
	v.tell(from, &SessionStatus{RequestID: r.ID, Route: r.Route, Day: v.day, Stage: v.stage})
}
