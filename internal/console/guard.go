package console

import (
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"
	"time"
)

// guard refuses what another site's page could have sent, unless that site is allowed, and limits what ours may load.
func (c *Console) guard(w http.ResponseWriter, r *http.Request) {
	h, origin := w.Header(), r.Header.Get("Origin")
	h.Set("Content-Security-Policy", "default-src 'self'; frame-ancestors 'none'; base-uri 'none'; form-action 'none'")
	h.Set("X-Content-Type-Options", "nosniff")
	h.Set("Referrer-Policy", "no-referrer")
	h.Set("Cache-Control", "no-store")
	h.Set("Vary", "Origin")
	isInvited := slices.Contains(c.Settings.Console.Origins, strings.ToLower(origin))
	if isInvited {
		h.Set("Access-Control-Allow-Origin", origin)
	}
	switch {
	case !c.isOurHost(r):
		writeError(w, fail(http.StatusForbidden, "the console does not answer to the name %q; add it to [console] hosts", r.Host))
	case !isInvited && !isSameOrigin(r):
		writeError(w, fail(http.StatusForbidden, "the console takes no requests from the pages of %.100q; add it to [console] origins", origin))
	case isInvited && r.Method == http.MethodOptions:
		h.Set("Access-Control-Allow-Methods", "GET, POST, PUT, DELETE")
		h.Set("Access-Control-Allow-Headers", "Authorization, Content-Type")
		h.Set("Access-Control-Max-Age", "600")
		w.WriteHeader(http.StatusNoContent)
	case !c.busy.TryRLock():
		writeError(w, fail(http.StatusServiceUnavailable, "the venue is shutting down"))
	default:
		defer c.busy.RUnlock()
		if r.ContentLength != 0 {
			_ = http.NewResponseController(w).SetReadDeadline(time.Now().Add(patience))
		}
		c.desk.Load().mux.ServeHTTP(w, r)
	}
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
