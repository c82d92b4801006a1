package session

import (
	"cmp"
	"slices"
	"strconv"
	"time"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/internal/sequencer"
	"github.com/floorgate/floorgate/internal/wire"
)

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
	p.note(sent, time.Now(), frame)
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
