package main

import (
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/floorgate/floorgate/internal/settings"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/spec"
)

func newClientConfig() *cobra.Command {
	var f clientFlags
	var dictionaries string
	c := &cobra.Command{
		Use:     "client-config SESSION",
		Short:   "Print a QuickFIX initiator configuration for a session",
		Example: "  gateway client-config CUST1 --dictionary-dir . > client.cfg",
		Args:    cobra.ExactArgs(1),
		RunE: func(c *cobra.Command, args []string) error {
			return printClientConfig(c.OutOrStdout(), &f, venue.CompID(args[0]), dictionaries)
		},
	}
	f.add(c)
	c.Flags().StringVar(&dictionaries, "dictionary-dir", "", "write the venue's dictionary to `DIR`, and validate against it")
	return c
}

func printClientConfig(out io.Writer, f *clientFlags, session venue.CompID, dictionaryDir string) error {
	v, err := f.settings()
	if err != nil {
		return err
	}
	o, err := f.dial(v, session)
	if err != nil {
		return err
	}
	session = o.Sender
	host, port, err := net.SplitHostPort(o.Address)
	if err != nil {
		return fmt.Errorf("--addr: %w", err)
	}
	if v.Sessions[session].Connect != "" {
		return fmt.Errorf("the venue connects to %s, which therefore needs an acceptor's configuration", session)
	}
	lines := []string{
		"[DEFAULT]", "ConnectionType=initiator", "SocketConnectHost=" + host, "SocketConnectPort=" + port,
		"HeartBtInt=30", "ReconnectInterval=1", "FileStorePath=store",
	}
	lines = append(lines, sessionTimes(v.Sessions[session].SequenceReset)...)
	lines = append(lines, "", "[SESSION]", "BeginString="+string(o.Version), "SenderCompID="+string(session), "TargetCompID="+string(o.Target))
	for i, backup := range f.addresses(v)[1:] {
		host, port, _ := net.SplitHostPort(backup)
		lines = append(lines, fmt.Sprintf("SocketConnectHost%d=%s", i+1, host), fmt.Sprintf("SocketConnectPort%d=%s", i+1, port))
	}
	keys := [][2]string{{"DataDictionary", string(o.Version)}}
	if o.Version == venue.FIXT11 {
		lines = append(lines, "DefaultApplVerID=FIX.5.0SP2")
		keys = [][2]string{{"TransportDataDictionary", string(o.Version)}, {"AppDataDictionary", "FIX.5.0SP2"}}
	}
	if v.Sessions[session].ResetOnLogon {
		lines = append(lines, "ResetOnLogon=Y")
	}
	if v.TLS != nil {
		lines = append(lines, "SocketUseSSL=Y", "# Add your engine's keys for the authority to trust, and for any client certificate.")
	}
	if s := v.Sessions[session]; s.Password != "" || s.PasswordHash != "" {
		lines = append(lines, "# This session has a password. Set tag 554 of the Logon in your application's toAdmin.")
	}
	if dictionaryDir == "" {
		lines = append(lines, "# Run again with --dictionary-dir to validate, which some engines need in order to read market data.", "UseDataDictionary=N")
		keys = nil
	}
	for _, key := range keys {
		xml, _ := spec.Dictionary(key[1])
		path, err := filepath.Abs(filepath.Join(dictionaryDir, "floorgate-"+strings.ReplaceAll(key[1], ".", "")+".xml"))
		if err = errors.Join(err, os.MkdirAll(dictionaryDir, 0o755), os.WriteFile(path, xml, 0o644)); err != nil {
			return err
		}
		lines = append(lines, key[0]+"="+path)
	}
	_, err = io.WriteString(out, strings.Join(lines, "\n")+"\n")
	return err
}

// sessionTimes has the engine start its numbers again when the venue expects that.
func sessionTimes(r settings.SequenceReset) []string {
	times := []string{"StartTime=" + r.At.String(), "EndTime=" + r.At.String()}
	switch {
	case r.Policy == settings.ResetNever:
		return []string{"# The numbers never start again. QuickFIX C++ 1.15 cannot run such a session.", "NonStopSession=Y"}
	case r.Policy == settings.ResetEitherWay:
		return append(times, "# The numbers start again at 00:00 UTC, which the venue follows.")
	case r.Zone != time.UTC:
		return append(times, "# QuickFIX C++ has no TimeZone: give it these times in UTC.", "TimeZone="+r.Zone.String())
	}
	return times
}
