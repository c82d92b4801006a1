package venue_test

import (
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/fix"
	"github.com/floorgate/floorgate/internal/codec"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

// A rig is an open venue that lists XYZ and the test symbol Z, for sessions A and B. It is its own Output and Archive.
type rig struct {
	*venue.Venue
	t        *testing.T
	now      time.Time
	rows     map[string][]byte
	reads    int // of the rows
	said     []wire.Fields
	alerts   []string
	restores bool // it goes through a checkpoint before every command
}

const (
	untilClose = 6 * time.Hour
	indexRoom  = 2000
)

func newRig(t *testing.T, z venue.Script) *rig {
	r := &rig{t: t, now: time.Date(2009, time.July, 20, 14, 0, 0, 0, time.UTC), rows: map[string][]byte{}}
	r.Venue = venue.New(r, venue.NewArchive(r).WithRoomFor(indexRoom))
	r.apply("", &venue.Reference{
		Listings: []venue.Listing{{Ticker: "XYZ"}, {Ticker: "Z", Script: z}},
		Members:  []venue.Member{{CompID: "A"}, {CompID: "B", CancelOnDisconnect: true}, {CompID: "SLOW", Controls: venue.Controls{MessagesPerSecond: 1}}},
	})
	r.apply("", &venue.TradingDay{Date: 20090720, Begin: r.now, Open: r.now, Close: r.now.Add(untilClose)})
	r.said = nil
	return r
}

// bothWays runs a test straight through, and again with a checkpoint between any two commands.
func bothWays(t *testing.T, z venue.Script, test func(*rig)) {
	t.Parallel()
	for name, restores := range map[string]bool{"straight": false, "restored": true} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t, z)
			r.restores = restores
			test(r)
		})
	}
}

func (r *rig) Row(key []byte) ([]byte, bool, error) {
	r.reads++
	row, found := r.rows[string(key)]
	return row, found, nil
}

func (r *rig) EachRow(from, to []byte, visit func(key, value []byte) bool) error {
	r.reads++
	for _, key := range slices.Sorted(maps.Keys(r.rows)) {
		if key >= string(from) && key < string(to) && !visit([]byte(key), r.rows[key]) {
			break
		}
	}
	return nil
}

func (r *rig) Alert(text string) { r.alerts = append(r.alerts, text) }

func (r *rig) Post(_ *venue.Member, m venue.Message) uint64 {
	text := fix.Encode(nil, m, venue.Dialect{Version: venue.FIX44, VenueTags: true})
	if _, isMishap := m.(*venue.Mishap); isMishap {
		text = []byte(strings.Replace(string(text), "\x01", "\x0158=", 1) + "\x01")
	}
	fields, _ := wire.Split(nil, text)
	r.said = append(r.said, fields)
	return 0
}

func (r *rig) state() []byte {
	c := codec.Writer(nil)
	codec.Label(&c)
	r.Code(&c)
	return c.Bytes()
}

func (r *rig) apply(from venue.CompID, command venue.Command) *rig {
	r.t.Helper()
	return r.request(&venue.Request{Time: r.now, From: from, Command: command})
}

func (r *rig) request(request *venue.Request) *rig {
	r.t.Helper()
	if r.restores {
		for key, row := range r.Flush() {
			r.rows[string(key)] = row
		}
		c := codec.Reader(r.state())
		codec.Label(&c)
		r.Venue = venue.New(r, venue.NewArchive(r).WithRoomFor(indexRoom))
		if r.Code(&c); c.Finish() != nil {
			r.t.Fatal(c.Err())
		}
	}
	if err := r.Apply(request); err != nil {
		r.t.Fatal(err)
	}
	return r
}

func (r *rig) send(from venue.CompID, msgType, fields string) *rig {
	r.t.Helper()
	text := "8=FIX.4.4 9=0 35=" + msgType + " 49=A 56=V 34=1 52=20090720-14:00:00 " + fields + " 10=0 "
	m, _ := wire.Split(nil, []byte(strings.ReplaceAll(text, " ", "\x01")))
	command, reject := fix.NewDecoder(venue.FIX44).Decode(m)
	if reject != nil {
		r.t.Fatal(reject)
	}
	return r.request(&venue.Request{Time: r.now, From: from, SeqNum: 1, Command: command})
}

func (r *rig) intervene(session venue.CompID, order venue.ClOrdID, a venue.Act) *rig {
	r.t.Helper()
	return r.apply(venue.Console, &venue.Intervention{Act: a, Session: session, Order: order})
}

func (r *rig) wait(d time.Duration) *rig {
	r.t.Helper()
	r.now = r.now.Add(d)
	return r.apply("", &venue.Tick{})
}

// expect takes all that has been said, which must be one message with the fields of each of want.
func (r *rig) expect(want ...string) {
	r.t.Helper()
	said := slices.DeleteFunc(r.said, func(m wire.Fields) bool { return m.Is(tag.MsgType, "h") || m.Is(tag.MsgType, "f") })
	var got []string
	for _, m := range said {
		got = append(got, "|"+m.Printable())
	}
	if r.said = nil; !slices.EqualFunc(got, want, func(message, fields string) bool {
		return !slices.ContainsFunc(strings.Split(fields, "|"), func(f string) bool { return !strings.Contains(message, "|"+f+"|") })
	}) {
		r.t.Fatalf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}
