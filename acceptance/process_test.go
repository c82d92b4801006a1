package acceptance

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/floorgate/floorgate/internal/calendar"
	"github.com/floorgate/floorgate/internal/rehearsal/fixclient"
	"github.com/floorgate/floorgate/internal/venue"
)

var portsTried atomic.Int32

// freeAddress returns a loopback address below the ports that outgoing
// connections use, so that it stays free while a gateway restarts.
func freeAddress() string {
	syscall.ForkLock.RLock() // a child forked now would hold the port until it had started
	defer syscall.ForkLock.RUnlock()
	for {
		address := fmt.Sprintf("127.0.0.1:%d", 12000+(os.Getpid()%97*200+int(portsTried.Add(1)))%20000)
		if listener, err := net.Listen("tcp", address); err == nil && listener.Close() == nil {
			return address
		}
	}
}

// A process is the real binary, run in a directory of its own.
type process struct {
	t         testing.TB
	binary    string
	dir       string
	address   string
	args, env []string
	cmd       *exec.Cmd
	exited    chan struct{}
	log       *logBuffer // standard output and error of the latest start
}

// newProcess prepares a gateway that serves a configuration, or the demo if it is "".
func newProcess(t testing.TB, configuration string) *process {
	p := &process{t: t, binary: must(realBinary()), dir: t.TempDir(), address: freeAddress()}
	p.args = []string{"--listen", p.address, "--console", "127.0.0.1:0"}
	if configuration != "" {
		p.writeFile("venue.toml", configuration)
		p.args = []string{"serve", "--config", "venue.toml", "--data", "data", "--listen", p.address}
	}
	t.Cleanup(p.kill)
	return p
}

func startProcess(t testing.TB, configuration string) *process {
	t.Helper()
	return newProcess(t, configuration).start()
}

func (p *process) writeFile(name, text string) {
	check(p.t, os.WriteFile(filepath.Join(p.dir, name), []byte(text), 0o600))
}

func (p *process) start() *process {
	p.t.Helper()
	p.launch()
	p.log.await(p.t, `"serving"`)
	return p
}

// nearMidnight is true if the tests might still be running when an always-open venue's day ends, or ten minutes before that.
var nearMidnight = time.Now().In(calendar.NewYork()).Add(time.Hour/2).Format("15:04") < "00:30"

// processTime is about the venue time of a process that has no --clock of its own.
func processTime() time.Time {
	if nearMidnight {
		return time.Now().Add(-2 * time.Hour)
	}
	return time.Now()
}

// clockArgs keep a venue that runs on the machine's clock away from the end of its day.
func (p *process) clockArgs() []string {
	if !nearMidnight || slices.Contains(p.args, "--clock") || p.args[0] != "serve" && p.args[0] != "sandbox" && p.args[0] != "--listen" {
		return nil
	}
	return []string{"--clock", processTime().In(calendar.NewYork()).Format("2006-01-02T15:04:05")}
}

func (p *process) launch() {
	cmd, exited := exec.Command(p.binary, slices.Concat(p.args, p.clockArgs())...), make(chan struct{})
	p.cmd, p.exited, p.log = cmd, exited, &logBuffer{}
	cmd.Dir, cmd.Stdout, cmd.Stderr = p.dir, p.log, p.log
	cmd.Env = append(os.Environ(), p.env...)
	check(p.t, cmd.Start())
	go func() {
		_ = cmd.Wait()
		close(exited)
	}()
}

func (p *process) signal(s syscall.Signal) { _ = p.cmd.Process.Signal(s) }

// kill is kill -9. It fails the test if the process had crashed by itself.
func (p *process) kill() {
	if p.cmd == nil {
		return
	}
	p.signal(syscall.SIGKILL)
	<-p.exited
	if log := p.log.String(); strings.Contains(log, "panic:") || strings.Contains(log, "DATA RACE") {
		p.t.Errorf("the gateway crashed:\n%s", log)
	}
}

// terminate stops the process cleanly, and expects it to exit 0.
func (p *process) terminate() {
	p.t.Helper()
	p.signal(syscall.SIGTERM)
	if code := p.wait(); code != 0 {
		p.t.Fatalf("the gateway exited %d:\n%s", code, p.log)
	}
}

func (p *process) hasExited() bool {
	select {
	case <-p.exited:
		return true
	default:
		return false
	}
}

func (p *process) wait() int {
	p.t.Helper()
	if !eventually(p.hasExited) {
		p.t.Fatalf("the gateway did not exit:\n%s", p.log)
	}
	return p.cmd.ProcessState.ExitCode()
}

func (p *process) as(id venue.CompID) fixclient.Options {
	return fixclient.Options{Address: p.address, Sender: id}
}

func (p *process) logon(id venue.CompID) *client {
	p.t.Helper()
	return logon(p.t, p.as(id))
}

// run runs another command of the binary in the process's directory. It must
// exit with this code, and print each of the texts.
func (p *process) run(commandLine string, code int, texts ...string) string {
	p.t.Helper()
	exited, out := p.tryToRun(commandLine)
	if exited != code {
		p.t.Fatalf("gateway %s: exit status %d, want %d:\n%s", commandLine, exited, code, out)
	}
	for _, text := range texts {
		if !strings.Contains(out, text) {
			p.t.Fatalf("gateway %s did not print %q:\n%s", commandLine, text, out)
		}
	}
	return out
}

func (p *process) tryToRun(commandLine string) (code int, output string) {
	p.t.Helper()
	commandLine, input, _ := strings.Cut(commandLine, " <<<")
	limit, cancel := context.WithTimeout(p.t.Context(), 3*patience)
	defer cancel()
	cmd := exec.CommandContext(limit, p.binary, strings.Fields(commandLine)...)
	cmd.Dir, cmd.Stdin = p.dir, strings.NewReader(input)
	out, err := cmd.CombinedOutput()
	if _, exited := errors.AsType[*exec.ExitError](err); !exited {
		check(p.t, err)
	}
	return cmd.ProcessState.ExitCode(), string(out)
}

// api returns the operator's client of the console of the venue in a data directory.
func (p *process) api(data string) api {
	address, token, _ := strings.Cut(strings.TrimSpace(p.run("console --data "+data, 0)), "/#token=")
	return api{p.t, address, map[string]string{"Authorization": "Bearer " + token}}
}
