package certify

import (
	"fmt"
	"slices"
)

// A habit is a fault that is watched for in every message, whatever the plan.
type habit struct {
	name, good, rule, cure string
	spot                   spotter

	times    int
	problem  string     // the first time
	evidence []*message // likewise; the last is the culprit
}

// A spotter says what is wrong with a message, or returns "". It may name an earlier message that shows why.
type spotter func(r *record, m *message) (problem string, earlier *message)

func (h *habit) see(r *record, m *message) {
	problem, earlier := h.spot(r, m)
	if problem == "" {
		return
	}
	if h.times++; h.times == 1 {
		h.problem, h.evidence = problem, slices.DeleteFunc([]*message{earlier, m}, func(m *message) bool { return m == nil })
	}
}

func (h *habit) result(r *record) Result {
	result := Result{Name: h.name, Instruction: h.good, IsHabit: true, Outcome: Passed}
	switch {
	case h.times > 0:
		result.Outcome, result.Problem, result.Rule, result.Cure = Failed, h.problem, h.rule, h.cure
		if result.Messages = exhibits(h.evidence, h.evidence[len(h.evidence)-1]); h.times > 1 {
			result.Problem += fmt.Sprintf(" (the first of %d times)", h.times)
		}
	case r.client.sender == "":
		result.Outcome, result.Problem = NotChecked, "no client logged on"
	}
	return result
}

func newHabits() []*habit {
	return []*habit{{
		name: "reused-clordid", good: "Each request has a ClOrdID of its own.", spot: spotReusedClOrdID(),
		rule: "A ClOrdID (11) must be unique within a trading day. That holds for cancels and replaces too, and for an order that was rejected.",
		cure: "Take every ClOrdID from one counter that outlasts a restart, or use UUIDs.",
	}, {
		name: "stale-clordid", good: "A cancel or a replace names the order's latest ClOrdID.", spot: spotAmendment(isSuperseded),
		rule: "OrigClOrdID (41) is the ClOrdID of the order's latest request that was not rejected, and not its first.",
		cure: "When a replace is accepted, make its ClOrdID the order's.",
	}, {
		name: "cancel-of-finished-order", good: "A finished order is left alone.", spot: spotAmendment(isFinished),
		rule: "An order that is filled, cancelled, expired, done for the day or rejected can be neither cancelled nor replaced.",
		cure: "Take an order's state from OrdStatus (39) in every report, asked for or not, and stop its timers when it ends.",
	}, {
		name: "missing-tag", good: "Messages have the fields that FIX requires.", spot: spotMissingTag,
		rule: "A message without a required field is rejected, with SessionRejectReason (373) 1. This venue forgives some, and others do not.",
		cure: "Set the field. Validating outgoing messages against the stock dictionary finds these.",
	}, {
		name: "malformed-message", good: "Messages are well formed.", spot: spotMalformed,
		rule: "BodyLength (9) and CheckSum (10) must be right, and each value must be of its field's type. A garbled message is ignored.",
		cure: "Count BodyLength in bytes, from after its own SOH up to the CheckSum. Sum the same bytes that are written, modulo 256, in three digits.",
	}, {
		name: "late-heartbeats", good: "It is never silent for longer than HeartBtInt.", spot: spotLateHeartbeats(),
		rule: "A side that has sent nothing for HeartBtInt (108) seconds must send a Heartbeat, without being asked.",
		cure: "Time heartbeats from the last message sent, on a thread that the application cannot block.",
	}, {
		name: "skewed-clock", good: "SendingTime is the time, in UTC.", spot: spotSkewedClock,
		rule: "SendingTime (52) is in UTC, when the message is sent. Most engines log a session out at two minutes' difference, and venues ask for far less.",
		cure: "Format the time in UTC, as the message is written, and keep the machine's clock set.",
	}, {
		name: "reset-for-resend", good: "Lost messages are recovered, and not reset away.", spot: spotReset,
		rule: "Sequence numbers last for the day. A ResendRequest is answered with the messages or a gap fill (123=Y); a reset gives up whatever was lost.",
		cure: "Keep the numbers and the sent messages in a store. With QuickFIX, turn ResetOnLogon, ResetOnLogout and ResetOnDisconnect off.",
	}, {
		name: "reconnection-storm", good: "It waits between attempts to connect.", spot: spotStorm(),
		rule: "A venue that is restarting cannot serve a client that connects without pause, and may bar it.",
		cure: "Wait at least a second between attempts. With QuickFIX, set ReconnectInterval.",
	}, {
		name: "price-off-tick", good: "Prices are on a tick.", spot: spotOffTick,
		rule: "The tick is $0.0001 under $1, $0.01 from $1 and $0.10 from $100,000. The venue rejects a price between two, and never rounds it.",
		cure: "Hold prices as decimals or integers, never as floats, and round to the tick before sending.",
	}, {
		name: "reject-for-reject", good: "A reject is not answered.", spot: spotRejectOf(func(of *message) bool { return of.is("3", "j") }),
		rule: "A Reject or a BusinessMessageReject is never answered with another. Two sides that do so loop for ever.",
		cure: "Give BusinessMessageReject (35=j) a handler, so that the engine does not call it unsupported.",
	}, {
		name: "valid-message-rejected", good: "It takes the venue's messages.", spot: spotValidRejected,
		rule: "A session-level Reject (35=3) is for a message that breaks the rules of FIX. What it rejects is lost to the client.",
		cure: `Read RefTagID (371). A floor broker needs the venue's own dictionary, which "gateway dictionary" prints.`,
	}}
}
