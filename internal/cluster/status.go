package cluster

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"syscall"
	"time"

	"github.com/hashicorp/raft"

	"github.com/floorgate/floorgate/internal/journal"
	"github.com/floorgate/floorgate/internal/settings"
)

// Role is what a node is doing.
type Role string

// The roles.
const (
	Leader      Role = "leader"
	Follower    Role = "follower"
	Candidate   Role = "candidate"   // it is standing for election, or has won and is not yet serving
	CatchingUp  Role = "catching up" // it has joined, and has no vote yet
	Waiting     Role = "waiting"     // it has yet to join
	Mismatched  Role = "mismatched"  // its fingerprint is not the asker's
	Unreachable Role = "unreachable"
)

// Status is how one node stands.
type Status struct {
	Name     string           `json:"name"`
	Role     Role             `json:"role"`
	Leader   string           `json:"leader,omitempty"`
	Term     uint64           `json:"term"`
	Position journal.Position `json:"position"`
	Lag      journal.Position `json:"lag"`                 // records behind the furthest node that answers
	Behind   time.Duration    `json:"behind_ns,omitempty"` // how long it has lacked a record that another node has
	Console  string           `json:"console,omitempty"`
	Problem  string           `json:"problem,omitempty"`

	// For the other nodes.
	Fingerprint string   `json:"fingerprint,omitempty"`
	Applied     uint64   `json:"applied"` // Raft's index
	Members     []string `json:"members,omitempty"`
	Voters      []string `json:"voters,omitempty"`    // as committed, if it leads
	InCharge    bool     `json:"in_charge,omitempty"` // it is Raft's leader, serving or not, and Members are committed

	Logged  uint64        `json:"logged,omitempty"`     // the index of its last entry
	Silence time.Duration `json:"silence_ns,omitempty"` // since a follower last heard from its leader
	refuses bool          // nothing listens at its address
}

func (s Status) answers() bool   { return s.Role != Unreachable && s.Role != Mismatched }
func (s Status) hasJoined() bool { return s.answers() && s.Role != Waiting }

// longLag is how long a node may be behind before that is an alarm.
const longLag = 5 * time.Second

// Alarm says what is wrong with the node, if anything is.
func (s Status) Alarm() string {
	switch {
	case !s.answers():
		return fmt.Sprintf("node %s is %s", s.Name, s.Role)
	case s.Behind >= longLag:
		return fmt.Sprintf("node %s is %d records and %v behind", s.Name, s.Lag, s.Behind.Round(time.Second))
	}
	return ""
}

// A sighting is the furthest position that a survey found.
type sighting struct {
	position journal.Position
	at       time.Time
}

// sight keeps the sightings that this node has yet to reach, oldest first.
func sight(ahead []sighting, own journal.Position, peers []Status) []sighting {
	const most = 1000
	for _, p := range peers {
		if n := len(ahead); p.Position > own && n < most && (n == 0 || p.Position > ahead[n-1].position) {
			ahead = append(ahead, sighting{p.Position, time.Now()})
		}
	}
	return slices.DeleteFunc(ahead, func(s sighting) bool { return s.position <= own })
}

func (n *Node) behind() time.Duration {
	if s := n.oldestAhead.Load(); s != nil && s.position > n.replica.at() {
		return time.Since(s.at)
	}
	return 0
}

func (n *Node) status() Status {
	s := Status{Name: n.self.Name, Role: Waiting, Position: n.replica.at(), Behind: n.behind(), Console: n.Console, Fingerprint: n.fingerprint()}
	r := n.raft.Load()
	if r == nil {
		if n.member.Load() {
			s.Role = CatchingUp
		}
		return s
	}
	_, leader := r.LeaderWithID()
	s.Leader, s.Term, s.Applied, s.Role = string(leader), r.CurrentTerm(), r.AppliedIndex(), CatchingUp
	if s.Logged = r.LastIndex(); r.State() == raft.Follower && leader != "" {
		s.Silence = time.Since(r.LastContact())
	}
	for _, server := range servers(r) {
		if s.Members = append(s.Members, string(server.ID)); string(server.ID) == s.Name && server.Suffrage == raft.Voter {
			s.Role = Follower
		}
	}
	switch state := r.State(); {
	case state == raft.Leader && n.serving.Load():
		s.Role = Leader
	case state == raft.Leader || state == raft.Candidate:
		s.Role = Candidate
	}
	if voters := n.voters.Load(); voters != nil && r.State() == raft.Leader {
		s.Voters = *voters
	}
	s.InCharge = r.State() == raft.Leader && n.settledIn.Load() == s.Term
	return s
}

func servers(r *raft.Raft) []raft.Server { return r.GetConfiguration().Configuration().Servers }

// Survey asks every node of a cluster how it stands.
func Survey(ctx context.Context, v *settings.Venue) []Status {
	return survey(ctx, v.Cluster, Fingerprint(v), v.Cluster.Nodes)
}

func survey(ctx context.Context, c *settings.Cluster, fingerprint string, nodes []settings.Node) []Status {
	all := make([]Status, len(nodes))
	var asking sync.WaitGroup
	for i, node := range nodes {
		asking.Go(func() {
			conn, status, err := greet(ctx, c, node, hello{Fingerprint: fingerprint})
			switch {
			case errors.Is(err, errMismatch):
				status = Status{Name: node.Name, Role: Mismatched, Problem: err.Error()}
			case err != nil:
				status = Status{Name: node.Name, Role: Unreachable, Problem: err.Error(), refuses: errors.Is(err, syscall.ECONNREFUSED)}
			default:
				_ = conn.Close()
			}
			all[i] = status
		})
	}
	asking.Wait()
	return compare(all)
}

// compare sets each node's lag. It also takes the leader's word on who votes:
// a node that is catching up passes through memberships that are out of date.
func compare(all []Status) []Status {
	var furthest journal.Position
	var voters []string
	for _, s := range all {
		if furthest = max(furthest, s.Position); s.Role == Leader {
			voters = append([]string{s.Name}, s.Voters...)
		}
	}
	for i := range all {
		if all[i].Role == Follower && voters != nil && !slices.Contains(voters, all[i].Name) {
			all[i].Role = CatchingUp
		}
		if all[i].answers() {
			all[i].Lag = furthest - all[i].Position
		}
	}
	return all
}

const surveyEvery = 200 * time.Millisecond

func (n *Node) surveyPeers() []Status {
	c := n.Settings.Cluster
	others := slices.DeleteFunc(slices.Clone(c.Nodes), func(node settings.Node) bool { return node.Name == n.self.Name })
	return survey(n.life, c, n.fingerprint(), others)
}

func (n *Node) watchPeers() {
	was := map[string]Role{}
	for ahead := []sighting(nil); ; {
		position := n.replica.at()
		peers := n.surveyPeers()
		if ahead = sight(ahead, n.replica.at(), peers); len(ahead) > 0 {
			n.oldestAhead.Store(new(ahead[0]))
		}
		if err := n.Store.Damage(); err != nil { // another node must lead, and feed any that is new
			n.end(err)
		}
		n.logs.haltIfDamaged(n.logs.checkStillThere())
		n.peers.Store(&peers)
		n.surveyedAt.Store(uint64(position))
		for _, p := range peers {
			if !p.answers() && p.Role != was[p.Name] && n.life.Err() == nil {
				n.Log.Warn().Str("reason", p.Problem).Msgf("node %s is %s", p.Name, p.Role)
			}
			was[p.Name] = p.Role
		}
		if r := n.raft.Load(); r != nil && r.State() == raft.Leader {
			n.seatPeers(r, peers)
		} else if n.isHeir(n.status(), peers) {
			n.stand()
		}
		if !n.pause() {
			return
		}
	}
}

// pause waits between two surveys, and returns false if the node is closing.
func (n *Node) pause() bool {
	select {
	case <-n.life.Done():
		return false
	case <-time.After(surveyEvery):
		return true
	}
}

// Report returns this node's status and then its peers', with positions as of its last survey.
func (n *Node) Report() []Status {
	self := n.status()
	self.Position = journal.Position(n.surveyedAt.Load())
	return compare(append([]Status{self}, *n.peers.Load()...))
}
