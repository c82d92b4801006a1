package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/floorgate/floorgate/internal/console"
	"github.com/floorgate/floorgate/internal/rehearsal/crowd"
	"github.com/floorgate/floorgate/internal/rehearsal/recording"
	"github.com/floorgate/floorgate/internal/venue"
)

type replayFlags struct {
	sourceFlags
	symbol, speed string
}

func newReplay() *cobra.Command {
	var f replayFlags
	c := &cobra.Command{
		Use:   "replay FILE",
		Short: "Play a recorded day into a symbol of a running venue",
		Long: `Play a recording into a symbol of a running venue that has drills on, in place of
its crowd. The symbol is listed if need be. FILE is a LOBSTER message file, or a
CSV with the columns time, bid, offer, bid_size and offer_size. It may be gzipped.
Ctrl-C stops the replay, and leaves the book as it stands.`,
		Example: "  gateway replay quotes.csv --speed 10\n  gateway replay messages.csv.gz --symbol AAPL --console \"$LINK\"",
		Args:    cobra.ExactArgs(1),
		RunE:    func(c *cobra.Command, args []string) error { return f.run(c, args[0]) },
	}
	f.add(c)
	c.Flags().StringVar(&f.symbol, "symbol", "REPLAY", "the `SYMBOL` to play it into")
	c.Flags().StringVar(&f.speed, "speed", "1", "play it this many `TIMES` as fast as it was recorded")
	return c
}

func (f *replayFlags) run(c *cobra.Command, path string) error {
	_, badSpeed := crowd.ParseSpeed(f.speed)
	file, unread := os.ReadFile(path)
	if err := cmp.Or(within("--speed", badSpeed), unread); err != nil {
		return err
	}
	if _, err := recording.Read(file); err != nil { // before a venue is looked for
		return within(path, err)
	}
	link, err := f.running()
	if err != nil {
		return err
	}
	stop, restoreSignals := signal.NotifyContext(c.Context(), os.Interrupt, syscall.SIGTERM)
	defer restoreSignals()
	symbol := venue.Ticker(f.symbol)
	p, err := link.StartReplay(c.Context(), symbol, file, f.speed)
	if err != nil {
		return within(path, err)
	}
	if p, err = followReplay(stop, link, symbol, p, c.ErrOrStderr()); errors.Is(err, context.Canceled) {
		restoreSignals()
		p, err = link.StopReplay(c.Context(), symbol)
	}
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(c.OutOrStdout(), "Played %d of %d rows into %s, up to %s.\n", p.Played, p.Events, symbol, p.At)
	if p.Rejected > 0 {
		err = fmt.Errorf("%d of its orders were rejected; \"gateway journal --symbol %s\" says why", p.Rejected, symbol)
	}
	return err
}

// followReplay shows a replay's progress until it ends: on one line of a terminal, and otherwise on a line every few seconds.
func followReplay(ctx context.Context, link console.Link, symbol venue.Ticker, p crowd.Progress, out io.Writer) (crowd.Progress, error) {
	const lookEvery = 100 * time.Millisecond
	lineEnd, looksPerLine := "\n", 50
	if isTerminal(os.Stderr) {
		lineEnd, looksPerLine = "\r", 1
		defer func() { _, _ = fmt.Fprintln(out) }()
	}
	for looks, started := 0, p.Started; ; looks++ {
		isOver := p.Played == p.Events
		if looks%looksPerLine == 0 || isOver {
			_, _ = fmt.Fprintf(out, "%s  %s  %3d%%  %d of %d rows%s", symbol, p.At, 100*p.Played/p.Events, p.Played, p.Events, lineEnd)
		}
		if isOver {
			return p, nil
		}
		time.Sleep(lookEvery)
		var err error
		if p, err = link.Replaying(ctx, symbol); err != nil {
			return p, cmp.Or(ctx.Err(), err)
		} else if !p.Started.Equal(started) {
			return p, fmt.Errorf("another replay into %s has taken this one's place", symbol)
		}
	}
}
