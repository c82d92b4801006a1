package acceptance

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"net"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/floorgate/floorgate/internal/rehearsal/fixclient"
)

const withConsole = "[console]\nlisten = '127.0.0.1:0'\nhosts = ['venue.test']\ntoken = 'a token of our own choosing'\n"

// An api is a client of the console.
type api struct {
	t       testing.TB
	url     string
	headers map[string]string
}

func (v *testVenue) operator(t *testing.T) api {
	return api{t, v.Console().URL, map[string]string{"Authorization": "Bearer " + string(v.Console().Token)}}
}

func (a api) with(name, value string) api {
	a.headers = maps.Clone(a.headers)
	a.headers[name] = value
	return a
}

func (a api) send(request string) (status int, body string) {
	a.t.Helper()
	parts := append(strings.SplitN(request, " ", 3), "")
	r := must(http.NewRequestWithContext(a.t.Context(), parts[0], a.url+parts[1], strings.NewReader(parts[2])))
	for name, value := range a.headers {
		r.Header.Set(name, value)
	}
	r.Host, r.Close = cmp.Or(a.headers["Host"], r.Host), true
	response, err := http.DefaultClient.Do(r)
	check(a.t, err)
	body = string(must(io.ReadAll(response.Body)))
	check(a.t, response.Body.Close())
	return response.StatusCode, body
}

// awaitHealth asks until the answer has this status and holds the text.
func (a api) awaitHealth(status int, text string) {
	a.t.Helper()
	const request = "GET /healthz"
	if !eventually(func() bool {
		time.Sleep(50 * time.Millisecond)
		got, body := a.send(request)
		return got == status && strings.Contains(body, text)
	}) {
		a.call(request, status, text)
	}
}

// call sends "METHOD PATH [BODY]". The answer must have this status and hold each text, or lack one that starts with "!".
func (a api) call(request string, status int, texts ...string) string {
	a.t.Helper()
	got, body := a.send(request)
	if got != status {
		a.t.Fatalf("%s: %d, want %d: %s", request, got, status, body)
	}
	for _, text := range texts {
		if text, absent := strings.CutPrefix(text, "!"); strings.Contains(body, text) == absent {
			a.t.Fatalf("%s: is %s there? It should be the other way in %s", request, text, body)
		}
	}
	return body
}

func TestConsoleOrdersTakeTheSameChecksAndJournalAsFIXOrders(t *testing.T) {
	t.Parallel()
	v := startVenue(t, configure(withConsole, "FB1\nmax_order_qty = 5000", "CUST1", "AWAY1"))
	broker, a := v.logon("FB1"), v.operator(t)
	const orders = "/api/sessions/FB1/orders"
	a.call(`POST `+orders+` {"symbol":"XYZ","cl_ord_id":"a/1","terms":"buy 1000 @20.00 discretion=0.02"}`, 200, `"order_id":1`, `"status":"new"`)
	broker.expect("150=0|11=a/1")
	a.call(`POST `+orders+` {"symbol":"XYZ","terms":"buy 9000 @20.00"}`, 422, "max_order_qty")
	a.call(`POST `+orders+` {"symbol":"XYZ","cl_ord_id":"a/1","terms":"buy 100 @20.00"}`, 422, "duplicate")
	a.call(`POST /api/sessions/CUST1/orders {"symbol":"XYZ","terms":"buy 100 peg"}`, 422, "only a floor broker may peg")
	a.call(`POST `+orders+` {"symbol":"XYZ","terms":"buy 100 20.00"}`, 400, "a price needs an @")
	a.call(`POST `+orders+` {"symbol":"XYZ","cl_ord_id":"x\u000159=3","terms":"buy 100"}`, 400, "control character")
	a.call(`POST `+orders+` {"symbol":"XYZ","qty":100}`, 400, "unknown field")
	a.call(`POST /api/sessions/NOBODY/orders {}`, 404, "no session")
	a.call(`PUT `+orders+`/a%2F1 {"symbol":"XYZ","cl_ord_id":"a2","terms":"buy 800 @20.01"}`, 200, `"left":800`)
	a.call(`PUT /api/markets/XYZ/quotes/AWAY1 {"bid":{"price":"19.99","shares":500}}`, 200)
	a.call(`PUT /api/markets/XYZ/quotes/FB1 {}`, 422, "may not send quotes")
	a.call(`PUT /api/markets/XYZ/quotes/AWAY1 {"bid":{"price":19.99,"shares":500}}`, 400)
	a.call("PUT /api/markets/XYZ/halt", 200)
	a.call("PUT /api/markets/XYZ/halt", 422, "already halted")
	a.call("POST /api/markets/XYZ/stock", 404, "only the demo")

	v.restart()
	a = v.operator(t)
	a.call("GET /api/markets/XYZ", 200, `"phase":"halted"`, `{"price":"20.01","bid":{"displayed":800}`, `"away":500`)
	a.call("DELETE /api/markets/XYZ/halt", 200)
	a.call("GET "+orders, 200, `"cl_ord_id":"a2"`, `"terms":"buy 800 @20.01"`)
	a.call("DELETE "+orders+"/a2", 200, `"status":"cancelled"`)
	a.call("DELETE "+orders+"/a2", 422, "too late")
	a.call("GET /api/explain?order_id=1", 200, "Replaced as a2", "cancelled on request")
	a.call("GET /api/explain?order_id=2", 404)
	a.call("GET /api/journal/commands?format=csv", 200, "the console,,halt,XYZ")
}

func TestConsoleShowsUndisplayedInterestAndActsOnlyForTheOperator(t *testing.T) {
	t.Parallel()
	v := startVenue(t, configure(withConsole, "FB1", "DMM", "CUST1"))
	v.logon("FB1").order("d1 buy 1000 @20.00 show=200 discretion=0.02").order("h1 sell 700 @20.09 show=0").expect("150=0", "150=0")
	v.logon("DMM").order("c1 buy 300 @19.99 ccs pf").expect("150=0")
	v.logon("CUST1").order("s1 sell 100 @20.00").expect("150=0", "150=2")
	a := v.operator(t)
	a.call("GET /api/markets/XYZ", 200, `"displayed":200,"hidden":700`, `{"price":"20.02","bid":{"discretion":900}`, `"ccs":300,"pf":300`, `"order_id":4`)
	a.with("Authorization", "Bearer a token of our own choosing").call("GET /api/venue", 200, `"operator":true`)

	for _, authorization := range []string{"", "Bearer ", "Bearer wrong"} {
		public := a.with("Authorization", authorization)
		public.call("GET /api/markets/XYZ", 200, `"displayed":200`, `"shares":100`, "!hidden", "!discretion", "!ccs", "!20.09", "!20.02", "!19.99", "!order_id")
		for _, request := range []string{
			"PUT /api/markets/XYZ/halt", "DELETE /api/markets/XYZ/halt", "PUT /api/markets/XYZ/quotes/FB1", "POST /api/markets/XYZ/stock",
			"GET /api/sessions", "GET /api/sessions/FB1/messages", "PUT /api/sessions/FB1/block", "DELETE /api/sessions/FB1/block",
			"POST /api/sessions/FB1/reset", "GET /api/sessions/FB1/orders", "POST /api/sessions/FB1/orders", "PUT /api/sessions/FB1/orders/d1",
			"DELETE /api/sessions/FB1/orders/d1", "GET /api/explain?order_id=1", "GET /api/journal/trades", "GET /api/backup",
		} {
			public.call(request, 401, "needs the operator's token")
		}
	}
	a.with("Host", "rebound.test").call("GET /api/venue", 403, "does not answer to the name")
	a.with("Host", "venue.test:9880").call("GET /api/venue", 200)
	a.with("Origin", "http://elsewhere.test").call("PUT /api/markets/XYZ/halt", 403)
	a.with("Origin", "null").call("PUT /api/markets/XYZ/halt", 403)
	a.with("Origin", a.url).call("GET /api/markets/XYZ", 200, `"phase":"open"`)
}

func TestConsoleSessionsAndMetrics(t *testing.T) {
	t.Parallel()
	v := startVenue(t, configure(withConsole, "CUST1\npassword = 'open sesame'"))
	a, o := v.operator(t), fixclient.Options{Address: v.Address(), Sender: "CUST1", Password: "open sesame"}
	c := logon(t, o)
	c.order("b1 buy 100 @20.00").order("s1 sell 100 @20.00").order("b2 buy 100 @20.00").send("D", "11=x").order("b3 buy 0 @20.00").
		expect("150=0", "150=0", "150=2", "150=2", "150=0", "35=3", "150=8")
	a.call("GET /api/sessions", 200, `"logged_on":true`, `"next_in":7,"next_out":9`, `"open_orders":1`, "OrderQty (38)")
	a.call("GET /api/sessions/CUST1/messages", 200, `"name":"Logon"`, `{"tag":54,"name":"Side","value":"1","meaning":"BUY"}`, "!sesame")
	a.call("GET /healthz", 200, `"ok"`)
	a.call("GET /metrics", 200, "floorgate_orders_total 3\n", "floorgate_fills_total 2\n", "floorgate_rejects_total 1\n", "floorgate_session_rejects_total 1\n",
		"floorgate_sessions_logged_on 1\n", "floorgate_open_orders 1\n", "floorgate_sync_seconds_count", "!floorgate_sync_seconds_count 0\n")

	a.call("PUT /api/sessions/CUST1/block", 200)
	c.order("b4 buy 100 @20.00").expect("150=4|11=b2", "150=8|58=blocked")
	a.call("GET /metrics", 200, "floorgate_response_seconds_count", "!floorgate_response_seconds_count 0\n")
	a.call("DELETE /api/sessions/CUST1/block", 200)
	a.call("POST /api/sessions/CUST1/reset", 409, "is connected")
	c.send("5", "").expect("35=5")
	_, _ = io.Copy(io.Discard, c.Conn) // the venue gives up the seat before it closes
	a.call("POST /api/sessions/CUST1/reset", 200)
	logon(t, o).order("b5 buy 100 @20.00").expect("34=2|150=0")
}

func TestStalledBrowsersHoldUpNeitherTradingNorShutdown(t *testing.T) {
	t.Parallel()
	v := startVenue(t, configure(withConsole, "CUST1"))
	c, address := v.logon("CUST1"), strings.TrimPrefix(v.Console().URL, "http://")
	trade := func(from, to int) {
		for i := from; i < to; i++ {
			c.order(fmt.Sprintf("b%d buy 100 @%d", i, 1+i%50)).expect("150=0")
		}
	}
	trade(0, 500)
	for _, path := range []string{"/api/sessions/CUST1/orders", "/api/markets/XYZ", "/api/journal/commands"} {
		conn := must(net.Dial("tcp", address))
		t.Cleanup(func() { _ = conn.Close() })
		check(t, conn.(*net.TCPConn).SetReadBuffer(1))
		request := fmt.Sprintf("GET %s HTTP/1.1\r\nHost: %s\r\nAuthorization: Bearer %s\r\n\r\n", path, address, string(v.Console().Token))
		must(io.WriteString(conn, strings.Repeat(request, 150))) // megabytes of answers, never read
	}
	trade(500, 1500)
	v.stop()
}
