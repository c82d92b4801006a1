package main

import (
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/floorgate/floorgate/internal/gateway"
)

// invocation returns how the user runs this program.
func invocation() string {
	if strings.Contains(os.Args[0], "go-build") {
		return "go run ./cmd/gateway"
	}
	return os.Args[0]
}

func printWelcome(w io.Writer, g *gateway.Gateway, o *gateway.Options) {
	var b strings.Builder
	fmt.Fprintf(&b, "\nFloorgate's demo venue is open.\n\n")
	if link := g.Console(); link.URL != "" {
		fmt.Fprintf(&b, "  Console   %s\n", link.Reveal())
	}
	fmt.Fprintf(&b, "  FIX       %s, TargetCompID %s\n", g.Address(), o.Settings.CompID)
	if o.FS == nil {
		fmt.Fprintf(&b, "  Journal   %s (delete it to start afresh)\n", o.Data)
	}
	fmt.Fprintf(&b, "  Symbols   XYZ (the CCS example of SR-NYSE-2009-71), ABC (the floor, with LRPs), ARCA (price-time), which stand still\n")
	fmt.Fprintf(&b, "            CALM, LIVE and WILD, where a crowd trades\n")
	fmt.Fprintf(&b, "            and the test symbols, such as ZFILL, which fills every order\n")
	label := "Sessions"
	for _, m := range o.Settings.Reference.Members {
		var note string
		if !m.VenueTags {
			note = "standard tags only, for a stock dictionary"
		}
		fmt.Fprintln(&b, strings.TrimRight(fmt.Sprintf("  %-9s %-7s %-13v %s  %s", label, m.CompID, m.Role, m.Version, note), " "))
		label = ""
	}
	me, to, from := invocation(), "", ""
	if o.FS != nil {
		from = " --console '" + g.Console().Reveal() + "'"
	} else if o.Data != demoData {
		from = " --data " + o.Data
	}
	if g.Address() != "127.0.0.1:9878" {
		to = " --addr " + g.Address()
	}
	fmt.Fprintf(&b, `
Try, in another terminal:

  %[1]s send%[2]s CUST1 s1 sell 1200 @20.00
      900 shares trade, the last 200 with the DMM's Capital Commitment Schedule
  %[1]s explain%[3]s CUST1 s1
      says why
  %[1]s send%[2]s CUST1 buy 500 LIVE
      trades with the crowd
  %[1]s test -v
      plays the rulebook's examples and shows every report
  %[1]s dictionary
      prints the data dictionary for your own client

Ctrl-C stops the venue.

`, me, to, from)
	_, _ = io.WriteString(w, b.String())
}
