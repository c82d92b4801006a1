// Package acceptance plays scenarios through real FIX connections. It holds the
// built-in scenarios, and the tests that treat the gateway as a whole.
//
// It serves "gateway test", and deals in the gateway's internal types.
package acceptance

import (
	"embed"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"strings"
	"time"

	"github.com/floorgate/floorgate/internal/rehearsal/scenario"
)

//go:embed scenarios/*.scn
var builtIn embed.FS

// BuiltIn returns the scenarios that are embedded in the gateway.
func BuiltIn() (all []*scenario.Scenario, err error) {
	files, err := fs.Sub(builtIn, "scenarios")
	if err != nil {
		return nil, err
	}
	names, err := fs.Glob(files, "*.scn")
	for i := 0; err == nil && i < len(names); i++ {
		var data []byte
		var some []*scenario.Scenario
		if data, err = fs.ReadFile(files, names[i]); err == nil {
			some, err = scenario.Parse(names[i], data)
		}
		all = append(all, some...)
	}
	return all, err
}

// Result is how one scenario went.
type Result struct {
	File, Name string
	Took       time.Duration
	Transcript string // each step, and each report that it caused
	Skipped    string // why it was not played, if it was not
	Err        error
}

// venuesAtOnce is high because a venue spends most of its life waiting for
// QuickFIX/Go, which starts a session only on a whole second.
const venuesAtOnce = 64

// Run plays each scenario on a venue of its own, and yields the results in order.
func Run(scenarios []*scenario.Scenario) iter.Seq[Result] {
	var jobs []func() Result
	for _, s := range scenarios {
		jobs = append(jobs, func() Result {
			return timed(s.File, s.Name, func(transcript io.Writer) error { return playAlone(s, transcript, nil) })
		})
	}
	return inOrder(jobs, venuesAtOnce)
}

// inOrder runs some jobs at a time, and yields their results in the order given.
func inOrder(jobs []func() Result, atOnce int) iter.Seq[Result] {
	return func(yield func(Result) bool) {
		var running []chan Result
		defer func() {
			for _, result := range running {
				<-result
			}
		}()
		for len(jobs)+len(running) > 0 {
			for ; len(jobs) > 0 && len(running) < atOnce; jobs = jobs[1:] {
				job, result := jobs[0], make(chan Result, 1)
				running = append(running, result)
				go func() { result <- job() }()
			}
			next := <-running[0]
			if running = running[1:]; !yield(next) {
				return
			}
		}
	}
}

func timed(file, name string, play func(transcript io.Writer) error) Result {
	var transcript strings.Builder
	start := time.Now()
	r := Result{File: file, Name: name, Err: play(&transcript)}
	r.Took, r.Transcript = time.Since(start), transcript.String()
	if why, skipped := errors.AsType[skip](r.Err); skipped {
		r.Skipped, r.Err = string(why), nil
	}
	return r
}

// A market is somewhere that a scenario can be played.
type market interface {
	// do carries out a step and returns what it caused.
	do(step *scenario.Step) ([]scenario.Effect, error)
}

// play stops at the first step that does not do as the scenario says.
func play(s *scenario.Scenario, m market, transcript io.Writer) error {
	for i := range s.Steps {
		step := &s.Steps[i]
		_, _ = fmt.Fprintf(transcript, "  %v\n", step.Action)
		actual, err := m.do(step)
		if _, isDrill := step.Action.(scenario.Drill); err == nil && (!isDrill || len(step.Effects) > 0) {
			err = compare(step.Effects, actual)
		}
		if err != nil {
			return fmt.Errorf("%s:%d: %v\n%w", s.File, step.Line, step.Action, err)
		}
	}
	return nil
}

func compare(expected, actual []scenario.Effect) error {
	missing, surplus := scenario.Compare(expected, actual)
	if len(missing)+len(surplus) == 0 {
		return nil
	}
	return mismatch(mark(scenario.Sum(expected), missing), mark(scenario.Sum(actual), surplus))
}

// mark lists effects, with a star on those that have no match.
func mark(effects, unmatched []scenario.Effect) (lines []string) {
	for _, e := range effects {
		line := "  " + e.String()
		for _, u := range unmatched {
			if u == e {
				line = "* " + e.String()
			}
		}
		lines = append(lines, line)
	}
	return lines
}

func mismatch(expected, actual []string) error {
	list := func(lines []string) string {
		if len(lines) == 0 {
			return "      nothing"
		}
		return "    " + strings.Join(lines, "\n    ")
	}
	return fmt.Errorf("  expected:\n%s\n  actual:\n%s", list(expected), list(actual))
}

// expectSame checks a step that states something about the market.
func expectSame(expected, actual scenario.Action) error {
	if expected != actual {
		return mismatch([]string{"* " + expected.String()}, []string{"* " + actual.String()})
	}
	return nil
}
