package main

import (
	"cmp"
	"fmt"
	"net"
	"os"

	"github.com/spf13/cobra"

	"github.com/floorgate/floorgate/internal/fixclient"
	"github.com/floorgate/floorgate/internal/settings"
	"github.com/floorgate/floorgate/internal/spelling"
	"github.com/floorgate/floorgate/internal/venue"
)

// passwordVariable gives a tool a session's password, in place of the configuration's.
const passwordVariable = "FLOORGATE_PASSWORD"

// clientFlags say how a tool reaches a running venue. It reads the venue's own
// configuration for the address, the FIX version and the password.
type clientFlags struct {
	venueFlags
	address string
}

func (f *clientFlags) add(c *cobra.Command) {
	f.addConfig(c)
	c.Flags().StringVar(&f.address, "addr", "", "the venue's `ADDRESS` (default: the configuration's)")
}

func (f *clientFlags) dial(v *settings.Venue, session venue.CompID) (fixclient.Options, error) {
	var names []string
	for _, m := range v.Reference.Members {
		if names = append(names, string(m.CompID)); m.CompID == session {
			return fixclient.Options{
				Address: cmp.Or(f.address, reachable(v.Listen)), Sender: session, Target: v.CompID, Version: m.Version,
				Password: cmp.Or(os.Getenv(passwordVariable), string(v.Sessions[session].Password)),
			}, nil
		}
	}
	return fixclient.Options{}, fmt.Errorf("%s is not a session of %s; %s",
		session, cmp.Or(f.config, "the demo venue (name another with --config)"), spelling.Hint(string(session), names))
}

// reachable turns an address that listens everywhere into one to connect to.
func reachable(listen string) string {
	host, port, _ := net.SplitHostPort(listen)
	if host == "" || net.ParseIP(host).IsUnspecified() {
		host = "127.0.0.1"
	}
	return net.JoinHostPort(host, port)
}
