package cluster

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hashicorp/raft"
	"github.com/rs/zerolog"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/codec"
	"github.com/floorgate/floorgate/internal/journal"
	"github.com/floorgate/floorgate/internal/sequencer"
	"github.com/floorgate/floorgate/internal/venue"
)

const acknowledged = 30

// An image is a node's directory as a kill would leave it.
type image struct{ name, dir string }

// takeImages returns a leader, a follower that has all that was acknowledged, and a stale one that lacks the last ten orders.
func takeImages(t *testing.T) (images [3]image) {
	nodes := startNodes(t, newNodes(t, "abc"))
	trade(t, nodes, 10)
	for _, n := range nodes { // which moves each store's log into a table
		n.stop(t)
		n.start(t)
		awaitWhole(t, nodes)
	}
	trade(t, nodes, 20)
	nodes = byRole(t, nodes)
	await(t, "a follower with something to snapshot", func() bool { return nodes[1].raft.Load().Snapshot().Error() == nil })
	nodes[2].stop(t)
	trade(t, nodes, acknowledged)
	for i, n := range nodes {
		images[i] = image{n.settings.Cluster.Self.Name, t.TempDir()}
		await(t, "a moment with no write", func() bool {
			before := listing(n.dir)
			check(t, os.RemoveAll(images[i].dir))
			return os.CopyFS(images[i].dir, os.DirFS(n.dir)) == nil && listing(n.dir) == before
		})
	}
	for _, n := range nodes {
		n.stop(t)
	}
	return images
}

func listing(dir string) (text string) {
	_ = filepath.Walk(dir, func(path string, info os.FileInfo, err error) error {
		if err == nil {
			text += fmt.Sprintln(path, info.Size(), info.ModTime())
		}
		return err
	})
	return text
}

func (m image) copyTo(t *testing.T, nodes []*testNode) *testNode {
	n := nodes[m.name[0]-'a']
	check(t, os.CopyFS(n.dir, os.DirFS(m.dir)))
	return n
}

// Each kind of file in a node's directory.
var fileKinds = []string{
	"raft/log.db", "raft/WATERMARK", "raft/snapshots/*/meta.json", "raft/snapshots/*/state.bin", "raft/snapshots/*/WATERMARK",
	"*.log", "*.sst", "MANIFEST-*", "OPTIONS-*", "marker.manifest.*", "marker.format-version.*", "WATERMARK",
}

func used(data []byte) int { return len(bytes.TrimRight(data, "\x00")) }

var damages = map[string]func(path string, data []byte) error{
	"flip": func(path string, data []byte) error {
		if at := bytes.LastIndex(data, []byte("order2")); at >= 0 {
			data[at+20] ^= 4
		} else if used(data) > 0 {
			data[used(data)/2] ^= 4
		}
		return os.WriteFile(path, data, 0o600)
	},
	"truncate": func(path string, data []byte) error { return os.Truncate(path, int64(used(data)/2)) },
	"remove":   func(path string, _ []byte) error { return os.Remove(path) },
}

// The damaged node is started with one that cannot tell what it lacks. Together they are a majority.
func TestNoDamageToAnyFileOfAnyNodeLosesOrChangesAnOrder(t *testing.T) {
	t.Parallel()
	images := takeImages(t)
	for role, name := range []string{"leader", "follower", "stale follower"} {
		for _, kind := range fileKinds {
			for how, damage := range damages {
				t.Run(fmt.Sprint(name, " ", how, " ", strings.ReplaceAll(kind, "/", " ")), func(t *testing.T) {
					t.Parallel()
					nodes := newNodes(t, "abc")
					damaged, other := images[role].copyTo(t, nodes), images[[]int{2, 2, 1}[role]].copyTo(t, nodes)
					paths, _ := filepath.Glob(filepath.Join(damaged.dir, kind))
					if len(paths) == 0 {
						t.Fatal("there is no such file")
					}
					for _, path := range paths {
						data, err := os.ReadFile(path)
						check(t, errors.Join(err, damage(path, data)))
					}
					err := damaged.tryToStart()
					if err == nil {
						other.start(t)
						await(t, "a leader, or a node that has stopped", func() bool { return audit(t, nodes, acknowledged) || damaged.hasFailed() })
						err = damaged.close()
					}
					if err != nil && !errors.Is(err, codec.ErrDamaged) {
						t.Errorf("the node stopped without saying that it is damaged: %v", err)
					}
				})
			}
		}
	}
}

func TestALogThatHasLostOnlyFreePagesIsRefused(t *testing.T) {
	dir := t.TempDir()
	l, err := openLogStore(dir, func(error) {}, zerolog.Nop())
	check(t, err)
	check(t, l.StoreLog(&raft.Log{Index: 1, Type: raft.LogNoop, Data: make([]byte, 1<<20)}))
	check(t, l.DeleteRange(1, 1))
	for term := range uint64(4) { // which moves what is live to the front
		check(t, errors.Join(l.SetUint64(termKey, term), l.StoreLog(&raft.Log{Index: 2 + term, Type: raft.LogNoop})))
	}
	check(t, errors.Join(l.Close(), os.Truncate(filepath.Join(dir, logFile), 1<<19)))
	if err := verifyLog(filepath.Join(dir, logFile)); !errors.Is(err, codec.ErrDamaged) || !strings.Contains(err.Error(), "it has 524288 of its") {
		t.Errorf("got %v", err)
	}
}

func TestAnyFlippedBitOfRaftsLogIsFoundOrChangesNothing(t *testing.T) {
	t.Parallel()
	dir, random := filepath.Join(takeImages(t)[1].dir, Folder), rand.New(rand.NewPCG(13, 13))
	contents := func() (text string, err error) {
		l, err := openLogStore(dir, func(error) {}, zerolog.Nop())
		if err != nil {
			return "", err
		}
		defer func() { err = errors.Join(err, l.Close()) }()
		snapshots, err := openSnapshotStore(dir, &Node{logs: l})
		check(t, err)
		last, _ := l.LastIndex()
		term, _ := l.GetUint64(termKey)
		vote, _ := l.Get(candidateKey)
		snapshot, _ := snapshots.latest()
		for index := snapshot.Index + 1; index <= last; index++ {
			var entry raft.Log
			text += fmt.Sprintln(l.read(index, &entry), entry.Index, entry.Term, entry.Type, string(entry.Data))
		}
		return fmt.Sprint(text, term, string(vote)), l.checkNothingIsLost(snapshots)
	}
	path := filepath.Join(dir, logFile)
	whole, err := os.ReadFile(path)
	want, badContents := contents()
	check(t, errors.Join(err, badContents))
	found := 0
	for tried := 0; tried < 400; {
		data, at := bytes.Clone(whole), random.IntN(len(whole))
		if tried%10 == 0 { // the two pages that say which transaction is the latest
			at = tried/10%2*os.Getpagesize() + 16 + random.IntN(64)
		} else if data[at] == 0 {
			continue
		}
		data[at] ^= 1 << random.IntN(8)
		check(t, os.WriteFile(path, data, 0o600))
		switch got, err := contents(); {
		case errors.Is(err, codec.ErrDamaged):
			found++
		case err != nil || got != want:
			t.Errorf("a flip at byte %d went unnoticed: %v", at, err)
		}
		tried++
	}
	if found < 50 {
		t.Errorf("only %d flips hit anything", found)
	}
}

func TestABatchThatIsDamagedOnItsWayIsNotStored(t *testing.T) {
	l, err := openLogStore(t.TempDir(), func(err error) { t.Errorf("the node stopped: %v", err) }, zerolog.Nop())
	check(t, err)
	defer func() { check(t, l.Close()) }()
	whole, err := (&journal.Batch{Last: 1, Records: []byte("a buy of 1,000")}).AppendBinary(nil)
	check(t, err)
	for bit := range 8 * len(whole) {
		data := bytes.Clone(whole)
		if data[bit/8] ^= 1 << (bit % 8); l.StoreLog(&raft.Log{Index: 1, Data: data}) == nil {
			t.Fatalf("it was stored with bit %d flipped", bit)
		}
	}
	check(t, l.StoreLog(&raft.Log{Index: 1, Data: whole}))
}

func TestAFollowerWhoseStateHasStrayedStopsAtTheNextDigest(t *testing.T) {
	t.Parallel()
	nodes := startNodes(t, newNodes(t, "abc"))
	trade(t, nodes, 5)
	strayed := byRole(t, nodes)[1]
	await(t, "an order to spoil", func() bool {
		strayed.replica.mu.Lock()
		defer strayed.replica.mu.Unlock()
		ledger, err := strayed.replica.standby.Yield()
		check(t, err)
		o := ledger.Venue().Order(5)
		if o != nil {
			o.Terms.Qty ^= 1024
		}
		return o != nil
	})
	await(t, "a digest", func() bool {
		decide(nodes, func(*venue.Venue) []sequencer.Entry { return []sequencer.Entry{{Command: &venue.Tick{}}} })
		return strayed.hasFailed()
	})
	if err := strayed.close(); !errors.Is(err, codec.ErrDamaged) || !strings.Contains(err.Error(), "differ from those of the leader") {
		t.Errorf("it stopped with %v", err)
	}
	await(t, "an audit", func() bool { return audit(t, nodes, 5) })
}

func TestANodeWhoseLogCannotBeWrittenStops(t *testing.T) {
	t.Parallel()
	nodes := byRole(t, startNodes(t, newNodes(t, "abc")))
	check(t, nodes[1].logs.marks.file.Close())
	trade(t, nodes, 3)
	await(t, "a stop", nodes[1].hasFailed)
	if err := nodes[1].close(); err == nil || !strings.Contains(err.Error(), "cannot be written") {
		t.Errorf("it stopped with %v", err)
	}
}

func TestALeaderThatCannotFeedANewNodeMakesWay(t *testing.T) {
	t.Parallel()
	nodes := startNodes(t, newNodes(t, "abcde"))
	const orders engine.OrderID = 200
	trade(t, nodes, orders)
	heir := byRole(t, nodes)[1] // it stops with a checkpoint, so its next start leaves no old batch in its cache
	for _, n := range nodes {
		n.stop(t)
	}
	awaitWhole(t, startNodes(t, nodes))
	elect(t, heir)
	nodes = byRole(t, nodes)
	tables, _ := filepath.Glob(filepath.Join(nodes[0].dir, "*.sst"))
	for _, path := range tables {
		table, err := os.ReadFile(path)
		if check(t, err); !strings.Contains(string(table), "Z\x00\x00\x00\x00\x00\x00") { // how the key of a batch begins
			continue
		}
		file, err := os.OpenFile(path, os.O_RDWR, 0)
		check(t, err)
		_, err = file.WriteAt([]byte("rot"), int64(len(table)/3))
		check(t, errors.Join(err, file.Close()))
	}
	_ = nodes[0].raft.Load().Snapshot().Error() // unless it has just taken one: either way its log is too short to feed from
	nodes[2].stop(t)
	nodes[2].dir = t.TempDir()
	nodes[2].start(t)
	await(t, "a leader that has stopped, or a node that has been fed by another", func() bool {
		return nodes[0].hasFailed() || nodes[2].status().Role == Follower && nodes[0].sequencer.Load() == nil
	})
	if nodes[0].hasFailed() {
		if err := nodes[0].close(); !errors.Is(err, codec.ErrDamaged) {
			t.Errorf("it stopped with %v", err)
		}
	}
	await(t, "a new node that has caught up", func() bool { return nodes[2].status().Role == Follower && audit(t, nodes, orders) })
}
