package cluster

import (
	"testing"
	"time"

	"github.com/hashicorp/raft"

	"github.com/floorgate/floorgate/internal/settings"
)

func TestOnlyTheFollowerWithTheLongestLogSucceedsALeaderThatHasGone(t *testing.T) {
	n := &Node{Options: Options{Settings: &settings.Venue{Cluster: &settings.Cluster{Nodes: make([]settings.Node, 3), ElectionTimeout: time.Second}}}}
	for name, c := range map[string]struct {
		change func(self, other, leader *Status)
		stands bool
	}{
		"level, and first by name":      {func(_, _, _ *Status) {}, true},
		"level, and second by name":     {func(self, _, _ *Status) { self.Name = "z" }, false},
		"ahead":                         {func(self, _, _ *Status) { self.Name, self.Logged = "z", 10 }, true},
		"behind":                        {func(_, other, _ *Status) { other.Logged = 10 }, false},
		"the leader is only silent":     {func(_, _, leader *Status) { leader.refuses = false }, false},
		"the other still hears it":      {func(_, other, _ *Status) { other.Silence = time.Millisecond }, false},
		"the other is in a later term":  {func(_, other, _ *Status) { other.Term++ }, false},
		"the other is down":             {func(_, other, _ *Status) { *other = Status{Name: "b", Role: Unreachable, refuses: true} }, false},
		"it has no vote":                {func(self, _, _ *Status) { self.Role = CatchingUp }, false},
		"the one that has gone follows": {func(self, _, _ *Status) { self.Leader = "b" }, false},
	} {
		self := Status{Name: "a", Role: Follower, Leader: "c", Term: 2, Logged: 9, Silence: time.Second}
		other, leader := self, Status{Name: "c", Role: Unreachable, refuses: true}
		other.Name = "b"
		if c.change(&self, &other, &leader); n.isHeir(self, []Status{other, leader}) != c.stands {
			t.Errorf("%s: want standing to be %v", name, c.stands)
		}
	}
}

func elect(t *testing.T, n *testNode) {
	t.Helper()
	await(t, "an election", func() bool {
		if n.raft.Load().State() == raft.Follower && n.status().Leader != "" {
			n.stand()
		}
		return n.sequencer.Load() != nil
	})
}

func TestAFollowerThatStandsIsElectedWithNothingLost(t *testing.T) {
	t.Parallel()
	nodes := startNodes(t, newNodes(t, "abc"))
	trade(t, nodes, 10)
	elect(t, byRole(t, nodes)[1]) // the leader is well, so no timeout would bring this about
	trade(t, nodes, 20)
	await(t, "an audit", func() bool { return audit(t, nodes, 20) })
}
