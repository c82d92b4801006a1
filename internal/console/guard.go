package console

import (
	"crypto/sha256"
	"crypto/subtle"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/floorgate/floorgate/internal/settings"
)

// guard refuses what another site's page could have sent, and limits what ours may load.
func (c *Console) guard(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		h := w.Header()
		h.Set("Content-Security-Policy", "default-src 'self'; frame-ancestors 'none'; base-uri 'none'; form-action 'none'")
		h.Set("X-Content-Type-Options", "nosniff")
		h.Set("Referrer-Policy", "no-referrer")
		h.Set("Cache-Control", "no-store")
		switch {
		case !c.isOurHost(r):
			writeError(w, fail(http.StatusForbidden, "the console does not answer to the name %q; add it to [console] hosts", r.Host))
		case !isSameOrigin(r):
			writeError(w, fail(http.StatusForbidden, "the console takes no requests from another site's pages"))
		case !c.busy.TryRLock():
			writeError(w, fail(http.StatusServiceUnavailable, "the venue is shutting down"))
		default:
			defer c.busy.RUnlock()
			if r.ContentLength != 0 {
				_ = http.NewResponseController(w).SetReadDeadline(time.Now().Add(patience))
			}
			next.ServeHTTP(w, r)
		}
	})
}

// isOurHost defeats DNS rebinding, by which a foreign name comes to mean our address.
func (c *Console) isOurHost(r *http.Request) bool {
	host := strings.ToLower((&url.URL{Host: r.Host}).Hostname())
	if slices.ContainsFunc(c.Settings.Console.Hosts, func(name string) bool { return strings.EqualFold(name, host) }) {
		return true
	}
	ip, err := netip.ParseAddr(host)
	if err != nil {
		listen, _, _ := net.SplitHostPort(c.Settings.Console.Listen)
		return host == "localhost" || host != "" && strings.EqualFold(host, listen)
	}
	local, _ := r.Context().Value(http.LocalAddrContextKey).(*net.TCPAddr)
	return ip.IsLoopback() || local != nil && local.AddrPort().Addr().Unmap() == ip
}

func isSameOrigin(r *http.Request) bool {
	origin := r.Header.Get("Origin")
	from, err := url.Parse(origin)
	return origin == "" || err == nil && strings.EqualFold(from.Host, r.Host)
}

func (c *Console) isOperator(r *http.Request) bool {
	given, _ := strings.CutPrefix(r.Header.Get("Authorization"), "Bearer ")
	sum := sha256.Sum256([]byte(given))
	return slices.ContainsFunc(c.Tokens, func(token settings.Secret) bool {
		want := sha256.Sum256([]byte(token))
		return token != "" && subtle.ConstantTimeCompare(sum[:], want[:]) == 1
	})
}

func (c *Console) forOperator(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if c.isOperator(r) {
			next.ServeHTTP(w, r)
			return
		}
		w.Header().Set("WWW-Authenticate", "Bearer")
		writeError(w, fail(http.StatusUnauthorized, "this needs the operator's token; \"gateway console\" prints a link that carries it"))
	})
}

func (c *Console) oneAtATime(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		select {
		case c.replays <- struct{}{}:
			defer func() { <-c.replays }()
			next.ServeHTTP(w, r)
		case <-r.Context().Done():
		}
	})
}
