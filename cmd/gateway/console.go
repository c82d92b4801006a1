package main

import (
	"context"
	"fmt"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/spf13/cobra"

	"github.com/floorgate/floorgate/internal/console"
	"github.com/floorgate/floorgate/internal/venue"
)

func newConsole() *cobra.Command {
	var f sourceFlags
	var session venue.CompID
	c := &cobra.Command{
		Use:     "console",
		Short:   "Print the operator's link to a venue's web console, or one for a session",
		Example: "  gateway console\n  gateway console --session FB1",
		Args:    cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) error {
			link, err := f.link(c.Context(), session)
			if err == nil {
				_, err = fmt.Fprintln(c.OutOrStdout(), link.Reveal())
			}
			return err
		},
	}
	f.add(c)
	c.Flags().StringVar((*string)(&session), "session", "", "a link that can only trade as this `SESSION`, and sees nobody else's hidden interest")
	return c
}

func (f *sourceFlags) link(ctx context.Context, session venue.CompID) (console.Link, error) {
	switch link, err := f.running(); {
	case err == nil && session != "":
		return link.For(ctx, session)
	case err == nil || session != "":
		return link, err
	}
	dir, err := f.directory()
	if err != nil {
		return console.Link{}, err
	}
	link, err := console.ReadLink(vfs.Default, dir)
	if err != nil {
		return link, fmt.Errorf("no console has served %s yet; start its venue, with a [console] table in the configuration", dir)
	}
	f.warnStopped(dir)
	return link, nil
}
