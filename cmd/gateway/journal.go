package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/floorgate/floorgate/acceptance"
	"github.com/floorgate/floorgate/internal/history"
	"github.com/floorgate/floorgate/internal/rehearsal/scenario"
)

func newJournal() *cobra.Command {
	var f sourceFlags
	var unchecked bool
	e := history.Export{What: "commands"}
	c := &cobra.Command{
		Use:   "journal [commands | trades | scenario]",
		Short: "List a venue's commands or trades, or write a symbol's history as a scenario",
		Example: "  gateway journal --session FB1\n  gateway journal trades --format csv > trades.csv\n" +
			"  gateway journal scenario --symbol XYZ > incident.scn",
		Args: cobra.MaximumNArgs(1),
		RunE: func(c *cobra.Command, args []string) error {
			if len(args) > 0 {
				e.What = args[0]
			}
			if err := e.Check(); err != nil {
				return err
			}
			if e.What != "scenario" || unchecked {
				return f.read(func(s source) error { return s.Export(c.Context(), e, c.OutOrStdout()) })
			}
			var text bytes.Buffer
			if err := f.read(func(s source) error { return s.Export(c.Context(), e, io.MultiWriter(c.OutOrStdout(), &text)) }); err != nil {
				return err
			}
			return checkExported(text.Bytes())
		},
	}
	f.add(c)
	c.Flags().StringVar(&e.Format, "format", "", "`FORMAT` of a list: table (the default), jsonl or csv")
	c.Flags().StringVar((*string)(&e.Symbol), "symbol", "", "only this `SYMBOL`")
	c.Flags().StringVar((*string)(&e.Session), "session", "", "only this `SESSION`")
	c.Flags().StringVar(&e.Date, "date", "", "only this trading `DAY`, such as 2009-07-20")
	c.Flags().BoolVar(&unchecked, "no-check", false, "do not play a scenario to check it")
	return c
}

// checkExported plays scenarios, since some histories hold more than a scenario can say.
func checkExported(text []byte) error {
	scenarios, err := scenario.Parse("the export", text)
	if err != nil {
		return err
	}
	for result := range acceptance.Run(scenarios) {
		if result.Err != nil {
			err = errors.Join(err, fmt.Errorf("scenario %s is written, but does not play as it happened and needs editing: %w", result.Name, result.Err))
		}
	}
	return err
}
