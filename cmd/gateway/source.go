package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/spf13/cobra"

	"github.com/floorgate/floorgate/internal/console"
	"github.com/floorgate/floorgate/internal/history"
	"github.com/floorgate/floorgate/internal/journal"
	"github.com/floorgate/floorgate/internal/sequencer"
	"github.com/floorgate/floorgate/internal/settings"
)

// A source is a venue's history: its console while it runs, and otherwise its data directory.
type source interface {
	Explain(context.Context, history.Name) (*history.Explanation, error)
	Export(context.Context, history.Export, io.Writer) error
	Backup(context.Context, io.Writer) error
}

// sourceFlags name the venue whose history a command reads.
type sourceFlags struct{ data, console string }

const tokenVariable = "FLOORGATE_TOKEN"

func (f *sourceFlags) addData(c *cobra.Command) {
	c.Flags().StringVar(&f.data, "data", "", "the venue's data `DIR` (default "+defaultData+" or "+demoData+", whichever was used last)")
}

func (f *sourceFlags) add(c *cobra.Command) {
	f.addData(c)
	c.Flags().StringVar(&f.console, "console", "", "instead, the `URL` of its console; the token is read from "+tokenVariable)
	c.MarkFlagsMutuallyExclusive("data", "console")
}

func (f *sourceFlags) directory() (string, error) {
	dir := cmp.Or(f.data, defaultData)
	own, err := os.Stat(dir)
	// A gateway makes files in its directory as it starts.
	if demo, badDemo := os.Stat(demoData); f.data == "" && badDemo == nil && (err != nil || demo.ModTime().After(own.ModTime())) {
		dir, err = demoData, nil
	}
	if errors.Is(err, os.ErrNotExist) {
		err = fmt.Errorf("there is no data directory %s; name the venue's with --data", dir)
	}
	return dir, err
}

const defaultConsole = "127.0.0.1:9880"

func linkTo(text string) console.Link {
	link := console.ParseLink(text)
	link.Token = cmp.Or(link.Token, settings.Secret(os.Getenv(tokenVariable)))
	return link
}

// running returns the console of a venue that is running. A sandbox has no data directory, and is looked for at its usual address.
func (f *sourceFlags) running() (console.Link, error) {
	if f.console != "" {
		return linkTo(f.console), nil
	}
	dir, err := f.directory()
	if err == nil {
		var store *journal.Store
		if store, err = journal.Open(dir, journal.Options{ReadOnly: true}); errors.Is(err, journal.ErrInUse) {
			if link, err := console.ReadLink(vfs.Default, dir); err == nil {
				return link, nil
			}
			return console.Link{}, fmt.Errorf("%s: its gateway has no console to ask; add a [console] table to its configuration", dir)
		} else if err == nil {
			err = errors.Join(fmt.Errorf("no gateway is serving %s", dir), store.Close())
		}
	}
	switch {
	case f.data != "":
		return console.Link{}, err
	case os.Getenv(tokenVariable) != "":
		return linkTo(defaultConsole), nil
	}
	return console.Link{}, fmt.Errorf("%w; for a sandbox, give --console the link that it printed, or start it and this with one %s", err, tokenVariable)
}

func (f *sourceFlags) read(use func(source) error) error {
	if f.console != "" {
		return use(linkTo(f.console))
	}
	dir, err := f.directory()
	if err != nil { // it may be a sandbox
		link, err := f.running()
		if err != nil {
			return err
		}
		return use(link)
	}
	store, err := journal.Open(dir, journal.Options{ReadOnly: true})
	if errors.Is(err, journal.ErrInUse) {
		link, err := console.ReadLink(vfs.Default, dir)
		if err != nil {
			return fmt.Errorf("%s: another gateway is using it, and has no console to ask; stop it, or add a [console] table to its configuration", dir)
		}
		return within(dir, use(link))
	} else if err != nil {
		return err
	}
	f.warnStopped(dir)
	return within(dir, errors.Join(use(stopped{Store: store, Through: journal.Latest}), store.Close()))
}

// warnStopped names a directory that the user did not, since they may have meant a sandbox that is running.
func (f *sourceFlags) warnStopped(dir string) {
	if f.data == "" {
		fmt.Fprintf(os.Stderr, "This is from %s, whose venue is not running. For a sandbox, give --console the link that it printed.\n", dir)
	}
}

func within(dir string, err error) error {
	if err != nil {
		return fmt.Errorf("%s: %w", dir, err)
	}
	return nil
}

// stopped is the data directory of a venue that is not running.
type stopped sequencer.History

func (s stopped) Explain(ctx context.Context, name history.Name) (*history.Explanation, error) {
	return history.Explain(ctx, sequencer.History(s), name)
}

func (s stopped) Export(ctx context.Context, e history.Export, w io.Writer) error {
	return e.Write(ctx, sequencer.History(s), w)
}

func (s stopped) Backup(_ context.Context, w io.Writer) error {
	image := s.Store.Image()
	return errors.Join(image.Export(w), image.Close())
}
