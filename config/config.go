// Package config loads and checks the gateway's TOML configuration, and holds
// the built-in demo venue. docs/configuration.md describes every key.
package config

import (
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/floorgate/floorgate/internal/settings"
	"github.com/floorgate/floorgate/internal/textfile"
)

// Load reads a configuration file. The error lists every problem found, each
// with the file, the key and the fix.
func Load(path string) (*settings.Venue, error) {
	data, err := readFile(path)
	if err != nil {
		return nil, err
	}
	return Parse(path, data)
}

func readFile(path string) ([]byte, error) {
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s: no such file; \"gateway init %s\" writes one to start from", path, path)
	}
	return data, err
}

// Parse is Load for a file that is already in memory.
func Parse(name string, data []byte) (*settings.Venue, error) {
	return parse(&checker{file: name}, data)
}

func parse(c *checker, data []byte) (*settings.Venue, error) {
	f, err := decode(c.file, textfile.Decode(data))
	if err != nil {
		return nil, err
	}
	v := &settings.Venue{}
	c.readFIX(v, &f.FIX)
	c.readConsole(v, f.Console)
	c.readCluster(v, f.Cluster)
	c.readSchedule(v, &f.Schedule)
	c.readLimits(v, &f.Limits)
	c.readJournal(v, &f.Journal)
	c.readRehearsal(v, f)
	c.readSymbols(v, f.Symbols)
	c.readSessions(v, f.Sessions)
	c.checkPrimaryMarkets(v)
	if len(c.problems) > 0 {
		return nil, errors.Join(c.problems...)
	}
	return v, nil
}
