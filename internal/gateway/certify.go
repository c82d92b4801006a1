package gateway

import (
	"context"
	"errors"
	"net"
	"slices"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/floorgate/floorgate/internal/calendar"
	"github.com/floorgate/floorgate/internal/clock"
	"github.com/floorgate/floorgate/internal/rehearsal/certify"
	"github.com/floorgate/floorgate/internal/venue"
)

// Certify plays o.Certification against a sandbox's settings. Clients connect to the settings' address,
// which ready is given once they can. Venue time starts at 10:00 in New York, and the day ends at 16:00.
func Certify(ctx context.Context, o Options, ready func(net.Addr, *Gateway)) (*certify.Verdict, error) {
	const start, end calendar.TimeOfDay = 10 * 3600, 16 * 3600
	s, plan := *o.Settings, o.Certification.Plan
	cutoff := func(before time.Duration) *calendar.TimeOfDay {
		if before == 0 {
			return nil
		}
		return new(end - calendar.TimeOfDay(before/time.Second))
	}
	listener, err := listen(s.Listen, "--listen")
	if err != nil {
		return nil, err
	}
	s.Listen, s.Schedule = "127.0.0.1:0", calendar.Schedule{Close: end, OnCloseCutoff: cutoff(plan.OnCloseCutoff), DQuoteCutoff: cutoff(plan.DQuoteCutoff)}
	s.Rehearsal.GuestRole, s.Rehearsal.EmptyBooks = &plan.Role, true
	if plan.AwaitsOrders { // a test symbol would play its own part over the plan's
		s.Reference.Listings = slices.DeleteFunc(slices.Clone(s.Reference.Listings), func(l venue.Listing) bool { return l.IsTest() })
	}
	o.Settings, o.Data, o.FS = &s, "memory", vfs.NewMem()
	o.Clock = &clock.Wall{Offset: time.Until(start.Latest(time.Now(), calendar.NewYork()))} // never ahead, so that no ExpireTime is past
	g, err := Start(o)
	if err != nil {
		return nil, errors.Join(err, listener.Close())
	}
	ready(listener.Addr(), g)
	return o.Certification.Play(ctx, listener, g.Address(), g.floor.director), g.Close()
}
