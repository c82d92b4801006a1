package acceptance

// What a front end of someone else's needs of the API.

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
)

// A pushStream is a client of GET /api/stream.
type pushStream struct {
	t     testing.TB
	lines *bufio.Reader
}

func (a api) watch(paths ...string) pushStream {
	r := must(http.NewRequestWithContext(a.t.Context(), http.MethodGet, a.url+"/api/stream?"+url.Values{"watch": paths}.Encode(), http.NoBody))
	r.Header.Set("Authorization", a.headers["Authorization"])
	r.Close = true
	response, err := (&http.Client{Timeout: 4 * patience}).Do(r)
	check(a.t, err)
	a.t.Cleanup(func() { _ = response.Body.Close() })
	if kind := response.Header.Get("Content-Type"); kind != "text/event-stream" {
		a.t.Fatalf("the stream is %s, %s", response.Status, kind)
	}
	return pushStream{a.t, bufio.NewReader(response.Body)}
}

// await returns the first event of a path that holds a text, and how many of that path's came before it.
func (s pushStream) await(path, text string) (data string, skipped int) {
	s.t.Helper()
	for event := ""; ; {
		line, err := s.lines.ReadString('\n')
		if err != nil {
			s.t.Fatalf("%s never said %s: %v; last it said %s", path, text, err, data)
		}
		if name, ok := strings.CutPrefix(line, "event: "); ok {
			event = strings.TrimSpace(name)
		} else if body, ok := strings.CutPrefix(line, "data: "); ok && event == path {
			if data = body; strings.Contains(data, text) {
				return data, skipped
			}
			skipped++
		}
	}
}

func TestTheStreamPushesWhatAGetWouldAnswerAndASlowReaderGetsTheLatest(t *testing.T) {
	t.Parallel()
	v := startVenue(t, configure(withConsole, "CUST1"))
	a, c := v.operator(t), v.logon("CUST1")
	const book, orders = "/api/markets/XYZ?depth=200", "/api/sessions/CUST1/orders"
	s := a.watch(book, orders, "/api/markets/NONE")
	s.await(orders, `"orders":[]`)
	s.await("/api/markets/NONE", `{"error":`)
	c.order("b1 buy 100 @20").expect("150=0")
	if pushed, _ := s.await(book, `"bid":{"price":"20.00","shares":100}`); pushed != a.call("GET "+book, 200) {
		t.Errorf("the stream said %s", pushed)
	}

	// It reads nothing while the book changes 900 times.
	for i := range 900 {
		c.order(fmt.Sprintf("o%d buy 100 @%d.%02d", i, 10+i/100, i%100)).expect("150=0")
	}
	if _, older := s.await(orders, `"cl_ord_id":"o899"`); older > 450 {
		t.Errorf("%d older answers came first", older)
	}
	for _, path := range []string{"/api/backup", "/api/explain?order_id=1", "/api/stream", "/", "/api/none", "http://elsewhere.test/api/venue", "/api/venue\nevent: x"} {
		a.call("GET /api/stream?watch="+url.QueryEscape(path), 400, "cannot be watched")
	}
	a.call("GET /api/stream", 400, "paths to watch")
	v.stop() // with the stream still open
}

func TestASessionsTokenIsLimitedToItsOwnBusiness(t *testing.T) {
	t.Parallel()
	v := startVenue(t, configure(withConsole, "FB1", "FB2", "DMM"))
	v.logon("FB2").order("d1 buy 1000 @20.00 show=200 discretion=0.02").order("h1 sell 700 @20.09 show=0").expect("150=0", "150=0")
	v.logon("DMM").order("c1 buy 300 @19.99 ccs pf").expect("150=0")
	link := v.Console()
	link.Token = "a token of our own choosing"
	token := string(must(link.For(t.Context(), "fb1")).Token)
	own := v.operator(t).with("Authorization", "Bearer "+token)
	own.call("GET /api/venue", 200, `"operator":false`, `"session":"FB1"`)
	own.call("GET /api/sessions", 200, "FB1", "!FB2")
	own.call(`POST /api/sessions/FB1/orders {"terms":"sell 100 xyz @20.00"}`, 200, `"status":"filled"`)
	own.call("GET /api/sessions/FB1/fills", 200, `"shares":100`, "!FB2")
	secrets := []string{"!hidden", "!discretion", "!ccs", "!20.09", "!20.02", "!19.99", "!order_id"}
	own.call("GET /api/markets/XYZ", 200, secrets...)

	operators := v.operator(t).watch("/api/markets/XYZ", "/api/sessions/FB2/orders") // whose answers must not be shared
	operators.await("/api/sessions/FB2/orders", "h1")
	s := own.watch("/api/markets/XYZ", "/api/sessions/FB2/orders")
	if book, _ := s.await("/api/markets/XYZ", "displayed"); strings.Contains(book, "hidden") {
		t.Errorf("the stream shows %s", book)
	}
	s.await("/api/sessions/FB2/orders", "limited to session FB1")

	// Of all the routes, it may use those that the description says it may, and none of those for another session.
	for path, item := range describedAPI(t, own).Paths.Map() {
		for method, operation := range item.Operations() {
			request := method + " " + strings.NewReplacer("{session}", "FB2", "{symbol}", "XYZ", "{", "", "}", "").Replace(path)
			if strings.Contains(operation.Description, "operator") {
				own.call(request, 403, "limited to session FB1")
			}
			if strings.HasPrefix(operation.Description, "Needs") {
				own.with("Authorization", "").call(request, 401)
			} else if !regexp.MustCompile(`^GET /(healthz|metrics|api/(openapi.json|stream|cluster|venue|clock|markets|markets/XYZ))$`).MatchString(request) {
				t.Errorf("%s is open to all", request)
			}
		}
	}
	own.call("GET /api/sessions/FB1/token", 403)
	own.call("PUT /api/sessions/FB1/block", 403)
	_, signature, _ := strings.Cut(token, ".")
	own.with("Authorization", "Bearer RkIy."+signature).call("GET /api/sessions/FB2/orders", 401)
	v.restart()
	v.operator(t).with("Authorization", "Bearer "+token).call("GET /api/sessions/FB1/orders", 200)
}

func TestNamedOriginsMayUseTheAPI(t *testing.T) {
	t.Parallel()
	v := startVenue(t, configure(withConsole+"origins = ['HTTP://Desk.test:80/']\n", "CUST1"))
	r := must(http.NewRequestWithContext(t.Context(), http.MethodOptions, v.Console().URL+"/api/sessions/CUST1/orders", http.NoBody))
	r.Header.Set("Origin", "http://desk.test")
	r.Close = true
	response, err := http.DefaultClient.Do(r)
	check(t, err)
	check(t, response.Body.Close())
	if h := response.Header; response.StatusCode != http.StatusNoContent || h.Get("Access-Control-Allow-Origin") != "http://desk.test" || !strings.Contains(h.Get("Access-Control-Allow-Headers"), "Authorization") {
		t.Errorf("the preflight got %s, %v", response.Status, h)
	}
	a := v.operator(t)
	a.with("Origin", "http://desk.test").call(`POST /api/sessions/CUST1/orders {"terms":"buy 100 XYZ @20"}`, 200)
	a.with("Origin", "http://desk.test").with("Authorization", "").call("GET /api/sessions", 401)
	for _, other := range []string{"https://desk.test", "http://desk.test:81", "http://desk.test.elsewhere.test"} {
		a.with("Origin", other).call("GET /api/venue", 403, "[console] origins")
	}
}

func TestAnAccountAddsUpAndOutlastsARestart(t *testing.T) {
	t.Parallel()
	p := startProcess(t, configure(withConsole, "CUST1", "CUST2"))
	p.logon("CUST2").order("s1 sell 100 @20.00").order("s2 sell 200 @20.03").order("b1 buy 100 @19.90").expect("150=0", "150=0", "150=0")
	p.logon("CUST1").order("b1 buy 400 @20.03").order("r1 buy 100 @19").expect("150=0", "150=1", "150=1", "150=0")
	a := p.api("data")
	const base = "GET /api/sessions/CUST1/"
	a.call(base+"orders", 200, `"filled":300,"left":100,"side":"buy","time":"20`, `"average_price":"20.02"`)
	a.call(base+"positions", 200, `"shares":300,"bought":300,"buy_average":"20.02","sold":0,"mark":"20.03","profit":"3.00"`)
	a.call(`POST /api/drills {"do":"bust 1"}`, 200)
	a.call(`POST /api/drills {"do":"correct 2 150 @20.01"}`, 200)
	a.call(base+"fills", 200, `"price":"20.01","shares":150,"liquidity":"incoming","was":{"price":"20.03","shares":200}`, `"price":"20.00","shares":0`)
	a.call(base+"positions", 200, `"shares":150,"bought":150,"buy_average":"20.01","sold":0,"mark":"20.03","profit":"3.00"`)
	a.call("GET /api/sessions/CUST2/positions", 200, `"shares":-150`, `"profit":"-3.00"`)
	a.call("DELETE /api/sessions/CUST1/orders?symbol=NONE", 404)
	a.call("DELETE /api/sessions/CUST1/orders", 200, `{"cancelled":2}`)
	a.call("GET /api/markets", 200, `"bid":{"price":"19.90","shares":100},"last":{"price":"20.03","shares":200}`, `"volume":300`)

	screen := func() (all string) {
		for _, request := range []string{base + "orders", base + "fills", base + "positions", "GET /api/sessions/CUST2/orders", "GET /api/markets/XYZ"} {
			all += p.api("data").call(request, 200)
		}
		return all
	}
	before := screen()
	for _, stop := range []func(){p.kill, p.terminate} { // from the records, and from a checkpoint
		stop()
		if p.start(); screen() != before {
			t.Fatalf("before:\n%safter:\n%s", before, screen())
		}
	}
}

func TestATicketCanAskFirstAndBeRepeated(t *testing.T) {
	t.Parallel()
	v := startVenue(t, configure(withConsole, "FB1", "CUST1"))
	v.logon("CUST1").order("s1 sell 100 @20.00").order("s2 sell 100 @25.00").order("b1 buy 100 @19.99").expect("150=0", "150=0", "150=0")
	a := v.operator(t)
	const post = `POST /api/sessions/FB1/orders {"symbol":"xyz","ask_first":true,"poss_resend":true,`
	for _, far := range []string{"buy 50 @20.61", "sell 50 @19.39", "buy 50 @19.90 discretion=3", "buy 101"} {
		a.call(post+`"cl_ord_id":"a","terms":"`+far+`"}`, 409, "far through the market")
	}
	for range 2 {
		a.call(post+`"cl_ord_id":"a","terms":"buy 50 @20.60"}`, 200, `"order_id":4`, `"filled":50`)
		a.call(post+`"cl_ord_id":"b","terms":"buy 50 @10"}`, 200, `"order_id":5`)
	}
	const put = `PUT /api/sessions/FB1/orders/b {"symbol":"XYZ","ask_first":true,"poss_resend":true,"cl_ord_id":"c",`
	a.call(put+`"terms":"buy 50 @100"}`, 409)
	for range 2 {
		a.call(put+`"terms":"buy 50 @11"}`, 200, `"cl_ord_id":"c"`)
	}
	a.call(post+`"terms":"buy 50 @10"}`, 400, "needs a cl_ord_id")
	a.call(post+`"cl_ord_id":"d","terms":"buy 50 symbol=ABC"}`, 400, "two symbols")
}

func describedAPI(t *testing.T, a api) *openapi3.T {
	description, err := openapi3.NewLoader().LoadFromData([]byte(a.call("GET /api/openapi.json", 200)))
	check(t, err)
	check(t, description.Validate(t.Context()))
	return description
}

func TestTheOpenAPIDescriptionIsValidAndHoldsForEveryRoute(t *testing.T) {
	t.Parallel()
	demo := newProcess(t, "")
	visited := map[string]bool{}
	var description *openapi3.T
	takeTheTour(t, "..", demo, func(route, request string, status int, answer string) {
		if description == nil {
			description = describedAPI(t, demo.api("floorgate-demo"))
			for _, s := range description.Components.Schemas { // so that a field which is not described is an error
				s.Value.WithoutAdditionalProperties()
			}
		}
		method, path, _ := strings.Cut(route, " ")
		item := description.Paths.Value(path)
		if visited[route] = true; item == nil || item.GetOperation(method) == nil {
			t.Fatalf("%s is not described", route)
		}
		conform := func(content openapi3.Content, text string) {
			if media := content.Get("application/json"); media != nil && media.Schema != nil {
				var value any
				check(t, json.Unmarshal([]byte(text), &value))
				if err := media.Schema.Value.VisitJSON(value); err != nil {
					t.Errorf("%s: %v", route, err)
				}
			}
		}
		operation := item.GetOperation(method)
		conform(cmp.Or(operation.Responses.Status(status), operation.Responses.Default()).Value.Content, answer)
		target, body, hasBody := strings.Cut(request, " ")
		if hasBody {
			conform(operation.RequestBody.Value.Content, body)
		}
		for name := range must(url.Parse(target)).Query() {
			if operation.Parameters.GetByInAndName("query", name) == nil {
				t.Errorf("%s: %s is not described", route, name)
			}
		}
	})
	for path, item := range description.Paths.Map() {
		for method := range item.Operations() {
			if !visited[method+" "+path] {
				t.Errorf("%s %s is described, and is not a route", method, path)
			}
		}
	}
	var published bytes.Buffer
	check(t, json.Compact(&published, must(os.ReadFile("../docs/openapi.json"))))
	if strings.TrimSpace(demo.api("floorgate-demo").call("GET /api/openapi.json", 200)) != published.String() {
		t.Error("docs/openapi.json is out of date; fetch /api/openapi.json from a venue")
	}
}
