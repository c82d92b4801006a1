package acceptance

import (
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"sync"
	"testing"
)

var binaries string

func TestMain(m *testing.M) {
	// These tests mostly wait, for QuickFIX/Go to start its sessions on a whole second.
	parallel := "12"
	if underRaceDetector() { // which leaves little time to wait in
		parallel, patience = "6", 4*patience
	}
	if err := flag.Set("test.parallel", parallel); err != nil {
		panic(err)
	}
	flag.Parse()
	var err error
	if binaries, err = os.MkdirTemp("", "floorgate-test-"); err != nil {
		panic(err)
	}
	code := m.Run()
	_ = os.RemoveAll(binaries)
	os.Exit(code)
}

func underRaceDetector() bool {
	build, _ := debug.ReadBuildInfo()
	return slices.Contains(build.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
}

func build(name string, flags ...string) func() (string, error) {
	return sync.OnceValues(func() (string, error) {
		path := filepath.Join(binaries, name)
		if underRaceDetector() {
			flags = append(flags, "-race")
		}
		args := slices.Concat([]string{"build", "-o", path}, flags, []string{"../cmd/gateway"})
		if out, err := exec.Command("go", args...).CombinedOutput(); err != nil {
			return "", fmt.Errorf("building the gateway: %w\n%s", err, out)
		}
		return path, nil
	})
}

var realBinary = build("gateway")

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
