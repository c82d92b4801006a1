package sequencer

import (
	"bytes"

	"github.com/floorgate/floorgate/fix"
	"github.com/floorgate/floorgate/internal/venue"
)

// A draft is market data in an outbox. Whoever delivers or stores it writes it
// out, away from the sequencer's lock.
type draft struct {
	update  venue.Update
	dialect venue.Dialect
	weight  int
	taken   bool // it may be being written out, and so can no longer be absorbed
}

// behindBy is how much unsent market data makes a subscriber slow.
const behindBy = 256 << 10

// superseded stands for market data that is not to be sent.
var superseded = []byte("35=W\x01")

func (m Message) isSuperseded() bool { return m.draft == nil && bytes.Equal(m.Fields, superseded) }

// pushDraft queues market data. For a slow subscriber it takes the place of the last that is still waiting.
func (o *outbox) pushDraft(u *venue.Update, dialect venue.Dialect) (weight int) {
	if u.CanAbsorb() {
		o.absorbLatest(u)
	}
	d := &draft{update: *u, dialect: dialect, weight: u.Weight()}
	o.push(Message{draft: d})
	return min(d.weight, 1<<10)
}

func (o *outbox) absorbLatest(u *venue.Update) {
	if at := int(o.latest[u.Interest]) - int(o.produced) + len(o.memory) - 1; o.drafted > behindBy && at >= o.head && o.latest[u.Interest] != 0 {
		if earlier := &o.memory[at]; earlier.draft != nil && !earlier.draft.taken && u.Absorb(&earlier.draft.update) {
			o.count(*earlier, -1)
			earlier.Fields, earlier.draft = superseded, nil
			o.count(*earlier, 1)
		}
	}
	if o.latest == nil {
		o.latest = map[*venue.Interest]Ordinal{}
	}
	o.latest[u.Interest] = o.produced + 1
}

// take marks messages whose drafts will be read without the lock.
func take(messages []Message) []Message {
	for _, m := range messages {
		if m.draft != nil {
			m.draft.taken = true
		}
	}
	return messages
}

// appendTo writes the draft out, by way of some scratch.
func (d *draft) appendTo(dst []byte, scratch *venue.Increment) []byte {
	message := d.update.MessageIn(scratch)
	if x, ok := message.(*venue.Increment); ok && len(x.Changes)+len(x.Trades) == 0 { // what it absorbed undid it
		return append(dst, superseded...)
	}
	return fix.Encode(dst, message, d.dialect)
}
