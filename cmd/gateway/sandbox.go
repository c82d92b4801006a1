package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"net/netip"
	"os"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"

	"github.com/floorgate/floorgate/config"
	"github.com/floorgate/floorgate/internal/console"
	"github.com/floorgate/floorgate/internal/gateway"
	"github.com/floorgate/floorgate/internal/settings"
)

type sandboxFlags struct {
	serveFlags
	seed              uint64
	json, printConfig bool
}

func newSandbox() *cobra.Command {
	f := sandboxFlags{serveFlags: serveFlags{ephemeral: true}}
	c := &cobra.Command{
		Use:   "sandbox",
		Short: "Serve a venue to test a FIX client against: any CompIDs, any symbol, nothing on disk",
		Long: `Serve a venue that takes a Logon with any CompIDs, lists any symbol with someone
to trade against, and has drills and the test symbols. It keeps nothing on disk.
` + tokenVariable + `, if it is set, is the console's token.`,
		Example: "  gateway sandbox\n  gateway sandbox --listen 127.0.0.1:0 --console 127.0.0.1:0 --json",
		Args:    cobra.NoArgs,
		RunE:    func(c *cobra.Command, _ []string) error { return f.serve(c) },
	}
	f.addRunning(c)
	c.Flags().StringVar(&f.config, "config", "", "a configuration `FILE` of your own, in which all of [rehearsal] is on unless it says otherwise")
	c.Flags().Uint64Var(&f.seed, "seed", 1, "the seed for what is random, in place of [rehearsal] seed")
	c.Flags().BoolVar(&f.json, "json", false, "print the addresses and the token as one line of JSON")
	c.Flags().BoolVar(&f.printConfig, "print-config", false, "print the sandbox's configuration with the test symbols, and stop")
	return c
}

func (f *sandboxFlags) serve(c *cobra.Command) error {
	out := c.OutOrStdout()
	if f.printConfig {
		_, err := io.WriteString(out, config.SandboxFile())
		return err
	}
	o := gateway.Options{MovableConsole: f.console == ""}
	return f.run(c, &o, f.loader(c), func(g *gateway.Gateway) {
		link := f.announce(c, &o, g.Address(), g)
		if f.json {
			return
		}
		_, _ = fmt.Fprintf(out, "\nFloorgate's sandbox is open.\n\n  FIX       %s, with any CompIDs, in FIX 4.2, 4.4 or 5.0\n", g.Address())
		if link.URL != "" {
			_, _ = fmt.Fprintf(out, "  Console   %s\n  Drills    %s drill --console '%[1]s' SESSION hold\n", link.Reveal(), invocation())
		}
		_, _ = io.WriteString(out, sandboxAdvice)
	})
}

func (f *sandboxFlags) loader(c *cobra.Command) func() (*settings.Venue, error) {
	return func() (*settings.Venue, error) {
		v, err := config.Sandbox(f.config)
		if err != nil {
			return nil, err
		}
		if v.AllowNoPassword = v.AllowNoPassword || f.listen != ""; c.Flags().Changed("seed") {
			v.Rehearsal.Seed = f.seed
		}
		if v.Console == nil {
			v.Console = &settings.Console{Listen: defaultConsole}
		}
		v.Console.Token = cmp.Or(settings.Secret(os.Getenv(tokenVariable)), v.Console.Token)
		return v, nil
	}
}

// announce warns of an address that others can reach, prints the line of --json, and returns the operator's link.
func (f *sandboxFlags) announce(c *cobra.Command, o *gateway.Options, address string, g *gateway.Gateway) console.Link {
	if bound, err := netip.ParseAddrPort(address); err == nil && !bound.Addr().IsLoopback() {
		log := o.Log.Level(zerolog.WarnLevel)
		log.Warn().Msgf("anyone who can reach %s can log on, with no password", address)
	}
	link := g.Console()
	if o.Settings.Console != nil {
		link.Token = cmp.Or(o.Settings.Console.Token, link.Token)
	}
	if f.json {
		_ = json.NewEncoder(c.OutOrStdout()).Encode(map[string]string{"fix": address, "console": link.URL, "token": string(link.Token)})
	}
	return link
}

const sandboxAdvice = `
Point your client at it. An order in ZFILL is filled, one in ZPART half filled
and one in ZREJ rejected. Any other symbol is listed when you first name it,
with a crowd trading around your price. Ctrl-C stops the venue.

`
