package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/floorgate/floorgate/internal/rehearsal/scenario"
)

func newDrill() *cobra.Command {
	var f sourceFlags
	c := &cobra.Command{
		Use:   "drill WORDS...",
		Short: "Have a running venue misbehave, or play the other side",
		Long: `Run a drill, and return once it is in force. ORDER is a ClOrdID.

  SESSION fill ORDER [QTY] [@PRICE]    SESSION skip N
  SESSION cancel ORDER ["TEXT"]        SESSION garble
  SESSION restate ORDER QTY            SESSION repeat
  SESSION done ORDER                   SESSION delay 250ms [+100ms]
  SESSION bust ORDER                   SESSION mute 40s
  SESSION correct ORDER [QTY] [@PRICE] SESSION drop
  SESSION reject "TEXT"                SESSION logout ["TEXT"]
  SESSION hold                         SESSION ask_resend N
  SESSION release                      SESSION numbers [in=N] [out=N]
  bust TRADEID                         clock +10s
  correct TRADEID [QTY] [@PRICE]       reset
  SESSION status                       SESSION test_request ["ID"]
  shock SYMBOL -3%                     crowd SYMBOL quiet|normal|volatile|off

With drills off, only bust, correct and cancel work.`,
		Example: "  gateway drill CUST1 fill o1 100\n  gateway drill --console \"$LINK\" CUST1 reject \"no locate\"",
		Args:    cobra.MinimumNArgs(1),
		RunE: func(c *cobra.Command, args []string) error {
			for i := range args {
				if strings.HasPrefix(args[i], " -") {
					args[i] = args[i][1:] // see shieldNegatives
				}
			}
			words := scenario.Join(args) // the shell has taken the quotation marks
			if len(args) == 1 || strings.Contains(strings.Join(args, ""), `"`) {
				words = strings.Join(args, " ")
			}
			if _, err := scenario.ParseDrill(words); err != nil {
				return err
			}
			link, err := f.running()
			if err != nil {
				return err
			}
			return link.Drill(c.Context(), words)
		},
	}
	f.add(c)
	return c
}

// shieldNegatives keeps a word such as -3% from being read as a flag of the drill command's.
func shieldNegatives(args []string) []string {
	for i := 2; i < len(args) && args[0] == "drill"; i++ {
		if word := args[i]; len(word) > 1 && word[0] == '-' && strings.ContainsAny(word[1:2], "0123456789.") {
			args[i] = " " + word
		}
	}
	return args
}

func newReload() *cobra.Command {
	var f sourceFlags
	c := &cobra.Command{
		Use:   "reload",
		Short: "Have a running venue take new symbols and sessions from its configuration file",
		Long: `Have a running venue read its configuration file again, as SIGHUP does. It adds
symbols and sessions and changes their terms, and disconnects nobody. If it
cannot take all of the file, it says why and takes none. In a cluster, change
every node's file first, and ask any node.`,
		Args: cobra.NoArgs,
		RunE: func(c *cobra.Command, _ []string) error {
			link, err := f.running()
			if err == nil {
				err = link.Reload(c.Context())
			}
			if err == nil {
				_, err = fmt.Fprintln(c.OutOrStdout(), "Reloaded.")
			}
			return err
		},
	}
	f.add(c)
	return c
}
