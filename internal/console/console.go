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
	"time"

	"github.com/rs/zerolog"
	"golang.org/x/net/netutil"

	"github.com/floorgate/floorgate/internal/sequencer"
	"github.com/floorgate/floorgate/internal/settings"
	"github.com/floorgate/floorgate/session"
)

//go:embed web
var web embed.FS

// Options are the parts of a gateway that the console shows.
type Options struct {
	Settings  *settings.Venue
	Tokens    []settings.Secret // any of them is the operator's
	Sequencer *sequencer.Sequencer
	Sessions  *session.Server
	Metrics   http.Handler
	Demo      bool
	Log       zerolog.Logger
}

// Console is a running console.
type Console struct {
	Options
	server  *http.Server
	stop    context.CancelFunc
	busy    sync.RWMutex  // read-locked by each handler, so that Close can wait for them
	replays chan struct{} // one at a time reads the journal, to leave the CPUs to trading
}

// patience is how long a client has to send a request, or to read some of an answer.
const patience = 30 * time.Second

// Serve starts the console. It owns the listener.
func Serve(listener net.Listener, o Options) *Console {
	life, stop := context.WithCancel(context.Background())
	c := &Console{Options: o, stop: stop, replays: make(chan struct{}, 1)}
	c.server = &http.Server{
		Handler: c.guard(c.routes()), BaseContext: func(net.Listener) context.Context { return life },
		ReadHeaderTimeout: patience, IdleTimeout: patience, WriteTimeout: patience, MaxHeaderBytes: 16 << 10,
		ErrorLog: stdlog.New(o.Log.Level(zerolog.Disabled), "", 0),
	}
	listener = netutil.LimitListener(listener, maxConnections)
	if t := o.Settings.Console.TLS; t != nil {
		listener = tls.NewListener(listener, t.Server())
	}
	go func() {
		if err := c.server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
			o.Log.Error().Err(err).Msg("the console has stopped")
		}
	}()
	return c
}

// maxConnections leaves file descriptors for FIX sessions and the journal.
const maxConnections = 256

func (c *Console) routes() http.Handler {
	mux := http.NewServeMux()
	files, _ := fs.Sub(web, "web")
	mux.Handle("GET /", http.FileServerFS(files))
	mux.Handle("GET /metrics", c.Metrics)
	mux.Handle("GET /healthz", answer(c.health))
	mux.Handle("GET /api/venue", answer(c.venue))
	mux.Handle("GET /api/markets/{symbol}", answer(c.market))
	mux.Handle("GET /api/", answer(func(r *http.Request) (struct{}, error) {
		return struct{}{}, fail(http.StatusNotFound, "%s is not part of the API", r.URL.Path)
	}))
	for pattern, h := range map[string]http.Handler{
		"PUT /api/markets/{symbol}/halt":                  answer(c.setHalted(true)),
		"DELETE /api/markets/{symbol}/halt":               answer(c.setHalted(false)),
		"PUT /api/markets/{symbol}/quotes/{session}":      answer(c.quote),
		"POST /api/markets/{symbol}/stock":                answer(c.restock),
		"GET /api/sessions":                               answer(c.sessions),
		"GET /api/sessions/{session}/messages":            answer(c.messages),
		"PUT /api/sessions/{session}/block":               answer(c.setBlocked(true)),
		"DELETE /api/sessions/{session}/block":            answer(c.setBlocked(false)),
		"POST /api/sessions/{session}/reset":              answer(c.reset),
		"GET /api/sessions/{session}/orders":              answer(c.blotter),
		"POST /api/sessions/{session}/orders":             answer(c.enter),
		"PUT /api/sessions/{session}/orders/{clOrdID}":    answer(c.enter),
		"DELETE /api/sessions/{session}/orders/{clOrdID}": answer(c.cancel),
		"GET /api/explain":                                c.oneAtATime(answer(c.explain)),
		"GET /api/journal/{what}":                         c.oneAtATime(stream(c.journal)),
		"GET /api/backup":                                 c.oneAtATime(stream(c.backup)),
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
