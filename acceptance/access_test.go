package acceptance

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"fmt"
	"math/big"
	"net"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/floorgate/floorgate/internal/rehearsal/fixclient"
)

// An authority issues certificates into a directory, as NAME.crt and NAME.key.
type authority struct {
	t    *testing.T
	dir  string
	root tls.Certificate
}

func newAuthority(t *testing.T) *authority {
	a := &authority{t: t, dir: t.TempDir()}
	a.root = a.issue("ca")
	return a
}

func (a *authority) path(name string) string { return filepath.Join(a.dir, name) }

func (a *authority) issue(name string) tls.Certificate {
	key := must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))
	template := &x509.Certificate{
		SerialNumber: big.NewInt(time.Now().UnixNano()), Subject: pkix.Name{CommonName: name},
		NotBefore: time.Now().Add(-time.Hour), NotAfter: time.Now().Add(24 * time.Hour),
		IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}, BasicConstraintsValid: true, IsCA: a.root.Leaf == nil,
	}
	parent, signer := a.root.Leaf, a.root.PrivateKey
	if parent == nil {
		parent, signer = template, key
	}
	for file, block := range map[string]*pem.Block{
		name + ".crt": {Type: "CERTIFICATE", Bytes: must(x509.CreateCertificate(rand.Reader, template, parent, &key.PublicKey, signer))},
		name + ".key": {Type: "PRIVATE KEY", Bytes: must(x509.MarshalPKCS8PrivateKey(key))},
	} {
		check(a.t, os.WriteFile(a.path(file), pem.EncodeToMemory(block), 0o600))
	}
	return must(tls.LoadX509KeyPair(a.path(name+".crt"), a.path(name+".key")))
}

// keys returns the configuration lines for a new certificate, and for trusting this authority under a key.
func (a *authority) keys(name, authorityKey string) string {
	a.issue(name)
	return fmt.Sprintf("tls_cert = '%s'\ntls_key = '%s'\n%s = '%s'\n", a.path(name+".crt"), a.path(name+".key"), authorityKey, a.path("ca.crt"))
}

func (a *authority) client(certificates ...tls.Certificate) *tls.Config {
	roots := x509.NewCertPool()
	roots.AddCert(a.root.Leaf)
	return &tls.Config{RootCAs: roots, ServerName: "127.0.0.1", Certificates: certificates}
}

func expectRefused(t *testing.T, o fixclient.Options) {
	t.Helper()
	if c, err := fixclient.Logon(o); err == nil {
		_ = c.Close()
		t.Fatalf("%s was let in", o.Sender)
	}
}

func TestTLSWithClientCertificates(t *testing.T) {
	t.Parallel()
	ca := newAuthority(t)
	p := startProcess(t, configure("[fix]\ncomp_id = 'AWAY1'\n"+ca.keys("venue", "tls_client_ca"),
		"CUST1\ncertificate_name = 'desk-one'", "CUST2\ncertificate_name = 'router'"))
	o := p.as("CUST1")
	o.Target = "AWAY1"
	for _, o.TLS = range []*tls.Config{nil, ca.client(), ca.client(newAuthority(t).issue("desk-one")), ca.client(ca.issue("desk-two"))} {
		expectRefused(t, o)
	}
	p.log.await(t, `certificate is for \"desk-two\"`)
	o.TLS = ca.client(ca.issue("desk-one"))
	c := logon(t, o)
	c.order("b1 buy 100 @20").expect("150=0")
	c.logout()
	p.run(fmt.Sprintf("send --config venue.toml --addr %s --tls-cert %s --tls-key %s CUST1 book",
		p.address, ca.path("desk-one.crt"), ca.path("desk-one.key")), 0, "100@20.00")

	// Another venue links to it over TLS, and routes.
	v := startVenue(t, configure("", "FB1", fmt.Sprintf("AWAY1\nconnect = '%s'\nsender_comp_id = 'CUST2'\n%s", p.address, ca.keys("router", "tls_ca"))))
	broker := v.logon("FB1")
	broker.order("p1 buy 100 peg").expect("150=0")
	if !eventually(func() bool { return broker.book() == "bids [100@20.00] offers []" }) {
		t.Fatalf("no quote came:\n%s", &v.log)
	}
}

func TestHashedAndEnvironmentPasswords(t *testing.T) {
	t.Parallel()
	p := newProcess(t, "unused")
	p.writeFile("venue.toml", configure("", "CUST1\n"+p.run("hash-password <<<sword fish\r\n", 0, "password_hash"), "CUST2\npassword_env = 'FLOORGATE_TEST_SECRET'"))
	p.run("serve --config venue.toml", 1, "the environment variable FLOORGATE_TEST_SECRET is not set")
	p.env = []string{"FLOORGATE_TEST_SECRET=marlin"}
	p.start()
	for _, o := range []fixclient.Options{{Sender: "CUST1", Password: "sword fish"}, {Sender: "CUST2", Password: "marlin"}} {
		o.Address = p.address
		wrong := o
		for _, wrong.Password = range []string{"", o.Password + "x", o.Password[:3]} {
			expectRefused(t, wrong)
		}
		logon(t, o).logout()
	}
}

func TestAnOpenSessionBeyondLoopbackMustBeAskedFor(t *testing.T) {
	t.Parallel()
	p := newProcess(t, configure("[fix]\nlisten = '0.0.0.0:0'", "CUST1\npassword = 'swordfish'", "CUST2"))
	p.run("serve --config venue.toml", 1, `"CUST2": password: is needed`, "allow_no_password = true")
	p.run("--listen :0", 1, "session CUST1 has no password")
	p.writeFile("venue.toml", configure("[fix]\nlisten = '0.0.0.0:0'\nallow_no_password = true", "CUST2"))
	p.run("client-config --config venue.toml CUST2", 0, "SenderCompID=CUST2") // it loads, with no need to listen there
}
