package cluster

// Each node has a configuration file of its own, and all must agree. So the leader
// has every node check its file, then has them take it, and only then journals the
// change. Whichever node leads next has the new symbols and sessions.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"slices"
	"sync"
	"time"

	"github.com/floorgate/floorgate/internal/settings"
)

type reloadStep string

const (
	leadReload  reloadStep = "lead"
	checkReload reloadStep = "check"
	takeReload  reloadStep = "take"
	undoReload  reloadStep = "undo"
)

func (h hello) patience() time.Duration {
	return map[reloadStep]time.Duration{leadReload: 20 * time.Second}[h.Reload] + helloTimeout
}

// An agreement is the settings that a node runs on. For a moment after a reload, the ones before are as good.
type agreement struct {
	settings    *settings.Venue
	fingerprint string
	former      *agreement
	since       time.Time
}

type reloading struct {
	sync.Mutex
	checked *settings.Venue
}

func (n *Node) agree(v *settings.Venue) {
	a := &agreement{settings: v, fingerprint: Fingerprint(v), since: time.Now()}
	if former := n.agreed.Load(); former != nil {
		a.former = &agreement{settings: former.settings, fingerprint: former.fingerprint}
	}
	n.agreed.Store(a)
}

func (n *Node) fingerprint() string { return n.agreed.Load().fingerprint }

func (n *Node) agreesWith(fingerprint string) bool {
	const changeover = 10 * time.Second
	a := n.agreed.Load()
	return fingerprint == a.fingerprint || a.former != nil && fingerprint == a.former.fingerprint && time.Since(a.since) < changeover
}

// answer returns this node's status, once it has taken any step of a reload that a hello asks for.
func (n *Node) answer(conn net.Conn, h hello) Status {
	if !n.agreesWith(h.Fingerprint) {
		return n.status()
	}
	var err error
	if h.Reload != "" {
		_ = conn.SetDeadline(time.Now().Add(h.patience()))
		err = n.step(h.Reload, h.Next)
	}
	s := n.status()
	if s.Fingerprint = h.Fingerprint; err != nil {
		s.Problem = fmt.Sprintf("%.2000s", err)
	}
	return s
}

func (n *Node) step(step reloadStep, next string) (err error) {
	if step == leadReload {
		return n.leadReload(n.life)
	}
	n.reloading.Lock()
	defer n.reloading.Unlock()
	switch a, checked := n.agreed.Load(), n.reloading.checked; {
	case step == checkReload:
		if checked, err = n.Reread(); err == nil && Fingerprint(checked) != next {
			err = errors.New("its file differs from the leader's; give every node the same symbols and sessions first")
		}
		n.reloading.checked = checked
	case step == takeReload && checked != nil && Fingerprint(checked) == next:
		err = n.take(checked)
	case step == takeReload:
		err = errors.New("it has not checked that configuration")
	case step == undoReload && a.fingerprint == next && a.former != nil:
		err = n.take(a.former.settings)
	}
	return err
}

func (n *Node) take(v *settings.Venue) error {
	err := n.Adopt(v)
	if err == nil {
		n.agree(v)
	}
	return err
}

// Reload has every node adopt its configuration file as it now is, or none. Each must answer.
func (n *Node) Reload(ctx context.Context) error {
	status := n.status()
	leader, known := n.Settings.Cluster.Node(status.Leader)
	switch {
	case !known:
		return errors.New("there is no leader; reload when there is one")
	case leader.Name == n.self.Name:
		return n.leadReload(ctx)
	}
	return n.ask(ctx, []settings.Node{leader}, leadReload, "")
}

func (n *Node) leadReload(ctx context.Context) error {
	if !n.reloading.TryLock() {
		return errors.New("another reload is under way")
	}
	defer n.reloading.Unlock()
	if n.status().Role != Leader {
		return errors.New("the leader is changing; try again")
	}
	next, err := n.Reread()
	if err != nil {
		return err
	}
	others := slices.DeleteFunc(slices.Clone(n.Settings.Cluster.Nodes), func(node settings.Node) bool { return node.Name == n.self.Name })
	fingerprint := Fingerprint(next)
	if err := n.ask(ctx, others, checkReload, fingerprint); err != nil {
		return err
	}
	ctx = context.WithoutCancel(ctx)
	if err = n.ask(ctx, others, takeReload, fingerprint); err == nil {
		err = n.take(next)
	}
	if err != nil {
		return errors.Join(err, n.ask(ctx, others, undoReload, fingerprint))
	}
	return nil
}

func (n *Node) ask(ctx context.Context, nodes []settings.Node, step reloadStep, next string) (problems error) {
	for _, node := range nodes {
		conn, status, err := greet(ctx, n.Settings.Cluster, node, hello{Fingerprint: n.fingerprint(), Reload: step, Next: next})
		if err == nil {
			_ = conn.Close()
		}
		if err != nil || status.Problem != "" {
			problems = errors.Join(problems, fmt.Errorf("node %s: %w", node.Name, cmp.Or(err, errors.New(status.Problem))))
		}
	}
	return problems
}
