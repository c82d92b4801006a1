package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/floorgate/floorgate/internal/journal"
	"github.com/floorgate/floorgate/internal/sequencer"
)

func newBackup() *cobra.Command {
	var f sourceFlags
	c := &cobra.Command{
		Use:     "backup FILE",
		Short:   "Write a venue's data to one file",
		Example: "  gateway backup --data floorgate-data monday.backup",
		Args:    cobra.ExactArgs(1),
		RunE: func(c *cobra.Command, args []string) error {
			err := f.read(func(s source) error {
				return createWhole(args[0], func(w io.Writer) error { return s.Backup(c.Context(), w) })
			})
			if err != nil {
				return err
			}
			_, err = fmt.Fprintf(c.OutOrStdout(), "Wrote %s.\n", args[0])
			return err
		},
	}
	f.add(c)
	return c
}

// createWhole writes a new file, which appears only if all of it was written.
func createWhole(path string, write func(io.Writer) error) error {
	if _, err := os.Lstat(path); err == nil {
		return fmt.Errorf("%s already exists and was left alone; name another file", path)
	}
	f, err := os.CreateTemp(filepath.Dir(path), ".partial-")
	if err != nil {
		return err
	}
	if err = errors.Join(write(f), f.Sync(), f.Close()); err != nil {
		return errors.Join(err, os.Remove(f.Name()))
	}
	return os.Rename(f.Name(), path)
}

func newRestore() *cobra.Command {
	var data string
	c := &cobra.Command{
		Use:     "restore FILE",
		Short:   "Make a new data directory from a backup",
		Example: "  gateway restore --data floorgate-data monday.backup",
		Args:    cobra.ExactArgs(1),
		RunE: func(c *cobra.Command, args []string) error {
			if err := restore(args[0], data); err != nil {
				return err
			}
			_, err := fmt.Fprintf(c.OutOrStdout(), "Restored %s. Whatever happened after the backup is not in it.\n", data)
			return err
		},
	}
	c.Flags().StringVar(&data, "data", defaultData, "the `DIR` to make")
	return c
}

func restore(path, data string) error {
	entries, err := os.ReadDir(data)
	if len(entries) > 0 {
		return fmt.Errorf("%s is not empty and was left alone; name a new directory with --data", data)
	} else if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	backup, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { _ = backup.Close() }()
	store, err := journal.Open(data, journal.Options{})
	if err != nil {
		return err
	}
	if err = store.Import(backup); err == nil {
		_, err = sequencer.Recover(store)
	}
	if err = errors.Join(err, store.Close()); err != nil {
		return errors.Join(fmt.Errorf("%s: %w", path, err), os.RemoveAll(data))
	}
	return nil
}
