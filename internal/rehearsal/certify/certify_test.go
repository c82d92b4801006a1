package certify_test

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"net"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/floorgate/floorgate/config"
	"github.com/floorgate/floorgate/internal/gateway"
	"github.com/floorgate/floorgate/internal/rehearsal/certify"
	"github.com/floorgate/floorgate/internal/wire"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func play(ctx context.Context, o certify.Options, c *client) *certify.Verdict {
	o.Timeout = cmp.Or(o.Timeout, time.Minute)
	run, s := certify.New(o), must(config.Sandbox(""))
	s.Listen, s.Console = "127.0.0.1:0", nil
	var running sync.WaitGroup
	done := make(chan struct{})
	defer running.Wait()
	defer close(done)
	return must(gateway.Certify(ctx, gateway.Options{Settings: s, Log: zerolog.Nop(), Certification: run}, func(address net.Addr, _ *gateway.Gateway) {
		if c != nil {
			c.address, c.obey, c.status = address.String(), run.Obey, run.Status
			run.Status() // so that it is known to be watching before the first question
			running.Go(func() { c.run(done) })
		}
	}))
}

// unpassed names each check that did not pass, with its outcome unless that is a failure.
func unpassed(v *certify.Verdict) string {
	var names []string
	for _, r := range v.Results {
		if r.Outcome == certify.Failed {
			names = append(names, r.Name)
		} else if r.Outcome != certify.Passed {
			names = append(names, fmt.Sprintf("%s (%s)", r.Name, r.Outcome))
		}
	}
	return strings.Join(names, ", ")
}

func ordering(step, terms string) client { return client{orders: map[string]string{step: terms}} }

// Each client has one fault, and these checks alone must fail.
var cases = []struct {
	plan   string
	client client
	fails  string
}{
	{"session", client{}, ""},
	{"session", client{version: "FIXT.1.1"}, ""},
	{"orders", client{}, ""},
	{"orders", client{version: "FIX.4.4", symbol: "ZFILL"}, ""},
	{"floor", client{}, ""},
	{"floor", client{version: "FIXT.1.1"}, ""},

	{"session", client{fault: "never sends a Heartbeat", heartbeat: 4}, "heartbeat"},
	{"session", client{fault: "drops the TestReqID"}, "test-request"},
	{"session", client{fault: "ignores gaps"}, "gap, checksum"},
	{"session", client{fault: "rejects what is garbled"}, "garbled"},
	{"session", client{fault: "takes what is garbled"}, "checksum"},
	{"session", client{fault: "rejects a duplicate"}, "duplicate"},
	{"session", client{fault: "ignores a ResendRequest"}, "resend"},
	{"session", client{fault: "resends something else"}, "resend"},
	{"orders", client{fault: "does not confirm a Logout"}, "logout"},
	{"session", client{fault: "forgets the venue's number"}, "reconnect"},
	{"session", client{fault: "resets"}, "reconnect, recovery, reset-for-resend"},
	{"session", client{fault: "ignores a gap at Logon"}, "recovery"},
	{"session", client{fault: "does not confirm a Logout"}, "logout"},

	{"session", client{fault: "reuses a ClOrdID"}, "reused-clordid"},
	{"session", client{fault: "names a replaced order"}, "stale-clordid"},
	{"session", client{fault: "cancels a cancelled order"}, "cancel-of-finished-order"},
	{"session", client{fault: "leaves out TransactTime"}, "missing-tag"},
	{"session", client{fault: "garbles"}, "malformed-message"},
	{"session", client{fault: "stalls", heartbeat: 6}, "late-heartbeats"},
	{"session", client{fault: "has a slow clock"}, "skewed-clock"},
	{"session", client{fault: "answers with a reset"}, "reset-for-resend"},
	{"session", client{fault: "storms"}, "reconnection-storm"},
	{"session", client{fault: "uses floats"}, "price-off-tick"},
	{"session", client{fault: "refuses 35=j"}, "reject-for-reject"},
	{"session", client{fault: "rejects 35=A"}, "valid-message-rejected"},

	{"orders", ordering("limit", "buy 400"), "limit"},
	{"orders", ordering("market", "sell 300 @20"), "market"},
	{"orders", ordering("ioc", "buy 300 @20 fok"), "ioc, ioc: open (not checked)"},
	{"orders", ordering("do-not-ship", "sell 100 @20"), "do-not-ship"},
	{"orders", client{fault: "cancels the wrong side in cancel"}, "cancel"},
	{"orders", client{fault: "refuses 39=8 in reject"}, "reject"},
	{"orders", client{fault: "cancels the wrong side in partial-fill"}, "partial-fill"},
	{"orders", client{fault: "refuses 35=9"}, "cancel-race"},
	{"orders", client{fault: "refuses 39=4 in unsolicited-cancel"}, "unsolicited-cancel"},
	{"orders", client{fault: "refuses a bust"}, "bust"},
	{"orders", client{fault: "names the first ClOrdID"}, "replace"},
	{"orders", client{fault: "miscounts in ioc"}, "ioc: open"},
	{"orders", client{fault: "miscounts in reject"}, "reject: open"},
	{"orders", client{fault: "counts a duplicate"}, "partial-fill: filled"},
	{"orders", client{fault: "miscounts in cancel-race"}, "cancel-race: filled"},
	{"orders", client{fault: "miscounts in unsolicited-cancel"}, "unsolicited-cancel: open"},
	{"orders", client{fault: "ignores a bust"}, "bust: position"},

	{"floor", ordering("reserve", "buy 1000 @20"), "reserve, reserve: filled (not checked)"},
	{"floor", ordering("d-quote", "buy 1000 @20"), "d-quote"},
	{"floor", ordering("peg", "buy 500 @20.10 peg"), "peg"},
	{"floor", ordering("mts", "buy 500 @20 mts=200 show=100"), "mts"},
	{"floor", client{fault: "cancels the wrong side in ccs"}, "ccs"},
	{"floor", client{fault: "refuses 35=f"}, "slow-market"},
	{"floor", ordering("on-close", "buy 700 @20"), "on-close"},
	{"floor", client{fault: "miscounts in on-close"}, "on-close: filled"},
	{"floor", ordering("close", "buy 700 @20 discretion=0.05"), "close"},
	{"floor", client{fault: "miscounts in reserve"}, "reserve: filled"},
	{"floor", client{fault: "miscounts in ccs"}, "ccs: filled"},
	{"floor", client{fault: "miscounts in slow-market"}, "slow-market: filled"},
}

// sameFault is the habit that a step's fault also is, if it goes on for long enough.
var sameFault = map[string]string{"names the first ClOrdID": ", stale-clordid", "never sends a Heartbeat": ", late-heartbeats"}

func TestEachFaultFailsItsOwnCheck(t *testing.T) {
	t.Parallel()
	verdicts, turns := make([]*certify.Verdict, len(cases)), make(chan struct{}, 20) // they mostly wait
	var all sync.WaitGroup
	for i, c := range cases {
		turns <- struct{}{}
		all.Go(func() {
			verdicts[i] = play(t.Context(), certify.Options{Plan: must(certify.Load(c.plan))}, &c.client)
			<-turns
		})
	}
	all.Wait()

	hasFailed := map[string]bool{"logon": true} // see TestAClientThatNeverLogsOnFails
	for i, c := range cases {
		v, got := verdicts[i], unpassed(verdicts[i])
		got = strings.TrimSuffix(got, sameFault[c.client.fault])
		if got != c.fails || v.Passed() != (got == "" || got == "checksum") {
			t.Errorf("a client that %s %v failed %q, want %q:\n%v", c.client.fault, c.client.orders, got, c.fails, v)
		}
		var page strings.Builder
		if err := v.WriteHTML(&page); err != nil || strings.Contains(page.String(), "<script") || strings.Contains(page.String()+v.String(), "hunter2") || strings.Contains(v.String(), "\x1b") {
			t.Errorf("the report on a client that %s has a script, a password or an escape: %v", c.client.fault, err)
		}
		for _, r := range v.Results {
			if hasFailed[r.Name] = hasFailed[r.Name] || r.Outcome == certify.Failed; r.Outcome == certify.Failed && (r.Rule == "" || r.Cure == "" || r.Messages == nil) {
				t.Errorf("%s fails without a rule, a cure or its messages", r.Name)
			}
		}
	}
	for name, has := range hasFailed {
		if !has {
			t.Errorf("no client fails %s", name)
		}
	}
}

func TestAClientThatNeverLogsOnFails(t *testing.T) {
	t.Parallel()
	o := certify.Options{Plan: must(certify.Load("orders")), Timeout: 50 * time.Millisecond}
	v := play(t.Context(), o, nil)
	if v.Passed() || v.Results[0].Problem != "no client logged on within 50ms" || slices.ContainsFunc(v.Results, func(r certify.Result) bool { return r.Outcome == certify.Passed }) {
		t.Errorf("with no client:\n%v", v)
	}
	o.Timeout = 8 * time.Second
	if v = play(t.Context(), o, &client{fault: "is refused"}); v.Passed() || !strings.Contains(v.Results[0].Problem, "refused: EncryptMethod (98) must be 0") {
		t.Errorf("with a client that is refused:\n%v", v)
	}
}

// The venue logs such a client out, so this has a plan with no later step for that to disturb.
func TestAGapFillWithoutPossDupFlagFails(t *testing.T) {
	t.Parallel()
	plan := must(certify.Parse("mine", []byte("plan mine\nstep resend Answer.\nnever Logout\ndrill CLIENT ask_resend 1\nexpect resend")))
	v := play(t.Context(), certify.Options{Plan: plan}, &client{fault: "fills a gap without PossDupFlag"})
	if unpassed(v) != "resend" || v.Results[0].Problem != "the gap fill has no PossDupFlag (43) Y" {
		t.Error(v)
	}
}

func TestNoPlanPassesWithoutAClient(t *testing.T) {
	t.Parallel()
	plan := must(certify.Parse("mine", []byte("plan mine\nstep a optional Wait.\nexpect Heartbeat")))
	if v := play(t.Context(), certify.Options{Plan: plan, Timeout: time.Millisecond}, nil); v.Passed() {
		t.Error(v)
	}
}

func TestOthersOnThePortAreNotHeldAgainstTheClient(t *testing.T) {
	t.Parallel()
	c := &client{}
	visit := func(text []byte) string {
		conn := must(net.Dial("tcp", c.address))
		defer func() { _ = conn.Close() }()
		must(conn.Write(text))
		answer, _ := io.ReadAll(conn)
		return string(answer)
	}
	logonAt := func(sent time.Time) []byte {
		return wire.AppendFrame(nil, "FIX.4.2", []byte("35=A\x0149=OTHER\x0156=X\x0134=1\x0198=0\x01108=30\x0152="+sent.UTC().Format("20060102-15:04:05")+"\x01"))
	}
	c.before = func() {
		visit([]byte("GET / HTTP/1.1\r\n\r\n"))
		visit(logonAt(time.Now().Add(time.Hour)))
	}
	c.attend = func(s certify.Status) {
		if s.Awaiting.Kind == certify.ForOrder && visit(logonAt(time.Now())) != "" {
			t.Error("a second client was answered")
		}
	}
	plan := must(certify.Parse("mine", []byte("plan mine\nstep a Buy.\nsend order o")))
	if v := play(t.Context(), certify.Options{Plan: plan}, c); !v.Passed() {
		t.Error(v)
	}
}

// The client is ahead of the plan for longer than the venue would wait for a sign of life.
func TestARequestWaitsForItsStep(t *testing.T) {
	t.Parallel()
	plan := must(certify.Parse("mine", []byte(`plan mine
step wait Wait.
  never Logout or disconnect within 4s
step reject Buy.
  send order o 1=ACCOUNT
  before drill CLIENT reject
  rejected
step logout Leave.
  logout`)))
	c := &client{heartbeat: 1}
	c.attend = func(s certify.Status) {
		if s.Awaiting.Kind == certify.ForMessage && c.chain == nil {
			c.enter("buy 100 @20 1=ACCOUNT")
		}
	}
	v := play(t.Context(), certify.Options{Plan: plan}, c)
	if got := strings.TrimPrefix(unpassed(v), "late-heartbeats"); got != "" || c.logons != 1 { // this client has no timer
		t.Errorf("after %d Logons:\n%v", c.logons, v)
	}
}

func TestAnUnansweredQuestionIsNotChecked(t *testing.T) {
	t.Parallel()
	plan := must(certify.Parse("mine", []byte("plan mine\nstep a Buy.\nsend order o buy 400 @20\nask open o\nask \"Is it green?\" yes")))
	v := play(t.Context(), certify.Options{Plan: plan}, &client{isSilent: true})
	if got := unpassed(v); got != "a: open (not checked), a: question 2 (not checked)" || !v.Passed() {
		t.Errorf("these did not pass: %s\n%v", got, v)
	}
}

func TestAStepIsTriedAgainOrSkipped(t *testing.T) {
	t.Parallel()
	plan := must(certify.Parse("mine", []byte(`plan mine
step sell "Sell."
  send order o sell
  drill CLIENT fill o
step replace "Replace."
  send order o
  send Heartbeat 112=never
step extra optional "Cancel all."
  send 35=q
step last "Buy."
  send order o buy
  ask position o
`)))
	c := &client{orders: map[string]string{}}
	var refused error
	c.attend = func(s certify.Status) {
		switch w := s.Awaiting; w.Kind {
		case certify.ForDecision:
			c.orders["sell"], refused = "sell 100 @21", c.obey(certify.Command{Do: "answer", Answer: "1"})
			_ = c.obey(certify.Command{Do: "retry", Serial: w.Serial})
		case certify.ForMessage:
			_ = c.obey(certify.Command{Do: "skip", Serial: w.Serial})
		}
	}
	v := play(t.Context(), certify.Options{Plan: plan, Attended: true}, c)
	if got := unpassed(v); got != "replace (skipped), extra (skipped)" || v.Passed() || refused == nil {
		t.Errorf("these did not pass: %s; an answer to no question got %v\n%v", got, refused, v)
	}
}

func TestAnInterruptedRunFails(t *testing.T) {
	t.Parallel()
	ctx, interrupt := context.WithCancel(t.Context())
	v := play(ctx, certify.Options{Plan: must(certify.Load("orders"))}, &client{attend: func(s certify.Status) {
		if s.Step == "market" {
			interrupt()
		}
	}})
	if got := unpassed(v); v.Passed() || strings.HasPrefix(got, "limit") || !strings.Contains(got, "logout (not run)") {
		t.Errorf("these did not pass: %s", got)
	}
}

func TestABadPlanIsNamedByLine(t *testing.T) {
	t.Parallel()
	const start = "plan p\nstep s \"Do.\"\nsend order o\n"
	for text, want := range map[string]string{
		"":                               "there is no step",
		"step s \"Do.\"":                 `p:1: a file has one line "plan NAME"`,
		"plan p role=boss":               `p:1: "role=boss"`,
		"plan p\nlogon":                  `p:2: "logon" belongs under`,
		"plan p\nstep s Do it":           "p:2: a step is",
		"plan p\nstep s \"Do.\"":         "p:2: step s does nothing",
		start + "step s \"Again.\"":      "p:4: there is already",
		start + "expct Logout":           `p:4: "expct" does not start a line of a plan; did you mean "expect"?`,
		start + "expect Logoutt":         `did you mean "Logout"?`,
		start + "expect Logout within 5": `p:4: "5" is not a duration`,
		start + "send cancel x":          `p:4: "x" is not an order`,
		start + "send order":             "p:4: the line needs the name",
		start + "send order b limmit":    `did you mean "limit"?`,
		start + "send order b show=x":    `p:4: show: "x"`,
		start + "drill CUST1 hold":       `"CUST1" is not a session of a plan's`,
		start + "drill CLIENT fil o":     `did you mean "fill"?`,
		start + "logon\nrejected":        `p:5: "rejected" belongs straight after`,
		start + "before ask open o":      "p:4: before takes",
		start + "CUST meets o half":      `p:4: "half"`,
		start + "never":                  "p:4: the line needs a message",
		start + "never amend":            "p:4: the line needs the name",
		start + "ask \"Well?\" maybe":    `p:4: "maybe" is not yes or no`,
		start + "clock 16:00":            `p:4: the form is "clock close"`,
	} {
		if _, err := certify.Parse("p", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v, want %s", text, err, want)
		}
	}
	if _, err := certify.Load("order"); err == nil || !strings.Contains(err.Error(), `did you mean "orders"?`) {
		t.Errorf("a misspelled plan: %v", err)
	}
}

func FuzzPlan(f *testing.F) {
	for _, name := range certify.PlanNames {
		f.Add(must(certify.Load(name)).Text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if plan, err := certify.Parse("p", []byte(text)); err == nil && plan == nil || err != nil && !strings.HasPrefix(err.Error(), "p:") {
			t.Errorf("%v, %v", plan, err)
		}
	})
}
