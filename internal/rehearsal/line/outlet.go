package line

import (
	"io"
	"net"
	"slices"
	"sync/atomic"
	"time"
)

// An outlet holds at most this. A writer then waits, as it would for a slow client.
const (
	mostParcels = 1 << 14
	mostBytes   = 16 << 20
)

// A parcel is one write, on its way.
type parcel struct {
	frames []byte
	due    time.Time
	mended <-chan struct{}
}

// An outlet writes to one connection, in order, each write when it is due.
type outlet struct {
	line    *Line
	client  io.Writer
	parcels chan parcel
	held    atomic.Int64 // bytes
	written chan struct{}
	done    chan struct{}
}

// Outlet implements tap.Line.
func (l *Line) Outlet(client io.Writer, gone <-chan struct{}, drop func()) io.WriteCloser {
	o := &outlet{line: l, client: client, parcels: make(chan parcel, mostParcels), written: make(chan struct{}, 1), done: make(chan struct{})}
	go func() {
		defer close(o.done)
		if o.deliver(gone) != nil {
			drop()
		}
	}()
	return o
}

func (o *outlet) deliver(gone <-chan struct{}) error {
	for p := range o.parcels {
		select {
		case <-time.After(time.Until(p.due)):
		case <-p.mended:
		case <-gone:
			return nil
		}
		if _, err := o.client.Write(p.frames); err != nil {
			return err
		}
		o.held.Add(-int64(len(p.frames)))
		select {
		case o.written <- struct{}{}:
		default:
		}
	}
	return nil
}

func (o *outlet) Write(frames []byte) (int, error) {
	due, mended := o.line.schedule()
	if due.IsZero() && o.held.Load() == 0 {
		return o.client.Write(frames)
	}
	for o.held.Load() > mostBytes {
		select {
		case <-o.written:
		case <-o.done:
			return 0, net.ErrClosed
		}
	}
	o.held.Add(int64(len(frames)))
	select {
	case o.parcels <- parcel{slices.Clone(frames), due, mended}:
		return len(frames), nil
	case <-o.done:
		return 0, net.ErrClosed
	}
}

func (o *outlet) Close() error {
	close(o.parcels)
	<-o.done
	return nil
}
