package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/floorgate/floorgate/internal/vocabulary"
	"github.com/floorgate/floorgate/spec"
)

func newDictionary() *cobra.Command {
	return &cobra.Command{
		Use:     "dictionary [FIX.4.2|FIX.4.4|FIXT.1.1|FIX.5.0SP2]",
		Short:   "Print the venue's data dictionary, for a FIX engine to load",
		Example: "  gateway dictionary > floorgate-FIX42.xml",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(c *cobra.Command, args []string) error {
			version := append(args, "FIX.4.2")[0]
			name, err := vocabulary.Version(version)
			if strings.Contains(version, "5") { // whose messages are apart from those of its transport
				name = "FIX.5.0SP2"
			}
			xml, ok := spec.Dictionary(string(name))
			if err != nil || !ok {
				return fmt.Errorf("there is no dictionary for %q; use FIX.4.2, FIX.4.4, or FIXT.1.1 with FIX.5.0SP2", version)
			}
			_, err = c.OutOrStdout().Write(xml)
			return err
		},
	}
}
