package main

import (
	"cmp"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"runtime/pprof"
	"strings"
	"syscall"
	"time"

	"github.com/floorgate/floorgate/internal/calendar"
	"github.com/floorgate/floorgate/internal/clock"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/vocabulary"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/spf13/cobra"

	"github.com/floorgate/floorgate/config"
	"github.com/floorgate/floorgate/internal/gateway"
	"github.com/floorgate/floorgate/internal/settings"
)

// The demo has a data directory of its own, so that trying it never gets in the way of a real venue.
const (
	demoData    = "floorgate-demo"
	defaultData = "floorgate-data"
	inMemory    = "memory" // stands for the directory of a venue that has none
)

// venueFlags name a venue: its configuration and its data directory.
type venueFlags struct {
	config, data string
	demoCluster  bool // with no configuration, the demo's three nodes
}

func (f *venueFlags) addConfig(c *cobra.Command) {
	c.Flags().StringVar(&f.config, "config", "", "configuration `FILE` (default: the built-in demo venue)")
}

func (f *venueFlags) isDemo() bool { return f.config == "" }

func (f *venueFlags) settings() (*settings.Venue, error) {
	switch {
	case !f.isDemo():
		return config.Load(f.config)
	case f.demoCluster:
		return config.DemoCluster()
	}
	return config.Demo()
}

func (f *venueFlags) directory() string {
	if f.isDemo() {
		return cmp.Or(f.data, demoData)
	}
	return cmp.Or(f.data, defaultData)
}

type serveFlags struct {
	venueFlags
	node, listen, console, logLevel, clock, cpuProfile, messageLog string
	ephemeral                                                      bool
}

func newServe() *cobra.Command {
	var f serveFlags
	c := &cobra.Command{
		Use:     "serve",
		Short:   "Serve a venue",
		Example: "  gateway serve --config floorgate.toml --data /var/lib/floorgate",
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) > 0 {
				return fmt.Errorf("serve takes no argument; name a configuration with --config %s", args[0])
			}
			return nil
		},
		RunE: func(c *cobra.Command, _ []string) error { return f.serve(c) },
	}
	f.addConfig(c)
	c.Flags().StringVar(&f.data, "data", "", "`DIR` for the journal (default "+defaultData+", or "+demoData+" for the demo)")
	c.Flags().StringVar(&f.node, "node", "", "which of the [cluster] table's nodes this is, by `NAME`")
	c.Flags().BoolVar(&f.ephemeral, "ephemeral", false, "keep the journal in memory, and nothing on disk")
	c.Flags().StringVar(&f.cpuProfile, "cpu-profile", "", "write a profile of the run to `FILE`, for go tool pprof")
	c.MarkFlagsMutuallyExclusive("ephemeral", "data")
	c.MarkFlagsMutuallyExclusive("ephemeral", "node")
	f.addRunning(c)
	return c
}

// addRunning adds the flags that a sandbox has too.
func (f *serveFlags) addRunning(c *cobra.Command) {
	c.Flags().StringVar(&f.listen, "listen", "", "`ADDRESS` for FIX clients, in place of [fix] listen")
	c.Flags().StringVar(&f.console, "console", "", "`ADDRESS` for the web console, in place of [console] listen; or off")
	c.Flags().StringVar(&f.logLevel, "log-level", "info", "`LEVEL`: debug (every message), info, warn or error")
	c.Flags().StringVar(&f.clock, "clock", "", "start venue time at this New York `TIME`, such as 09:44 or 2009-07-20T15:55")
	c.Flags().StringVar(&f.messageLog, "message-log", "", "write each session's messages to a file in `DIR`, as QuickFIX does")
}

func (f *serveFlags) serve(c *cobra.Command) error {
	o := gateway.Options{Data: f.directory(), Demo: f.isDemo()}
	if f.demoCluster = f.node != ""; f.demoCluster && f.isDemo() && f.data == "" {
		o.Data = filepath.Join(demoClusterData, f.node)
	}
	return f.run(c, &o, f.settings, func(g *gateway.Gateway) {
		if f.isDemo() && !f.demoCluster {
			printWelcome(c.OutOrStdout(), g, &o)
		}
	})
}

// override applies the flags to a configuration.
func (f *serveFlags) override(v *settings.Venue) error {
	if err := config.AsNode(v, f.node); err != nil {
		return err
	}
	if f.listen != "" {
		if err := config.ListenOn(v, f.listen); err != nil {
			return err
		}
	}
	if f.console != "" {
		if err := config.ConsoleOn(v, f.console); err != nil {
			return fmt.Errorf("--console: %w", err)
		}
	}
	return nil
}

func (f *serveFlags) complete(o *gateway.Options, load func() (*settings.Venue, error)) (err error) {
	read := func() (*settings.Venue, error) {
		v, err := load()
		if err == nil && f.ephemeral && v.Cluster != nil {
			err = fmt.Errorf("%s: a cluster's nodes need their disks; remove [cluster] to keep nothing on disk", f.config)
		}
		if err != nil {
			return nil, err
		}
		return v, f.override(v)
	}
	if o.Log, err = newLog(f.logLevel); err != nil {
		return err
	}
	if o.Settings, err = read(); err != nil {
		return err
	}
	if o.MessageLog = f.messageLog; !f.isDemo() {
		o.Reread = read
	}
	if f.ephemeral {
		o.Data, o.FS = inMemory, vfs.NewMem()
	}
	o.Clock, err = startClock(f.clock)
	return err
}

// run serves a venue until it is told to stop.
func (f *serveFlags) run(c *cobra.Command, o *gateway.Options, load func() (*settings.Venue, error), welcome func(*gateway.Gateway)) error {
	if err := f.complete(o, load); err != nil {
		return err
	}
	if f.cpuProfile != "" {
		file, err := os.Create(f.cpuProfile)
		if err != nil {
			return err
		}
		_ = pprof.StartCPUProfile(file) // it fails only if one is running
		defer pprof.StopCPUProfile()
	}
	g, err := gateway.Start(*o)
	if err != nil {
		return err
	}
	// Until now a signal has ended the process at once, which loses nothing.
	stop, restoreSignals := signal.NotifyContext(c.Context(), os.Interrupt, syscall.SIGTERM)
	defer restoreSignals()
	hangUp := make(chan os.Signal, 1)
	if o.Reread != nil { // otherwise it ends the process, as a closed terminal should
		signal.Notify(hangUp, syscall.SIGHUP)
		defer signal.Stop(hangUp)
	}
	addSpareThreads()
	go paceCollector(stop)
	o.Log.Info().Str("fix", g.Address()).Str("console", cmp.Or(g.Console().URL, "off")).Str("comp_id", string(o.Settings.CompID)).Str("data", o.Data).Msg("serving")
	welcome(g)

	for {
		select {
		case <-hangUp:
			_ = g.Reload(stop) // which logs how it went
			continue
		case <-stop.Done():
			signal.Ignore(syscall.SIGTERM) // timeout(1) sends it twice
			restoreSignals()               // a second Ctrl-C ends the process at once, which loses nothing
			o.Log.Info().Msg("stopping")
		case <-g.Failed():
		}
		return g.Close()
	}
}

// startClock returns the machine's clock, moved so that it now shows the given time.
func startClock(at string) (clock.Clock, error) {
	if at == "" {
		return new(clock.Wall), nil
	}
	now := time.Now().In(calendar.NewYork())
	day, timeOfDay, dated := strings.Cut(at, "T")
	if !dated {
		day, timeOfDay = now.Format(time.DateOnly), at
	}
	date, err := time.Parse(time.DateOnly, day)
	t, badTime := vocabulary.TimeOfDay(timeOfDay)
	if err != nil || badTime != nil || date.Year() < 1971 || date.Year() > 2200 {
		return nil, fmt.Errorf("--clock: %q is not a time such as 09:44 or 2009-07-20T15:55", at)
	}
	return &clock.Wall{Offset: t.On(venue.DateOf(date), calendar.NewYork()).Sub(now)}, nil
}
