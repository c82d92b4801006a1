package main

import (
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"

	"github.com/spf13/cobra"

	"github.com/floorgate/floorgate/acceptance"
	"github.com/floorgate/floorgate/internal/scenario"
)

type testFlags struct {
	verbose, mirror bool
	run             string
}

func newTest() *cobra.Command {
	var f testFlags
	c := &cobra.Command{
		Use:   "test [FILE.scn ...]",
		Short: "Play scenarios over FIX; with none named, the built-in ones",
		Long: "Play scenarios through real FIX connections, each against a venue started for it.\n" +
			"With no file named, the built-in scenarios are played. The exit status is 1 if any fails.",
		Example: "  gateway test -v --run ccs-partial-fill-at-limit\n  gateway test --mirror mine.scn",
		RunE:    func(c *cobra.Command, files []string) error { return test(c.OutOrStdout(), &f, files) },
	}
	c.Flags().BoolVarP(&f.verbose, "verbose", "v", false, "show each order and each report")
	c.Flags().BoolVar(&f.mirror, "mirror", false, "also play each scenario with buys for sells")
	c.Flags().StringVar(&f.run, "run", "", "play only the scenarios whose names match this `REGEXP`")
	return c
}

func test(out io.Writer, f *testFlags, files []string) error {
	scenarios, err := f.choose(files)
	if err != nil {
		return err
	}
	var passed, failed int
	for r := range acceptance.Run(scenarios) {
		if f.verbose {
			_, _ = fmt.Fprintf(out, "\nscenario %s\n%s", r.Name, r.Transcript)
		}
		if r.Err != nil {
			failed++
			_, _ = fmt.Fprintf(out, "FAIL  %s  %s\n%v\n", r.File, r.Name, r.Err)
		} else {
			passed++
			_, _ = fmt.Fprintf(out, "ok    %s  %s\n", r.File, r.Name)
		}
	}
	if _, err = fmt.Fprintf(out, "\n%d passed, %d failed\n", passed, failed); failed > 0 {
		return errReported
	}
	return err
}

func (f *testFlags) choose(files []string) ([]*scenario.Scenario, error) {
	wanted, err := regexp.Compile(f.run)
	if err != nil {
		return nil, fmt.Errorf("--run: %w", err)
	}
	all, err := readScenarios(files)
	if err != nil {
		return nil, err
	}
	var chosen []*scenario.Scenario
	for _, s := range slices.DeleteFunc(all, func(s *scenario.Scenario) bool { return !wanted.MatchString(s.Name) }) {
		chosen = append(chosen, s)
		if m, ok := s.Mirrored(); ok && f.mirror {
			chosen = append(chosen, m)
		}
	}
	if len(chosen) == 0 {
		return nil, fmt.Errorf("--run: no scenario's name matches %q", f.run)
	}
	return chosen, nil
}

func readScenarios(files []string) (all []*scenario.Scenario, err error) {
	if len(files) == 0 {
		return acceptance.BuiltIn()
	}
	for _, file := range files {
		data, err := os.ReadFile(file)
		if err != nil {
			return nil, err
		}
		some, err := scenario.Parse(file, data)
		if err != nil {
			return nil, err
		}
		all = append(all, some...)
	}
	return all, nil
}
