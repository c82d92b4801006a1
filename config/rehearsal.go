package config

import (
	_ "embed"
	"errors"
	"math"
	"slices"
	"sync"

	"github.com/floorgate/floorgate/internal/rehearsal/scenario"
	"github.com/floorgate/floorgate/internal/settings"
	"github.com/floorgate/floorgate/internal/venue"
)

type rehearsalTable struct {
	Drills       value `toml:"drills"`
	Guests       value `toml:"guests"`
	ListOnDemand value `toml:"list_on_demand"`
	TestSymbols  value `toml:"test_symbols"`
	Seed         value `toml:"seed"`
}

//go:embed test-symbols.toml
var testSymbolsFile string

var testSymbols = sync.OnceValue(func() []symbolTable {
	f, _ := decode("", testSymbolsFile) // its test has read it
	return f.Symbols
})

// readRehearsal adds the test symbols to the file, if it asks for them. In a sandbox each key is on unless it is turned off.
func (c *checker) readRehearsal(v *settings.Venue, f *file) {
	t := &f.Rehearsal
	c.table = "[rehearsal]"
	v.Rehearsal = settings.Rehearsal{
		Drills: c.flag("drills", t.Drills, c.sandbox), Guests: c.flag("guests", t.Guests, c.sandbox),
		ListOnDemand: c.flag("list_on_demand", t.ListOnDemand, c.sandbox), Seed: 1,
	}
	if t.Seed.set && t.Seed.text != "0" {
		v.Rehearsal.Seed = uint64(c.count("seed", t.Seed, math.MaxInt64))
	} else if t.Seed.set {
		v.Rehearsal.Seed = 0
	}
	if err := checkGuests(v, v.Listen); err != nil {
		c.fail("guests", "%v", err)
	}
	if c.flag("test_symbols", t.TestSymbols, c.sandbox) {
		for _, s := range testSymbols() {
			if !slices.ContainsFunc(f.Symbols, func(own symbolTable) bool { return own.Name.text == s.Name.text }) {
				f.Symbols = append(f.Symbols, s)
			}
		}
	}
}

func checkGuests(v *settings.Venue, listen string) error {
	if v.Rehearsal.Guests && !v.AllowNoPassword && !isLoopback(listen) {
		return errors.New("guests have no password, and " + listen + " is not a loopback address; listen on 127.0.0.1, or say allow_no_password = true in [fix]")
	}
	return nil
}

func (c *checker) script(key string, values []value) []venue.Act {
	drills := make([]string, len(values))
	for i, v := range values {
		drills[i] = v.text
	}
	acts, err := scenario.ParseScript(drills)
	if err != nil {
		c.fail(key, "%v", err)
	}
	return acts
}

//go:embed sandbox.toml
var sandbox string

// SandboxFile returns the sandbox's configuration, with the test symbols written out.
func SandboxFile() string { return sandbox + "\n" + testSymbolsFile }

// Sandbox returns a sandbox's settings: the built-in ones if path is empty. All of [rehearsal] is on unless the file turns it off.
func Sandbox(path string) (*settings.Venue, error) {
	if path == "" {
		return parse(&checker{file: "the built-in sandbox", sandbox: true}, []byte(sandbox))
	}
	data, err := readFile(path)
	if err != nil {
		return nil, err
	}
	return parse(&checker{file: path, sandbox: true}, data)
}
