package session

import (
	"bytes"
	"cmp"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/internal/sequencer"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

// A sender is the part of a link that numbers messages, journals them and puts them at the gate.
type sender struct {
	delivering atomic.Bool // the outbox is open: from the Logons to our Logout
	resending  atomic.Bool // live messages wait behind a resend
	saidLogout atomic.Bool // nothing may be numbered after that

	numbering sync.Mutex // held from reading the next number until the gate has its frame
	waiting   []sequencer.Message
	numbered  []sequencer.Numbered
	body      wire.Body
	frames    []byte
}

// deliveryBatch is how many messages are numbered in one turn of the sequencer's lock.
const deliveryBatch = 256

func (l *link) isDelivering() bool {
	return l.delivering.Load() && !l.resending.Load() && !l.clientGone.Load()
}

func (l *link) resumeDelivery() {
	l.delivering.Store(true)
	l.peer.state.Wake()
}

// stopDelivery returns once no message is being delivered.
func (l *link) stopDelivery() {
	l.numbering.Lock()
	defer l.numbering.Unlock()
	l.delivering.Store(false)
}

// deliver numbers the messages that wait in the outbox, until the gate is full.
func (l *link) deliver() {
	l.numbering.Lock()
	defer l.numbering.Unlock()
	p := l.peer
	for l.isDelivering() && l.gate.hasRoom() {
		l.waiting = p.state.Waiting(slices.Grow(l.waiting[:0], deliveryBatch)[:0:deliveryBatch])
		if len(l.waiting) == 0 {
			return
		}
		l.frames, l.numbered = l.frames[:0], l.numbered[:0]
		seqNum, now := p.state.NextOut(), time.Now()
		for _, m := range l.waiting {
			if mishap, isOne := venue.ReadMishap(m.Fields); isOne {
				p.tapped().Suffer(mishap)
				l.numbered = append(l.numbered, sequencer.Numbered{Ordinal: m.Ordinal})
				continue
			}
			start := len(l.frames)
			l.frames = l.appendReport(l.frames, m.Fields, seqNum, now)
			n := sequencer.Numbered{SeqNum: seqNum, Ordinal: m.Ordinal, Frame: l.frames[start:]}
			if line := p.line.Load(); line != nil {
				n.Frame = slices.Clone(n.Frame)
				l.frames = append(l.frames[:start], (*line).Pass(n.Frame)...)
			}
			if len(l.frames) > start {
				p.note(sent, l.frames[start:], now)
			}
			if seqNum++; m.IsMarketData() {
				n.Frame = nil
			}
			l.numbered = append(l.numbered, n)
		}
		if l.gate.add(l.frames, p.state.Sent(l.numbered...)) {
			p.state.Wake()
		}
		if p.state.IsDrained() {
			return
		}
	}
}

// appendReport frames the fields of a message from the outbox.
func (l *link) appendReport(dst, fields []byte, seqNum int, now time.Time) []byte {
	p, afterType := l.peer, bytes.IndexByte(fields, wire.SOH)+1
	l.body = append(l.body[:0], fields[:afterType]...)
	l.body.Int(tag.MsgSeqNum, int64(seqNum))
	l.body.String(tag.SenderCompID, string(p.venueID))
	l.body.Time(tag.SendingTime, now)
	l.body.String(tag.TargetCompID, string(p.compID))
	l.body = append(l.body, fields[afterType:]...)
	if l.hello.applVerID == fix50 {
		l.body = withoutServicePacks(l.body)
	}
	return wire.AppendFrame(dst, string(p.version), l.body)
}

// withoutServicePacks takes out the one field that FIX 5.0's service packs added to what the venue sends.
func withoutServicePacks(body wire.Body) wire.Body {
	if !bytes.HasPrefix(body, []byte("35=r\x01")) {
		return body
	}
	fields, _ := wire.Split(nil, body)
	return slices.DeleteFunc(fields, func(f wire.Field) bool { return f.Tag == tag.MassActionReportID }).AppendTo(nil)
}

// flushOutbox delivers every message produced so far. The link's writer must not call it.
func (l *link) flushOutbox() {
	latest, _ := l.peer.state.Progress()
	for {
		produced, delivered := l.peer.state.Progress()
		if delivered >= min(latest, produced) || !l.isDelivering() || !l.gate.waitForRoom() {
			return
		}
		l.deliver()
	}
}

// say sends a session-level message, after the reports that the venue has already produced.
func (l *link) say(m wire.Fields) {
	l.flushOutbox()
	l.numbering.Lock()
	defer l.numbering.Unlock()
	if l.saidLogout.Load() {
		return
	}
	if m.Is(tag.MsgType, "5") {
		l.saidLogout.Store(true)
		l.delivering.Store(false)
	}
	p := l.peer
	seqNum := p.state.NextOut()
	frame := p.adminFrame(string(p.version), seqNum, slices.Concat(m, l.hello.route))
	p.note(sent, frame, time.Now())
	l.gate.add(frame, p.state.Sent(sequencer.Numbered{SeqNum: seqNum}))
	p.state.Wake()
}

func field(t wire.Tag, value string) wire.Field { return wire.Field{Tag: t, Value: []byte(value)} }
func number(t wire.Tag, n int) wire.Field       { return field(t, strconv.Itoa(n)) }

func timestamp(t wire.Tag, at time.Time) wire.Field {
	return field(t, at.UTC().Format("20060102-15:04:05.000"))
}

// adminFrame completes and frames a session-level message. Its fields are in
// QuickFIX's order, by tag within the header and the body, which .def scripts
// expect. Of two with one tag the first is kept, and an empty one is left out.
func (p *peer) adminFrame(beginString string, seqNum int, m wire.Fields) []byte {
	fields := slices.Concat(wire.Fields{
		number(tag.MsgSeqNum, seqNum), field(tag.SenderCompID, string(p.venueID)), field(tag.TargetCompID, string(p.compID)), timestamp(tag.SendingTime, time.Now()),
	}, m)
	fields = slices.DeleteFunc(fields, func(f wire.Field) bool { return isFraming(f.Tag) || len(f.Value) == 0 })
	place := func(f wire.Field) int { return map[bool]int{false: 1}[p.dictionary.IsInHeader(f.Tag)] }
	slices.SortStableFunc(fields, func(a, b wire.Field) int { return cmp.Or(place(a)-place(b), cmp.Compare(a.Tag, b.Tag)) })
	fields = slices.CompactFunc(fields, func(a, b wire.Field) bool { return a.Tag == b.Tag })
	var body wire.Body
	body.Bytes(tag.MsgType, m.Get(tag.MsgType))
	return wire.AppendFrame(nil, beginString, fields.AppendTo(body))
}

// isFraming reports whether a field has a fixed place in every frame.
func isFraming(t wire.Tag) bool {
	return t == tag.BeginString || t == tag.BodyLength || t == tag.MsgType || t == tag.CheckSum
}
