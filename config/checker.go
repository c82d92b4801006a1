package config

import (
	"fmt"
	"net"
	"net/netip"
	"strconv"
	"strings"
	"time"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/textfile"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/vocabulary"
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

// read reads a value in the venue's vocabulary. One that is absent is zero.
func read[T any](c *checker, key string, v value, parse func(string) (T, error)) (result T) {
	if v.set {
		var err error
		if result, err = parse(v.text); err != nil {
			c.fail(key, "%v", err)
		}
	}
	return result
}

func (c *checker) flag(key string, v value, absent bool) bool {
	return read(c, key, v, vocabulary.Flag) || absent && !v.set
}

// choice returns the index of the value among the choices.
func (c *checker) choice(key string, v value, choices []string) int {
	return read(c, key, v, func(word string) (int, error) { return vocabulary.Choice(word, choices...) })
}

func (c *checker) price(key string, v value) engine.Price { return read(c, key, v, vocabulary.Price) }

// count reads a whole number from 1 to most.
func (c *checker) count(key string, v value, most int64) int64 {
	return read(c, key, v, func(word string) (int64, error) { return vocabulary.Count(word, "a whole number", 1, most) })
}

func (c *checker) duration(key string, v value) time.Duration {
	return read(c, key, v, func(word string) (time.Duration, error) {
		return vocabulary.Duration(word, time.Millisecond, vocabulary.LongestDuration)
	})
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
