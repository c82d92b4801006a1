package console

import (
	"cmp"
	"errors"
	"net/http"
	"time"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/internal/dictionary"
	"github.com/floorgate/floorgate/internal/metrics"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/vocabulary"
	"github.com/floorgate/floorgate/session"
)

func (c *desk) sessionIn(r *http.Request) venue.CompID {
	return vocabulary.Session(c.Sequencer.Reference(), venue.CompID(r.PathValue("session")))
}

func (c *desk) memberOf(r *http.Request) (*venue.Member, error) {
	id := c.sessionIn(r)
	if m := c.Sequencer.Reference().Member(id); m != nil && m.IsClient() {
		return m, nil
	}
	return nil, fail(http.StatusNotFound, "there is no session %q", id)
}

type reject struct {
	Time time.Time `json:"time"`
	Text string    `json:"text"`
}

type sessionView struct {
	CompID      venue.CompID   `json:"comp_id"`
	Role        string         `json:"role"`
	BeginString venue.Version  `json:"begin_string"`
	Symbols     []venue.Ticker `json:"symbols,omitempty"`
	Linked      bool           `json:"linked"`
	LoggedOn    bool           `json:"logged_on"`
	Blocked     bool           `json:"blocked"`
	Guest       bool           `json:"guest,omitempty"`
	Holding     bool           `json:"holding,omitempty"`
	NextIn      int            `json:"next_in"`
	NextOut     int            `json:"next_out"`
	Waiting     int            `json:"waiting"`
	OpenOrders  int            `json:"open_orders"`
	LastReject  reject         `json:"last_reject,omitzero"`
}

func (c *desk) sessions(r *http.Request) ([]sessionView, error) {
	views, who := []sessionView{}, c.callerOf(r)
	for _, m := range c.Sequencer.Reference().Members {
		if !m.IsClient() || !who.isOperator && m.CompID != who.session {
			continue
		}
		state := c.Sequencer.Session(m.CompID)
		produced, delivered := state.Progress()
		_, last := c.Sessions.Traffic(m.CompID)
		fields := last.Fields()
		views = append(views, sessionView{
			CompID: m.CompID, Role: m.Role.String(), BeginString: m.Version, Symbols: m.Symbols, Linked: m.Linked, Guest: m.IsGuest(),
			NextIn: state.NextIn(), NextOut: state.NextOut(), Waiting: int(produced - delivered),
			LastReject: reject{last.Time, cmp.Or(fields.String(tag.Text), fields.Printable())},
		})
	}
	return views, c.Sequencer.View(func(v *venue.Venue) {
		for i := range views {
			seat, _ := v.Seat(views[i].CompID)
			views[i].LoggedOn, views[i].Blocked, views[i].OpenOrders = seat.LoggedOn, seat.Blocked, seat.OpenOrders
			views[i].Holding = seat.Holding
		}
	})
}

func (c *desk) refusals(*http.Request) ([]metrics.Refusal, error) {
	return c.Metrics.Refusals.Latest(), nil
}

type message struct {
	Time     time.Time               `json:"time"`
	Incoming bool                    `json:"incoming"`
	Name     string                  `json:"name"`
	Fields   []dictionary.NamedField `json:"fields"`
}

func (c *desk) messages(r *http.Request) ([]message, error) {
	m, err := c.memberOf(r)
	if err != nil {
		return nil, err
	}
	latest, _ := c.Sessions.Traffic(m.CompID)
	names, messages := dictionary.For(m.Version), make([]message, len(latest))
	for i, p := range latest {
		fields := p.Fields()
		messages[i] = message{Time: p.Time, Incoming: p.Incoming, Name: names.MessageName(fields.String(tag.MsgType)), Fields: names.Name(fields)}
	}
	return messages, c.Sequencer.Journal().Sync()
}

func (c *desk) setBlocked(blocked bool) func(*http.Request) (outcome, error) {
	return func(r *http.Request) (outcome, error) {
		m, err := c.memberOf(r)
		if err != nil {
			return outcome{}, err
		}
		return c.submit(venue.Console, func(*venue.Venue) (venue.Command, error) {
			return &venue.Block{Session: m.CompID, Blocked: blocked}, nil
		})
	}
}

func (c *desk) reset(r *http.Request) (outcome, error) {
	m, err := c.memberOf(r)
	if err == nil {
		err = c.Sessions.Reset(m.CompID)
	}
	if errors.Is(err, session.ErrConnected) {
		err = fail(http.StatusConflict, "%v", err)
	}
	return outcome{}, err
}
