package acceptance

import (
	"archive/zip"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/floorgate/floorgate/internal/cluster"
)

var freeze = flag.String("freeze", "", "write the next of testdata/releases from the release that is checked out in `DIR`")

// TestFreeze has a release's own code write what later ones are held to. A frozen release never changes.
func TestFreeze(t *testing.T) {
	if *freeze == "" {
		t.Skip("it is run once for each release, with -freeze")
	}
	checkout, binary := must(filepath.Abs(*freeze)), filepath.Join(t.TempDir(), "gateway")
	goTool(checkout, "build", "-o", binary, "./cmd/gateway")
	r := release(filepath.Join(releasesDirectory, fmt.Sprint(len(must(filepath.Glob(releasesDirectory+"/*")))+1)))
	check(t, errors.Join(
		os.CopyFS(r.path("scenarios"), os.DirFS(filepath.Join(checkout, "acceptance/scenarios"))),
		os.CopyFS(r.path("spec"), os.DirFS(filepath.Join(checkout, "spec"))), os.Remove(r.path("spec", "spec.go")),
		os.WriteFile(r.path("surface.txt"), []byte(strings.Join(surfaceOf(t, checkout, binary), "\n")+"\n"), 0o644),
		os.WriteFile(r.path("floorgate.toml"), must(os.ReadFile(filepath.Join(checkout, "config/demo.toml"))), 0o644),
		os.WriteFile(r.path("engine.json"), goTool(checkout, "run", must(filepath.Abs("testdata/engine/main.go"))), 0o644),
	))

	for name, stop := range map[string]func(*process){"stopped": (*process).terminate, "killed": (*process).kill} {
		p := newProcess(t, upgradeConfiguration+"[console]\nlisten = '127.0.0.1:0'\n")
		p.binary, p.args = binary, append(p.args, "--clock", beforeUpgrade)
		kept := t.TempDir()
		keepHistory(t, p.start(), kept)
		if name == "killed" {
			p.run("backup --data data "+filepath.Join(kept, "backup"), 0)
		}
		stop(p)
		keepData(t, p, filepath.Join(kept, "data"))
		writeZip(t, r.path(name+".zip"), kept)

		c := newTrio(t, upgradeConfiguration, "")
		for _, p := range c.nodes {
			p.binary, p.args = binary, append(p.args, "--clock", beforeUpgrade)
			p.start()
		}
		c.survey = func() (nodes []cluster.Status) { // only the release's own binary has its fingerprint
			_, out := c.nodes[0].tryToRun("cluster status --json --config venue.toml")
			check(t, json.NewDecoder(strings.NewReader(out)).Decode(&nodes))
			return nodes
		}
		leader, kept := c.awaitWhole(), t.TempDir()
		keepHistory(t, c.nodes[leader], kept)
		for i := range c.nodes {
			stop(c.nodes[(leader+i)%3])
		}
		for i, p := range c.nodes {
			keepData(t, p, filepath.Join(kept, nodeNames[i]))
		}
		writeZip(t, r.path("nodes-"+name+".zip"), kept)
	}
}

// keepHistory trades, and saves what the release itself says of that.
func keepHistory(t *testing.T, p *process, dir string) {
	seller := tradeBeforeUpgrade(p)
	check(t, errors.Join(
		os.WriteFile(filepath.Join(dir, "seller.json"), must(json.MarshalIndent(seller, "", " ")), 0o600),
		os.WriteFile(filepath.Join(dir, "trades.csv"), []byte(p.run("journal trades --data data --format csv", 0)), 0o600),
		os.WriteFile(filepath.Join(dir, "commands.csv"), []byte(p.run("journal --data data --format csv", 0)), 0o600),
	))
}

func keepData(t *testing.T, p *process, dir string) {
	data := filepath.Join(p.dir, "data")
	check(t, errors.Join(os.Remove(filepath.Join(data, "CONSOLE")), os.CopyFS(dir, os.DirFS(data))))
}

func writeZip(t *testing.T, path, dir string) {
	file := must(os.Create(path))
	archive := zip.NewWriter(file)
	check(t, errors.Join(archive.AddFS(os.DirFS(dir)), archive.Close(), file.Close()))
}
