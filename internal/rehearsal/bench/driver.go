package bench

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/internal/rehearsal/fixclient"
	"github.com/floorgate/floorgate/internal/wire"
)

// A driver runs one session.
type driver struct {
	load   *Load
	client *fixclient.Client
	script Script
	ids    IDs

	body    wire.Body
	sent    int
	total   int             // how many it will send
	sentAt  []time.Duration // since the load's start
	latency []time.Duration // zero until answered

	answered, fills, rejected int
	message                   wire.Fields
}

func newDriver(l *Load, s Session) (*driver, error) {
	client, err := fixclient.Logon(s.Dial)
	if err != nil {
		return nil, err
	}
	d := &driver{load: l, client: client, script: s.Script, ids: newRandomIDs(), total: s.Script.Len()}
	if l.RisingIDs {
		d.ids = newRisingIDs()
	}
	return d, nil
}

func (d *driver) close() error {
	if d == nil {
		return nil
	}
	d.client.Timeout = time.Second
	_, err := d.client.Logout()
	return err
}

func (d *driver) queue() {
	d.body = d.body[:0]
	d.ids.Add(&d.body, tag.ClOrdID, d.sent)
	msgType := d.script.Write(&d.body, d.sent, d.ids)
	d.client.Queue(msgType, d.body)
	d.sent++
}

// expect makes room for the answer to one more request.
func (d *driver) expect(sentAt time.Duration) {
	d.sentAt, d.latency = append(d.sentAt, sentAt), append(d.latency, 0)
}

func (d *driver) run(session int) error {
	var err error
	if d.load.Rate > 0 {
		err = d.runAtRate(session)
	} else {
		err = d.runInFlight()
	}
	if err != nil {
		return fmt.Errorf("%s: %d of %d orders are unanswered: %w", d.client.Sender, len(d.sentAt)-d.answered, len(d.sentAt), err)
	}
	return nil
}

func (l *Load) isOverAt(t time.Duration) bool { return l.Duration > 0 && t >= l.Duration }

func (d *driver) runInFlight() error {
	for {
		// Read all that has come before writing, so that one write carries many orders.
		if !d.client.Buffered() {
			now := time.Since(d.load.start)
			if d.load.isOverAt(now) {
				d.total = d.sent
			}
			for d.sent < d.total && d.sent-d.answered < d.load.InFlight {
				d.expect(now)
				d.queue()
			}
			if err := d.client.Flush(); err != nil {
				return err
			}
		}
		if d.answered == d.total {
			return nil
		}
		if err := d.receive(); err != nil {
			return err
		}
	}
}

func (d *driver) runAtRate(session int) error {
	for i := range d.total {
		due := time.Duration(i*len(d.load.Sessions)+session) * time.Second / time.Duration(d.load.Rate)
		if d.load.isOverAt(due) {
			break
		}
		d.expect(due)
	}
	sendErr := make(chan error, 1)
	go func() {
		var err error
		for err == nil && d.sent < len(d.sentAt) {
			time.Sleep(d.sentAt[d.sent] - time.Since(d.load.start))
			for now := time.Since(d.load.start); d.sent < len(d.sentAt) && d.sentAt[d.sent] <= now; {
				d.queue()
			}
			err = d.client.Flush()
		}
		sendErr <- err
	}()
	var err error
	for err == nil && d.answered < len(d.sentAt) {
		err = d.receive()
	}
	if err != nil {
		_ = d.client.Close() // stops the sender
	}
	return cmp.Or(err, <-sendErr)
}

func (d *driver) receive() (err error) {
	if d.message, err = d.client.Next(d.message); err != nil {
		return err
	}
	return d.count(d.message)
}

func (d *driver) count(m wire.Fields) error {
	switch string(m.Get(tag.MsgType)) {
	case "8", "9":
	case "3", "j", "5":
		return errors.New("the venue answered: " + m.Printable())
	default:
		return nil
	}
	i, ours := d.ids.request(m.Get(tag.ClOrdID))
	if !ours || i >= len(d.latency) {
		return nil // about an earlier run's order
	}
	if d.latency[i] == 0 {
		d.latency[i] = max(1, time.Since(d.load.start)-d.sentAt[i])
		d.answered++
		d.load.countAnswer()
	}
	if execType := m.Get(tag.ExecType); string(execType) == "8" {
		d.rejected++
	} else if string(execType) == "1" || string(execType) == "2" || string(execType) == "F" {
		d.fills++
	}
	if w, ok := d.script.(watcher); ok {
		w.watch(m, i)
	}
	return nil
}

// drain reads the fills that follow the last answer.
func (d *driver) drain() error {
	messages, err := d.client.Drain()
	for i := 0; err == nil && i < len(messages); i++ {
		err = d.count(messages[i])
	}
	return err
}
