package certify

// The lines that await what the client is asked to do.

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/fix"
	"github.com/floorgate/floorgate/internal/rehearsal/scenario"
	"github.com/floorgate/floorgate/internal/venue"
)

func parseLogon(_ *parser, words []string) (line, error) { return awaitLogon, scenario.NoMore(words) }

func awaitLogon(a *attempt) error {
	err := a.await(Awaited{Kind: ForLogon, Text: "a Logon"}, a.Timeout, func() bool { return a.loggedOn != nil })
	problem := fmt.Errorf("no client logged on within %v", a.Timeout)
	a.locked(func() {
		if a.client.sender != "" {
			problem = fmt.Errorf("the client did not log on again within %v", a.Timeout)
		}
		for _, m := range slices.Backward(a.messages[a.from:]) {
			if isRefusal := !m.fromClient && m.is("5") && m.connection.isRefused; isRefusal || m.fromClient && m.garbled != "" {
				problem = fmt.Errorf("%w; the last attempt was refused: %s", problem, cmp.Or(m.garbled, m.fields.String(tag.Text)))
				break
			}
		}
	})
	return orElse(err, absence{problem})
}

func parseLogout(p *parser, words []string) (line, error) {
	p.step.mayBeOff = len(p.step.lines) == 0
	return awaitLogout, scenario.NoMore(words)
}

// awaitLogout takes the client's own Logout as well as its answer to the venue's.
func awaitLogout(a *attempt) error {
	hasLoggedOut := func() bool { return a.latest != nil && a.latest.hasLoggedOut }
	err := a.await(Awaited{Kind: ForLogon, Text: "a Logon"}, a.Timeout, func() bool { return a.loggedOn != nil || hasLoggedOut() })
	if err != nil {
		return orElse(err, absence{errors.New("the client is not connected, and did not log out")})
	}
	_ = a.drill("logout", "certification is over") // it may have gone already
	return orElse(a.await(Awaited{Kind: ForMessage, Text: "a Logout"}, lingering, hasLoggedOut), errors.New("the client did not answer the venue's Logout"))
}

// A request is an order, a cancel or a replace that the client must send.
type request struct {
	kind       Wait
	name       orderName
	terms      terms
	text       string
	within     time.Duration
	before     []line // played once it has come, and before the venue sees it
	isRejected bool
}

var msgTypes = map[Wait]string{ForOrder: "D", ForCancel: "F", ForReplace: "G"}

func parseSend(p *parser, words []string) (_ line, err error) {
	r := &request{}
	if words, r.within, err = cutWithin(words); err != nil {
		return nil, err
	}
	if r.kind = Wait(strings.ToLower(cmp.Or(words...))); msgTypes[r.kind] == "" {
		want, err := parsePattern(words)
		if err != nil {
			err = fmt.Errorf("%w; or write: send order|cancel|replace NAME", err)
		}
		return func(a *attempt) error {
			limit := cmp.Or(r.within, a.Timeout)
			return orElse(a.awaitMessage(want, true, limit), absence{fmt.Errorf("no %s came within %v", want.text, limit)})
		}, err
	}
	if r.kind == ForOrder && len(words) > 1 {
		p.orders[orderName(words[1])] = true
	}
	if r.name, err = p.knownOrder(words[1:]); err != nil {
		return nil, err
	} else if r.kind == ForCancel {
		err = scenario.NoMore(words[2:])
	} else {
		r.terms, err = parseOrderTerms(words[2:])
	}
	r.text, p.request, p.plan.AwaitsOrders = strings.Join(words[2:], " "), r, true
	return r.play, err
}

// takeRequest returns the first of the client's requests that is wanted, still held, or nil. It lets
// those before it through. The caller holds the lock.
func (r *Run) takeRequest(isWanted func(*message) bool) *message {
	for r.nextRequest < len(r.messages) {
		m := r.messages[r.nextRequest]
		if r.nextRequest++; m.release == nil {
			continue
		} else if isWanted(m) {
			return m
		}
		m.release()
	}
	return nil
}

func (r *request) play(a *attempt) error {
	what, limit := Awaited{Kind: r.kind, Text: strings.TrimSuffix("an order: "+r.text, ": ")}, cmp.Or(r.within, a.Timeout)
	if r.kind != ForOrder {
		o, err := a.order(r.name)
		if err != nil {
			return err
		}
		what.ClOrdID, what.Symbol, what.Text = o.ClOrdID, o.Symbol, strings.TrimSuffix(fmt.Sprintf("a %s of %s: %s", r.kind, o.ClOrdID, r.text), ": ")
	}
	var m *message
	var index int
	err := a.await(what, limit, func() bool {
		m, index = a.takeRequest(func(m *message) bool { return m.is(msgTypes[r.kind]) }), a.nextRequest-1
		return m != nil
	})
	if err != nil {
		var state string
		a.locked(func() { state = map[bool]string{true: ", and the client is no longer logged on"}[a.loggedOn == nil] })
		return orElse(err, absence{fmt.Errorf("%s did not come within %v%s", strings.Split(what.Text, ": ")[0], limit, state)})
	}
	defer m.release()
	a.awaited = append(a.awaited, m)
	a.locked(func() { a.from = min(a.from, index) }) // a client may be ahead of the plan
	command, reject := fix.NewDecoder(m.connection.identity.version).Decode(m.fields)
	if reject != nil {
		return faultIn(m, "the venue cannot read the %s: %v", r.kind, reject)
	}
	return r.carryOut(a, m, index, command)
}

func (r *request) carryOut(a *attempt, m *message, index int, command venue.Command) error {
	var ticket *venue.Ticket
	switch c := command.(type) {
	case *venue.NewOrder:
		ticket, a.orders[r.name] = &c.Ticket, &c.Ticket
		a.director.Prepare(a.session(), c)
	case *venue.Replace:
		ticket = &c.Ticket
	}
	came := "OrigClOrdID " + m.fields.String(tag.OrigClOrdID)
	if ticket != nil {
		came = fmt.Sprintf("%s in %s", scenario.Terms(ticket), ticket.Symbol)
	}
	a.show("  came     %s %s: %s", r.kind, m.fields.Get(tag.ClOrdID), came)
	if problem := r.judge(a, m, ticket); problem != "" {
		a.fault = cmp.Or(a.fault, faultIn(m, "%s", problem))
	}
	var err error
	for _, l := range r.before {
		err = cmp.Or(err, l(a))
	}
	m.release()
	reply, unanswered := a.awaitReply(m, index)
	isRejected := reply != nil && (reply.is("3", "9", "j") || reply.fields.Is(tag.ExecType, "8"))
	switch {
	case unanswered != nil:
		return unanswered
	case isRejected && !r.isRejected:
		return faultIn(m, "the venue rejected the %s: %s", r.kind, reply.fields.Get(tag.Text))
	case reply != nil && !isRejected && r.isRejected:
		return faultIn(m, "the venue took the %s, which was to be one that it rejects", r.kind)
	case r.kind == ForReplace && ticket != nil && !isRejected:
		ticket.Symbol, a.orders[r.name] = a.orders[r.name].Symbol, ticket
	}
	return err
}

// judge says what is wrong with a request, or returns "".
func (r *request) judge(a *attempt, m *message, ticket *venue.Ticket) string {
	if named := venue.ClOrdID(m.fields.Get(tag.OrigClOrdID)); r.kind != ForOrder && named != a.orders[r.name].ClOrdID {
		if now, _ := a.standing(r.name); named != "" || !m.fields.Is(tag.OrderID, fmt.Sprint(now.Terms.ID)) {
			return fmt.Sprintf("OrigClOrdID (41) is %q, and the order's latest ClOrdID is %q", named, a.orders[r.name].ClOrdID)
		}
	}
	if ticket == nil {
		return ""
	} else if needs := r.terms.mismatch(scenario.OrderOf(ticket), m.fields); needs != "" {
		return fmt.Sprintf("the order is %s, and should %s", scenario.Terms(ticket), needs)
	}
	return ""
}

// awaitReply waits until the venue has dealt with a request. The reply is nil if a drill has kept it from the client.
func (a *attempt) awaitReply(m *message, index int) (reply *message, err error) {
	hasReplied := a.watch(index, &reply, func(r *message) bool {
		isAbout := r.is("8", "9") && r.fields.Is(tag.ClOrdID, m.fields.String(tag.ClOrdID)) || r.is("3", "j") && r.number(tag.RefSeqNum) == m.number(tag.MsgSeqNum)
		return !r.fromClient && isAbout
	})
	const look = 2 * time.Second
	for waited := look; ; waited += look {
		wasTaken := a.director.Sequencer.Session(a.session()).NextIn() > m.number(tag.MsgSeqNum)
		switch err = a.awaitQuietly(look, hasReplied); {
		case !errors.Is(err, errTimedOut):
			return reply, err
		case wasTaken:
			return nil, nil
		case waited >= a.Timeout:
			return nil, faultIn(m, "the venue never took the request, whose MsgSeqNum is %d", m.number(tag.MsgSeqNum))
		}
	}
}

func (a *attempt) order(name orderName) (*venue.Ticket, error) {
	if o := a.orders[name]; o != nil {
		return o, nil
	}
	return nil, fmt.Errorf("the step needs the order %s, which an earlier step did not get", name)
}

// standing returns an order as the venue has it. One that was rejected has no shares.
func (a *attempt) standing(name orderName) (now venue.Order, err error) {
	o, err := a.order(name)
	if err != nil {
		return now, err
	}
	session := a.session()
	now.Status = venue.StatusRejected
	err = a.director.Sequencer.View(func(v *venue.Venue) {
		if found := v.Find(session, o.ClOrdID); found != nil {
			now = *found
			return
		}
		latest, _ := v.Blotter(session) // the close may have ended its day
		if i := slices.IndexFunc(latest, func(other *venue.Order) bool { return other.ClOrdID == o.ClOrdID }); i >= 0 {
			now = *latest[i]
		}
	})
	return now, err
}
