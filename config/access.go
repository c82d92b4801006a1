package config

import (
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"os"
	"path/filepath"

	"golang.org/x/crypto/bcrypt"

	"github.com/floorgate/floorgate/internal/settings"
	"github.com/floorgate/floorgate/internal/venue"
)

// path reads a file's name, which is relative to the configuration's own.
func (c *checker) path(v value) string {
	if filepath.IsAbs(v.text) {
		return v.text
	}
	return filepath.Join(filepath.Dir(c.file), v.text)
}

// readTLS reads a table's tls_cert and tls_key, and the authority that it trusts. It returns nil if there are none.
func (c *checker) readTLS(cert, key value, authorityKey string, authority value) *settings.TLS {
	t := &settings.TLS{}
	switch {
	case !cert.set && !key.set && !authority.set:
		return nil
	case cert.set != key.set:
		c.fail("tls_cert, tls_key", "give both: the PEM files of the certificate and of its private key")
	case cert.set:
		pair, err := tls.LoadX509KeyPair(c.path(cert), c.path(key))
		if err != nil {
			c.fail("tls_cert, tls_key", "%v; they must be the PEM files of a certificate and of its private key", err)
		}
		t.Certificates = []tls.Certificate{pair}
	}
	if authority.set {
		pem, err := os.ReadFile(c.path(authority))
		if t.Authority = x509.NewCertPool(); err != nil {
			c.fail(authorityKey, "%v; name a PEM file of certificates", err)
		} else if !t.Authority.AppendCertsFromPEM(pem) {
			c.fail(authorityKey, "%s holds no certificate; name a PEM file of certificates", c.path(authority))
		}
	}
	return t
}

// secret reads a key that may instead be given as the name of an environment variable, under key_env.
func (c *checker) secret(key string, plain, variable value) settings.Secret {
	if !variable.set {
		return settings.Secret(c.text(key, plain))
	}
	secret := os.Getenv(variable.text)
	if plain.set {
		c.fail(key+"_env", "%s is set too; keep one", key)
	} else if secret == "" {
		c.fail(key+"_env", "the environment variable %s is not set; set it before starting", variable.text)
	}
	return settings.Secret(secret)
}

func (c *checker) readCredentials(v *settings.Venue, t *sessionTable, m *venue.Member, s *settings.Session) {
	s.Password = c.secret("password", t.Password, t.PasswordEnv)
	s.PasswordHash, s.CertificateName = c.text("password_hash", t.PasswordHash), c.text("certificate_name", t.CertificateName)
	switch _, err := bcrypt.Cost([]byte(s.PasswordHash)); {
	case !t.PasswordHash.set:
	case t.Password.set || t.PasswordEnv.set:
		c.fail("password_hash", "a password is set too; keep one")
	case m.Linked:
		c.fail("password_hash", "the venue must send this market its password; use password_env")
	case err != nil:
		c.fail("password_hash", `is not a bcrypt hash; "gateway hash-password" makes one`)
	}
	if t.CertificateName.set && (v.TLS == nil || v.TLS.Authority == nil) {
		c.fail("certificate_name", "needs client certificates; add tls_client_ca to [fix]")
	}
	if isExposed(v, v.Listen, m, s) && !t.PasswordEnv.set {
		c.fail("password", "is needed because [fix] listen is not a loopback address; "+
			"add one, listen on 127.0.0.1, or say allow_no_password = true in [fix]")
	}
}

// isExposed reports whether anyone on the network could log on as a session.
func isExposed(v *settings.Venue, listen string, m *venue.Member, s *settings.Session) bool {
	return s.Password == "" && s.PasswordHash == "" && s.CertificateName == "" && !m.Linked && !v.AllowNoPassword && !isLoopback(listen)
}

// ListenOn changes where a venue listens, under the rule that a file's own address must meet.
func ListenOn(v *settings.Venue, address string) error {
	if !isAddress(address) {
		return fmt.Errorf("%q is not a host and port; write it as 127.0.0.1:9878", address)
	}
	for i := range v.Reference.Members {
		if m := &v.Reference.Members[i]; isExposed(v, address, m, v.Sessions[m.CompID]) {
			return fmt.Errorf("%s is not a loopback address, and session %s has no password; "+
				"give it one in a configuration, or say allow_no_password = true in its [fix] table", address, m.CompID)
		}
	}
	if err := checkGuests(v, address); err != nil {
		return err
	}
	v.Listen = address
	return nil
}
