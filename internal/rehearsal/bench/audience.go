package bench

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/internal/rehearsal/fixclient"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

// Listener is a connection that sends no orders: a drop copy, or a subscriber to market data.
type Listener struct {
	Dial fixclient.Options
	// Symbol, if it is set, is subscribed to: every change at every level, and the trades.
	Symbol venue.Ticker
}

// A hearer runs one Listener.
type hearer struct {
	client *fixclient.Client
	heard  int
	done   chan error
}

func (l Listener) start() (*hearer, error) {
	client, err := fixclient.Logon(l.Dial)
	if err != nil {
		return nil, err
	}
	if l.Symbol != "" {
		b := wire.Body("262=bench\x01263=1\x01264=0\x01265=1\x01267=3\x01269=0\x01269=1\x01269=2\x01146=1\x01")
		b.String(tag.Symbol, string(l.Symbol))
		client.Queue("V", b)
	}
	answers, err := client.Drain()
	for _, m := range answers {
		if m.Is(tag.MsgType, "Y") || m.Is(tag.MsgType, "j") || m.Is(tag.MsgType, "3") {
			err = errors.New("the venue answered: " + m.Printable())
		}
	}
	if err != nil {
		return nil, errors.Join(err, client.Close())
	}
	h := &hearer{client: client, done: make(chan error, 1)}
	go func() { h.done <- h.listen() }()
	return h, nil
}

// listen counts messages until the Logout that follows the last.
func (h *hearer) listen() error {
	for ; ; h.heard++ {
		frame, err := h.client.NextFrame()
		if err != nil {
			return fmt.Errorf("%s, after %d messages: %w", h.client.Sender, h.heard, err)
		}
		if bytes.Contains(frame[:min(len(frame), 32)], []byte("\x0135=5\x01")) {
			return nil
		}
	}
}

// finish returns once the listener has heard all that there is for it.
func (h *hearer) finish() error { return errors.Join(h.client.Send("5", nil), <-h.done) }

func (h *hearer) close() error {
	if h == nil {
		return nil
	}
	return h.client.Close()
}
