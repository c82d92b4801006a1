package main

import (
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/floorgate/floorgate/internal/codec"
	"github.com/floorgate/floorgate/internal/venue"
)

func newVersion() *cobra.Command {
	return &cobra.Command{
		Use:   "version",
		Short: "Print the versions of the gateway, its data format and its rules",
		Args:  cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) error {
			version := "(devel)"
			if build, ok := debug.ReadBuildInfo(); ok && build.Main.Version != "" {
				version = build.Main.Version
			}
			_, err := fmt.Fprintf(c.OutOrStdout(), "Floorgate %s, data format %d, rules %d, %s\n"+
				"This product includes software developed by quickfixengine.org (http://www.quickfixengine.org/).\n",
				version, codec.Current, venue.RulesVersion, runtime.Version())
			return err
		},
	}
}
