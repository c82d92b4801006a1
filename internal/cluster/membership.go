package cluster

// Membership follows the configuration, through Raft's own changes.
//
// One node founds the cluster alone, and the leader then adds each other node:
// without a vote at first, and with one when it has caught up. A node whose disk
// was replaced has forgotten its votes and its entries, and might elect a leader
// that lacks committed ones. So it waits until the leader has removed it, and joins as a new node.

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/hashicorp/raft"
)

// join returns once this node may start Raft.
func (n *Node) join() error {
	for said := ""; ; {
		peers := n.surveyPeers()
		mismatched := slices.DeleteFunc(slices.Clone(peers), func(p Status) bool { return p.Role != Mismatched })
		if len(mismatched) >= n.majority() {
			return fmt.Errorf("node %s refuses to join: most of the others have another configuration, such as %s: %w", n.self.Name, mismatched[0].Name, errMismatch)
		}
		if n.member.Load() {
			return nil
		}
		waitingFor, err := n.tryToJoin(peers)
		if err != nil || waitingFor == "" {
			n.member.Store(err == nil)
			return err
		}
		if waitingFor != said {
			said = waitingFor
			n.Log.Info().Msg("waiting for " + waitingFor)
		}
		if !n.pause() {
			return nil
		}
	}
}

// tryToJoin is for a node with no Raft state. It says what it must wait for, if anything.
func (n *Node) tryToJoin(peers []Status) (waitingFor string, err error) {
	if slices.ContainsFunc(peers, Status.hasJoined) {
		if n.replica.at() > 0 {
			return "", fmt.Errorf("%s has a journal of its own, and no part in the cluster that already exists; %s", n.Data, Advice(n.Data))
		}
		if slices.ContainsFunc(peers, func(p Status) bool { return p.InCharge && !slices.Contains(p.Members, n.self.Name) }) {
			return "", nil
		}
		return "a leader to admit this node", nil
	}
	if slices.ContainsFunc(peers, func(p Status) bool { return !p.answers() }) {
		return "every node to answer, as it must the first time", nil
	}
	// The founder is the node that has a journal to seed the cluster, or else the first by name.
	var names, seeds []string
	for _, s := range append(peers, n.status()) {
		if names = append(names, s.Name); s.Position > 0 {
			seeds = append(seeds, s.Name)
		}
	}
	if len(seeds) > 1 {
		return "", fmt.Errorf("nodes %s each have a journal; only one can seed the cluster, so keep the others' directories elsewhere, and start those nodes with new ones", strings.Join(seeds, " and "))
	}
	if founder := append(seeds, slices.Min(names))[0]; founder != n.self.Name {
		return "node " + founder + " to found the cluster", nil
	}
	return "", n.found()
}

// found starts the cluster from a snapshot and not from a log, so that every other node is sent whatever the store holds.
func (n *Node) found() error {
	alone := raft.Configuration{Servers: []raft.Server{{ID: raft.ServerID(n.self.Name), Address: raft.ServerAddress(n.self.Name)}}}
	_, encoder := raft.NewInmemTransport("") // Create wants one, to spell the addresses
	sink, err := n.snapshots.Create(raft.SnapshotVersionMax, 1, 1, alone, 1, encoder)
	if err != nil {
		return err
	}
	if err := (bookmark{n.Store, n.replica.at()}).Persist(sink); err != nil {
		return errors.Join(err, sink.Cancel())
	}
	n.Log.Info().Uint64("records", uint64(n.replica.at())).Msg("founding the cluster")
	if err := sink.Close(); err != nil {
		return err
	}
	return n.logs.SetUint64(termKey, 1) // a snapshot with no term would look like a lost log
}

func (n *Node) majority() int { return len(n.Settings.Cluster.Nodes)/2 + 1 }

// hasEnoughVoters keeps a leader from trading while a commit could be on a minority of the disks.
func (n *Node) hasEnoughVoters(r *raft.Raft) bool { return len(voters(r)) >= n.majority() }

func voters(r *raft.Raft) (names []string) {
	for _, s := range servers(r) {
		if s.Suffrage == raft.Voter {
			names = append(names, string(s.ID))
		}
	}
	return names
}

// succeeds waits for a future, which Raft may never answer once it has shut down.
func succeeds(r *raft.Raft, f raft.Future) bool {
	answer := make(chan error, 1)
	go func() { answer <- f.Error() }()
	for r.State() != raft.Shutdown {
		select {
		case err := <-answer:
			return err == nil
		case <-time.After(surveyEvery):
		}
	}
	return false
}

// nearEnough is how many entries behind a node may be and get its vote.
const nearEnough = 256

// seatPeers is the leader's part. A change that fails is tried again after the next survey.
func (n *Node) seatPeers(r *raft.Raft, peers []Status) {
	term, seated := r.CurrentTerm(), true
	settle := func() {
		n.voters.Store(new(voters(r)))
		n.settledIn.Store(term)
	}
	if n.settledIn.Load() != term {
		if !succeeds(r, r.Barrier(0)) { // commits any change that the last leader began
			return
		}
		settle()
	}
	change := func(what, name string, start func() raft.IndexFuture) {
		n.settledIn.Store(0)
		if seated = false; succeeds(r, start()) {
			settle()
			n.Log.Info().Msgf("node %s %s", name, what)
		}
	}
	for _, p := range peers {
		id, address, members := raft.ServerID(p.Name), raft.ServerAddress(p.Name), servers(r)
		switch i := slices.IndexFunc(members, func(s raft.Server) bool { return s.ID == id }); {
		case i >= 0 && p.Role == Waiting:
			change("has lost its data, and must join again", p.Name, func() raft.IndexFuture { return r.RemoveServer(id, 0, 0) })
		case i >= 0 && members[i].Suffrage == raft.Voter:
		case i < 0 && p.hasJoined():
			change("is catching up", p.Name, func() raft.IndexFuture { return r.AddNonvoter(id, address, 0, 0) })
		case i >= 0 && p.Applied > 0 && p.Applied+nearEnough >= r.AppliedIndex():
			change("has caught up, and votes", p.Name, func() raft.IndexFuture { return r.AddVoter(id, address, 0, 0) })
		default:
			seated = false
		}
	}
	for _, s := range servers(r) {
		if _, listed := n.Settings.Cluster.Node(string(s.ID)); !listed && seated {
			change("is no longer configured, and has been removed", string(s.ID), func() raft.IndexFuture { return r.RemoveServer(s.ID, 0, 0) })
		}
	}
}
