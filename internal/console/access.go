package console

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"net/http"
	"strings"

	"github.com/floorgate/floorgate/internal/settings"
	"github.com/floorgate/floorgate/internal/venue"
)

// access is who may make a request.
type access uint8

const (
	anyone     access = iota
	anySession        // the operator, or whoever has a session's token
	itsSession        // the operator, or the session in the path
	operator
)

// A caller is whom a token stands for. The zero value is the public.
type caller struct {
	isOperator bool
	session    venue.CompID
}

// sessionToken is an operator's token, limited to a session. It is good for as long as that token is, and needs no storing.
func sessionToken(operators settings.Secret, id venue.CompID) settings.Secret {
	mac := hmac.New(sha256.New, []byte(operators))
	mac.Write([]byte("session " + id))
	return settings.Secret(base64.RawURLEncoding.EncodeToString([]byte(id)) + "." + base64.RawURLEncoding.EncodeToString(mac.Sum(nil)[:20]))
}

func tokenOf(r *http.Request) settings.Secret {
	given, _ := strings.CutPrefix(r.Header.Get("Authorization"), "Bearer ")
	return settings.Secret(given)
}

func isSame(a, b settings.Secret) bool {
	sumA, sumB := sha256.Sum256([]byte(a)), sha256.Sum256([]byte(b))
	return hmac.Equal(sumA[:], sumB[:])
}

func (c *Console) callerOf(r *http.Request) caller {
	given := tokenOf(r)
	name, _, _ := strings.Cut(string(given), ".")
	id, _ := base64.RawURLEncoding.DecodeString(name)
	for _, token := range c.Tokens {
		switch {
		case token == "":
		case isSame(given, token):
			return caller{isOperator: true}
		case isSame(given, sessionToken(token, venue.CompID(id))):
			return caller{session: venue.CompID(id)}
		}
	}
	return caller{}
}

func (c *desk) allow(needs access, next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch who := c.callerOf(r); {
		case needs == anyone || who.isOperator:
			next.ServeHTTP(w, r)
		case who.session == "":
			w.Header().Set("WWW-Authenticate", "Bearer")
			writeError(w, fail(http.StatusUnauthorized, "this needs the operator's token; \"gateway console\" prints a link that carries it"))
		case needs == anySession || needs == itsSession && c.sessionIn(r) == who.session:
			next.ServeHTTP(w, r)
		default:
			writeError(w, fail(http.StatusForbidden, "this token is limited to session %s's own business", who.session))
		}
	})
}

type tokenView struct {
	Token string `json:"token"`
}

func (c *desk) token(r *http.Request) (tokenView, error) {
	m, err := c.memberOf(r)
	if err != nil {
		return tokenView{}, err
	}
	return tokenView{string(sessionToken(tokenOf(r), m.CompID))}, nil
}
