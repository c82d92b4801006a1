// Gateway is Floorgate's one binary: it serves a venue, and has the tools that go with one.
package main

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"
)

// errReported ends the program with a failure that has already been explained.
var errReported = errors.New("reported")

func main() {
	root := newRoot()
	root.SetArgs(shieldNegatives(os.Args[1:]))
	if err := root.Execute(); err != nil {
		if !errors.Is(err, errReported) {
			for line := range strings.Lines(err.Error()) {
				fmt.Fprintln(os.Stderr, "gateway:", strings.TrimSuffix(line, "\n"))
			}
		}
		os.Exit(1)
	}
}

func newRoot() *cobra.Command {
	root := newServe()
	root.Use, root.Short = "gateway", "A FIX trading venue that matches by the NYSE floor model of 2009"
	root.Long = root.Short + ".\n\nWith no command it serves the built-in demo venue on loopback."
	root.Args, root.Example = nil, ""
	root.Version = versionText()
	root.SetVersionTemplate("{{.Version}}")
	root.SilenceErrors, root.SilenceUsage = true, true
	root.CompletionOptions.HiddenDefaultCmd = true
	root.SetFlagErrorFunc(func(c *cobra.Command, err error) error {
		return fmt.Errorf("%w; see \"%s --help\"", err, c.CommandPath())
	})
	root.AddCommand(
		newExplain(), newJournal(), newConsole(), newBackup(), newRestore(), newHashPassword(),
		newSandbox(), newCertify(), newDrill(), newReplay(), newReload(),
		newCluster(), newServe(), newTest(), newSend(), newDecode(), newBench(), newInit(), newClientConfig(), newDictionary(), newVersion(),
	)
	return root
}
