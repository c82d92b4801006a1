package gateway

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/floorgate/floorgate/internal/settings"
)

// Reload reads the configuration again and adopts its symbols and sessions, in a cluster on every node.
// Nobody is disconnected. After an error nothing has changed.
func (g *Gateway) Reload(ctx context.Context) (err error) {
	if g.node != nil {
		err = g.node.Reload(ctx)
	} else if next, unfit := g.reread(); unfit != nil {
		err = unfit
	} else {
		err = g.adopt(next)
	}
	if err != nil {
		g.options.Log.Warn().Str("reason", err.Error()).Msg("the configuration is not reloaded")
	}
	return err
}

// reread returns the configuration as it now is, if this gateway could adopt it.
func (g *Gateway) reread() (*settings.Venue, error) {
	if g.options.Reread == nil {
		return nil, errors.New("this venue has no configuration file to read again; start it with --config")
	}
	next, err := g.options.Reread()
	if err != nil {
		return nil, err
	}
	g.changing.Lock()
	defer g.changing.Unlock()
	if f := g.trading; f != nil {
		err = f.sequencer.CheckConfiguration(&next.Reference)
		for _, m := range next.Reference.Members {
			if running := f.sequencer.Reference().Member(m.CompID); err == nil && running != nil && running.IsGuest() {
				err = needsRestart("making guest %s a configured session", m.CompID)
			}
		}
	}
	if err == nil {
		err = checkReloadable(g.settings, next)
	}
	return next, err
}

func (g *Gateway) adopt(next *settings.Venue) error {
	g.changing.Lock()
	defer g.changing.Unlock()
	if f := g.trading; f != nil {
		if err := f.sequencer.Configure(&next.Reference); err != nil {
			return err
		}
		if err := errors.Join(f.sessions.Reconfigure(next), f.director.Gather()); err != nil {
			return err
		}
	}
	g.settings = next
	g.options.Log.Info().Int("symbols", len(next.Reference.Listings)).Int("sessions", len(next.Reference.Members)).Msg("reloaded")
	return nil
}

func needsRestart(format string, args ...any) error {
	return fmt.Errorf("%s needs a restart, so nothing is reloaded", fmt.Sprintf(format, args...))
}

// checkReloadable refuses whatever a running gateway would have to ignore, or to drop a connection for.
// Certificates are not compared: they are read only at a start.
func checkReloadable(was, next *settings.Venue) error {
	for table, of := range map[string]func(*settings.Venue) string{
		"fix":       func(v *settings.Venue) string { return fmt.Sprint(v.Listen, v.CompID, v.AllowNoPassword, v.TLS == nil) },
		"schedule":  func(v *settings.Venue) string { return fmt.Sprint(v.Schedule.Zone, withoutZone(v)) },
		"limits":    func(v *settings.Venue) string { return fmt.Sprint(v.Limits) },
		"journal":   func(v *settings.Venue) string { return fmt.Sprint(v.Journal) },
		"rehearsal": func(v *settings.Venue) string { return fmt.Sprint(v.Rehearsal) },
		"console":   describeConsole,
		"cluster":   describeCluster,
	} {
		if of(was) != of(next) {
			return needsRestart("a change to [%s]", table)
		}
	}
	for _, l := range was.Reference.Listings {
		if !next.Reference.Lists(l.Ticker) {
			return needsRestart("removing symbol %s", l.Ticker)
		}
	}
	for _, m := range was.Reference.Members {
		now, from, to := next.Reference.Member(m.CompID), was.Sessions[m.CompID], next.Sessions[m.CompID]
		switch {
		case now == nil:
			return needsRestart("removing session %s", m.CompID)
		case now.Role != m.Role || now.Version != m.Version || from.Connect != to.Connect || from.KnownAs != to.KnownAs:
			return needsRestart("a change to the role, begin_string, connect or sender_comp_id of session %s", m.CompID)
		case m.Linked && !slices.Equal(now.Symbols, m.Symbols):
			return needsRestart("a change to the symbols of away market %s", m.CompID)
		}
	}
	return nil
}

func withoutZone(v *settings.Venue) string {
	schedule := v.Schedule
	schedule.Zone = nil
	return fmt.Sprint(schedule)
}

func describeConsole(v *settings.Venue) string {
	if c := v.Console; c != nil {
		return fmt.Sprint(c.Listen, c.Hosts, c.Origins, string(c.Token), c.TLS == nil)
	}
	return ""
}

func describeCluster(v *settings.Venue) string {
	if c := v.Cluster; c != nil {
		return fmt.Sprint(c.Nodes, c.ElectionTimeout, c.TLS == nil)
	}
	return ""
}
