package console

// The push stream says what some GETs would answer, whenever that changes. Nothing is queued for
// a browser: a slow one is given the answers as they are when it is ready, and all share one look at the venue.

import (
	"bytes"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/floorgate/floorgate/internal/journal"
	"github.com/floorgate/floorgate/internal/settings"
)

const (
	mostStreams = maxConnections / 2
	mostWatched = 16
	// An answer is made again no sooner than this after the last, and no later than staleAfter even if the journal stands still.
	freshFor, staleAfter = 100 * time.Millisecond, 500 * time.Millisecond
	pushEvery            = 25 * time.Millisecond
	keepAliveEvery       = 2 * time.Second
)

// A watch is a request, by all that its answer can depend on.
type watch struct {
	token  settings.Secret
	target string
}

// A sharedAnswer is the latest answer to a watch.
type sharedAnswer struct {
	watchers int // under the board's lock

	mu       sync.Mutex
	body     []byte
	madeAt   time.Time
	position journal.Position
}

// A board holds the answers that are being watched.
type board struct {
	mu      sync.Mutex
	answers map[watch]*sharedAnswer
}

func (b *board) join(w watch) *sharedAnswer {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.answers[w] == nil {
		b.answers[w] = new(sharedAnswer)
	}
	b.answers[w].watchers++
	return b.answers[w]
}

func (b *board) leave(w watch) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.answers[w].watchers--; b.answers[w].watchers == 0 {
		delete(b.answers, w)
	}
}

// A recorder keeps an answer in place of sending it.
type recorder struct{ bytes.Buffer }

func (*recorder) Header() http.Header { return http.Header{} }
func (*recorder) WriteHeader(int)     {}

func (a *sharedAnswer) latest(d *desk, request *http.Request) []byte {
	a.mu.Lock()
	defer a.mu.Unlock()
	var position journal.Position
	if d.Sequencer != nil {
		position = d.Sequencer.Journal().Last()
	}
	if age := time.Since(a.madeAt); age >= staleAfter || age >= freshFor && position != a.position {
		var answer recorder
		d.mux.ServeHTTP(&answer, request)
		a.body, a.madeAt, a.position = answer.Bytes(), time.Now(), position
	}
	return a.body
}

// A subscription is one stream's interest in one watch.
type subscription struct {
	watch
	request *http.Request
	answer  *sharedAnswer
	sent    []byte
}

func (c *desk) subscriptions(r *http.Request) (all []*subscription, err error) {
	targets := r.URL.Query()["watch"]
	if len(targets) == 0 || len(targets) > mostWatched {
		return nil, fail(http.StatusBadRequest, "give from 1 to %d paths to watch, as in ?watch=/api/markets/XYZ", mostWatched)
	}
	for _, target := range targets {
		request, err := http.NewRequestWithContext(r.Context(), http.MethodGet, target, http.NoBody)
		if err == nil && strings.HasPrefix(target, "/") && checkText(target) == nil {
			if _, pattern := c.mux.Handler(request); c.watchable[pattern] {
				request.Header.Set("Authorization", r.Header.Get("Authorization"))
				all = append(all, &subscription{watch: watch{tokenOf(r), target}, request: request})
				continue
			}
		}
		return nil, fail(http.StatusBadRequest, "%q cannot be watched; it must be the path of a GET that answers in JSON, and not from the journal", target)
	}
	return all, nil
}

func (c *desk) push() endpoint {
	return endpoint{mediaType: "text/event-stream", Handler: http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		all, err := c.subscriptions(r)
		defer c.streams.Add(-1)
		if c.streams.Add(1) > mostStreams {
			err = fail(http.StatusServiceUnavailable, "the console has its limit of %d streams", mostStreams)
		}
		if err != nil {
			writeError(w, err)
			return
		}
		for _, s := range all {
			s.answer = c.board.join(s.watch)
			defer c.board.leave(s.watch)
		}
		w.Header().Set("Content-Type", "text/event-stream")
		c.keepPushing(&patientWriter{ResponseWriter: w}, r, all)
	})}
}

func (c *Console) keepPushing(w *patientWriter, r *http.Request, all []*subscription) {
	tick := time.NewTicker(pushEvery)
	defer tick.Stop()
	var events bytes.Buffer
	for wroteAt := time.Now(); ; events.Reset() {
		for _, s := range all {
			if body := s.answer.latest(c.desk.Load(), s.request); !bytes.Equal(body, s.sent) {
				s.sent = body
				fmt.Fprintf(&events, "event: %s\ndata: %s\n", s.target, body) // which ends with a newline of its own
			}
		}
		if events.Len() == 0 && time.Since(wroteAt) >= keepAliveEvery {
			events.WriteString(":\n\n")
		}
		if events.Len() > 0 {
			if _, err := w.Write(events.Bytes()); err != nil || http.NewResponseController(w.ResponseWriter).Flush() != nil {
				return
			}
			wroteAt = time.Now()
		}
		select {
		case <-tick.C:
		case <-r.Context().Done():
			return
		}
	}
}
