package main

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"net"
	"os"
	"strings"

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
	address           string
	certFile, keyFile string
}

func (f *clientFlags) add(c *cobra.Command) {
	f.addConfig(c)
	c.Flags().StringVar(&f.address, "addr", "", "the venue's `ADDRESS` (default: the configuration's)")
}

func (f *clientFlags) addCertificate(c *cobra.Command) {
	c.Flags().StringVar(&f.certFile, "tls-cert", "", "a client certificate's PEM `FILE`, if the venue requires one")
	c.Flags().StringVar(&f.keyFile, "tls-key", "", "its private key's PEM `FILE`")
}

// secure returns how to reach a venue that has TLS, trusting only the certificate in its configuration.
func (f *clientFlags) secure(v *settings.Venue) (*tls.Config, error) {
	leaf := v.TLS.Certificates[0].Leaf
	t := &settings.TLS{Authority: x509.NewCertPool()}
	t.Authority.AddCert(leaf)
	if f.certFile != "" || f.keyFile != "" {
		pair, err := tls.LoadX509KeyPair(f.certFile, f.keyFile)
		if err != nil {
			return nil, fmt.Errorf("--tls-cert, --tls-key: %w", err)
		}
		t.Certificates = []tls.Certificate{pair}
	}
	config := t.Client(cmp.Or(f.address, reachable(v.Listen)))
	if len(leaf.DNSNames) > 0 && leaf.VerifyHostname(config.ServerName) != nil {
		config.ServerName = strings.Replace(leaf.DNSNames[0], "*", "any", 1)
	}
	return config, nil
}

func (f *clientFlags) dial(v *settings.Venue, session venue.CompID) (fixclient.Options, error) {
	var names []string
	for _, m := range v.Reference.Members {
		if names = append(names, string(m.CompID)); m.CompID == session {
			o := fixclient.Options{
				Address: cmp.Or(f.address, reachable(v.Listen)), Sender: session, Target: v.CompID, Version: m.Version,
				Password: cmp.Or(os.Getenv(passwordVariable), string(v.Sessions[session].Password)),
			}
			var err error
			if v.TLS != nil {
				o.TLS, err = f.secure(v)
			}
			return o, err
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
