package fix

import (
	"strings"
	"testing"
	"time"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/codec"
	"github.com/floorgate/floorgate/internal/dictionary"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

// A checkedOutput fails the test if the venue says anything that its own dictionary forbids.
type checkedOutput struct {
	t      *testing.T
	posted uint64
}

func (*checkedOutput) Alert(string)                     {}
func (*checkedOutput) Row([]byte) ([]byte, bool, error) { return nil, false, nil }

func (*checkedOutput) EachRow(_, _ []byte, _ func(_, _ []byte) bool) error { return nil }

func (o *checkedOutput) Post(to *venue.Member, m venue.Message) uint64 {
	encoded := Encode(nil, m, to.Dialect)
	fields, ok := wire.Split(nil, append([]byte("8=FIX\x019=0\x0134=1\x0149=V\x0152=20090720-14:00:00\x0156=C\x01"), encoded...))
	if !ok {
		o.t.Fatalf("the venue wrote %q", encoded)
	}
	// A reject may quote a long value of the message that it refuses.
	if reject := dictionary.For(to.Version).Check(fields.String(35), fields); reject != nil && len(encoded) < dictionary.MaxValue {
		o.t.Fatalf("the venue wrote %s: %v in tag %d", wire.Printable(encoded), reject, *reject.RefTagID())
	}
	o.posted++
	return o.posted
}

// FuzzDecode takes lines of a session's number and a message. Each that decodes
// must survive the journal, be carried out, and be answered in well-formed FIX.
func FuzzDecode(f *testing.F) {
	f.Add("0D|11=a|55=XYZ|54=1|38=300|40=2|44=20|111=100\n1D|11=b|55=XYZ|54=1|38=100|40=P|389=0.02|110=100|21002=100\n2D|11=c|55=XYZ|54=1|38=9|40=2|44=19.99|21005=P\n0D|11=d|55=XYZ|54=2|38=999|40=1")
	f.Add("4W|55=XYZ|268=1|269=0|270=20|271=100\n0D|11=a|55=XYZ|54=2|38=300|40=2|44=20\n0F|11=c|41=a\n48|11=fxd8o3hc-1|39=4|14=50|6=20.00001\n4X|268=1|279=2|269=0|55=XYZ|270=20")
	f.Add("3S|117=q|55=XYZ|132=20|134=100\n0V|262=m|263=1|264=1|146=1|55=XYZ\n2f|55=XYZ|326=2\n0D|11=a|55=XYZ|54=1|38=1|40=B|44=21|50=S\n0G|11=b|41=a|54=1|38=2|40=2|44=20|59=6|432=20090721\n2f|55=XYZ|326=3\n0AF|584=m|585=7\n0q|11=m|530=7\n0x|320=l")
	members := []venue.Member{
		{CompID: "0", Controls: venue.Controls{MaxNotional: 1e9, CollarBasisPoints: 5000}}, {CompID: "1", Role: venue.FloorBroker},
		{CompID: "2", Role: venue.DMM}, {CompID: "3", Role: venue.AwayMarket}, {CompID: "4", Role: venue.AwayMarket, Linked: true, RouteTimeout: 5 * time.Second},
	}
	for i := range members {
		members[i].Dialect = venue.Dialect{Version: venue.Versions[i%2], VenueTags: true}
	}
	f.Fuzz(func(t *testing.T, lines string) {
		out, now := &checkedOutput{t: t}, time.Date(2009, time.July, 20, 14, 0, 0, 0, time.UTC)
		v, away := venue.New(out, venue.NewArchive(out)), NewAwayDecoder([]venue.Ticker{"XYZ"})
		apply := func(from venue.CompID, command venue.Command) {
			written := codec.Writer(nil)
			codec.Label(&written)
			(&venue.Request{Time: now, From: from, Command: command}).Code(&written)
			read, r := codec.Reader(written.Bytes()), new(venue.Request)
			codec.Label(&read)
			if r.Code(&read); read.Finish() != nil {
				t.Fatalf("%+v does not read back: %v", command, read.Err())
			}
			if err := v.Apply(r); err != nil {
				t.Fatal(err)
			}
			now = now.Add(2 * time.Second)
		}
		apply("", &venue.TradingDay{Date: 20090720, Begin: now, Open: now, Close: now.Add(time.Minute), PrimaryUntil: now.Add(20 * time.Second)})
		symbol := engine.Symbol{ReferencePrice: 20 * engine.Dollar, LRP: 5 * engine.Cent}
		apply("", &venue.Reference{Members: members, Listings: []venue.Listing{{Ticker: "XYZ", Primary: "4", Symbol: symbol}}})
		apply("4", &venue.Logon{})
		for line := range strings.SplitSeq(lines, "\n") {
			if len(line) < 2 {
				continue
			}
			from := members[int(line[0]-'0')%len(members)]
			fields, ok := wire.Split(nil, []byte(strings.ReplaceAll("8=FIX|9=0|34=1|49=C|52=20090720-14:00:00|56=V|35="+line[1:]+"|", "|", "\x01")))
			var command venue.Command
			if ok && from.Linked {
				command = away.Decode(fields)
			} else if ok {
				command, _ = NewDecoder(from.Version).Decode(fields)
			}
			if command != nil {
				apply(from.CompID, command)
			}
		}
	})
}
