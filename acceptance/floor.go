package acceptance

import (
	"fmt"
	"io"
	"slices"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/internal/clock"
	"github.com/floorgate/floorgate/internal/rehearsal/fixclient"
	"github.com/floorgate/floorgate/internal/rehearsal/scenario"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

// A floor is a venue as a scenario's sessions see it, over FIX.
type floor struct {
	dial       func(venue.CompID) fixclient.Options
	linked     map[venue.CompID]*awayMarket
	clients    []*fixclient.Client
	trader     scenario.Trader
	clock      *clock.Manual
	useRules   func(venue.Rules)
	drill      func(scenario.Drill) error
	parting    []delivery // the last messages of sessions that a drill has ended
	transcript io.Writer
	audit      audit
}

// A delivery is a message and the session that got it.
type delivery struct {
	to venue.CompID
	wire.Fields
}

func newFloor(transcript io.Writer, dial func(venue.CompID) fixclient.Options) *floor {
	return &floor{dial: dial, transcript: transcript, audit: newAudit(), linked: map[venue.CompID]*awayMarket{}}
}

func (f *floor) client(id venue.CompID) *fixclient.Client {
	if i := slices.IndexFunc(f.clients, func(c *fixclient.Client) bool { return c.Sender == id }); i >= 0 {
		return f.clients[i]
	}
	return nil
}

// observer returns a client that can ask about the market, or nil.
func (f *floor) observer() *fixclient.Client {
	for _, c := range f.clients {
		if f.linked[c.Sender] == nil {
			return c
		}
	}
	return nil
}

func (f *floor) logOn(sessions []venue.CompID) error {
	for _, id := range sessions {
		if f.client(id) != nil {
			continue
		}
		logOn := func() (*fixclient.Client, error) { return fixclient.Logon(f.dial(id)) }
		if away := f.linked[id]; away != nil {
			logOn = away.accept
		}
		c, err := logOn()
		if err != nil {
			return err
		}
		f.clients = append(f.clients, c)
	}
	return nil
}

func (f *floor) logOut(id venue.CompID) error {
	c := f.client(id)
	if c == nil {
		return fmt.Errorf("  %s is not logged on", id)
	}
	f.clients = slices.DeleteFunc(f.clients, func(other *fixclient.Client) bool { return other == c })
	_, err := c.Logout() // the step before has drained it
	return err
}

func (f *floor) close() {
	for _, c := range f.clients {
		_ = c.Close()
	}
	for _, away := range f.linked {
		_ = away.listener.Close()
	}
}

// play logs the scenario's sessions on, sets aside what they are told at first, and plays it.
func (f *floor) play(s *scenario.Scenario) error {
	if err := f.logOn(s.Sessions()); err != nil {
		return err
	}
	for _, c := range f.clients {
		if _, err := c.Drain(); err != nil {
			return err
		}
	}
	return play(s, f, f.transcript)
}

func (f *floor) do(step *scenario.Step) ([]scenario.Effect, error) {
	actor, err := f.act(step.Action)
	if err != nil {
		return nil, err
	}
	deliveries, err := f.collect(actor)
	if err != nil {
		return nil, err
	}
	effects, err := f.audit.effects(step.Action, deliveries)
	for _, d := range deliveries {
		if away := f.linked[d.to]; away != nil {
			if e, ok := away.hear(d.Fields); ok {
				effects = append(effects, e)
			}
		}
	}
	if err == nil {
		err = f.checkReports(step.Reports, deliveries)
	}
	return effects, err
}

// act carries out an action and returns the client that sent a message for it, if any.
func (f *floor) act(action scenario.Action) (*fixclient.Client, error) {
	switch a := action.(type) {
	case scenario.BBO:
		return nil, f.checkBBO(a)
	case scenario.Phase:
		return nil, f.checkPhase(a)
	case scenario.Indication:
		return nil, f.checkIndication(a)
	case scenario.Wait:
		f.clock.Advance(a.For)
		return nil, nil
	case scenario.WaitUntil:
		d, err := a.From(f.clock.Now())
		f.clock.Advance(d)
		return nil, err
	case scenario.UseRules:
		f.useRules(a.Version)
		return nil, nil
	case scenario.Drill:
		return nil, f.runDrill(a)
	case scenario.Presence:
		if !a.On {
			return nil, f.logOut(a.Session)
		}
		err := f.logOn([]venue.CompID{a.Session})
		return f.client(a.Session), err
	}
	id := scenario.Actor(action)
	c := f.client(id)
	if c == nil {
		return nil, fmt.Errorf("  %s is not logged on", id)
	}
	away := f.linked[id]
	if q, ok := action.(scenario.Quote); ok && away != nil {
		away.quote(q, f.trader.Symbol)
	} else if msgType, body, ok := f.trader.Message(action); ok {
		c.Queue(msgType, body)
	} else if away != nil {
		return c, away.answer(action.(scenario.Answer))
	} else {
		return nil, fmt.Errorf("  only a linked market answers; add linked=%s to the scenario line", id)
	}
	return c, nil
}

// collect returns what each session has been sent. The actor goes first: once
// it has its answers, the venue has produced everyone's.
func (f *floor) collect(actor *fixclient.Client) (deliveries []delivery, err error) {
	clients := slices.Clone(f.clients)
	deliveries, f.parting = f.parting, nil
	if i := slices.Index(clients, actor); i > 0 {
		clients[0], clients[i] = clients[i], clients[0]
	}
	for _, c := range clients {
		messages, err := c.DrainWhole()
		if err != nil {
			return nil, fmt.Errorf("  %w", err)
		}
		for _, m := range messages {
			deliveries = append(deliveries, delivery{c.Sender, m})
		}
	}
	for _, d := range inVenueOrder(deliveries) {
		// Everyone is told of a change of state, and once is enough to show. A linked market's chatter is left out.
		msgType := d.String(tag.MsgType)
		broadcast := d.Is(tag.UnsolicitedIndicator, "Y")
		if o := f.observer(); broadcast && o != nil && d.to == o.Sender {
			d.to = "all"
		}
		if broadcast == (d.to == "all") && d.to != bystander && msgType != "V" && msgType != "H" {
			_, _ = fmt.Fprintf(f.transcript, "      %-6s %v\n", d.to, fixclient.Describe(d.Fields))
		}
	}
	return deliveries, nil
}
