package venue

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/codec"
)

// A Script makes a test symbol. Its orders never reach a book: what becomes of each is what the acts say.
// Those that come first and [Act.Precedes] are done before the request is carried out, and the rest after.
type Script struct{ OnOrder, OnCancel, OnReplace []Act }

func (s *Script) isSet() bool { return len(s.OnOrder)+len(s.OnCancel)+len(s.OnReplace) > 0 }

func (m *market) isTest() bool { return m.script.isSet() }

func (s *Script) code(c *codec.Codec) {
	for _, acts := range [...]*[]Act{&s.OnOrder, &s.OnCancel, &s.OnReplace} {
		codeActs(c, acts)
	}
}

func codeActs(c *codec.Codec, acts *[]Act) {
	codec.Slice(c, acts, func(c *codec.Codec, a *Act) { a.code(c) })
}

// Precedes reports whether an act can be done before its request is carried out.
func (a *Act) Precedes() bool {
	return a.Verb == RejectNext || a.Verb == HoldRequests || a.Verb == SkipMessages || a.Verb == GarbleMessage
}

// Mishap is not sent. It tells a session's connection to skip or garble what follows it.
type Mishap struct {
	Skip   int
	Garble bool
}

// mishapForm is how a Mishap waits in an outbox, among messages of FIX. It has no MsgType of theirs.
const mishapForm = "35=!\x01%d %t"

// Append writes the mishap for an outbox.
func (m *Mishap) Append(dst []byte) []byte { return fmt.Appendf(dst, mishapForm, m.Skip, m.Garble) }

// ReadMishap reads what Append wrote, or returns false for a message.
func ReadMishap(fields []byte) (m Mishap, isOne bool) {
	if fields[len("35=")] != '!' {
		return m, false
	}
	_, err := fmt.Sscanf(string(fields), mishapForm, &m.Skip, &m.Garble)
	return m, err == nil
}

// A run is the rest of a script, for one request.
type run struct {
	due     time.Time
	owner   *member
	order   engine.OrderID
	acts    []Act
	holds   uint64 // the number of the request that it holds, if any
	isOrder bool
}

// maxRuns is how many scripts may be waiting.
const maxRuns = 10_000

func (v *Venue) codeRun(c *codec.Codec, at **run) {
	r := cmp.Or(*at, new(run))
	codec.Time(c, &r.due)
	v.codeMember(c, &r.owner)
	codec.Int(c, &r.order)
	codeActs(c, &r.acts)
	codec.Int(c, &r.holds)
	codec.Flags(c, &r.isOrder)
	*at = r
}

// play deals with a request that a hold or a script applies to.
func (v *Venue) play(from *member, c Command, o *Order, acts []Act) {
	if len(v.runs) >= maxRuns && o.market.isTest() {
		v.refuse(from, c, 0, Refuse(OverLimit, "", "%d requests in test symbols are being played already", maxRuns))
		return
	}
	h, scriptHolds := &held{number: v.requests, request: Request{Command: c}, order: o.Terms.ID}, false
	for ; len(acts) > 0 && acts[0].Precedes(); acts = acts[1:] {
		switch a := &acts[0]; a.Verb {
		case RejectNext:
			v.refuse(from, c, 0, Refusal{Code: BreaksRule, Rule: a.reason()})
			return
		case HoldRequests:
			scriptHolds = true
		default:
			v.tellMishap(o, from, a)
		}
	}
	r := &run{owner: from, order: h.order, acts: acts, isOrder: h.kind() == PendingNew}
	switch {
	case from.holding || !scriptHolds && from.pendingFor(h.order) != 0:
		if h.bySession = true; o.market.isTest() {
			h.after = append([]Act{{Verb: ReleaseRequests}}, acts...) // never empty, so that an IOC's remainder is dealt with
		}
		v.pend(from, h, o)
	case !scriptHolds:
		c.apply(v, from)
		v.advance(r)
	case v.pend(from, h, o):
		r.holds = h.number
		v.advance(r)
	}
}

// tellMishap spares the client's line if the order, which may be nil, is a deputy's: its reports do not go that way.
func (v *Venue) tellMishap(o *Order, to *member, a *Act) {
	if o == nil || !o.ByDeputy {
		v.tell(to, &Mishap{Skip: int(a.Shares), Garble: a.Verb == GarbleMessage})
	}
}

// advance plays a run until it must wait. An act that no longer applies, to an order that has ended say, is passed over.
func (v *Venue) advance(r *run) {
	for len(r.acts) > 0 {
		a := r.acts[0]
		switch r.acts = r.acts[1:]; a.Verb {
		case Pause:
			r.due = v.now.Add(a.For)
			after, _ := slices.BinarySearchFunc(v.runs, r.due.Add(1), func(r *run, t time.Time) int { return r.due.Compare(t) })
			v.runs = slices.Insert(v.runs, after, r)
			v.wakeAt(r.due)
			return
		case ReleaseRequests:
			if !v.releaseOwn(r) {
				return
			}
		case SkipMessages, GarbleMessage:
			v.tellMishap(v.findByIDAsOf(r.owner, r.order, v.requests), r.owner, &a)
		default:
			if o := v.findByIDAsOf(r.owner, r.order, v.requests); o != nil {
				if a.Verb == FillOrder {
					a.Shares, a.Percent = min(a.sharesOf(o, o.Leaves()), o.Leaves()), 0
				}
				v.actOn(o, &a)
			}
		}
	}
	if !v.releaseOwn(r) { // a script need not end its own hold
		return
	}
	if o := v.open[r.order]; r.isOrder && o != nil && isImmediate(&o.Terms) {
		v.reportCancel(o, StatusCancelled, engine.NotImmediate.String())
	}
}

// releaseOwn carries out the request that a run holds, if any. It returns false
// if that must wait for an earlier one, and has taken the rest of the run with it.
func (v *Venue) releaseOwn(r *run) bool {
	i := slices.IndexFunc(r.owner.held, func(h *held) bool { return h.number == r.holds })
	if i < 0 {
		return true
	}
	h := r.owner.held[i]
	if r.owner.firstHeld(r.order) != h {
		h.bySession, h.after = true, r.acts
		return false
	}
	v.release(r.owner, h)
	v.releaseFollowers(r.owner, r.order)
	return true
}

func isImmediate(t *engine.Order) bool {
	return t.ISO || t.TimeInForce == engine.IOC || t.TimeInForce == engine.FOK
}

func (v *Venue) runDueScripts() {
	for len(v.runs) > 0 && !v.runs[0].due.After(v.now) {
		r := v.runs[0]
		v.runs = v.runs[1:]
		v.advance(r)
	}
	if len(v.runs) > 0 {
		v.wakeAt(v.runs[0].due)
	}
}

func (v *Venue) expireTestOrders() {
	for _, m := range v.seated {
		for _, o := range m.holds(v.tested, 0, "") {
			if o.Terms.TimeInForce != engine.GTC {
				v.expire(o)
			}
		}
	}
}
