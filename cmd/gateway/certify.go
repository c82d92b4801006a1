package main

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/floorgate/floorgate/acceptance"
	"github.com/floorgate/floorgate/internal/gateway"
	"github.com/floorgate/floorgate/internal/rehearsal/certify"
)

type certifyFlags struct {
	sandboxFlags
	plan, junit, html   string
	timeout             time.Duration
	attended, printPlan bool
}

func newCertify() *cobra.Command {
	var f certifyFlags
	c := &cobra.Command{
		Use:   "certify",
		Short: "Take a FIX client through a plan, and give a verdict on it",
		Long: `Start a sandbox, take the first client that logs on through a plan, and exit 0
only if every required step passed. The client may have any CompIDs.

  session  heartbeats, gaps, resends, a reconnection; it needs only a FIX engine
  orders   limit, market, IOC, cancels, replaces, rejects, a race, a bust
  floor    a floor broker's e-Quotes, d-Quotes, pegs, MTS, CCS and auctions

At a terminal, type skip or retry, or the answer to a question. The console and
its API can do the same. ` + tokenVariable + `, if it is set, is the console's token.`,
		Example: "  gateway certify\n  gateway certify --plan orders --junit report.xml --html report.html\n  gateway certify --plan orders --print-plan > mine.plan",
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) > 0 {
				return fmt.Errorf("certify takes no argument; name a plan with --plan %s", args[0])
			}
			return nil
		},
		RunE: func(c *cobra.Command, _ []string) error { return f.certify(c) },
	}
	flags := c.Flags()
	flags.StringVar(&f.plan, "plan", "session", "the `PLAN`: "+strings.Join(certify.PlanNames, ", ")+", or a file of your own")
	flags.BoolVar(&f.printPlan, "print-plan", false, "print the plan, and stop")
	flags.StringVar(&f.listen, "listen", "", "`ADDRESS` for the client (default 127.0.0.1:9878)")
	flags.StringVar(&f.console, "console", "", "`ADDRESS` for the web console, or off")
	flags.DurationVar(&f.timeout, "timeout", 2*time.Minute, "how long to wait for a Logon, an order or an answer, each time")
	flags.BoolVar(&f.attended, "attended", false, "after a failed step, wait to be told to retry or skip it (default: at a terminal)")
	flags.StringVar(&f.junit, "junit", "", "write a JUnit report to `FILE`")
	flags.StringVar(&f.html, "html", "", "write the report as one page to `FILE`")
	flags.StringVar(&f.messageLog, "message-log", "", "write the session's messages to a file in `DIR`, as QuickFIX does")
	flags.BoolVar(&f.json, "json", false, "first print the addresses and the token as one line of JSON")
	return c
}

func (f *certifyFlags) certify(c *cobra.Command) error {
	out := c.OutOrStdout()
	plan, err := certify.Load(f.plan)
	switch {
	case err != nil:
		return err
	case f.printPlan:
		_, err = io.WriteString(out, plan.Text)
		return err
	case f.timeout <= 0:
		return fmt.Errorf("--timeout: %v is not above zero", f.timeout)
	}
	if !c.Flags().Changed("attended") {
		f.attended = isTerminal(os.Stdin) && isTerminal(os.Stdout)
	}
	run := certify.New(certify.Options{Plan: plan, Timeout: f.timeout, Attended: f.attended, Show: func(line string) { _, _ = fmt.Fprintln(out, line) }})
	o := gateway.Options{MovableConsole: f.console == "", Certification: run}
	f.logLevel = "error"
	if err := cmp.Or(checkWritable("--junit", f.junit), checkWritable("--html", f.html), f.complete(&o, f.loader(c))); err != nil {
		return err
	}
	stop, restoreSignals := signal.NotifyContext(c.Context(), os.Interrupt, syscall.SIGTERM)
	defer restoreSignals()
	verdict, err := gateway.Certify(stop, o, func(address net.Addr, g *gateway.Gateway) {
		if link := f.announce(c, &o, address.String(), g); !f.json {
			_, _ = fmt.Fprintf(out, "Connect your client to %s, with any CompIDs, for the %s plan.\n", address, plan.Name)
			if link.URL != "" {
				_, _ = fmt.Fprintf(out, "Follow it at %s\n\n", link.Reveal())
			}
		}
		if f.attended {
			go obeyTyping(c, run)
		}
	})
	if verdict == nil {
		return err
	}
	_, _ = io.WriteString(out, verdict.String())
	if err = errors.Join(err, f.writeReports(verdict)); err == nil && !verdict.Passed() {
		return errReported
	}
	return err
}

// checkWritable finds a mistyped path before the run, and not after it.
func checkWritable(flag, path string) error {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return fmt.Errorf("%s: %s is a directory; name a file", flag, path)
	}
	_, err := os.Stat(filepath.Dir(path))
	return within(flag, err)
}

func obeyTyping(c *cobra.Command, run *certify.Run) {
	for typed := bufio.NewScanner(c.InOrStdin()); typed.Scan(); {
		if err := run.Type(typed.Text()); err != nil {
			c.PrintErrf("  %v; you may type skip or retry\n", err)
		}
	}
}

func (f *certifyFlags) writeReports(v *certify.Verdict) (err error) {
	if f.html != "" {
		var page bytes.Buffer
		err = errors.Join(v.WriteHTML(&page), os.WriteFile(f.html, page.Bytes(), 0o644))
	}
	if f.junit == "" {
		return err
	}
	var cases []acceptance.Result
	for _, r := range v.Results {
		c := acceptance.Result{File: v.Plan, Name: r.Name, Took: r.Took}
		if r.Blocks() {
			c.Err = errors.New(cmp.Or(r.Account(), r.Word()))
		} else if r.Outcome != certify.Passed {
			c.Skipped = strings.TrimSuffix(r.Word()+": "+r.Problem, ": ")
		}
		cases = append(cases, c)
	}
	return errors.Join(err, writeJUnit(f.junit, cases))
}
