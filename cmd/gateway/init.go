package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/spf13/cobra"

	"github.com/floorgate/floorgate/config"
)

func newInit() *cobra.Command {
	return &cobra.Command{
		Use:   "init [FILE]",
		Short: "Write a commented configuration (default floorgate.toml; - for standard output)",
		Args:  cobra.MaximumNArgs(1),
		RunE: func(c *cobra.Command, args []string) error {
			path := append(args, "floorgate.toml")[0]
			if path == "-" {
				_, err := io.WriteString(c.OutOrStdout(), config.DemoFile())
				return err
			}
			// Only its owner may read it, since it is where passwords go.
			f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
			if errors.Is(err, fs.ErrExist) {
				return fmt.Errorf("%s already exists and was left alone; name another file", path)
			} else if err != nil {
				return err
			}
			_, err = f.WriteString(config.DemoFile())
			if err = errors.Join(err, f.Close()); err == nil {
				_, err = fmt.Fprintf(c.OutOrStdout(), "Wrote %s. Serve it with:\n\n  %s serve --config %[1]s\n", path, invocation())
			}
			return err
		},
	}
}
