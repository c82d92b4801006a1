package session

import (
	"crypto/sha256"
	"crypto/subtle"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"slices"
	"sync"
	"time"

	"github.com/quickfixgo/tag"
	"golang.org/x/crypto/bcrypt"

	"github.com/floorgate/floorgate/internal/wire"
)

// authenticate checks a Logon's credentials. It changes nothing but the count of failures.
func (p *peer) authenticate(client net.Conn, logon wire.Fields) error {
	if err := p.checkCertificate(client); err != nil || p.settings().Password == "" && p.settings().PasswordHash == "" {
		return err
	}
	given := logon.Get(tag.Password)
	if given == nil {
		given = logon.Get(tag.RawData)
	}
	if given == nil {
		return errors.New("the session has a password, and the Logon has none in tag 554 or 96")
	}
	s := p.server
	host, _, _ := net.SplitHostPort(client.RemoteAddr().String())
	source := attemptSource{host, p}
	wait, ok := s.attempts.book(source, time.Now(), s.limits.LogonTimeout)
	if !ok {
		return errors.New("too many wrong passwords have come from this address")
	}
	select {
	case <-time.After(wait):
	case <-s.life.Done():
		return net.ErrClosed
	}
	if !p.isPassword(given) {
		return errors.New("the password is wrong")
	}
	s.attempts.forgive(source)
	return nil
}

func (p *peer) isPassword(given []byte) bool {
	if p.settings().PasswordHash == "" {
		want, got := sha256.Sum256([]byte(p.settings().Password)), sha256.Sum256(given)
		return subtle.ConstantTimeCompare(want[:], got[:]) == 1
	}
	// Hashing is slow on purpose, so it may have one core and no more.
	p.server.hashing.Lock()
	defer p.server.hashing.Unlock()
	const longest = 72 // bcrypt ignores anything further
	return len(given) <= longest && bcrypt.CompareHashAndPassword([]byte(p.settings().PasswordHash), given) == nil
}

func (p *peer) checkCertificate(client net.Conn) error {
	want := p.settings().CertificateName
	if want == "" {
		return nil
	}
	// The handshake has verified the certificate, since the configuration must name an authority.
	leaf := client.(*tls.Conn).ConnectionState().PeerCertificates[0]
	if leaf.Subject.CommonName != want && !slices.Contains(leaf.DNSNames, want) {
		return fmt.Errorf("the client's certificate is for %.64q, and the session's certificate_name is %s", leaf.Subject.CommonName, want)
	}
	return nil
}

// attempts spaces out one address's guesses at one session's password, however
// many connections it uses. Other addresses are not held up, so a guesser cannot lock the real client out.
type attempts struct {
	mu     sync.Mutex
	recent map[attemptSource]attemptRecord
}

type attemptSource struct {
	host string
	peer *peer
}

type attemptRecord struct {
	count int
	next  time.Time
}

const (
	firstPenalty   = 100 * time.Millisecond // doubles with each failure
	longestPenalty = 2 * time.Second
	forgetAfter    = time.Minute
	maxSources     = 1 << 16
)

// book counts an attempt as a failure, and returns how long it must wait for
// its turn, or false if that would be longer than limit.
func (a *attempts) book(source attemptSource, now time.Time, limit time.Duration) (time.Duration, bool) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.recent == nil || len(a.recent) >= maxSources {
		a.recent = map[attemptSource]attemptRecord{}
	}
	r := a.recent[source]
	if now.Sub(r.next) > forgetAfter {
		r = attemptRecord{}
	}
	wait := max(0, r.next.Sub(now))
	if wait > limit {
		return 0, false
	}
	a.recent[source] = attemptRecord{min(r.count+1, 16), now.Add(wait + min(firstPenalty<<r.count, longestPenalty))}
	return wait, true
}

func (a *attempts) forgive(source attemptSource) {
	a.mu.Lock()
	defer a.mu.Unlock()
	delete(a.recent, source)
}
