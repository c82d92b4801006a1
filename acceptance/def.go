package acceptance

import (
	"errors"
	"fmt"
	"io"
	"iter"
	"net"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/quickfixgo/tag"
	"github.com/rs/zerolog"

	"github.com/floorgate/floorgate/internal/gateway"
	"github.com/floorgate/floorgate/internal/rehearsal/scenario"
	"github.com/floorgate/floorgate/internal/settings"
	"github.com/floorgate/floorgate/internal/textfile"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

// Definition is a QuickFIX .def script: raw messages to send, and to expect.
type Definition struct {
	File  string
	lines []definitionLine
}

type definitionLine struct {
	number     int
	verb       byte // i and e for connections, I and E for messages
	connection string
	text       string
}

var definitionSyntax = regexp.MustCompile(`(?s)^([iIeE])(?:(\d+),)?(.+)$`)

// ParseDefinition reads a script. Fields may be separated by SOH or by |.
func ParseDefinition(file string, data []byte) (*Definition, error) {
	d := &Definition{File: file}
	for i, line := range strings.Split(textfile.Decode(data), "\n") {
		if line = strings.TrimSpace(line); line == "" || line[0] == '#' {
			continue
		}
		if !strings.ContainsRune(line, wire.SOH) {
			line = strings.ReplaceAll(line, "|", "\x01")
		}
		m := definitionSyntax.FindStringSubmatch(line)
		if m == nil || m[1] == "i" && m[3] != "CONNECT" && m[3] != "DISCONNECT" || m[1] == "e" && m[3] != "DISCONNECT" {
			return nil, fmt.Errorf("%s:%d: a line is iCONNECT, iDISCONNECT, eDISCONNECT, or I or E and a message", file, i+1)
		}
		d.lines = append(d.lines, definitionLine{i + 1, m[1][0], m[2], m[3]})
	}
	if len(d.lines) == 0 {
		return nil, fmt.Errorf("%s: the script is empty", file)
	}
	return d, nil
}

// RunDefinitions plays each script: on a venue of its own, or in turn at an address if one is given.
func RunDefinitions(definitions []*Definition, address string) iter.Seq[Result] {
	var jobs []func() Result
	for _, d := range definitions {
		jobs = append(jobs, func() Result {
			return timed(d.File, "", func(transcript io.Writer) error {
				if address != "" {
					return d.playAt(address, transcript)
				}
				return d.playAlone(transcript)
			})
		})
	}
	if address != "" {
		return inOrder(jobs, 1)
	}
	return inOrder(jobs, venuesAtOnce)
}

// venue is QuickFIX's conventional one, ISLD with the client TW, unless the
// script addresses FLOORGATE. Then its sessions are named as in scenarios.
func (d *Definition) venue() *settings.Venue {
	v := &settings.Venue{Listen: "127.0.0.1:0", CompID: "ISLD", Sessions: map[venue.CompID]*settings.Session{}}
	for _, t := range []venue.Ticker{scenario.DefaultSymbol, "INTC", "MSFT"} {
		v.Reference.Listings = append(v.Reference.Listings, venue.Listing{Ticker: t})
	}
	for _, line := range d.lines {
		m, _ := wire.Split(nil, []byte(line.text))
		id, version := venue.CompID(m.Get(tag.SenderCompID)), venue.Version(m.Get(tag.BeginString))
		role, named := scenario.RoleOf(id)
		if m.Is(tag.TargetCompID, "FLOORGATE") {
			v.CompID = "FLOORGATE"
		}
		if !named {
			id = "TW"
		}
		if !slices.Contains(venue.Versions, version) {
			version = venue.FIX42
		}
		if line.verb == 'I' && v.Sessions[id] == nil {
			member := venue.Member{CompID: id, Role: role, Dialect: venue.Dialect{Version: version, VenueTags: true}}
			v.Reference.Members, v.Sessions[id] = append(v.Reference.Members, member), &settings.Session{ResetOnLogon: true}
		}
	}
	return v
}

func (d *Definition) playAlone(transcript io.Writer) error {
	g, err := gateway.Start(gateway.Options{Settings: d.venue(), Data: "data", FS: vfs.NewMem(), Log: zerolog.Nop()})
	if err != nil {
		return err
	}
	return errors.Join(d.playAt(g.Address(), transcript), g.Close())
}

type definitionConn struct {
	net.Conn
	frames *wire.Reader
}

// definitionWait is longer than the heartbeat intervals that scripts wait out.
const definitionWait = 30 * time.Second

func (d *Definition) playAt(address string, transcript io.Writer) error {
	conns := map[string]*definitionConn{}
	defer func() {
		for _, c := range conns {
			_ = c.Close()
		}
	}()
	for _, line := range d.lines {
		_, _ = fmt.Fprintf(transcript, "  %c%s\n", line.verb, wire.Printable([]byte(line.text)))
		if err := line.play(address, conns); err != nil {
			return fmt.Errorf("%s:%d:\n%w", d.File, line.number, err)
		}
	}
	return nil
}

func (l definitionLine) play(address string, conns map[string]*definitionConn) error {
	c := conns[l.connection]
	if l.verb == 'i' && l.text == "CONNECT" {
		conn, err := net.DialTimeout("tcp", address, definitionWait)
		if err == nil && c != nil {
			err = c.Close()
		}
		if conn != nil {
			conns[l.connection] = &definitionConn{conn, wire.NewReader(conn, 16<<20)}
		}
		return err
	}
	if c == nil {
		return errors.New("  there is no connection; iCONNECT makes one")
	}
	_ = c.SetDeadline(time.Now().Add(definitionWait))
	switch l.verb {
	case 'i':
		delete(conns, l.connection)
		return c.Close()
	case 'I':
		_, _ = c.Write(complete(l.text)) // if the venue has hung up, the next expectation says so
		return nil
	}
	frame, err := c.frames.Next()
	actual, differs := wire.Printable(frame), ""
	switch {
	case errors.Is(err, os.ErrDeadlineExceeded):
		actual = "silence"
	case err != nil && l.verb == 'e':
		return nil
	case err != nil:
		actual = "DISCONNECT"
	case l.verb == 'E':
		if differs = difference(l.text, frame); differs == "" {
			return nil
		}
		differs = "\n  " + differs
	}
	return fmt.Errorf("%w%s", mismatch([]string{"* " + wire.Printable([]byte(l.text))}, []string{"* " + actual}), differs)
}

var (
	timePlaceholder = regexp.MustCompile(`<TIME([+-]\d+)?>`)
	beginString     = regexp.MustCompile(`8=FIX[^\x01]*\x01`)
)

// complete fills in times, and BodyLength and CheckSum unless the script gives its own.
func complete(text string) []byte {
	text = timePlaceholder.ReplaceAllStringFunc(text, func(placeholder string) string {
		seconds, _ := strconv.Atoi(strings.Trim(placeholder, "<TIME>"))
		if seconds > 0 { // the fraction is cut off, and it must still be that far ahead
			seconds++
		}
		return time.Now().UTC().Add(time.Duration(seconds) * time.Second).Format("20060102-15:04:05")
	})
	text, trailer, hasTrailer := strings.Cut(strings.TrimSuffix(text, "\x01")+"\x01", "\x0110=")
	if hasTrailer {
		text, trailer = text+"\x01", "10="+trailer
	}
	if at := beginString.FindStringIndex(text); at != nil && !strings.Contains(text, "\x019=") {
		text = fmt.Sprintf("%s9=%d\x01%s", text[:at[1]], len(text)-at[1], text[at[1]:])
	}
	if !hasTrailer {
		trailer = fmt.Sprintf("10=%03d\x01", wire.Checksum([]byte(text)))
	}
	return []byte(text + trailer)
}
