package acceptance

import (
	"fmt"
	"io"
	"slices"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/clock"
	"github.com/floorgate/floorgate/internal/fixclient"
	"github.com/floorgate/floorgate/internal/scenario"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

// A floor is a venue as a scenario's sessions see it, over FIX.
type floor struct {
	dial       func(venue.CompID) fixclient.Options
	clients    []*fixclient.Client
	trader     scenario.Trader
	clock      *clock.Manual
	transcript io.Writer
	audit      audit
}

// A delivery is a message and the session that got it.
type delivery struct {
	to venue.CompID
	wire.Fields
}

func newFloor(transcript io.Writer, dial func(venue.CompID) fixclient.Options) *floor {
	return &floor{dial: dial, transcript: transcript, audit: newAudit()}
}

func (f *floor) client(id venue.CompID) *fixclient.Client {
	if i := slices.IndexFunc(f.clients, func(c *fixclient.Client) bool { return c.Sender == id }); i >= 0 {
		return f.clients[i]
	}
	return nil
}

func (f *floor) logOn(sessions []venue.CompID) error {
	for _, id := range sessions {
		if f.client(id) != nil {
			continue
		}
		c, err := fixclient.Logon(f.dial(id))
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
	case scenario.Wait:
		f.clock.Advance(a.For)
		return nil, nil
	case scenario.Presence:
		if a.On {
			return nil, f.logOn([]venue.CompID{a.Session})
		}
		return nil, f.logOut(a.Session)
	}
	id := scenario.Actor(action)
	c := f.client(id)
	if c == nil {
		return nil, fmt.Errorf("  %s is not logged on", id)
	}
	msgType, body, _ := f.trader.Message(action)
	c.Queue(msgType, body)
	return c, nil
}

// collect returns what each session has been sent. The actor goes first: once
// it has its answers, the venue has produced everyone's.
func (f *floor) collect(actor *fixclient.Client) (deliveries []delivery, err error) {
	clients := slices.Clone(f.clients)
	if i := slices.Index(clients, actor); i > 0 {
		clients[0], clients[i] = clients[i], clients[0]
	}
	for _, c := range clients {
		messages, err := c.Drain()
		if err != nil {
			return nil, fmt.Errorf("  %w", err)
		}
		for _, m := range messages {
			deliveries = append(deliveries, delivery{c.Sender, m})
		}
	}
	for _, d := range inVenueOrder(deliveries) {
		if d.to != observer {
			_, _ = fmt.Fprintf(f.transcript, "      %-6s %v\n", d.to, fixclient.Describe(d.Fields))
		}
	}
	return deliveries, nil
}

func (f *floor) checkBBO(want scenario.BBO) error {
	c := f.client(observer)
	c.Queue("V", f.trader.SnapshotRequest(1))
	messages, err := c.Drain()
	if err != nil {
		return err
	}
	var got scenario.BBO
	var side *engine.Level
	for _, m := range messages {
		if m.Is(tag.MsgType, "Y") {
			return fmt.Errorf("  the venue refused a snapshot: %s", m.Get(tag.Text))
		}
		for _, field := range m {
			switch field.Tag {
			case tag.MDEntryType:
				side = map[string]*engine.Level{"0": &got.Bid, "1": &got.Offer}[string(field.Value)]
			case tag.MDEntryPx:
				side.Price, _ = engine.ParsePrice(string(field.Value))
			case tag.MDEntrySize:
				side.Shares = shares(field.Value)
			}
		}
	}
	return expectSame(want, got)
}

func (f *floor) checkReports(expected []scenario.Report, deliveries []delivery) error {
	next := map[venue.CompID]int{}
	for _, report := range expected {
		want, from := f.trader.Expand(report), next[report.Session]
		i := slices.IndexFunc(deliveries[from:], func(d delivery) bool { return d.to == want.Session && want.Matches(d.Fields) })
		if i >= 0 {
			next[want.Session] = from + i + 1
			continue
		}
		var actual []string
		for _, d := range deliveries {
			if d.to == want.Session {
				body := slices.DeleteFunc(slices.Clone(d.Fields), func(f wire.Field) bool {
					return f.Tag != tag.MsgType && f.Tag.IsHeader() || f.Tag.IsTrailer()
				})
				actual = append(actual, "  "+scenario.Report{Session: d.to, Fields: body}.String())
			}
		}
		return mismatch([]string{fmt.Sprintf("* %v (line %d)", want, want.Line)}, actual)
	}
	return nil
}
