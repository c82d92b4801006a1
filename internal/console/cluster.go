package console

import (
	"cmp"
	"fmt"
	"net/http"
	"time"

	"github.com/floorgate/floorgate/internal/cluster"
	"github.com/floorgate/floorgate/internal/codec"
	"github.com/floorgate/floorgate/internal/journal"
)

type health struct {
	Status   string            `json:"status"`
	Node     string            `json:"node,omitempty"`
	Role     cluster.Role      `json:"role,omitempty"`
	Leader   string            `json:"leader,omitempty"`
	Lag      *journal.Position `json:"lag,omitempty"`
	Warnings []string          `json:"warnings,omitempty"` // about other nodes
}

// longStall is how long trading may be held up before the gateway is unhealthy.
const longStall = 2 * time.Second

func (c *Console) health() (int, health) {
	h := health{Status: "ok"}
	if c.node != nil {
		nodes := c.node.Report()
		self := nodes[0]
		if h.Node, h.Role, h.Leader, h.Lag = self.Name, self.Role, self.Leader, &self.Lag; self.Leader == "" {
			h.Status = "there is no leader"
		}
		h.Status = cmp.Or(self.Alarm(), h.Status)
		for _, peer := range nodes[1:] {
			if alarm := peer.Alarm(); alarm != "" {
				h.Warnings = append(h.Warnings, alarm)
			}
		}
	}
	if d := c.desk.Load(); d.Sequencer != nil {
		if stall, _ := d.Sequencer.Stall(); stall >= longStall {
			h.Status = fmt.Sprintf("trading has been stalled for %v", stall.Round(time.Second))
		}
		if err := d.Sequencer.Journal().Err(); err != nil {
			h.Status = err.Error()
		}
	}
	if c.Store.Damage() != nil {
		h.Status = codec.ErrDamaged.Error()
	}
	if h.Status == "ok" {
		return http.StatusOK, h
	}
	return http.StatusServiceUnavailable, h
}

type nodeView struct {
	Name     string           `json:"name"`
	Role     cluster.Role     `json:"role"`
	Leader   string           `json:"leader,omitempty"`
	Position journal.Position `json:"position"`
	Lag      journal.Position `json:"lag"`
	Console  string           `json:"console,omitempty"`
}

func (c *Console) nodes(*http.Request) ([]nodeView, error) {
	views := []nodeView{}
	if c.node != nil {
		for _, s := range c.node.Report() {
			views = append(views, nodeView{s.Name, s.Role, s.Leader, s.Position, s.Lag, s.Console})
		}
	}
	return views, nil
}

// notLeading is the answer of a node that has no venue to show.
func (c *Console) notLeading() error {
	for _, s := range c.node.Report() {
		if s.Role == cluster.Leader && s.Console != "" {
			return fail(http.StatusServiceUnavailable, "this node does not lead; node %s does, and its console is at %s", s.Name, s.Console)
		}
	}
	return fail(http.StatusServiceUnavailable, "this node does not lead; \"gateway cluster status\" shows which does")
}

func (c *Console) reload(r *http.Request) (struct{}, error) {
	if err := c.Reload(r.Context()); err != nil {
		return struct{}{}, fail(http.StatusUnprocessableEntity, "%v", err)
	}
	return struct{}{}, nil
}
