package gateway

import (
	"context"
	"errors"

	"github.com/floorgate/floorgate/internal/cluster"
	"github.com/floorgate/floorgate/internal/handoff"
	"github.com/floorgate/floorgate/internal/journal"
	"github.com/floorgate/floorgate/internal/sequencer"
)

// startNode joins the cluster. Until this node leads, a client's connection is
// closed at once, which sends its engine on to the next address.
func (g *Gateway) startNode() (err error) {
	o, clients := &g.options, new(handoff.Port)
	if g.spare, err = g.prepareSessions(); err != nil {
		return err
	}
	g.node, err = cluster.Start(g.own, cluster.Options{
		Settings: o.Settings, Data: o.Data, Store: g.store, Keeping: g.sequencerOptions(), Console: g.link.URL, Log: o.Log,
		Reread: g.reread, Adopt: g.adopt,
		Lead: func(ctx context.Context, ledger *sequencer.Ledger, committer journal.Committer) error {
			return g.lead(ctx, ledger, committer, clients)
		},
	})
	if err == nil {
		g.metrics.FollowNode(g.node)
		go handoff.AcceptAll(g.fix, o.Log, clients.Pass)
	}
	return err
}

func (g *Gateway) lead(ctx context.Context, ledger *sequencer.Ledger, committer journal.Committer, clients *handoff.Port) (err error) {
	listener := clients.Listen(g.fix.Addr())
	defer func() { _ = listener.Close() }()
	sessions := g.spare
	defer func() {
		var unprepared error
		if g.spare = nil; !errors.Is(context.Cause(ctx), context.Canceled) { // the node goes on
			g.spare, unprepared = g.prepareSessions()
		}
		if unprepared != nil {
			err = unprepared
		}
	}()
	f, err := g.openFloor(ledger, committer, listener, sessions)
	if err != nil {
		return err
	}
	defer func() {
		g.changing.Lock()
		defer g.changing.Unlock()
		g.trading = nil
		g.show(&floor{})
	}()
	select {
	case <-f.sequencer.Journal().Failed():
		err = f.sequencer.Journal().Err()
	case <-ctx.Done():
		if err = context.Cause(ctx); errors.Is(err, context.Canceled) {
			return f.close()
		}
	}
	f.sequencer.Abandon() // first, so that not even a Logout gets out
	return errors.Join(err, f.sessions.Close())
}
