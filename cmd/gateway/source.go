package main

import (
	"errors"
	"io"

	"github.com/spf13/cobra"

	"github.com/floorgate/floorgate/internal/journal"
)

// sourceFlags name the venue whose history a command reads.
type sourceFlags struct{ data string }

func (f *sourceFlags) add(c *cobra.Command) {
	c.Flags().StringVar(&f.data, "data", defaultData, "the data `DIR` of a venue that is stopped")
}

func (f *sourceFlags) backup(w io.Writer) error {
	store, err := journal.Open(f.data, journal.Options{ReadOnly: true})
	if err != nil {
		return err
	}
	image := store.Image()
	return errors.Join(image.Export(w), image.Close(), store.Close())
}
