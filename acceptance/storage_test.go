package acceptance

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/floorgate/floorgate/internal/journal"
	"github.com/floorgate/floorgate/internal/sequencer"
	"github.com/floorgate/floorgate/internal/venue"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/cockroachdb/pebble/v2/vfs/errorfs"
	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/internal/clock"
)

// buildWith builds the gateway with one source file added or replaced, so that
// the real program needs no switch for the faults that tests inject.
func buildWith(name, file, source string) string {
	patched, overlay := filepath.Join(binaries, name+".go"), filepath.Join(binaries, name+".json")
	replace := must(json.Marshal(map[string]any{"Replace": map[string]string{must(filepath.Abs(file)): patched}}))
	if err := errors.Join(os.WriteFile(patched, []byte(source), 0o600), os.WriteFile(overlay, replace, 0o600)); err != nil {
		panic(err)
	}
	return must(build(name, "-overlay", overlay)())
}

var faultyBinary = sync.OnceValue(func() string {
	return buildWith("faulty", "../cmd/gateway/faulty_disk.go", string(must(os.ReadFile("testdata/faulty_disk.go.txt"))))
})

func TestWithoutTheGateTheCrashTestFails(t *testing.T) {
	t.Parallel()
	const file, wait = "../session/link.go", "err := server.sequencer.Journal().Wait(position)"
	source := string(must(os.ReadFile(file)))
	if !strings.Contains(source, wait) {
		t.Fatal("the gate has moved")
	}
	err := killUnderLoad(t, buildWith("gateless", file, strings.Replace(source, wait, "var err error; _ = position", 1)), 8)
	if t.Log(err); err == nil {
		t.Error("a gateway that sends before it syncs passed the crash test")
	}
}

func TestAFailedSyncOrAFullDiskStopsTheGatewayAndLosesNothing(t *testing.T) {
	t.Parallel()
	p := newProcess(t, configure("", crowdNames...))
	p.binary = faultyBinary()
	c := startCrowd(t, p.address)
	for _, f := range [][2]string{{"sync:90", "input/output error"}, {"full:120", "no space left"}, {"sync:33", "input/output error"}, {"full:47", "no space left"}} {
		p.env = []string{"FAULT=" + f[0]}
		if p.start(); p.wait() == 0 || !strings.Contains(p.log.String(), f[1]) {
			t.Fatalf("after %s the gateway did not stop and say why:\n%s", f[0], p.log)
		}
	}
	p.env = nil
	p.start()
	check(t, c.progress(200))
	check(t, c.audit())
}

// The power goes before every write, sync, rename and delete in turn, leaving a random part of what was not synced.
func TestPowerLossAtAnyPoint(t *testing.T) {
	t.Parallel()
	type outage struct {
		disk  *vfs.MemFS
		acked int
	}
	var mu sync.Mutex
	var outages []outage
	acked, random := 0, rand.New(rand.NewPCG(5, 5))
	configuration := configure("[journal]\ncheckpoint_bytes = 3000", "CUST1")
	v := &testVenue{t: t, config: configuration, disk: vfs.NewCrashableMem(), clock: clock.NewManual(startOfScenario)}
	disk := v.disk
	v.wrap = func(fs vfs.FS) vfs.FS {
		return errorfs.Wrap(fs, errorfs.InjectorFunc(func(op errorfs.Op) error {
			mu.Lock()
			defer mu.Unlock()
			if op.Kind.ReadOrWrite() == errorfs.OpIsWrite {
				outages = append(outages, outage{disk.CrashClone(vfs.CrashCloneCfg{UnsyncedDataPercent: 50 * random.IntN(3), RNG: random}), acked})
			}
			return nil
		}))
	}
	for range 3 { // restarts put the log's contents into tables, and the tables' deaths are points too
		check(t, v.start())
		c := v.logon("CUST1")
		for range 15 {
			c.order(fmt.Sprintf("o%d buy 100 @20 %s", acked, []string{"ioc", "gtc"}[acked%2])).drain()
			mu.Lock()
			acked++
			mu.Unlock()
		}
		v.stop()
	}
	for i, o := range outages {
		store, err := journal.Open("data", journal.Options{FS: o.disk})
		if err != nil {
			t.Fatalf("outage %d: %v", i, err)
		}
		ledger, err := sequencer.Recover(store)
		if err != nil {
			t.Fatalf("outage %d: %v", i, err)
		}
		for n := range o.acked {
			if order := ledger.Venue().Find("CUST1", venue.ClOrdID(fmt.Sprint("o", n))); order == nil || order.IsOpen() != (n%2 == 1) {
				t.Fatalf("outage %d lost acknowledged order %d", i, n)
			}
		}
		check(t, store.Close())
	}
	if t.Logf("%d outages", len(outages)); len(outages) < 100 {
		t.Error("too few points were tried")
	}
}

func largestFile(pattern string) (largest string) {
	var size int64
	for _, file := range must(filepath.Glob(pattern)) {
		if info := must(os.Stat(file)); info.Size() > size {
			largest, size = file, info.Size()
		}
	}
	return largest
}

// written returns a file's length without the zeros that pad a write-ahead log.
func written(data []byte) int { return len(bytes.TrimRight(data, "\x00")) }

func TestDamageInTheMiddleIsReported(t *testing.T) {
	t.Parallel()
	for _, damage := range []struct {
		kind    string
		percent int
	}{{"log", 33}, {"log", 99}, {"sst", 66}} {
		kind := damage.kind
		p := startProcess(t, configure("", "CUST1"))
		c := p.logon("CUST1")
		for i := range 400 {
			c.order(fmt.Sprintf("o%d buy 100 @20", i)).expect("150=0")
		}
		if p.kill(); kind == "sst" {
			p.start().kill() // opening moves the log into a table
		}
		file := largestFile(filepath.Join(p.dir, "data", "*."+kind))
		data := must(os.ReadFile(file))
		data[written(data)*damage.percent/100] ^= 0x40
		check(t, os.WriteFile(file, data, 0o600))
		p.run(strings.Join(p.args, " "), 1, "data directory data", "damaged")
		p.run("backup --data data copy", 1)
	}
}

func TestATornTailIsDropped(t *testing.T) {
	t.Parallel()
	p := startProcess(t, configure("", "CUST1"))
	p.logon("CUST1").order("b1 buy 100 @20").expect("150=0")
	p.kill()
	file := largestFile(filepath.Join(p.dir, "data", "*.log"))
	data := must(os.ReadFile(file))
	copy(data[written(data):], data[:30]) // the start of a record that was never finished
	check(t, os.WriteFile(file, data, 0o600))
	p.start().logon("CUST1").expectBook("bids [100@20.00] offers []")
}

func TestBackupAndRestore(t *testing.T) {
	t.Parallel()
	p := startProcess(t, configure("", "CUST1"))
	c := p.logon("CUST1")
	ack := c.order("b1 buy 100 @20").expect("150=0")
	p.run("backup --data data venue.backup", 1, "another gateway is using it")
	p.kill()
	p.run("backup --data data venue.backup", 0)
	p.run("backup --data data venue.backup", 1, "already exists")
	p.run("backup --data nowhere other.backup", 1, "nowhere")
	p.run("restore --data data venue.backup", 1, "is not empty")

	whole := string(must(os.ReadFile(filepath.Join(p.dir, "venue.backup"))))
	p.writeFile("short.backup", whole[:len(whole)-3])
	p.run("restore --data short short.backup", 1, "damaged or cut short")
	p.run("restore --data short venue.toml", 1, "not a Floorgate backup")

	check(t, os.RemoveAll(filepath.Join(p.dir, "data")))
	p.run("restore --data data venue.backup", 0)
	c = c.resume(p.start().address)
	c.send("2", "7=2|16=2").expect("43=Y|17=" + ack.String(tag.ExecID))
	c.expectBook("bids [100@20.00] offers []")
}
