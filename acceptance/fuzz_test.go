package acceptance

import (
	"fmt"
	"io"
	"net"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/floorgate/floorgate/internal/clock"
	"github.com/floorgate/floorgate/internal/rehearsal/scenario"
)

// FuzzFront plays lines as one session's messages through the front, the
// library's parser and session, the decoder and the venue. A line that starts
// with ! is sent as it is. Any other gets a header, a length and a checksum, since
// a fuzzer would otherwise rarely get past those.
func FuzzFront(f *testing.F) {
	for _, seed := range []string{
		"D|11=a|55=XYZ|54=1|38=100|40=2|44=20|389=0.02|18=R\nG|11=b|41=a|55=XYZ|54=1|38=50|40=1\nF|11=c|41=b\nH|11=a\n2|7=1|16=0",
		"V|262=m|263=1|264=0|267=1|269=0|146=1|55=XYZ\nq|11=m|530=7\nx|320=l\ne|324=s|55=XYZ\n1|112=t\n5",
		"4|123=Y|36=9|43=Y|122=NOW\n0|34=7\n3|45=1\nA|34=1|98=0|108=1|141=Y", "0|212=9999|213=x\n0|34=\n2|7=-1|16=\n0|369=|789=|95=|96=",
		"!8=FIX.4.2|9=9223372036854775807|35=0|\n!8=FIX.4.2|9=5|35=0|10=161|\n!\x00",
	} {
		f.Add(seed, true)
	}
	f.Add("A|98=0|108=|141=Y", false)
	v := &testVenue{t: f, config: configure("[journal]\ncheckpoint_bytes = 1000000", "FB1\ncancel_on_disconnect = true", "CUST1"), disk: vfs.NewCrashableMem(), clock: clock.NewManual(startOfScenario)}
	check(f, v.start())
	f.Cleanup(v.stop)
	bystander := v.logon("CUST1")
	f.Fuzz(func(t *testing.T, lines string, logsOn bool) {
		c, seqNum := connect(t, v.as("FB1")), 0
		if logsOn {
			_, err := c.Logon()
			check(t, err)
			seqNum++
		}
		var input []byte
		for line := range strings.SplitSeq(lines, "\n") {
			if raw, ok := strings.CutPrefix(line, "!"); ok {
				input = append(input, strings.ReplaceAll(raw, "|", "\x01")...)
				continue
			}
			msgType, rest, _ := strings.Cut(line, "|")
			header := "35=" + msgType
			seqNum++
			for _, field := range []string{"49=FB1", "56=FLOORGATE", "52=NOW", fmt.Sprint("34=", seqNum)} {
				if !strings.Contains("|"+rest, "|"+field[:3]) {
					header += "|" + field
				}
			}
			input = append(input, frame(strings.TrimSuffix(header+"|"+rest, "|"))...)
		}
		_, _ = c.Conn.Write(input) // the venue may hang up halfway
		_ = c.Conn.(*net.TCPConn).CloseWrite()
		_ = c.Conn.SetReadDeadline(time.Now().Add(patience))
		if _, err := io.Copy(io.Discard, c.Conn); os.IsTimeout(err) {
			t.Fatal("the connection never ended")
		}
		_ = c.Conn.(*net.TCPConn).SetLinger(0)
		if _, err := bystander.Drain(); err != nil {
			t.Fatal(err)
		}
	})
}

// FuzzScenario requires that whatever parses can be mirrored and turned into messages.
func FuzzScenario(f *testing.F) {
	for _, name := range must(builtIn.ReadDir("scenarios")) {
		for _, text := range strings.Split(string(must(builtIn.ReadFile("scenarios/"+name.Name()))), "\nscenario ")[1:] {
			f.Add([]byte("scenario " + text))
		}
	}
	f.Add(must(os.ReadFile("testdata/foreign-tags.def")))
	f.Fuzz(func(t *testing.T, data []byte) {
		if d, err := ParseDefinition("fuzz.def", data); err == nil {
			d.venue()
			for _, line := range d.lines {
				difference(line.text, complete(line.text))
			}
		}
		scenarios, err := scenario.Parse("fuzz.scn", data)
		if err != nil && !strings.HasPrefix(err.Error(), "fuzz.scn:") {
			t.Fatalf("the error does not name the file: %v", err)
		}
		for _, s := range scenarios {
			s.Mirrored()
			for _, step := range s.Steps {
				(&scenario.Trader{Symbol: "XYZ"}).Message(step.Action)
				if o, ok := step.Action.(scenario.Order); ok {
					_, _ = scenario.Decode("D", o.Fields("id", "XYZ"))
				}
			}
		}
	})
}
