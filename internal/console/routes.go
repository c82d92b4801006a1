package console

import (
	"io/fs"
	"net/http"
	"strings"
)

// A route is one request of the API. The server, the push stream and the OpenAPI description all go by this table.
type route struct {
	pattern, summary string
	needs            access
	endpoint
	query []string // its parameters
	// A node that does not lead answers these too.
	onAnyNode bool
	// It reads the journal, and one at a time does that, to leave the CPUs to trading.
	isHeavy bool
}

func (c *desk) table() []route {
	return []route{
		{pattern: "GET /healthz", summary: "Whether the gateway is well; 503 with the reason if it is not", endpoint: answerWithStatus(c.health), onAnyNode: true},
		{pattern: "GET /metrics", summary: "Metrics for Prometheus", endpoint: endpoint{Handler: c.Metrics.Handler(), mediaType: "text/plain"}, onAnyNode: true},
		{pattern: "GET /api/openapi.json", summary: "This description", endpoint: c.describe(), onAnyNode: true},
		{pattern: "GET /api/stream", summary: "The answer to each watched GET, at once and whenever it changes", endpoint: c.push(), query: []string{"watch"}, onAnyNode: true},
		{pattern: "GET /api/cluster", summary: "The nodes, this one first", endpoint: answer(c.nodes), onAnyNode: true},
		{pattern: "POST /api/reload", summary: "Read the configuration again", needs: operator, endpoint: answer(c.reload), onAnyNode: true},

		{pattern: "GET /api/venue", summary: "The venue, its day, and what the token may do", endpoint: answer(c.venue)},
		{pattern: "GET /api/clock", summary: "Venue time, to the second", endpoint: answer(c.clock)},
		{pattern: "GET /api/markets", summary: "Every symbol's quote, last sale and volume", endpoint: answer(c.markets)},
		{pattern: "GET /api/markets/{symbol}", summary: "A symbol's book and tape; only the operator sees what is not displayed", endpoint: answer(c.market), query: []string{"depth"}},

		{pattern: "GET /api/sessions", summary: "The sessions that the token may see", needs: anySession, endpoint: answer(c.sessions)},
		{pattern: "GET /api/sessions/{session}/orders", summary: "The open and the latest orders, newest first", needs: itsSession, endpoint: answer(c.blotter)},
		{pattern: "GET /api/sessions/{session}/fills", summary: "The latest fills, newest first", needs: itsSession, endpoint: answer(c.fills)},
		{pattern: "GET /api/sessions/{session}/positions", summary: "The position and its profit in each symbol", needs: itsSession, endpoint: answer(c.positions)},
		{pattern: "POST /api/sessions/{session}/orders", summary: "Enter an order", needs: itsSession, endpoint: take(c.enter)},
		{pattern: "DELETE /api/sessions/{session}/orders", summary: "Cancel every open order, or those in one symbol", needs: itsSession, endpoint: answer(c.cancelAll), query: []string{"symbol"}},
		{pattern: "PUT /api/sessions/{session}/orders/{clOrdID}", summary: "Replace an order", needs: itsSession, endpoint: take(c.enter)},
		{pattern: "DELETE /api/sessions/{session}/orders/{clOrdID}", summary: "Cancel an order", needs: itsSession, endpoint: answer(c.cancel)},
		{pattern: "PUT /api/sessions/{session}/order-ids/{orderID}", summary: "Replace an order, by its OrderID", needs: itsSession, endpoint: take(c.enter)},
		{pattern: "DELETE /api/sessions/{session}/order-ids/{orderID}", summary: "Cancel an order, by its OrderID", needs: itsSession, endpoint: answer(c.cancel)},
		{pattern: "PUT /api/markets/{symbol}/quotes/{session}", summary: "Set an away market's quote", needs: itsSession, endpoint: take(c.quote)},
		{pattern: "GET /api/sessions/{session}/messages", summary: "The latest FIX messages, newest first", needs: itsSession, endpoint: answer(c.messages)},
		{pattern: "GET /api/sessions/{session}/disputes", summary: "The latest DontKnowTrades", needs: itsSession, endpoint: answer(c.disputes)},

		{pattern: "GET /api/sessions/{session}/token", summary: "A token that is limited to the session", needs: operator, endpoint: answer(c.token)},
		{pattern: "PUT /api/sessions/{session}/block", summary: "Cancel a session's orders, and take no more", needs: operator, endpoint: answer(c.setBlocked(true))},
		{pattern: "DELETE /api/sessions/{session}/block", summary: "Take its orders again", needs: operator, endpoint: answer(c.setBlocked(false))},
		{pattern: "POST /api/sessions/{session}/reset", summary: "Set both sequence numbers to 1", needs: operator, endpoint: answer(c.reset)},
		{pattern: "GET /api/refusals", summary: "The latest refused Logons, newest first", needs: operator, endpoint: answer(c.refusals)},
		{pattern: "PUT /api/markets/{symbol}/halt", summary: "Halt a symbol", needs: operator, endpoint: answer(c.setHalted(true))},
		{pattern: "DELETE /api/markets/{symbol}/halt", summary: "Resume it", needs: operator, endpoint: answer(c.setHalted(false))},
		{pattern: "POST /api/markets/{symbol}/stock", summary: "In the demo, stock a still book again", needs: operator, endpoint: answer(c.restock)},
		{pattern: "PUT /api/markets/{symbol}/replay", summary: "Play the recording that is the body", needs: operator, endpoint: upload(answer(c.startReplay)), query: []string{"speed"}, isHeavy: true},
		{pattern: "GET /api/markets/{symbol}/replay", summary: "How far the recording has come", needs: operator, endpoint: answer(c.replaying)},
		{pattern: "DELETE /api/markets/{symbol}/replay", summary: "Stop it", needs: operator, endpoint: answer(c.replaying)},
		{pattern: "POST /api/drills", summary: "Run a drill", needs: operator, endpoint: take(c.drill)},
		{pattern: "GET /api/certification", summary: "The certification that is under way", needs: operator, endpoint: answer(c.certification)},
		{pattern: "POST /api/certification", summary: "Answer, retry or skip its step", needs: operator, endpoint: take(c.obey)},
		{pattern: "GET /api/explain", summary: "Why an order got what it did", needs: operator, endpoint: answer(c.explain), query: []string{"order_id", "session", "cl_ord_id"}, isHeavy: true},
		{pattern: "GET /api/journal/{what}", summary: "Export commands, trades or a scenario", needs: operator, endpoint: download(c.journal), query: []string{"format", "symbol", "session", "date"}, isHeavy: true},
		{pattern: "GET /api/backup", summary: "A backup of the data directory", needs: operator, endpoint: download(c.backup), isHeavy: true},
	}
}

// newDesk routes requests to a venue or, on a node that has none, refuses those that need one.
func (c *Console) newDesk(d *desk) *desk {
	d.Console, d.mux, d.watchable = c, http.NewServeMux(), map[string]bool{}
	files, _ := fs.Sub(web, "web")
	d.mux.Handle("/", http.FileServerFS(files))
	d.mux.Handle("/api/", answer(func(r *http.Request) (struct{}, error) {
		return struct{}{}, fail(http.StatusNotFound, "%s %s is not part of the API", r.Method, r.URL.Path)
	}))
	for _, r := range d.table() {
		h := r.Handler
		if r.isHeavy {
			h = c.oneAtATime(h)
		}
		if h = d.allow(r.needs, h); d.Sequencer == nil && !r.onAnyNode {
			h = answer(func(*http.Request) (struct{}, error) { return struct{}{}, c.notLeading() })
		}
		d.mux.Handle(r.pattern, h)
		d.watchable[r.pattern] = strings.HasPrefix(r.pattern, http.MethodGet) && r.answers != nil && !r.isHeavy
	}
	return d
}

func (c *Console) oneAtATime(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		select {
		case c.replays <- struct{}{}:
			defer func() { <-c.replays }()
			next.ServeHTTP(w, r)
		case <-r.Context().Done():
		}
	})
}
