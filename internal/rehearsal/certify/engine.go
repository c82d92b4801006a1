package certify

// The lines that await what a FIX engine does by itself, and those that say what must not happen.

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/internal/rehearsal/scenario"
	"github.com/floorgate/floorgate/internal/wire"
)

// An engine answers at once, so these are only for a machine that is very busy.
const (
	engineTime = 10 * time.Second
	probeTime  = 4 * time.Second
)

// neverTime is how long a client is watched for what it must not do, unless the line says.
const neverTime = 300 * time.Millisecond

// duties are what may be expected besides a message. Each is given the line's time, or zero.
var duties = map[string]func(*attempt, time.Duration) error{
	"heartbeat_when_idle": expectHeartbeat, "request_for_gap": expectRequestForGap, "resend": expectResend,
}

func parseExpect(_ *parser, words []string) (line, error) {
	words, within, err := cutWithin(words)
	if duty := duties[strings.ToLower(cmp.Or(words...))]; duty != nil {
		return func(a *attempt) error { return duty(a, within) }, cmp.Or(err, scenario.NoMore(words[1:]))
	}
	want, bad := parsePattern(words)
	within = cmp.Or(within, engineTime)
	return func(a *attempt) error {
		return orElse(a.awaitMessage(want, true, within), fmt.Errorf("no %s came within %v", want.text, within))
	}, cmp.Or(err, bad)
}

// parseReport reads what the venue must send, which shows that the client's order did what the step meant it to.
func parseReport(_ *parser, words []string) (line, error) {
	words, within, err := cutWithin(words)
	want, bad := parsePattern(words)
	return func(a *attempt) error {
		if a.fault != nil {
			return nil //nolint:nilerr // the order is not the one that was asked for, and the step plays on without this
		}
		return orElse(a.awaitMessage(want, false, cmp.Or(within, engineTime)), fmt.Errorf("the step should have led the venue to send %s", want.text))
	}, cmp.Or(err, bad)
}

// awaitMessage looks at all that has passed in the step.
func (a *attempt) awaitMessage(want pattern, fromClient bool, limit time.Duration) error {
	var found *message
	what := Awaited{Kind: ForMessage, Text: want.text + map[bool]string{false: " from the venue"}[fromClient]}
	return a.await(what, limit, a.watch(a.from, &found, func(m *message) bool { return m.fromClient == fromClient && want.matches(m) }))
}

var errNeverIdle = errors.New("the client was never idle for long enough to need a Heartbeat")

func expectHeartbeat(a *attempt, limit time.Duration) error {
	var interval time.Duration
	if a.locked(func() { interval = a.interval }); interval == 0 {
		return errors.New("HeartBtInt (108) is 0, so neither side could tell that the line is dead")
	}
	var found *message
	limit = cmp.Or(limit, 2*interval+leeway(interval))
	err := a.await(Awaited{Kind: ForMessage, Text: fmt.Sprintf("a Heartbeat, once the client has been idle for %v", interval)}, limit,
		a.watch(a.from, &found, func(m *message) bool { return m.fromClient && m.is("0") && !m.isAnswer }))
	if errors.Is(err, errTimedOut) {
		a.locked(func() {
			found = a.find(a.from, func(m *message) bool {
				return m.fromClient && m.fields != nil && !m.is("0", "A") && time.Since(m.time) <= interval
			})
		})
		if found != nil {
			return errNeverIdle
		}
	}
	return orElse(err, fmt.Errorf("the client was idle, and in %v sent no Heartbeat but those that a TestRequest asked for", limit))
}

func expectRequestForGap(a *attempt, limit time.Duration) error {
	var g gap
	limit = cmp.Or(limit, engineTime)
	err := a.await(Awaited{Kind: ForMessage, Text: "a ResendRequest for what is missing"}, limit, func() bool {
		if a.gap != nil && a.gap != a.judgedGap {
			g = *a.gap
		}
		return g.isAskedFor
	})
	if a.locked(func() { a.judgedGap = a.gap }); g.first == 0 {
		return orElse(err, errors.New("the client was left no gap to ask about"))
	}
	return orElse(err, fmt.Errorf("the venue's message %d did not reach the client whole, and no ResendRequest for it came within %v", g.first, limit))
}

// expectResend requires every number that the venue has asked for to come again, or to be filled over.
func expectResend(a *attempt, limit time.Duration) error {
	var asked, last *message
	limit = cmp.Or(limit, engineTime)
	if err := a.awaitQuietly(limit, a.watch(a.from, &asked, func(m *message) bool { return !m.fromClient && m.is("2") })); err != nil {
		return orElse(err, errors.New("the venue has asked for no resend"))
	}
	next, end := asked.number(tag.BeginSeqNo), max(asked.number(tag.EndSeqNo), asked.number(tag.BeginSeqNo))
	var problem error
	err := a.await(Awaited{Kind: ForMessage, Text: fmt.Sprintf("messages %d to %d again", next, end)}, limit, a.watch(a.from, &last, func(m *message) bool {
		switch {
		case !m.fromClient || m.time.Before(asked.time):
		case m.is("4") && m.fields.Is(tag.GapFillFlag, "Y") && !m.isDuplicate():
			problem = faultIn(m, "the gap fill has no PossDupFlag (43) Y")
		case m.is("4") && (m.number(tag.MsgSeqNum) <= next || !m.fields.Is(tag.GapFillFlag, "Y")): // a reset is a habit's to judge
			next = max(next, m.number(tag.NewSeqNo))
		case m.number(tag.MsgSeqNum) != next:
		case !m.isDuplicate():
			problem = faultIn(m, "message %d came again without PossDupFlag (43) Y", next)
		case a.differsFromFirst(m):
			problem = faultIn(m, "message %d came again as another: its MsgType, ClOrdID, Side, OrderQty or Price is not as it was", next)
		default:
			next++
		}
		return next > end || problem != nil
	}))
	return cmp.Or(problem, orElse(err, fmt.Errorf("message %d was neither sent again nor filled over within %v", next, limit)))
}

func (r *record) differsFromFirst(resent *message) bool {
	first := r.find(0, func(m *message) bool { return m.fromClient && m.number(tag.MsgSeqNum) == resent.number(tag.MsgSeqNum) })
	return slices.ContainsFunc([]wire.Tag{tag.MsgType, tag.ClOrdID, tag.Side, tag.OrderQty, tag.Price}, func(t wire.Tag) bool {
		return first.fields.String(t) != resent.fields.String(t) && (t == tag.ClOrdID || !isSameValue(first.fields.String(t), resent.fields.String(t)))
	})
}

func parseNever(p *parser, words []string) (line, error) {
	words, within, err := cutWithin(words)
	var all []forbidden
	for rest := append(slices.Clone(words), "or"); err == nil && len(rest) > 0; {
		end := slices.IndexFunc(rest, func(word string) bool { return strings.EqualFold(word, "or") })
		var f forbidden
		f, err = parseForbidden(p, rest[:end])
		all, rest = append(all, f), rest[end+1:]
	}
	return func(a *attempt) error { return a.never(all, strings.Join(words, " "), cmp.Or(within, neverTime)) }, err
}

// forbidden says what a message of the client's does that it must not, or returns "".
type forbidden func(*attempt, *message) string

func parseForbidden(p *parser, words []string) (forbidden, error) {
	switch strings.ToLower(cmp.Or(words...)) {
	case "disconnect":
		return func(_ *attempt, m *message) string { return map[bool]string{true: "closed the connection"}[m.isEnd] }, scenario.NoMore(words[1:])
	case "amend":
		name, err := p.knownOrder(words[1:])
		return func(a *attempt, m *message) string {
			if o := a.orders[name]; o != nil && m.isRequest() && m.fields.Is(tag.OrigClOrdID, string(o.ClOrdID)) && !a.wasAwaited(m) {
				return "tried to cancel or replace " + string(o.ClOrdID)
			}
			return ""
		}, cmp.Or(err, scenario.NoMore(words[min(2, len(words)):]))
	}
	want, err := parsePattern(words)
	return func(_ *attempt, m *message) string {
		return map[bool]string{true: "sent " + want.text}[want.matches(m)]
	}, err
}

func (a *attempt) wasAwaited(m *message) bool { return slices.Contains(a.awaited, m) }

// never looks at all that the client has sent in the step, until it has caught up and then for a while.
func (a *attempt) never(all []forbidden, text string, watchFor time.Duration) error {
	var culprit *message
	var deed string
	isCaught := a.watch(a.from, &culprit, func(m *message) bool {
		for i := 0; m.fromClient && deed == "" && i < len(all); i++ {
			deed = all[i](a, m)
		}
		return deed != ""
	})
	err := a.letCatchUp(isCaught)
	if err == nil {
		err = orElse(a.await(Awaited{Kind: ForMessage, Text: fmt.Sprintf("%v with no %s", watchFor, text)}, watchFor, isCaught), nil)
	}
	if culprit != nil {
		return faultIn(culprit, "the client %s", deed)
	}
	return err
}

// letCatchUp returns once the client has read all that it has been sent, which its answer to a TestRequest shows, or once unless is true.
// It asks again and again, since a gap fill may pass over a TestRequest.
func (a *attempt) letCatchUp(unless func() bool) error {
	const every = 500 * time.Millisecond
	a.probes++
	id := fmt.Sprint("caught-up-", a.probes)
	var reply *message
	hasAnswered := a.watch(a.from, &reply, func(m *message) bool { return m.fromClient && m.fields.Is(tag.TestReqID, id) })
	for waited := time.Duration(0); !a.ignoresProbes; waited += every {
		if a.drill("test_request", id) != nil {
			return nil //nolint:nilerr // it is not logged on, and so has nothing to read
		}
		if err := a.awaitQuietly(every, func() bool { return hasAnswered() || unless() }); !errors.Is(err, errTimedOut) {
			return err
		}
		a.ignoresProbes = waited >= probeTime
	}
	return nil
}
