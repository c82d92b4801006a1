package certify

// How each habit is spotted.

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/dictionary"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

func spotReusedClOrdID() spotter {
	used := map[string]*message{}
	return func(_ *record, m *message) (string, *message) {
		id := m.fields.String(tag.ClOrdID)
		switch earlier := used[id]; {
		case !m.isRequest() || id == "":
		case earlier == nil:
			used[id] = m
		case earlier.number(tag.MsgSeqNum) != m.number(tag.MsgSeqNum): // otherwise it is a resend that does not say so
			return fmt.Sprintf("ClOrdID %q has been used before", id), earlier
		}
		return "", nil
	}
}

// crossing is how long after a report a request may still have crossed it on the way.
const crossing = 250 * time.Millisecond

// spotAmendment judges a cancel or a replace by the first report that the client has had of some state of the order that it names.
func spotAmendment(state func(report *message) (clOrdID, what string)) spotter {
	type news struct {
		report *message
		what   string
	}
	known := map[string]news{}
	return func(_ *record, m *message) (string, *message) {
		if !m.fromClient && m.is("8") {
			if id, what := state(m); id != "" && known[id].report == nil {
				known[id] = news{m, what}
			}
		}
		id := m.fields.String(tag.OrigClOrdID)
		if n := known[id]; m.isRequest() && n.report != nil && m.time.Sub(n.report.time) > crossing {
			return fmt.Sprintf("a request names %q, which the client was told %v earlier %s", id, m.time.Sub(n.report.time).Round(time.Millisecond), n.what), n.report
		}
		return "", nil
	}
}

func isSuperseded(report *message) (clOrdID, what string) {
	if !report.fields.Is(tag.ExecType, "5") {
		return "", ""
	}
	return report.fields.String(tag.OrigClOrdID), fmt.Sprintf("had become %q", report.fields.Get(tag.ClOrdID))
}

func isFinished(report *message) (clOrdID, what string) {
	m := report.fields
	what = map[string]string{"2": "was filled", "3": "was done for the day", "4": "was cancelled", "8": "was rejected", "C": "had expired"}[m.String(tag.OrdStatus)]
	switch {
	case what == "":
		return "", ""
	case m.Is(tag.ExecType, "4") && m.Has(tag.OrigClOrdID):
		return m.String(tag.OrigClOrdID), what
	}
	return m.String(tag.ClOrdID), what
}

// required are the fields that the standard requires of a message in every version.
var required = map[string][]wire.Tag{
	"A": {tag.EncryptMethod, tag.HeartBtInt}, "1": {tag.TestReqID}, "2": {tag.BeginSeqNo, tag.EndSeqNo}, "3": {tag.RefSeqNum}, "4": {tag.NewSeqNo},
	"D": {tag.ClOrdID, tag.Symbol, tag.Side, tag.OrderQty, tag.OrdType, tag.TransactTime},
	"F": {tag.ClOrdID, tag.Symbol, tag.Side, tag.TransactTime},
	"G": {tag.ClOrdID, tag.Symbol, tag.Side, tag.OrderQty, tag.OrdType, tag.TransactTime},
}

func spotMissingTag(_ *record, m *message) (string, *message) {
	if !m.fromClient || m.fields == nil {
		return "", nil
	}
	version := m.connection.identity.version
	needs := append([]wire.Tag{tag.SenderCompID, tag.TargetCompID, tag.MsgSeqNum, tag.SendingTime}, required[m.fields.String(tag.MsgType)]...)
	for t, isRequired := range map[wire.Tag]bool{
		tag.HandlInst:       m.is("D", "G") && version == venue.FIX42,
		tag.Price:           m.is("D", "G") && m.fields.Is(tag.OrdType, "2"),
		tag.OrigClOrdID:     m.is("F", "G") && (version != venue.FIXT11 || !m.fields.Has(tag.OrderID)),
		tag.OrigSendingTime: m.isDuplicate() && !m.is("4"),
	} {
		if isRequired {
			needs = append(needs, t)
		}
	}
	names := dictionary.For(version)
	var missing []string
	for _, t := range slices.Sorted(slices.Values(slices.DeleteFunc(needs, m.fields.Has))) {
		missing = append(missing, fmt.Sprintf("%s (%d)", names.FieldName(t), t))
	}
	if missing == nil {
		return "", nil
	}
	return fmt.Sprintf("its %s has no %s", names.MessageName(m.fields.String(tag.MsgType)), strings.Join(missing, " or ")), nil
}

// rejected returns the message that a reject refers to, or nil.
func (r *record) rejected(reject *message) *message {
	for _, m := range slices.Backward(r.messages) {
		if m.fromClient != reject.fromClient && m.fields != nil && m.number(tag.MsgSeqNum) == reject.number(tag.RefSeqNum) {
			return m
		}
	}
	return nil
}

func spotMalformed(r *record, m *message) (string, *message) {
	const requiredTagMissing, sendingTimeInaccurate = "1", "10" // which have habits of their own
	switch reason := m.fields.String(tag.SessionRejectReason); {
	case m.fromClient && m.garbled != "":
		return "what the client sent is not a FIX message: " + m.garbled, nil
	case !m.fromClient && m.is("3") && reason != requiredTagMissing && reason != sendingTimeInaccurate:
		return "the venue had to reject a message: " + m.fields.String(tag.Text), r.rejected(m)
	}
	return "", nil
}

// leeway is how late a Heartbeat may be. Many engines look at their timers only once a second.
func leeway(interval time.Duration) time.Duration { return interval/5 + 1500*time.Millisecond }

func spotLateHeartbeats() spotter {
	var last *message
	prompted := 0 // times running that the client has been silent until it was asked
	return func(r *record, m *message) (string, *message) {
		earlier := last
		if m.fromClient && m.fields != nil {
			last = m
		}
		if earlier == nil || earlier.connection != m.connection || r.interval == 0 || !m.fromClient && !m.isEnd {
			return "", nil
		}
		silence := m.time.Sub(earlier.time)
		if prompted++; !m.isAnswer || silence < r.interval+r.interval/10 {
			prompted = 0
		}
		if silence > r.interval+leeway(r.interval) || prompted > 1 {
			return fmt.Sprintf("the client was silent for %v, and its HeartBtInt is %v", silence.Round(100*time.Millisecond), r.interval), earlier
		}
		return "", nil
	}
}

func spotSkewedClock(_ *record, m *message) (string, *message) {
	const most = 10 * time.Second
	if sent, ok := wire.Time(m.fields.Get(tag.SendingTime)); ok && m.fromClient && m.time.Sub(sent).Abs() > most {
		return fmt.Sprintf("SendingTime (52) is %v from the time at which the message came", m.time.Sub(sent).Abs().Round(time.Second)), nil
	}
	return "", nil
}

func spotReset(r *record, m *message) (string, *message) {
	switch isLater := r.client.sender != "" && m.fromClient && (r.loggedOn == nil || r.loggedOn == m.connection); {
	case isLater && m.is("4") && !m.fields.Is(tag.GapFillFlag, "Y"):
		return "the client sent a SequenceReset that is not a gap fill", nil
	case isLater && m.is("A") && (m.fields.Is(tag.ResetSeqNumFlag, "Y") || m.number(tag.MsgSeqNum) == 1):
		return "the client started its sequence numbers again when it logged on a second time", nil
	}
	return "", nil
}

func spotStorm() spotter {
	const most = 12
	var logons []*message
	return func(_ *record, m *message) (string, *message) {
		if !m.fromClient || !m.is("A") {
			return "", nil
		}
		logons = append(slices.DeleteFunc(logons, func(l *message) bool { return m.time.Sub(l.time) > time.Second }), m)
		if len(logons) > most {
			return fmt.Sprintf("the client tried to log on more than %d times in a second", most), logons[0]
		}
		return "", nil
	}
}

func spotOffTick(_ *record, m *message) (string, *message) {
	text := m.fields.String(tag.Price)
	price, err := engine.ParsePrice(text)
	_, fraction, _ := strings.Cut(strings.TrimRight(text, "0"), ".")
	if m.isRequest() && (err == nil && price%(engine.Symbol{}).TickAt(price) != 0 || len(fraction) > 4) {
		return fmt.Sprintf("Price (44) is %s", text), nil
	}
	return "", nil
}

func spotRejectOf(is func(*message) bool) spotter {
	return func(r *record, m *message) (string, *message) {
		if !m.fromClient || !m.is("3", "j") {
			return "", nil
		}
		if of := r.rejected(m); of != nil && is(of) {
			return fmt.Sprintf("the client rejected the venue's message %d: %s", m.number(tag.RefSeqNum), m.fields.Get(tag.Text)), of
		}
		return "", nil
	}
}

// spotValidRejected leaves a duplicate to the step that sent it.
func spotValidRejected(r *record, m *message) (string, *message) {
	return spotRejectOf(func(of *message) bool { return m.is("3") && !of.is("3", "j") && !of.isDuplicate() })(r, m)
}
