package config

import (
	"fmt"
	"net"
	"net/netip"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/spelling"
	"github.com/floorgate/floorgate/internal/textfile"
	"github.com/floorgate/floorgate/internal/venue"
)

// A checker turns values into typed settings, and collects what is wrong with them.
type checker struct {
	file     string
	table    string // the one being read, as an error names it
	sandbox  bool
	problems []error
}

func (c *checker) fail(key, format string, args ...any) {
	c.problems = append(c.problems, fmt.Errorf("%s: %s: %s: %s", c.file, c.table, key, fmt.Sprintf(format, args...)))
}

// enter names the nth of a list of tables by its own name if it has one.
func (c *checker) enter(list string, n int, name value) {
	if c.table = fmt.Sprintf("[[%s]] %q", list, name.text); name.text == "" {
		c.table = fmt.Sprintf("[[%s]] number %d", list, n+1)
	}
}

// name reads a symbol or a CompID.
func (c *checker) name(key string, v value, example string) string {
	switch {
	case !v.set:
		c.fail(key, "is missing; add a line such as %s = %q", key, example)
	case !venue.IsName(v.text):
		c.fail(key, "must be 1 to 64 printable ASCII characters with no space at either end, such as %q", example)
	}
	return v.text
}

// text reads free text without ever repeating it, since it may be a secret.
func (c *checker) text(key string, v value) string {
	switch {
	case v.set && v.text == "":
		c.fail(key, "is empty; give a value or remove the line")
	case strings.ContainsRune(v.text, textfile.Undecodable):
		c.fail(key, "has characters in an unknown code page; save the file as UTF-8")
	}
	return v.text
}

func (c *checker) flag(key string, v value, absent bool) bool {
	if !v.set {
		return absent
	}
	return c.choice(key, v, []string{"false", "true"}) == 1
}

// choice returns the index of the value among the choices, or zero if it is absent.
func (c *checker) choice(key string, v value, choices []string) int {
	i := slices.IndexFunc(choices, func(choice string) bool { return strings.EqualFold(choice, v.text) })
	if i < 0 && v.set {
		c.fail(key, "%q is not known; %s", v.text, spelling.Hint(v.text, choices))
	}
	return max(i, 0)
}

// A TOML number, kept short enough that decimal cannot be made to work hard.
var numberPattern = regexp.MustCompile(`^\+?(\d[\d_]{0,24}(\.[\d_]{0,24})?|\.\d{1,24})([eE][+-]?\d{1,2})?$`)

func parseNumber(text string) (decimal.Decimal, bool) {
	if !numberPattern.MatchString(text) {
		return decimal.Zero, false
	}
	d, err := decimal.NewFromString(strings.ReplaceAll(text, "_", ""))
	return d, err == nil && d.IsPositive()
}

func (c *checker) price(key string, v value) engine.Price {
	if !v.set {
		return 0
	}
	d, ok := parseNumber(v.text)
	if !ok {
		c.fail(key, `%q is not a price; write one above zero with a decimal point, such as "20.10", or remove the line`, v.text)
		return 0
	}
	p, err := engine.ParsePrice(d.String())
	if err != nil {
		c.fail(key, "%s %v", v.text, err)
	}
	return p
}

// count reads a whole number from 1 to most, or zero if it is absent.
func (c *checker) count(key string, v value, most int64) int64 {
	if !v.set {
		return 0
	}
	d, ok := parseNumber(v.text)
	if !ok || !d.IsInteger() || d.GreaterThan(decimal.NewFromInt(most)) {
		c.fail(key, "%q is not a whole number from 1 to %d", v.text, most)
		return 0
	}
	return d.IntPart()
}

func (c *checker) duration(key string, v value) time.Duration {
	if !v.set {
		return 0
	}
	const longest = 10_000 * time.Hour
	d, err := time.ParseDuration(strings.ReplaceAll(v.text, " ", ""))
	if err != nil || d < time.Millisecond || d > longest {
		c.fail(key, `%q is not a duration from 1ms to 10000h; give it a unit, as in "30s", "500ms" or "5m"`, v.text)
		return 0
	}
	return d
}

func (c *checker) address(key string, v value, absent string) string {
	if !v.set {
		return absent
	}
	if !isAddress(v.text) {
		c.fail(key, `%q is not a host and port; write it as "127.0.0.1:9878"`, v.text)
		return absent
	}
	return v.text
}

func isAddress(address string) bool {
	_, port, err := net.SplitHostPort(address)
	if err == nil {
		_, err = strconv.ParseUint(port, 10, 16)
	}
	return err == nil
}

func isLoopback(address string) bool {
	host, _, _ := net.SplitHostPort(address)
	ip, err := netip.ParseAddr(host)
	return host == "localhost" || err == nil && ip.IsLoopback()
}
