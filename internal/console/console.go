// Package console serves the web console, its JSON API, /healthz and /metrics.
//
// A handler copies what it needs under the sequencer's lock, waits for the
// journal, and only then writes, so a stalled browser holds nothing up and sees
// nothing that a crash could take back.
package console

import (
	"context"
	"crypto/tls"
	"embed"
	"errors"
	stdlog "log"
	"net"
	"net/http"
	"sync"
	"sync/atomic"
	"time"

	"github.com/floorgate/floorgate/internal/cluster"

	"github.com/rs/zerolog"

	"github.com/floorgate/floorgate/internal/journal"
	"github.com/floorgate/floorgate/internal/metrics"
	"github.com/floorgate/floorgate/internal/rehearsal/certify"
	"github.com/floorgate/floorgate/internal/rehearsal/director"
	"github.com/floorgate/floorgate/internal/sequencer"
	"github.com/floorgate/floorgate/internal/settings"
	"github.com/floorgate/floorgate/session"
)

//go:embed web
var web embed.FS

// Options are the parts of a gateway that the console shows.
type Options struct {
	Settings *settings.Venue
	Tokens   []settings.Secret // any of them is the operator's
	Metrics  *metrics.Metrics
	Store    *journal.Store
	Reload   func(context.Context) error
	Demo     bool
	// Certification is nil unless one is running.
	Certification *certify.Run
	Log           zerolog.Logger
}

// Console is a running console.
type Console struct {
	Options
	server  *http.Server
	node    *cluster.Node // nil on a single gateway
	desk    atomic.Pointer[desk]
	board   board
	streams atomic.Int32
	stop    context.CancelFunc
	busy    sync.RWMutex  // read-locked by each handler, so that Close can wait for them
	replays chan struct{} // see route.isHeavy
}

// A desk serves the API. On a node that does not lead it has no venue.
type desk struct {
	*Console
	Sequencer *sequencer.Sequencer
	Sessions  *session.Server
	Director  *director.Director
	mux       *http.ServeMux
	watchable map[string]bool // by pattern
}

// patience is how long a client has to send a request, or to read some of an answer.
const patience = 30 * time.Second

// New returns a console that is not yet serving.
func New(o Options) *Console {
	life, stop := context.WithCancel(context.Background())
	c := &Console{Options: o, stop: stop, replays: make(chan struct{}, 1), board: board{answers: map[watch]*sharedAnswer{}}}
	c.Show(nil, nil, nil)
	c.server = &http.Server{
		Handler: http.HandlerFunc(c.guard), BaseContext: func(net.Listener) context.Context { return life },
		ReadHeaderTimeout: patience, IdleTimeout: patience, WriteTimeout: patience, MaxHeaderBytes: 16 << 10,
		ErrorLog: stdlog.New(o.Log.Level(zerolog.Disabled), "", 0),
	}
	return c
}

// Show gives the console a venue, or with nil takes it away.
func (c *Console) Show(seq *sequencer.Sequencer, sessions *session.Server, drills *director.Director) {
	c.desk.Store(c.newDesk(&desk{Sequencer: seq, Sessions: sessions, Director: drills}))
}

// Serve starts serving. The console owns the listener. node is nil on a single gateway.
func (c *Console) Serve(listener net.Listener, node *cluster.Node) {
	c.node, listener = node, newDoor(listener, c.Log)
	if t := c.Settings.Console.TLS; t != nil {
		listener = tls.NewListener(listener, t.Server())
	}
	go func() {
		if err := c.server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
			c.Log.Error().Err(err).Msg("the console has stopped")
		}
	}()
}

// Close ends every connection, and returns once no handler is running.
func (c *Console) Close() error {
	c.stop()
	err := c.server.Close()
	c.busy.Lock() // and never unlocked: a handler that comes late gives up
	return err
}
