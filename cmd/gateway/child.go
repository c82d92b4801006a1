package main

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
)

// A child is a gateway that this one has started, in a temporary directory.
type child struct {
	process *exec.Cmd
	dir     string
	address string
}

func startChild(configuration string, ephemeral bool) (*child, error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	dir, err := os.MkdirTemp("", "floorgate-")
	if err != nil {
		return nil, err
	}
	c := &child{dir: dir, process: exec.Command(self, "serve", "--config", "venue.toml", "--listen", "127.0.0.1:0")}
	if c.process.Dir = dir; ephemeral {
		c.process.Args = append(c.process.Args, "--ephemeral")
	}
	if err = os.WriteFile(filepath.Join(dir, "venue.toml"), []byte(configuration), 0o600); err == nil {
		err = c.start()
	}
	if err != nil {
		return nil, errors.Join(err, c.stop())
	}
	return c, nil
}

// start waits for the log line that gives the child's address, and passes on all but its routine ones.
func (c *child) start() error {
	log, err := c.process.StderrPipe()
	if err != nil {
		return err
	}
	if err := c.process.Start(); err != nil {
		return err
	}
	address := make(chan string, 1)
	go func() {
		defer close(address)
		for lines := bufio.NewScanner(log); lines.Scan(); {
			var entry struct{ Level, Message, FIX string }
			if _ = json.Unmarshal(lines.Bytes(), &entry); entry.Message == "serving" {
				address <- entry.FIX
			} else if entry.Level != "info" {
				fmt.Fprintln(os.Stderr, lines.Text())
			}
		}
	}()
	if c.address = <-address; c.address == "" {
		return errors.New("the gateway did not start")
	}
	return nil
}

// stop kills the child, whose data is about to be deleted anyway.
func (c *child) stop() error {
	if c.process.Process != nil {
		_ = c.process.Process.Kill()
		_ = c.process.Wait()
	}
	return os.RemoveAll(c.dir)
}
