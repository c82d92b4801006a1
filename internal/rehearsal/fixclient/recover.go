package fixclient

import (
	"errors"
	"slices"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/internal/wire"
)

// DrainWhole is Drain on a bad line. It asks again for what was skipped or garbled, and puts that in its place.
func (c *Client) DrainWhole() ([]wire.Fields, error) {
	var messages []wire.Fields
	for {
		some, err := c.Drain()
		messages = append(messages, slices.DeleteFunc(some, func(m wire.Fields) bool { return m.Is(tag.MsgType, "4") })...)
		if _, garbled := errors.AsType[*wire.GarbledError](err); garbled {
			continue
		} else if err != nil || len(c.gaps) == 0 {
			slices.SortStableFunc(messages, func(a, b wire.Fields) int { return seqNumOf(a) - seqNumOf(b) })
			return messages, err
		}
		for _, gap := range c.gaps {
			var b wire.Body
			b.Int(tag.BeginSeqNo, int64(gap[0]))
			b.Int(tag.EndSeqNo, int64(gap[1]))
			c.Queue("2", b)
		}
		c.gaps = nil
	}
}

func seqNumOf(m wire.Fields) int {
	n, _ := wire.Uint(m.Get(tag.MsgSeqNum))
	return n
}

// Renumber follows a venue that has set the number that it expects, or the one that it sends next. Zero is no change.
func (c *Client) Renumber(venueIn, venueOut int) {
	if venueIn > 0 {
		c.NextOut = venueIn
	}
	if venueOut > 0 {
		c.nextIn = venueOut
	}
}

// AwaitEnd returns what comes before the venue ends the connection, and answers a Logout.
func (c *Client) AwaitEnd() (last []wire.Fields) {
	for m, err := c.Receive(); err == nil; m, err = c.Receive() {
		if last = append(last, m); m.Is(tag.MsgType, "5") {
			_ = c.Send("5", nil) // the venue is leaving either way
		}
	}
	_ = c.Close()
	return last
}
