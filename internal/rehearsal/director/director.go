// Package director runs a rehearsal on a live venue: its drills, its guests, its crowd and the symbols that it lists on demand.
package director

import (
	"cmp"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"github.com/floorgate/floorgate/internal/rehearsal/crowd"
	"github.com/floorgate/floorgate/internal/rehearsal/line"
	"github.com/floorgate/floorgate/internal/rehearsal/scenario"
	"github.com/floorgate/floorgate/internal/sequencer"
	"github.com/floorgate/floorgate/internal/settings"
	"github.com/floorgate/floorgate/internal/spelling"
	"github.com/floorgate/floorgate/internal/tap"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/vocabulary"
)

// Director belongs to one sequencer.
type Director struct {
	Settings  settings.Rehearsal
	Sequencer *sequencer.Sequencer
	// Tap returns a session, or nil. It must be set before the first drill.
	Tap func(venue.CompID) tap.Session
	// Demo has the crowd stock the demo's still books.
	Demo bool
	Log  zerolog.Logger

	lines sync.Map     // *line.Line, by venue.CompID
	crowd *crowd.Crowd // nil until there can be one; the sequencer's lock guards it
}

// Hooks returns what the sessions must call.
func (d *Director) Hooks() tap.Hooks {
	hooks := tap.Hooks{NewLine: func(id venue.CompID) tap.Line { return d.lineOf(id) }}
	if d.Settings.Guests {
		hooks.Admit = d.admit
	}
	if d.Settings.ListOnDemand || d.Demo {
		hooks.Prepare = d.Prepare
	}
	return hooks
}

func (d *Director) lineOf(id venue.CompID) *line.Line {
	l, _ := d.lines.LoadOrStore(id, line.New(d.Settings.Seed, id))
	return l.(*line.Line)
}

// ErrDrillsOff is the error for a drill that the venue's configuration does not allow.
var ErrDrillsOff = errors.New("drills are off here, and only bust, correct and cancel work; drills = true in [rehearsal] turns them on")

// Drill returns once a drill is in force. After an error nothing has changed.
func (d *Director) Drill(drill scenario.Drill) error {
	act := drill.Act.Verb
	if isOperators := act == venue.BustTrade || act == venue.CorrectTrade || act == venue.CancelOrderUnasked; !isOperators && !d.Settings.Drills {
		return fmt.Errorf("%q: %w", drill.Verb, ErrDrillsOff)
	}
	r := d.Sequencer.Reference()
	drill.Session, drill.Symbol = vocabulary.Session(r, drill.Session), vocabulary.Symbol(r, drill.Symbol)
	err := d.carryOut(&drill)
	if err == nil {
		d.Log.Info().Str("do", drill.Words()).Msg("drill")
	}
	return err
}

func (d *Director) carryOut(drill *scenario.Drill) error {
	switch {
	case drill.Clock != nil:
		return d.moveClock(drill.Clock)
	case drill.Act.Verb == venue.ResetVenue:
		return d.reset(drill)
	case drill.Verb == scenario.DrillCrowd:
		return d.setMood(drill.Symbol, drill.Mood)
	case drill.Verb == scenario.DrillShock:
		return d.shock(drill.Symbol, drill.BasisPoints)
	case drill.Session == "":
		return d.intervene(drill)
	}
	session, err := d.resolve(drill)
	if err != nil {
		return err
	}
	if act := drill.Act.Verb; act == venue.SkipMessages || act == venue.GarbleMessage {
		session.Line().Suffer(venue.Mishap{Skip: int(drill.Shares), Garble: act == venue.GarbleMessage})
		return nil
	}
	switch drill.Verb {
	case scenario.DrillDelay:
		session.Line().(*line.Line).Delay(drill.For, drill.Jitter)
	case scenario.DrillMute:
		session.Line().(*line.Line).Mute(drill.For)
	case scenario.DrillRepeat:
		return session.Repeat()
	case scenario.DrillDrop:
		return session.Drop()
	case scenario.DrillLogout:
		return session.LogOut(drill.Text)
	case scenario.DrillAskResend:
		return session.AskResend(drill.Count)
	case scenario.DrillTestRequest:
		return session.TestRequest(cmp.Or(drill.Text, "drill"))
	case scenario.DrillStatus:
		return d.sendStatus(drill.Session)
	case scenario.DrillNumbers:
		return session.Renumber(drill.In, drill.Out)
	default:
		return d.intervene(drill)
	}
	return nil
}

// resolve finds a drill's session. Of the guests that have one SenderCompID, it takes one that is connected.
func (d *Director) resolve(drill *scenario.Drill) (tap.Session, error) {
	named := d.Tap(drill.Session)
	var names []string
	for _, m := range d.Sequencer.Reference().Members {
		session := d.Tap(m.CompID)
		if session == nil || !m.IsClient() {
			continue
		}
		if names = append(names, string(m.CompID)); m.Guest.Sender == drill.Session && (named == nil || !named.IsConnected() && session.IsConnected()) {
			drill.Session = m.CompID
			return session, nil
		}
	}
	switch {
	case named != nil:
		return named, nil
	case len(names) == 0:
		return nil, fmt.Errorf("%q is not a session; a guest is one from its first Logon", drill.Session)
	}
	return nil, fmt.Errorf("%q is not a session; %s", drill.Session, spelling.Hint(string(drill.Session), names))
}

func (d *Director) intervene(drill *scenario.Drill) error {
	var refused error
	err := d.Sequencer.DecideAndHear(func(*venue.Venue) []sequencer.Entry {
		return []sequencer.Entry{{From: venue.Console, Command: &drill.Intervention}}
	}, func(to *venue.Member, m venue.Message) {
		if reject, ok := m.(*venue.BusinessReject); ok && to.CompID == venue.Console {
			refused = errors.New(reject.Rule)
		}
	})
	return cmp.Or(err, refused)
}

// sendStatus sends a session a message that changes nothing: how its latest order stands or, if it has had none, how the day does.
func (d *Director) sendStatus(id venue.CompID) error {
	return d.Sequencer.Decide(func(v *venue.Venue) []sequencer.Entry {
		if orders, _ := v.Blotter(id); len(orders) > 0 && v.Find(id, orders[0].ClOrdID) != nil {
			return []sequencer.Entry{{From: id, Command: &venue.StatusRequest{ClOrdID: orders[0].ClOrdID, Route: orders[0].Route}}}
		}
		return []sequencer.Entry{{From: id, Command: &venue.DayRequest{}}}
	})
}

// lastYear keeps venue time well within what the journal can hold.
const lastYear = 2200

func (d *Director) moveClock(to scenario.Action) (err error) {
	var span time.Duration
	now := d.Sequencer.Now()
	switch a := to.(type) {
	case scenario.Wait:
		span = a.For
	case scenario.WaitUntil:
		span, err = a.From(now)
	}
	switch {
	case err != nil:
		return err
	case now.Add(span).Year() > lastYear:
		return fmt.Errorf("%q goes past the year %d", to, lastYear)
	}
	return d.Sequencer.MoveClock(span)
}

func (d *Director) reset(drill *scenario.Drill) error {
	if err := d.intervene(drill); err != nil {
		return err
	}
	for _, m := range d.Sequencer.Reference().Members {
		if l, ok := d.lines.Load(m.CompID); ok {
			l.(*line.Line).Mend()
		}
		if session := d.Tap(m.CompID); session != nil {
			session.DiscardWaiting()
		}
	}
	return nil
}
