package messagelog

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/floorgate/floorgate/internal/venue"
)

func open(t *testing.T) *Folder {
	f, err := Open(t.TempDir(), zerolog.Nop())
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func TestAFullFileBecomesTheOneBackup(t *testing.T) {
	f := open(t)
	f.largestFile = 50
	l := f.For(venue.FIX42, "US", "THEM").(*file)
	for _, line := range []string{"first", "second", "third"} {
		if err := l.store([]byte(strings.Repeat(line, 6))); err != nil {
			t.Fatal(err)
		}
	}
	f.Close()
	for name, want := range map[string]string{"current": "third", "backup.1": "second"} {
		if got, _ := os.ReadFile(filepath.Join(f.dir, "FIX.4.2-US-THEM.messages."+name+".log")); string(got) != strings.Repeat(want, 6) {
			t.Errorf("%s holds %q", name, got)
		}
	}
}

func TestADiskThatStandsStillHoldsNobodyUpAndTheLossIsCounted(t *testing.T) {
	f := open(t)
	reader, writer, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	f.open = func(string) (*os.File, error) { return writer, nil }
	l, frame := f.For(venue.FIX42, "US", "THEM"), append(bytes.Repeat([]byte("x"), 1<<16), "\nend"...)
	const sent = 3 * mostWaiting >> 16
	for range sent {
		l.Add(frame, time.Date(2009, 7, 20, 14, 0, 0, 5, time.UTC))
	}
	go f.Close()
	text, _ := io.ReadAll(reader)

	kept, leftOut := bytes.Count(text, []byte("x end\n")), 0
	for _, note := range regexp.MustCompile(` : (\d+) messages are left out`).FindAllSubmatch(text, -1) {
		n, _ := strconv.Atoi(string(note[1]))
		leftOut += n
	}
	if !bytes.HasPrefix(text, []byte("20090720-14:00:00.000000005 : xx")) || kept+leftOut != sent || len(text) > mostWaiting+1<<10 {
		t.Errorf("%d kept in %d bytes and %d left out, of %d", kept, len(text), leftOut, sent)
	}
}
