package main

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/floorgate/floorgate/internal/rehearsal/fixclient"
	"github.com/floorgate/floorgate/internal/settings"
	"github.com/floorgate/floorgate/internal/spelling"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/vocabulary"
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
	c.Flags().BoolVar(&f.demoCluster, "demo-cluster", false, "the venue is that of \"gateway cluster demo\"")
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
	config := t.Client(f.addresses(v)[0])
	if len(leaf.DNSNames) > 0 && leaf.VerifyHostname(config.ServerName) != nil {
		config.ServerName = strings.Replace(leaf.DNSNames[0], "*", "any", 1)
	}
	return config, nil
}

func (f *clientFlags) dial(v *settings.Venue, session venue.CompID) (fixclient.Options, error) {
	if strings.Contains(f.address, "://") {
		return fixclient.Options{}, errors.New("--addr takes the FIX address, such as 127.0.0.1:9878, and not the console's link")
	}
	var names []string
	session = vocabulary.Session(&v.Reference, session)
	for _, m := range v.Reference.Members {
		if names = append(names, string(m.CompID)); m.CompID == session {
			o := fixclient.Options{
				Address: f.addresses(v)[0], Sender: session, Target: v.CompID, Version: m.Version,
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

// addresses returns where the venue may be: in a cluster, at any node.
func (f *clientFlags) addresses(v *settings.Venue) (all []string) {
	if f.address != "" || v.Cluster == nil {
		return []string{cmp.Or(f.address, reachable(v.Listen))}
	}
	for _, n := range v.Cluster.Nodes {
		host, port, _ := net.SplitHostPort(cmp.Or(n.FIX, v.Listen))
		if host == "" || net.ParseIP(host).IsUnspecified() {
			host, _, _ = net.SplitHostPort(n.Address)
		}
		all = append(all, net.JoinHostPort(host, port))
	}
	return all
}

// logOn tries each address in turn. A cluster is given a moment to elect a leader.
func logOn(o fixclient.Options, addresses []string) (*fixclient.Client, error) {
	if len(addresses) == 1 {
		return fixclient.Logon(o)
	}
	o.Timeout = 5 * time.Second
	for deadline := time.Now().Add(o.Timeout); ; time.Sleep(50 * time.Millisecond) {
		var problems []error
		for _, o.Address = range addresses {
			client, err := fixclient.Logon(o)
			if err == nil {
				return client, nil
			}
			problems = append(problems, fmt.Errorf("%s: %w", o.Address, err))
		}
		if time.Now().After(deadline) {
			return nil, errors.Join(append(problems, errors.New(`no node took the Logon; "gateway cluster status" shows whether one leads`))...)
		}
	}
}
