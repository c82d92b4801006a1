// Drills takes an example client through every drill and test symbol, and checks its position after each.
//
//	drills "$(gateway console)" CLIENT [ARGUMENT...]
//
// The venue must be a fresh demo, and the client one that logs on as CUST1 and obeys its standard input.
package main

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"log"
	"maps"
	"net/http"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"

	"github.com/shopspring/decimal"
)

const patience = 30 * time.Second // for each step

// holding is a position as the script says that it must be. Nothing in it comes from a report.
type holding struct {
	shares, open int64
	cost         decimal.Decimal
}

func (h holding) String() string {
	return fmt.Sprintf("shares %d cost %s open %d", h.shares, h.cost.StringFixed(4), h.open)
}

type driver struct {
	console string
	token   string
	client  *exec.Cmd
	input   io.WriteCloser
	output  chan string

	transcript []string
	unclaimed  []string          // lines of output that no step has matched
	shown      map[string]string // the client's latest position, by symbol
	want       map[string]holding
}

func main() {
	log.SetFlags(0)
	if len(os.Args) < 3 {
		log.Fatalf("usage: %s CONSOLE-LINK CLIENT [ARGUMENT...]", os.Args[0])
	}
	d := &driver{shown: map[string]string{}, want: map[string]holding{}}
	d.console, d.token, _ = strings.Cut(os.Args[1], "/#token=")
	d.start(os.Args[2], os.Args[3:])
	for _, part := range script {
		d.transcript = append(d.transcript, "== "+part.name)
		d.unclaimed = nil
		part.play(d)
		fmt.Println("survived", part.name)
	}
	d.finish()
}

func (d *driver) start(name string, arguments []string) {
	d.client, d.output = exec.Command(name, arguments...), make(chan string)
	d.client.Stderr = os.Stderr
	var err error
	d.input, err = d.client.StdinPipe()
	d.check(err)
	output, err := d.client.StdoutPipe()
	d.check(err)
	d.check(d.client.Start())
	go func() {
		for lines := bufio.NewScanner(output); lines.Scan(); {
			d.output <- lines.Text()
		}
		close(d.output)
	}()
	d.sees("logged on")
}

// finish ends the client, which must have exactly the positions that the script has worked out.
func (d *driver) finish() {
	d.check(d.input.Close())
	for deadline := time.After(patience); d.read("the client to exit", deadline); {
		if symbol, held, ok := cutPosition(d.transcript[len(d.transcript)-1], "final "); ok {
			if want, ok := d.want[symbol]; !ok || want.String() != held {
				d.fail("%s ends as %s, and should be %s", symbol, held, want)
			}
			fmt.Println("final", symbol, held)
			delete(d.want, symbol)
		}
	}
	d.check(d.client.Wait())
	if len(d.want) > 0 {
		d.fail("there is no final position in %v", slices.Sorted(maps.Keys(d.want)))
	}
}

// tell gives the client a command.
func (d *driver) tell(command string) {
	d.transcript = append(d.transcript, "> "+command)
	_, err := fmt.Fprintln(d.input, command)
	d.check(err)
}

// drill returns once a drill is in force.
func (d *driver) drill(words string) {
	d.transcript = append(d.transcript, "> drill "+words)
	body, err := json.Marshal(map[string]string{"do": words})
	d.check(err)
	request, err := http.NewRequest(http.MethodPost, d.console+"/api/drills", bytes.NewReader(body))
	d.check(err)
	request.Header.Set("Authorization", "Bearer "+d.token)
	request.Header.Set("Content-Type", "application/json")
	response, err := (&http.Client{Timeout: patience}).Do(request)
	d.check(err)
	defer func() { _ = response.Body.Close() }()
	if response.StatusCode/100 != 2 {
		why, _ := io.ReadAll(response.Body)
		d.fail("the drill is refused: %s %s", response.Status, why)
	}
}

// traded adds shares to the position that is due. A sale is negative, and so is a purchase that is undone.
func (d *driver) traded(symbol string, shares int64, price string) {
	h := d.want[symbol]
	h.shares += shares
	h.cost = h.cost.Add(decimal.RequireFromString(price).Mul(decimal.NewFromInt(shares)))
	d.want[symbol] = h
}

// holds waits until the client shows the position that is due, with so many shares open.
func (d *driver) holds(symbol string, open int64) {
	h := d.want[symbol]
	h.open = open
	d.want[symbol] = h
	d.await(symbol+" "+h.String(), func() bool { return d.shown[symbol] == h.String() })
}

// sees waits for a line of output that has all these parts, and returns it. A line matches only once.
func (d *driver) sees(parts ...string) (line string) {
	matches := func(line string) bool {
		return !slices.ContainsFunc(parts, func(part string) bool { return !strings.Contains(line, part) })
	}
	d.await(strings.Join(parts, " "), func() bool { return slices.ContainsFunc(d.unclaimed, matches) })
	i := slices.IndexFunc(d.unclaimed, matches)
	line = d.unclaimed[i]
	d.unclaimed = slices.Delete(d.unclaimed, i, i+1)
	return line
}

// receives waits for a message with these fields, such as "11=o1 150=0", and returns all of its own by tag.
func (d *driver) receives(fields string) map[string]string {
	var parts []string
	for _, field := range strings.Fields(fields) {
		parts = append(parts, "|"+field+"|")
	}
	message := map[string]string{}
	for _, field := range strings.Split(d.sees(parts...), "|") {
		tag, value, _ := strings.Cut(field, "=")
		message[tag] = value
	}
	return message
}

func (d *driver) await(what string, ready func() bool) {
	for deadline := time.After(patience); !ready(); {
		if !d.read(what, deadline) {
			d.fail("the client ended before %s", what)
		}
	}
}

// read takes in one line of the client's output, or returns false at its end.
func (d *driver) read(awaited string, deadline <-chan time.Time) bool {
	select {
	case line, more := <-d.output:
		if !more {
			return false
		}
		d.transcript, d.unclaimed = append(d.transcript, line), append(d.unclaimed, line)
		if symbol, held, ok := cutPosition(line, "position "); ok {
			d.shown[symbol] = held
		}
	case <-deadline:
		d.fail("timed out waiting for %s", awaited)
	}
	return true
}

func cutPosition(line, prefix string) (symbol, held string, ok bool) {
	rest, ok := strings.CutPrefix(line, prefix)
	symbol, held, _ = strings.Cut(rest, " ")
	return symbol, held, ok
}

func (d *driver) check(err error) {
	if err != nil {
		d.fail("%v", err)
	}
}

func (d *driver) fail(format string, arguments ...any) {
	if d.client.Process != nil {
		_ = d.client.Process.Kill()
	}
	log.Print(strings.Join(d.transcript[max(0, len(d.transcript)-40):], "\n"))
	log.Fatalf(format, arguments...)
}
