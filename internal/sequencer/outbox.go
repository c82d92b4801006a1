package sequencer

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/floorgate/floorgate/internal/codec"
	"github.com/floorgate/floorgate/internal/journal"
	"github.com/floorgate/floorgate/internal/venue"
)

// Ordinal counts the messages that the venue has ever produced for one session.
// Unlike a MsgSeqNum it is never reset.
type Ordinal uint64

// Message waits in an outbox.
type Message struct {
	Ordinal Ordinal
	Fields  []byte // see fix.Encode
	draft   *draft // in place of the fields
}

func (m Message) isOneOf(msgTypes string) bool {
	const at = len("35=")
	return m.Fields[at+1] == 1 && strings.IndexByte(msgTypes, m.Fields[at]) >= 0
}

// IsMarketData reports whether the message is market data or status, which is gap-filled and never resent.
func (m Message) IsMarketData() bool { return m.draft != nil || m.isOneOf("WXYfhyd") }

// perishes reports whether the message is of use only to the connection that it
// was made for. Besides market data, that is the venue's own requests of a
// linked market: it takes back the orders that were never sent, and asks again for the rest.
// And it is a [venue.Mishap].
func (m Message) perishes() bool { return m.IsMarketData() || m.isOneOf("DFHV!") }

// An outbox holds the messages that a session has not yet been sent. They get a
// MsgSeqNum only on their way out, so a sequence reset cannot lose them.
type outbox struct {
	produced, delivered Ordinal
	staleThrough        Ordinal // messages up to here were for a connection that has ended

	// Undelivered messages up to stored are rows on disk; later ones are memory[head:].
	stored Ordinal
	tidied Ordinal // rows up to here are deleted
	memory []Message
	head   int

	backlog atomic.Int64                // bytes in memory
	drafted int                         // those of them that are drafts
	latest  map[*venue.Interest]Ordinal // of each subscription's last draft in memory
}

func (o *outbox) code(c *codec.Codec) {
	if codec.Ints(c, &o.produced, &o.delivered, &o.staleThrough); c.Reading() {
		o.stored = o.produced
	}
}

func outboxKey(id venue.CompID, n Ordinal) []byte {
	return binary.BigEndian.AppendUint64(append(append([]byte{'o'}, id...), 0), uint64(n))
}

func (o *outbox) waiting() int        { return int(o.produced - o.delivered) }
func (o *outbox) inMemory() []Message { return o.memory[o.head:] }

// count adds a message to the backlog, or takes it away.
func (o *outbox) count(m Message, sign int) {
	weight := len(m.Fields)
	if m.draft != nil {
		weight = m.draft.weight
		o.drafted += sign * weight
	}
	o.backlog.Add(int64(sign * weight))
}

func (o *outbox) push(m Message) {
	if o.head > 0 && len(o.memory) == cap(o.memory) {
		o.memory, o.head = slices.Delete(o.memory, 0, o.head), 0
		o.memory = slices.Grow(o.memory, len(o.memory))
	}
	o.produced++
	m.Ordinal = o.produced
	o.memory = append(o.memory, m)
	o.count(m, 1)
}

func (o *outbox) deliverThrough(n Ordinal) {
	o.delivered = max(o.delivered, n)
	o.forgetThrough(n)
}

func (o *outbox) storedThrough(n Ordinal) {
	o.stored = n
	o.forgetThrough(n)
}

func (o *outbox) forgetThrough(n Ordinal) {
	for ; o.head < len(o.memory) && o.memory[o.head].Ordinal <= n; o.head++ {
		m := o.memory[o.head]
		if o.count(m, -1); m.draft != nil && o.latest[m.draft.update.Interest] == m.Ordinal {
			delete(o.latest, m.draft.update.Interest)
		}
		o.memory[o.head] = Message{}
	}
	if o.head == len(o.memory) {
		o.memory, o.head = o.memory[:0], 0
	}
}

// peek fills dst, at most to its capacity, with the next undelivered messages.
func (o *outbox) peek(dst []Message, store *journal.Store, id venue.CompID) ([]Message, error) {
	if o.delivered >= o.stored {
		for weight, next := 0, o.inMemory(); len(next) > 0 && len(dst) < cap(dst) && weight < behindBy; next = next[1:] {
			if dst = append(dst, next[0]); next[0].draft != nil {
				weight += next[0].draft.weight
			}
		}
		return take(dst), nil
	}
	next := o.delivered + 1
	err := store.EachRow(outboxKey(id, next), outboxKey(id, o.stored+1), func(key, value []byte) bool {
		if !bytes.Equal(key, outboxKey(id, next)) {
			return false
		}
		dst, next = append(dst, Message{Ordinal: next, Fields: slices.Clone(value)}), next+1
		return len(dst) < cap(dst)
	})
	if err == nil && len(dst) == 0 {
		err = fmt.Errorf("message %d for %s is missing: %w", next, id, codec.ErrDamaged)
	}
	return dst, err
}
