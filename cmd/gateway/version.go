package main

import (
	"cmp"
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
			_, err := fmt.Fprint(c.OutOrStdout(), versionText())
			return err
		},
	}
}

// release is set by release/build.
var release string

func versionText() string {
	version := release
	if build, ok := debug.ReadBuildInfo(); ok && version == "" {
		version = build.Main.Version
	}
	return fmt.Sprintf("Floorgate %s, data format %d, rules %d, %s\n"+
		"This product includes software developed by quickfixengine.org (http://www.quickfixengine.org/).\n",
		cmp.Or(version, "(devel)"), codec.Current, venue.RulesVersion, runtime.Version())
}
