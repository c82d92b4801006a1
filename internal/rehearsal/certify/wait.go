package certify

// Waiting, and what a person or a program can see and do meanwhile.

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/floorgate/floorgate/internal/venue"
)

// Status is how a run stands.
type Status struct {
	Plan        string    `json:"plan"`
	Client      string    `json:"client,omitempty"`
	Steps       int       `json:"steps"`
	Number      int       `json:"number"`
	Step        string    `json:"step"`
	Instruction string    `json:"instruction"`
	Awaiting    *Awaited  `json:"awaiting,omitempty"`
	Problem     string    `json:"problem,omitempty"` // of a step that waits to be tried again
	Came        []Exhibit `json:"came"`
	Results     []Result  `json:"results"`
	Finished    bool      `json:"finished"`
}

// Awaited is what a run is waiting for.
type Awaited struct {
	Serial int    `json:"serial"` // another for each wait
	Kind   Wait   `json:"kind"`
	Text   string `json:"text"`
	// The order that a cancel, a replace or a question is about.
	ClOrdID venue.ClOrdID `json:"cl_ord_id,omitempty"`
	Symbol  venue.Ticker  `json:"symbol,omitempty"`
	About   Subject       `json:"about,omitempty"` // of a question
}

// Wait is a kind of thing to wait for.
type Wait string

// The kinds.
const (
	ForLogon    Wait = "logon"
	ForOrder    Wait = "order"
	ForCancel   Wait = "cancel"
	ForReplace  Wait = "replace"
	ForMessage  Wait = "message"
	ForAnswer   Wait = "answer"
	ForDecision Wait = "decision"
)

// Status returns how the run stands. Whoever asks is taken to be able to answer its questions.
func (r *Run) Status() (s Status) {
	const shown = 8
	r.locked(func() {
		s, r.polledAt = r.status, time.Now()
		s.Client, s.Came = r.client.String(), exhibits(r.messages[max(r.from, len(r.messages)-shown):], nil)
	})
	s.Results = slices.Clone(s.Results)
	for i := range s.Results {
		s.Results[i].Messages = nil
	}
	return s
}

// Command is a word from whoever attends a run.
type Command struct {
	Do     string `json:"do"` // skip, retry or answer
	Answer string `json:"answer,omitempty"`
	// Serial, unless it is zero, makes sure that the run is still at the wait that was meant.
	Serial int `json:"serial,omitempty"`
}

// Obey passes a command to the step in hand.
func (r *Run) Obey(c Command) (err error) {
	r.change(func() {
		switch waiting := r.status.Awaiting; {
		case !slices.Contains([]string{"skip", "retry", "answer"}, c.Do):
			err = fmt.Errorf("%q is not skip, retry or answer", c.Do)
		case waiting == nil || r.command != nil || c.Serial != 0 && c.Serial != waiting.Serial:
			err = errors.New("the run has moved on")
		case c.Do == "answer" && waiting.Kind != ForAnswer:
			err = errors.New("no question is being asked")
		case c.Do == "answer":
			c.Answer, err = waiting.About.read(c.Answer)
		}
		if err == nil {
			r.command = &c
		}
	})
	return err
}

// Type obeys a line from a terminal: s or skip, r or retry, or an answer.
func (r *Run) Type(text string) error {
	switch text = strings.ToLower(strings.TrimSpace(text)); text {
	case "":
		return nil
	case "s", "skip":
		return r.Obey(Command{Do: "skip"})
	case "r", "retry":
		return r.Obey(Command{Do: "retry"})
	}
	return r.Obey(Command{Do: "answer", Answer: text})
}

var (
	errSkipped  = errors.New("skipped")
	errRetry    = errors.New("to be tried again")
	errTimedOut = errors.New("timed out")
)

// An answer ends a wait as an error would.
type answer string

func (a answer) Error() string { return string(a) }

// An absence is the client's not doing at all what a step asks. The steps after it would only wait as long again.
type absence struct{ error }

// A fault is the failure that one message shows.
type fault struct {
	error
	culprit *message
}

func faultIn(m *message, format string, args ...any) error {
	return fault{fmt.Errorf(format, args...), m}
}

// await says what it is waiting for, and waits until done, which is called under the record's lock.
func (a *attempt) await(what Awaited, limit time.Duration, done func() bool) error {
	var isDone bool
	a.change(func() {
		if isDone = done(); !isDone {
			a.serial++
			what.Serial, a.status.Awaiting = a.serial, &what
		}
	})
	if isDone {
		return nil
	}
	a.show("  awaiting %s", what.Text)
	defer a.change(func() { a.status.Awaiting, a.command = nil, nil })
	return a.awaitQuietly(limit, done)
}

func (a *attempt) awaitQuietly(limit time.Duration, done func() bool) error {
	timer := time.NewTimer(limit)
	defer timer.Stop()
	for {
		var isDone bool
		var command *Command
		var changed chan struct{}
		a.locked(func() {
			if command, changed = a.command, a.changed; command == nil {
				isDone = done()
			}
		})
		switch {
		case command != nil:
			return map[string]error{"skip": errSkipped, "retry": errRetry, "answer": answer(command.Answer)}[command.Do]
		case isDone:
			return nil
		}
		select {
		case <-changed:
		case <-timer.C:
			return errTimedOut
		case <-a.ctx.Done():
			return a.ctx.Err()
		}
	}
}

// watch returns a test for await: whether a message with some property has come, from an index on. It leaves that message in found.
func (a *attempt) watch(from int, found **message, has func(*message) bool) func() bool {
	return func() bool {
		if *found == nil {
			*found, from = a.find(from, has), len(a.messages)
		}
		return *found != nil
	}
}

// orElse puts another error in the place of a timeout.
func orElse(err, onTimeout error) error {
	if errors.Is(err, errTimedOut) {
		return onTimeout
	}
	return err
}

// awaitDecision lets a person look at a failure. Meanwhile the client's requests go through, and count for nothing.
func (a *attempt) awaitDecision(problem string) error {
	a.locked(func() { a.status.Problem = problem })
	return a.await(Awaited{Kind: ForDecision, Text: "your word: retry the step, or skip to the next"}, a.Timeout, func() bool {
		a.takeRequest(func(*message) bool { return false })
		return false
	})
}
