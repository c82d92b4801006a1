package acceptance

import (
	"fmt"
	"slices"
	"strings"

	"github.com/floorgate/floorgate/internal/rehearsal/fixclient"
	"github.com/floorgate/floorgate/internal/rehearsal/scenario"
	"github.com/floorgate/floorgate/internal/venue"
)

// runDrill runs a drill, and keeps the session's client in step with what that does to its connection.
func (f *floor) runDrill(d scenario.Drill) error {
	if _, named := scenario.RoleOf(d.Session); !named { // a scenario's sessions may be written in any case
		d.Session = venue.CompID(strings.ToUpper(string(d.Session)))
	}
	if err := f.drill(d.WithSuffix(f.trader.Suffix)); err != nil {
		return fmt.Errorf("  %w", err)
	}
	c := f.client(d.Session)
	switch {
	case c == nil:
	case d.Verb == scenario.DrillNumbers:
		c.Renumber(d.In, d.Out)
	case d.Verb == scenario.DrillDrop || d.Verb == scenario.DrillLogout:
		f.clients = slices.DeleteFunc(f.clients, func(other *fixclient.Client) bool { return other == c })
		for _, m := range c.AwaitEnd() {
			f.parting = append(f.parting, delivery{c.Sender, m})
		}
	}
	return nil
}
