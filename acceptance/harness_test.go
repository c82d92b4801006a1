package acceptance

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/quickfixgo/tag"
	"github.com/rs/zerolog"

	"github.com/floorgate/floorgate/config"
	"github.com/floorgate/floorgate/internal/clock"
	"github.com/floorgate/floorgate/internal/gateway"
	"github.com/floorgate/floorgate/internal/rehearsal/fixclient"
	"github.com/floorgate/floorgate/internal/rehearsal/scenario"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

// startOfScenario is 10:00 in New York on Monday 20 July 2009.
var startOfScenario = time.Date(2009, time.July, 20, 14, 0, 0, 0, time.UTC)

var patience = 30 * time.Second

// configure returns a configuration with the symbol XYZ and some sessions. Each
// is a name that gives its role, then optionally a line break and more keys.
func configure(tables string, sessions ...string) string {
	text := tables
	if !strings.Contains(tables, "[[symbol]]") {
		text += "\n[[symbol]]\nname = 'XYZ'\n"
	}
	for _, s := range sessions {
		id, keys, _ := strings.Cut(s, "\n")
		role, _ := scenario.RoleOf(venue.CompID(id))
		text += fmt.Sprintf("\n[[session]]\ncomp_id = '%s'\nrole = '%v'\n%s\n", id, role, keys)
	}
	return text
}

// logBuffer collects a venue's log.
type logBuffer struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (l *logBuffer) Write(b []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.Write(b)
}

func (l *logBuffer) String() string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.String()
}

func (l *logBuffer) await(t testing.TB, text string) {
	t.Helper()
	if !eventually(func() bool { return strings.Contains(l.String(), text) }) {
		t.Fatalf("the log never said %q:\n%s", text, l)
	}
}

// eventually waits for something that another goroutine or process is doing.
func eventually(done func() bool) bool {
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); time.Sleep(5 * time.Millisecond) {
		if done() {
			return true
		}
	}
	return false
}

// A testVenue runs in this process, on a disk that can lose power and a clock that the test moves.
type testVenue struct {
	*gateway.Gateway
	t      testing.TB
	wrap   func(vfs.FS) vfs.FS // optional
	config string
	disk   *vfs.MemFS
	clock  *clock.Manual
	log    logBuffer
}

func startVenue(t *testing.T, configuration string) *testVenue {
	t.Helper()
	v := &testVenue{t: t, config: configuration, disk: vfs.NewCrashableMem(), clock: clock.NewManual(startOfScenario)}
	check(t, v.start())
	t.Cleanup(v.stop)
	return v
}

func (v *testVenue) start() error {
	s, err := config.Parse("venue.toml", []byte(v.config))
	if err != nil {
		return err
	}
	s.Listen = "127.0.0.1:0"
	var disk vfs.FS = v.disk
	if v.wrap != nil {
		disk = v.wrap(disk)
	}
	v.Gateway, err = gateway.Start(gateway.Options{
		Settings: s, Data: "data", FS: disk, Clock: v.clock, Log: zerolog.New(&v.log).Level(zerolog.InfoLevel),
	})
	return err
}

func (v *testVenue) stop() {
	if v.Gateway != nil {
		if err := v.Close(); err != nil {
			v.t.Error(err)
		}
		v.Gateway = nil
	}
}

// losePower keeps only what was synced, and leaves the venue stopped.
func (v *testVenue) losePower() {
	survived := v.disk.CrashClone(vfs.CrashCloneCfg{})
	v.stop()
	v.disk = survived
}

func (v *testVenue) restart() {
	v.t.Helper()
	v.losePower()
	check(v.t, v.start())
}

// A client is a FIX connection whose messages are written as "11=a|55=XYZ".
type client struct {
	*fixclient.Client
	t testing.TB
}

func connect(t testing.TB, o fixclient.Options) *client {
	t.Helper()
	o.Timeout = cmp.Or(o.Timeout, patience)
	c, err := fixclient.Connect(o)
	check(t, err)
	t.Cleanup(func() { _ = c.Close() })
	return &client{c, t}
}

func logon(t testing.TB, o fixclient.Options) *client {
	t.Helper()
	c := connect(t, o)
	_, err := c.Logon()
	check(t, err)
	return c
}

func (v *testVenue) as(id venue.CompID) fixclient.Options {
	return fixclient.Options{Address: v.Address(), Sender: id}
}

func (v *testVenue) logon(id venue.CompID) *client {
	v.t.Helper()
	return logon(v.t, v.as(id))
}

// resume logs on again without resetting the sequence numbers.
func (c *client) resume(address string) *client {
	c.t.Helper()
	_ = c.Close()
	o := c.Options
	o.Address = address
	return logon(c.t, o)
}

func soh(fields string) wire.Body {
	if fields == "" {
		return nil
	}
	return wire.Body(strings.ReplaceAll(fields+"|", "|", "\x01"))
}

func (c *client) send(msgType, fields string) *client {
	c.t.Helper()
	check(c.t, c.Send(msgType, soh(fields)))
	return c
}

// order sends an order in XYZ, unless it names another, written as in a scenario: "b1 buy 100 @20.05".
func (c *client) order(line string) *client {
	c.t.Helper()
	words := strings.Fields(line)
	check(c.t, c.Send("D", must(scenario.Desk{}.ParseTerms(words[1:])).Fields(words[0], "XYZ")))
	return c
}

// frame returns a message whose fields are all as given, but for BodyLength, CheckSum and a SendingTime of NOW.
func frame(fields string) []byte {
	now := time.Now().UTC().Format("20060102-15:04:05.000")
	return wire.AppendFrame(nil, "FIX.4.2", soh(strings.ReplaceAll(fields, "NOW", now)))
}

func (c *client) write(data []byte) *client {
	c.t.Helper()
	_, err := c.Conn.Write(data)
	check(c.t, err)
	return c
}

// expect reads the next messages, which must have these fields. Text need only
// contain what is given, and "-" means that a tag is absent.
func (c *client) expect(messages ...string) (last wire.Fields) {
	c.t.Helper()
	for _, fields := range messages {
		var err error
		if last, err = c.Receive(); err != nil {
			c.t.Fatalf("%s expected %s: %v", c.Sender, fields, err)
		}
		if want, _ := wire.Split(nil, soh(fields)); !(scenario.Report{Fields: want}).Matches(last) {
			c.t.Fatalf("%s expected %s\n got %s", c.Sender, fields, last.Printable())
		}
	}
	return last
}

func (c *client) drain() []wire.Fields {
	c.t.Helper()
	messages, err := c.Drain()
	check(c.t, err)
	return messages
}

func (c *client) expectNothing() {
	c.t.Helper()
	if messages := c.drain(); len(messages) > 0 {
		c.t.Fatalf("%s expected nothing, got %s", c.Sender, messages[0].Printable())
	}
}

// expectDisconnect reads to the end of the connection and returns the MsgTypes
// that came first. After a Logout it hangs up, so that the venue need not wait for a reply.
func (c *client) expectDisconnect() (msgTypes string) {
	c.t.Helper()
	for {
		m, err := c.Receive()
		if errors.Is(err, os.ErrDeadlineExceeded) {
			c.t.Fatalf("%s is still connected", c.Sender)
		} else if err != nil {
			return msgTypes
		}
		if msgTypes += m.String(tag.MsgType); m.Is(tag.MsgType, "5") {
			c.hangUp()
		}
	}
}

// hangUp says that the client will send no more.
func (c *client) hangUp() *client {
	_ = c.Conn.(interface{ CloseWrite() error }).CloseWrite() // the venue may have closed first
	return c
}

func (c *client) logout() {
	c.t.Helper()
	if last, err := c.Logout(); err != nil && !errors.Is(err, io.EOF) || len(last) > 0 {
		c.t.Fatalf("%s logging out: %v, with %d messages unread", c.Sender, err, len(last))
	}
}

// book returns XYZ's displayed book, as "bids [100@20.00] offers []".
func (c *client) book() string {
	c.t.Helper()
	c.send("V", "262=book|263=0|264=0|267=2|269=0|269=1|146=1|55=XYZ")
	return strings.TrimPrefix(fixclient.Describe(c.expect("35=W")).Detail, "XYZ ")
}

func (c *client) expectBook(want string) {
	c.t.Helper()
	if got := c.book(); got != want {
		c.t.Fatalf("the book is %s, want %s", got, want)
	}
}
