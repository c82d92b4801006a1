package sequencer

import (
	"slices"

	"github.com/floorgate/floorgate/fix"
	"github.com/floorgate/floorgate/internal/venue"
)

// output is where the venue's messages go.
type output struct{ *Ledger }

// Post encodes all but market data at once, since the order will move on.
func (o output) Post(to *venue.Member, m venue.Message) uint64 {
	s := o.sessions[to.CompID]
	if x, ok := m.(*venue.Execution); !ok || !x.IsEcho {
		o.overhear(to, m)
	}
	switch {
	case s == nil || to.Unseen: // the console, or a trader of the venue's own
		return 0
	case o.witness != nil:
		s.outbox.produced++
		return uint64(s.outbox.produced)
	}
	if u, ok := m.(*venue.Update); ok {
		o.weight += s.outbox.pushDraft(u, to.Dialect)
	} else {
		fields := o.encode(m, to.Dialect)
		o.weight += len(fields)
		s.outbox.push(Message{Fields: fields})
	}
	s.Wake()
	return uint64(s.outbox.produced)
}

// overhear shows a message to all who follow the venue.
func (o output) overhear(to *venue.Member, m venue.Message) {
	if o.listener != nil {
		o.listener(to, m)
	}
	if !to.Unseen {
		o.counts.add(m)
		if x, ok := m.(*venue.Execution); ok && o.crowd != nil && x.Type == venue.Filled && x.CopyOf == "" {
			o.crowd.Hear(x)
		}
	}
	if o.witness != nil {
		o.witness.Told(to, m)
	}
}

// encode writes many messages on one sheet, which is freed once all have been delivered or stored.
func (o output) encode(m venue.Message, dialect venue.Dialect) []byte {
	const sheet, usual = 16 << 10, 512
	if cap(o.paper) < usual {
		o.paper = make([]byte, 0, sheet)
	}
	fields := fix.Encode(o.paper, m, dialect)
	o.paper = fields[len(fields):]
	return slices.Clip(fields)
}

func (o output) Alert(text string) { o.log.Warn().Msg(text) }
