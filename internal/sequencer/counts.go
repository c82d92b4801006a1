package sequencer

import "github.com/floorgate/floorgate/internal/venue"

// Counts are what the venue has done since the gateway started.
type Counts struct{ Orders, Rejects, Fills uint64 }

func (c *Counts) add(m venue.Message) {
	switch m := m.(type) {
	case *venue.Execution:
		switch {
		case m.CopyOf != "":
		case m.Type == venue.Accepted:
			c.Orders++
		case m.Type == venue.Filled:
			c.Fills++
		case m.Type == venue.Rejected:
			c.Rejects++
		}
	case *venue.CancelReject, *venue.BusinessReject, *venue.MarketDataReject:
		c.Rejects++
	}
}
