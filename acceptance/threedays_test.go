package acceptance

import (
	"bufio"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/quickfix/config"
	"github.com/quickfixgo/quickfix/store/file"
	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/internal/wire"
)

var withCpp = flag.Bool("cpp", false, "also try QuickFIX C++, which needs g++ and libquickfix-dev")

// A fixEngine runs a FIX engine with the settings in a directory, as testdata/initiator.cpp describes.
type fixEngine func(t *testing.T, dir string, in io.Reader, out io.Writer) error

type printer struct {
	*initiator
	out io.Writer
}

func (p printer) FromAdmin(m *quickfix.Message, id quickfix.SessionID) quickfix.MessageRejectError {
	return p.FromApp(m, id)
}

func (p printer) FromApp(m *quickfix.Message, _ quickfix.SessionID) quickfix.MessageRejectError {
	_, _ = fmt.Fprintln(p.out, m)
	return nil
}

func runQuickFIXGo(t *testing.T, dir string, in io.Reader, out io.Writer) error {
	settings := must(quickfix.ParseSettings(strings.NewReader(string(must(os.ReadFile(filepath.Join(dir, "client.cfg")))))))
	settings.GlobalSettings().Set(config.FileStorePath, filepath.Join(dir, "store"))
	p := printer{&initiator{t: t}, out}
	for p.id = range settings.SessionSettings() {
		engine := must(quickfix.NewInitiator(p, file.NewStoreFactory(settings), settings, yieldingLog{}))
		if err := engine.Start(); err != nil {
			return err
		}
		defer engine.Stop()
	}
	for ids := bufio.NewScanner(in); ids.Scan(); {
		p.send("D", "11="+ids.Text()+buy+"|59=1")
		_, _ = fmt.Fprintln(out, "queued", ids.Text())
	}
	return nil
}

func TestQuickFIXGoOverThreeDays(t *testing.T) {
	t.Parallel()
	tradeForThreeDays(t, runQuickFIXGo)
}

func TestQuickFIXCppOverThreeDays(t *testing.T) {
	if !*withCpp {
		t.Skip("it is run with -cpp")
	}
	t.Parallel()
	binary := filepath.Join(t.TempDir(), "initiator")
	if out, err := exec.Command("g++", "-std=c++14", "-w", "-pthread", "-o", binary, "testdata/initiator.cpp", "-lquickfix").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	tradeForThreeDays(t, func(t *testing.T, dir string, in io.Reader, out io.Writer) error {
		cmd := exec.CommandContext(t.Context(), binary, "client.cfg")
		cmd.Dir, cmd.Stdin, cmd.Stdout, cmd.Stderr = dir, in, out, out
		return cmd.Run()
	})
}

// ageStore makes an engine's store a day older, which is all that the engine knows of a night.
func ageStore(t *testing.T, dir string) {
	path := must(filepath.Glob(filepath.Join(dir, "store", "*.session")))[0]
	text, layout := string(must(os.ReadFile(path))), "20060102"
	if text[4] == '-' {
		layout = time.DateOnly
	}
	yesterday := must(time.Parse(layout, text[:len(layout)])).AddDate(0, 0, -1)
	check(t, os.WriteFile(path, []byte(yesterday.Format(layout)+text[len(layout):]), 0o600))
}

// Each day the engine starts its numbers again by itself, with the settings that client-config prints.
func tradeForThreeDays(t *testing.T, run fixEngine) {
	venueFile := configure("", "CUST7", "CUST2")
	v, tools := startVenue(t, venueFile), newProcess(t, venueFile)
	line, seller := startProxy(t, v.Address()), v.logon("CUST2")
	tools.writeFile("client.cfg", tools.run("client-config CUST7 --config venue.toml --dictionary-dir "+tools.dir+" --addr "+line.address, 0))
	for day := range 3 {
		line.cut(true)
		tried, heard, ended := line.attempts.Load(), &logBuffer{}, make(chan error, 1)
		input, orders := io.Pipe()
		t.Cleanup(func() { _ = orders.Close() })
		go func() { ended <- run(t, tools.dir, input, heard) }()
		order := func(name string) (id string) {
			id = fmt.Sprint(name, day)
			_, _ = fmt.Fprintln(orders, id)
			heard.await(t, "queued "+id)
			return "\x0111=" + id + "\x01"
		}
		eventually(func() bool { return line.attempts.Load() > tried }) // by when it has seen that the day is new

		early := order("early")
		line.cut(false)
		heard.await(t, early)
		line.cut(true)
		seller.order(fmt.Sprintf("noon%d sell 100 @20", day)).drain()
		late := order("late")
		line.cut(false)
		heard.await(t, late)
		check(t, orders.Close())
		check(t, <-ended)

		var got []string
		for _, text := range regexp.MustCompile("(?m)^8=FIX.*$").FindAllString(heard.String(), -1) {
			m, _ := wire.Split(nil, []byte(text))
			if msgType := m.String(tag.MsgType); msgType == "3" || msgType == "8" || msgType == "A" && m.Is(tag.MsgSeqNum, "1") || msgType == "5" && m.Has(tag.Text) {
				got = append(got, msgType+m.String(tag.ClOrdID)+m.String(tag.OrdStatus))
			}
		}
		want := fmt.Sprintf("A 8late%[1]d2 8early%[2]d0 8early%[2]d2 8late%[2]d0", day-1, day)
		if want = strings.Replace(want, " 8late-12", "", 1); strings.Join(got, " ") != want {
			t.Fatalf("on day %d it got %v, want %s:\n%s", day, got, want, strings.ReplaceAll(heard.String(), "\x01", "|"))
		}

		seller.order(fmt.Sprintf("night%d sell 100 @20", day)).drain()
		v.clock.Advance(24 * time.Hour)
		ageStore(t, tools.dir)
	}
}
