package acceptance

// A program written against a release keeps working in every later one.
// testdata/releases has what each release offered; freeze_test.go writes it.

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/quickfixgo/quickfix/datadictionary"

	"github.com/floorgate/floorgate/config"
	"github.com/floorgate/floorgate/internal/gateway"
	"github.com/floorgate/floorgate/internal/rehearsal/scenario"
)

// A release is the directory that a release was frozen into.
type release string

const releasesDirectory = "testdata/releases"

func releases(t *testing.T) (all []release) {
	for _, dir := range must(filepath.Glob(filepath.Join(releasesDirectory, "*"))) {
		all = append(all, release(dir))
	}
	if len(all) == 0 {
		t.Fatal("no release is frozen")
	}
	return all
}

func eachRelease(t *testing.T, test func(*testing.T, release)) {
	t.Parallel()
	for _, r := range releases(t) {
		t.Run(filepath.Base(string(r)), func(t *testing.T) { test(t, r) })
	}
}

func (r release) path(parts ...string) string {
	return filepath.Join(string(r), filepath.Join(parts...))
}
func (r release) read(name string) string { return string(must(os.ReadFile(r.path(name)))) }

func expectAll(t *testing.T, released, current []string) {
	t.Helper()
	slices.Sort(current)
	for _, line := range released {
		if _, found := slices.BinarySearch(current, line); !found {
			t.Errorf("the release had this, and it is gone or changed: %s", line)
		}
	}
}

func TestNothingThatAReleaseOfferedIsGone(t *testing.T) {
	eachRelease(t, func(t *testing.T, r release) {
		expectAll(t, strings.Split(strings.TrimSpace(r.read("surface.txt")), "\n"), surfaceOf(t, "..", must(realBinary())))
		if _, err := config.Load(r.path("floorgate.toml")); err != nil {
			t.Errorf("the configuration that the release's init wrote: %v", err)
		}
	})
}

func TestAReleasesScenariosPassAndItsDictionariesTakeEveryMessage(t *testing.T) {
	eachRelease(t, func(t *testing.T, r release) {
		var jobs []func() Result
		var mu sync.Mutex
		inspector := newInspector(r.path("spec"))
		for _, file := range must(filepath.Glob(r.path("scenarios", "*.scn"))) {
			for _, s := range must(scenario.Parse(file, must(os.ReadFile(file)))) {
				jobs = append(jobs, func() Result {
					return Result{Name: s.Name, Err: playAlone(s, io.Discard, func(g *gateway.Gateway) error {
						mu.Lock()
						defer mu.Unlock()
						return inspector.inspect(g)
					})}
				})
			}
		}
		for result := range inOrder(jobs, venuesAtOnce) {
			if result.Err != nil {
				t.Errorf("%s: %v", result.Name, result.Err)
			}
		}
		if len(jobs) < 100 || inspector.inspected < 1000 {
			t.Errorf("only %d scenarios and %d messages were tried", len(jobs), inspector.inspected)
		}
	})
}

// dictionaryEntries lists what a dictionary allows, and apart from that what it requires.
func dictionaryEntries(path string) (allowed, required []string) {
	d := must(datadictionary.Parse(path))
	for number, f := range d.FieldTypeByTag {
		allowed = append(allowed, fmt.Sprintf("field %d is %s, a %s", number, f.Name(), f.Type))
		for value := range f.Enums {
			allowed = append(allowed, fmt.Sprintf("field %d may be %s", number, value))
		}
	}
	messages := map[string]*datadictionary.MessageDef{"header": d.Header, "trailer": d.Trailer}
	for msgType, m := range d.Messages {
		messages[msgType] = m
	}
	for msgType, m := range messages {
		if m == nil {
			continue
		}
		for number := range m.Tags {
			allowed = append(allowed, fmt.Sprintf("message %s may have %d", msgType, number))
			if _, is := m.RequiredTags[number]; is {
				required = append(required, fmt.Sprintf("message %s must have %d", msgType, number))
			}
		}
	}
	return allowed, required
}

func TestOurDictionariesAllowAllThatAReleasesDid(t *testing.T) {
	eachRelease(t, func(t *testing.T, r release) {
		for _, file := range must(os.ReadDir(r.path("spec"))) {
			wasAllowed, wasRequired := dictionaryEntries(r.path("spec", file.Name()))
			allowed, required := dictionaryEntries(filepath.Join("../spec", file.Name()))
			expectAll(t, wasAllowed, allowed)
			var err error
			for _, line := range required {
				message, _, _ := strings.Cut(line, "must")
				isOld := slices.ContainsFunc(wasAllowed, func(old string) bool { return strings.HasPrefix(old, message) })
				if isOld && !slices.Contains(wasRequired, line) {
					err = errors.Join(err, fmt.Errorf("%s: %s, and in the release it need not", file.Name(), line))
				}
			}
			check(t, err)
		}
	})
}
