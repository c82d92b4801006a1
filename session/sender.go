package session

import (
	"bytes"
	"slices"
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
	seqNum    wire.Body
	address   wire.Body // the part of the header that a batch shares
	frames    []byte
	passing   [][]byte // each of them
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

// deliver moves the messages that wait in the outbox to the gate, until that is full.
func (l *link) deliver() {
	l.numbering.Lock()
	defer l.numbering.Unlock()
	state := l.peer.state
	for l.isDelivering() && l.gate.hasRoom() {
		l.waiting = state.Waiting(slices.Grow(l.waiting[:0], deliveryBatch)[:0:deliveryBatch])
		if len(l.waiting) == 0 {
			return
		}
		l.frameWaiting()
		if l.gate.add(l.frames, state.Sent(l.numbered...)) {
			state.Wake()
		}
		if state.IsDrained() {
			return
		}
	}
}

// frameWaiting fills l.numbered, for the journal, and l.frames, for the client.
func (l *link) frameWaiting() {
	p, now := l.peer, time.Now()
	l.frames, l.numbered, l.passing, l.address = l.frames[:0], l.numbered[:0], l.passing[:0], l.address[:0]
	l.address.String(tag.SenderCompID, string(p.venueID))
	l.address.Time(tag.SendingTime, now)
	l.address.String(tag.TargetCompID, string(p.compID))
	seqNum := p.state.NextOut()
	for _, m := range l.waiting {
		if mishap, isOne := venue.ReadMishap(m.Fields); isOne {
			p.tapped().Suffer(mishap)
			l.numbered = append(l.numbered, sequencer.Numbered{Ordinal: m.Ordinal})
			continue
		}
		start := len(l.frames)
		l.frames = l.appendReport(l.frames, m.Fields, seqNum)
		n := sequencer.Numbered{SeqNum: seqNum, Ordinal: m.Ordinal, Frame: l.frames[start:]}
		if line := p.line.Load(); line != nil {
			n.Frame = slices.Clone(n.Frame)
			l.frames = append(l.frames[:start], (*line).Pass(n.Frame)...)
		}
		if len(l.frames) > start {
			l.passing = append(l.passing, l.frames[start:])
		}
		if seqNum++; m.IsMarketData() {
			n.Frame = nil
		}
		l.numbered = append(l.numbered, n)
	}
	p.note(sent, now, l.passing...)
}

// appendReport frames the fields of a message from the outbox.
func (l *link) appendReport(dst, fields []byte, seqNum int) []byte {
	if l.hello.applVerID == fix50 {
		fields = withoutServicePacks(fields)
	}
	l.seqNum = l.seqNum[:0]
	l.seqNum.Int(tag.MsgSeqNum, int64(seqNum))
	afterType := bytes.IndexByte(fields, wire.SOH) + 1
	return wire.AppendFrame(dst, string(l.peer.version), fields[:afterType], l.seqNum, l.address, fields[afterType:])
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
