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
	"io/fs"
	stdlog "log"
	"net"
	"net/http"
	"sync"
	"sync/atomic"
	"time"

	"github.com/floorgate/floorgate/internal/cluster"

	"github.com/rs/zerolog"
	"golang.org/x/net/netutil"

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
	node    *cluster.Node        // nil on a single gateway
	desk    atomic.Pointer[desk] // nil on a node that does not lead
	stop    context.CancelFunc
	busy    sync.RWMutex  // read-locked by each handler, so that Close can wait for them
	replays chan struct{} // one at a time reads the journal, to leave the CPUs to trading
}

// A desk serves the part of the API that needs a venue.
type desk struct {
	*Console
	Sequencer *sequencer.Sequencer
	Sessions  *session.Server
	Director  *director.Director
	handler   http.Handler
}

// patience is how long a client has to send a request, or to read some of an answer.
const patience = 30 * time.Second

// New returns a console that is not yet serving.
func New(o Options) *Console {
	life, stop := context.WithCancel(context.Background())
	c := &Console{Options: o, stop: stop, replays: make(chan struct{}, 1)}
	c.server = &http.Server{
		Handler: c.guard(c.routes()), BaseContext: func(net.Listener) context.Context { return life },
		ReadHeaderTimeout: patience, IdleTimeout: patience, WriteTimeout: patience, MaxHeaderBytes: 16 << 10,
		ErrorLog: stdlog.New(o.Log.Level(zerolog.Disabled), "", 0),
	}
	return c
}

// Show gives the console a venue, or with nil takes it away.
func (c *Console) Show(seq *sequencer.Sequencer, sessions *session.Server, drills *director.Director) {
	if seq == nil {
		c.desk.Store(nil)
		return
	}
	d := &desk{Console: c, Sequencer: seq, Sessions: sessions, Director: drills}
	d.handler = d.routes()
	c.desk.Store(d)
}

// Serve starts serving. The console owns the listener. node is nil on a single gateway.
func (c *Console) Serve(listener net.Listener, node *cluster.Node) {
	c.node, listener = node, netutil.LimitListener(listener, maxConnections)
	if t := c.Settings.Console.TLS; t != nil {
		listener = tls.NewListener(listener, t.Server())
	}
	go func() {
		if err := c.server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
			c.Log.Error().Err(err).Msg("the console has stopped")
		}
	}()
}

// maxConnections leaves file descriptors for FIX sessions and the journal.
const maxConnections = 256

func (c *Console) routes() http.Handler {
	mux := http.NewServeMux()
	files, _ := fs.Sub(web, "web")
	mux.Handle("/", http.FileServerFS(files))
	mux.Handle("GET /metrics", c.Metrics.Handler())
	mux.HandleFunc("GET /healthz", c.health)
	mux.Handle("GET /api/cluster", answer(c.nodes))
	mux.Handle("POST /api/reload", c.forOperator(answer(c.reload)))
	mux.HandleFunc("/api/", func(w http.ResponseWriter, r *http.Request) {
		if d := c.desk.Load(); d != nil {
			d.handler.ServeHTTP(w, r)
		} else {
			writeError(w, c.notLeading())
		}
	})
	return mux
}

func (c *desk) routes() http.Handler {
	mux := http.NewServeMux()
	mux.Handle("GET /api/venue", answer(c.venue))
	mux.Handle("GET /api/markets/{symbol}", answer(c.market))
	mux.Handle("/", answer(func(r *http.Request) (struct{}, error) {
		return struct{}{}, fail(http.StatusNotFound, "%s %s is not part of the API", r.Method, r.URL.Path)
	}))
	for pattern, h := range map[string]http.Handler{
		"PUT /api/markets/{symbol}/halt":                     answer(c.setHalted(true)),
		"DELETE /api/markets/{symbol}/halt":                  answer(c.setHalted(false)),
		"PUT /api/markets/{symbol}/quotes/{session}":         answer(c.quote),
		"POST /api/markets/{symbol}/stock":                   answer(c.restock),
		"PUT /api/markets/{symbol}/replay":                   c.oneAtATime(answer(c.startReplay)),
		"GET /api/markets/{symbol}/replay":                   answer(c.replaying),
		"DELETE /api/markets/{symbol}/replay":                answer(c.replaying),
		"GET /api/certification":                             answer(c.certification),
		"POST /api/certification":                            answer(c.obey),
		"POST /api/drills":                                   answer(c.drill),
		"GET /api/sessions/{session}/disputes":               answer(c.disputes),
		"GET /api/sessions":                                  answer(c.sessions),
		"GET /api/refusals":                                  answer(c.refusals),
		"GET /api/sessions/{session}/messages":               answer(c.messages),
		"PUT /api/sessions/{session}/block":                  answer(c.setBlocked(true)),
		"DELETE /api/sessions/{session}/block":               answer(c.setBlocked(false)),
		"POST /api/sessions/{session}/reset":                 answer(c.reset),
		"GET /api/sessions/{session}/orders":                 answer(c.blotter),
		"POST /api/sessions/{session}/orders":                answer(c.enter),
		"PUT /api/sessions/{session}/orders/{clOrdID}":       answer(c.enter),
		"DELETE /api/sessions/{session}/orders/{clOrdID}":    answer(c.cancel),
		"PUT /api/sessions/{session}/order-ids/{orderID}":    answer(c.enter),
		"DELETE /api/sessions/{session}/order-ids/{orderID}": answer(c.cancel),
		"GET /api/explain":                                   c.oneAtATime(answer(c.explain)),
		"GET /api/journal/{what}":                            c.oneAtATime(stream(c.journal)),
		"GET /api/backup":                                    c.oneAtATime(stream(c.backup)),
	} {
		mux.Handle(pattern, c.forOperator(h))
	}
	return mux
}

// Close ends every connection, and returns once no handler is running.
func (c *Console) Close() error {
	c.stop()
	err := c.server.Close()
	c.busy.Lock() // and never unlocked: a handler that comes late gives up
	return err
}
