package main

import (
	"fmt"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/spf13/cobra"

	"github.com/floorgate/floorgate/internal/console"
)

func newConsole() *cobra.Command {
	var f sourceFlags
	c := &cobra.Command{
		Use:   "console",
		Short: "Print the operator's link to a venue's web console",
		Args:  cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) error {
			dir, err := f.directory()
			if err != nil {
				return err
			}
			link, err := console.ReadLink(vfs.Default, dir)
			if err != nil {
				return fmt.Errorf("no console has served %s yet; start its venue, with a [console] table in the configuration", dir)
			}
			_, err = fmt.Fprintln(c.OutOrStdout(), link.Reveal())
			return err
		},
	}
	f.addData(c)
	return c
}
