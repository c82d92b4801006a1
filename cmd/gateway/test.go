package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/spf13/cobra"

	"github.com/floorgate/floorgate/acceptance"
	"github.com/floorgate/floorgate/internal/rehearsal/fixclient"
	"github.com/floorgate/floorgate/internal/rehearsal/scenario"
	"github.com/floorgate/floorgate/internal/venue"
)

type testFlags struct {
	clientFlags
	verbose, mirror, printConfig bool
	run, junit, symbol, console  string
}

func newTest() *cobra.Command {
	var f testFlags
	c := &cobra.Command{
		Use:   "test [FILE.scn|FILE.def|DIR ...]",
		Short: "Play scenarios over FIX; with none named, the built-in ones",
		Long: `Play scenarios, or QuickFIX .def scripts, through real FIX connections. With no
file named, the built-in scenarios are played. A directory stands for all such
files under it. The exit status is 1 if any fails.

Each is played against a venue started for it. With --addr they are played in
turn against a running venue, whose CompID, versions and passwords come from
--config. Logging on there resets the sessions' sequence numbers.`,
		Example: "  gateway test -v --run ccs-partial-fill-at-limit\n  gateway test --mirror --junit report.xml mine.scn\n" +
			"  gateway test --addr 127.0.0.1:9878 mine.scn",
		RunE: func(c *cobra.Command, files []string) error { return f.test(c.OutOrStdout(), files) },
	}
	flags := c.Flags()
	flags.BoolVarP(&f.verbose, "verbose", "v", false, "show each order and each report")
	flags.BoolVar(&f.mirror, "mirror", false, "also play each scenario with buys for sells")
	flags.StringVar(&f.run, "run", "", "play only the scenarios whose names match this `REGEXP`")
	flags.StringVar(&f.junit, "junit", "", "write a JUnit XML report to `FILE`")
	flags.StringVar(&f.address, "addr", "", "play against the running venue at `ADDRESS`")
	flags.StringVar(&f.config, "config", "", "with --addr: that venue's configuration `FILE`")
	flags.StringVar(&f.symbol, "symbol", "", "with --addr: play in this `SYMBOL` (default: an empty one with the scenario's terms)")
	flags.StringVar(&f.console, "console", "", "with --addr: the `URL` of its console, for drills; the token is read from "+tokenVariable)
	flags.BoolVar(&f.printConfig, "print-config", false, "print the configuration of a venue that suits the scenarios, and stop")
	f.addCertificate(c)
	return c
}

func (f *testFlags) test(out io.Writer, files []string) error {
	scenarios, definitions, err := f.choose(files)
	if err != nil {
		return err
	}
	if f.printConfig {
		_, err := io.WriteString(out, acceptance.Config(scenarios))
		return err
	}
	run, err := f.runner()
	if err != nil {
		return err
	}
	var results []acceptance.Result
	for _, sequence := range []iter.Seq[acceptance.Result]{run(scenarios), acceptance.RunDefinitions(definitions, f.address)} {
		for r := range sequence {
			results = append(results, r)
			f.print(out, r)
		}
	}
	if f.junit != "" {
		if err := writeJUnit(f.junit, results); err != nil {
			return err
		}
	}
	passed, failed, skipped := tally(results)
	summary := fmt.Sprintf("\n%d passed, %d failed", passed, failed)
	if skipped > 0 {
		summary += fmt.Sprintf(", %d skipped", skipped)
	}
	if _, err = fmt.Fprintln(out, summary); failed > 0 || passed == 0 {
		return errReported
	}
	return err
}

func (f *testFlags) runner() (func([]*scenario.Scenario) iter.Seq[acceptance.Result], error) {
	if f.address == "" {
		if f.config != "" || f.symbol != "" || f.console != "" {
			return nil, errors.New("--console, --config and --symbol describe a running venue, and need --addr")
		}
		return acceptance.Run, nil
	}
	v, err := f.settings()
	if err != nil {
		return nil, err
	}
	dial := func(id venue.CompID) fixclient.Options {
		options, err := f.dial(v, id)
		if err != nil { // the venue may know it, though the configuration does not
			options = fixclient.Options{Address: f.address, Sender: id, Target: v.CompID, Password: os.Getenv(passwordVariable)}
		}
		return options
	}
	remote := acceptance.Remote{Dial: dial, Symbol: venue.Ticker(f.symbol)}
	if f.console != "" {
		remote.Drill = func(words string) error { return linkTo(f.console).Drill(context.Background(), words) }
	}
	return remote.Run, nil
}

func (f *testFlags) print(out io.Writer, r acceptance.Result) {
	name := strings.TrimSpace(r.File + "  " + r.Name)
	if f.verbose && r.Transcript != "" {
		_, _ = fmt.Fprintf(out, "\nscenario %s\n%s", cmp.Or(r.Name, r.File), r.Transcript)
	}
	switch {
	case r.Err != nil:
		_, _ = fmt.Fprintf(out, "FAIL  %s\n%v\n", name, r.Err)
	case r.Skipped != "":
		_, _ = fmt.Fprintf(out, "skip  %s: %s\n", name, r.Skipped)
	default:
		_, _ = fmt.Fprintf(out, "ok    %s\n", name)
	}
}

func tally(results []acceptance.Result) (passed, failed, skipped int) {
	for _, r := range results {
		if r.Err != nil {
			failed++
		} else if r.Skipped != "" {
			skipped++
		}
	}
	return len(results) - failed - skipped, failed, skipped
}

func (f *testFlags) choose(files []string) (chosen []*scenario.Scenario, definitions []*acceptance.Definition, err error) {
	wanted, err := regexp.Compile(f.run)
	if err != nil {
		return nil, nil, fmt.Errorf("--run: %w", err)
	}
	all, definitions, err := readTests(files)
	for _, s := range all {
		if !wanted.MatchString(s.Name) {
			continue
		}
		chosen = append(chosen, s)
		if m, ok := s.Mirrored(); ok && f.mirror {
			chosen = append(chosen, m)
		}
	}
	if err == nil && len(chosen)+len(definitions) == 0 {
		err = fmt.Errorf("--run: no scenario's name matches %q", f.run)
	}
	return chosen, definitions, err
}

// expandSuites puts in place of each directory the tests under it, in order. Hidden files and folders are passed over.
func expandSuites(paths []string) (files []string, err error) {
	for _, root := range paths {
		if info, err := os.Stat(root); err != nil || !info.IsDir() {
			files = append(files, root)
			continue
		}
		before := len(files)
		err := fs.WalkDir(os.DirFS(root), ".", func(path string, d fs.DirEntry, err error) error {
			switch ext, hidden := strings.ToLower(filepath.Ext(path)), path != "." && strings.HasPrefix(filepath.Base(path), "."); {
			case err != nil:
			case hidden && d.IsDir():
				return fs.SkipDir
			case !hidden && !d.IsDir() && (ext == ".scn" || ext == ".def"):
				files = append(files, filepath.Join(root, path))
			}
			return err
		})
		if err != nil {
			return nil, fmt.Errorf("%s: %w", root, err)
		} else if len(files) == before {
			return nil, fmt.Errorf("%s holds no .scn or .def file", root)
		}
	}
	return files, nil
}

func readTests(files []string) (all []*scenario.Scenario, definitions []*acceptance.Definition, err error) {
	if len(files) == 0 {
		all, err = acceptance.BuiltIn()
	} else {
		files, err = expandSuites(files)
	}
	for i := 0; err == nil && i < len(files); i++ {
		var data []byte
		if data, err = os.ReadFile(files[i]); err != nil {
			break
		}
		if strings.EqualFold(filepath.Ext(files[i]), ".def") {
			var d *acceptance.Definition
			d, err = acceptance.ParseDefinition(files[i], data)
			definitions = append(definitions, d)
		} else {
			var some []*scenario.Scenario
			some, err = scenario.Parse(files[i], data)
			all = append(all, some...)
		}
	}
	return all, definitions, err
}
