package certify

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"slices"
	"time"

	"github.com/floorgate/floorgate/internal/rehearsal/director"
	"github.com/floorgate/floorgate/internal/venue"
)

// Options say how to run a plan.
type Options struct {
	Plan *Plan
	// Timeout bounds each wait for something that a person might have to do.
	Timeout time.Duration
	// Attended has a failed step wait to be tried again, and a question wait for its answer.
	Attended bool
	// Show, if set, is given a line of progress at a time.
	Show func(line string)
}

// Run is one client's certification.
type Run struct {
	Options
	record
	relay    relay
	director *director.Director

	// The record's lock guards these.
	status   Status
	command  *Command // given, and not yet taken
	serial   int      // of the latest wait
	polledAt time.Time
	from     int // the first message of the current step

	orders        map[orderName]*venue.Ticket // the client's, as last accepted
	nextRequest   int                         // the index of the first message that could be a request not yet dealt with
	judgedGap     *gap
	houseOrders   int
	probes        int
	ignoresProbes bool
}

// New returns a run that has not started.
func New(o Options) *Run {
	r := &Run{Options: o, record: record{changed: make(chan struct{}), habits: map[identity][]*habit{}, asked: map[string]bool{}}, orders: map[orderName]*venue.Ticket{}}
	r.status = Status{Plan: o.Plan.Name, Steps: len(o.Plan.steps), Results: []Result{}}
	return r
}

// Play takes the first client of a listener's through the plan, against a venue. It closes the listener.
func (r *Run) Play(ctx context.Context, listener net.Listener, venueAddress string, d *director.Director) *Verdict {
	r.director, r.relay = d, relay{record: &r.record, venue: venueAddress, holds: r.Plan.AwaitsOrders, stop: make(chan struct{})}
	r.relay.serve(listener)
	defer r.relay.close()
	started, stopped := time.Now(), ""
	for i, s := range r.Plan.steps {
		results := []Result{{Name: s.name, Instruction: s.instruction, Optional: s.optional, Outcome: NotRun, Problem: stopped}}
		if stopped == "" {
			results, stopped = r.playStep(ctx, i+1, s)
		}
		r.change(func() { r.status.Results = append(r.status.Results, results...) })
	}
	v := &Verdict{Plan: r.Plan.Name, Started: started, Took: time.Since(started)}
	r.change(func() {
		r.isOver = true
		for _, h := range r.habitsOfClient() {
			r.status.Results = append(r.status.Results, h.result(&r.record))
		}
		if len(r.messages) >= mostMessages {
			r.status.Results = append(r.status.Results, Result{Name: "volume", Outcome: Failed, Problem: fmt.Sprintf("more than %d messages passed", mostMessages)})
		}
		v.Client, v.Results = r.client.String(), r.status.Results
		r.status.Finished, r.status.Awaiting = true, nil
	})
	return v
}

func (id identity) String() string {
	if id.sender == "" {
		return ""
	}
	return fmt.Sprintf("%s to %s in %s", id.sender, id.target, id.version)
}

// An attempt is one try at a step.
type attempt struct {
	*Run
	ctx     context.Context
	answers []Result   // to its questions
	fault   error      // found in a request, after which the step plays on so that the client is not left waiting
	awaited []*message // the requests that it asked for
	undo    []func()
}

// playStep returns the results of a step and of its questions, and why no later step can be run, if so.
func (r *Run) playStep(ctx context.Context, number int, s *step) (results []Result, stopped string) {
	for {
		r.change(func() {
			if r.status.Number > 0 { // the first step has all that came before it
				r.from = len(r.messages)
			}
			r.status.Number, r.status.Step, r.status.Instruction, r.status.Problem = number, s.name, s.instruction, ""
		})
		r.show("[%d/%d] %s: %s", number, len(r.Plan.steps), s.name, s.instruction)
		a, began := &attempt{Run: r, ctx: ctx}, time.Now()
		err := a.play(s)
		result := a.result(s, err)
		result.Took = time.Since(began)
		if a.tidy(err != nil && result.Outcome != NotChecked); errors.Is(err, errRetry) {
			continue
		}
		r.show("  %s", result.summary())
		failure := firstFailure(append([]Result{result}, a.answers...))
		if r.Attended && failure != "" && ctx.Err() == nil {
			decision := a.awaitDecision(failure)
			if errors.Is(decision, errRetry) {
				continue
			} else if errors.Is(decision, errSkipped) && result.Outcome == Failed {
				err = decision // someone is there, so the later steps are worth running
			}
		}
		switch _, isAbsent := errors.AsType[absence](err); {
		case ctx.Err() != nil:
			stopped = "the run was interrupted"
		case isAbsent && !result.Optional:
			stopped = "the client stopped at step " + s.name
		}
		return append([]Result{result}, a.answers...), stopped
	}
}

func firstFailure(results []Result) string {
	if i := slices.IndexFunc(results, func(r Result) bool { return r.Outcome == Failed }); i >= 0 {
		return results[i].Problem
	}
	return ""
}

func (a *attempt) play(s *step) error {
	var err error
	if !s.mayBeOff {
		err = awaitLogon(a)
	}
	for i := 0; err == nil && i < len(s.lines); i++ {
		err = s.lines[i](a)
	}
	if errors.Is(err, errRetry) || errors.Is(err, errSkipped) {
		return err
	}
	return cmp.Or(a.fault, err)
}

func (a *attempt) result(s *step, err error) Result {
	r := Result{Name: s.name, Instruction: s.instruction, Optional: s.optional, Outcome: Passed}
	var culprit *message
	if f, ok := errors.AsType[fault](err); ok {
		culprit = f.culprit
	}
	switch {
	case errors.Is(err, errSkipped):
		r.Outcome = Skipped
	case errors.Is(err, errNeverIdle):
		r.Outcome, r.Problem = NotChecked, err.Error()
	case errors.Is(err, context.Canceled):
		r.Outcome, r.Problem = NotRun, "the run was interrupted"
	case err != nil:
		r.Outcome, r.Problem, r.Rule, r.Cure = Failed, err.Error(), s.rule, s.cure
	}
	a.locked(func() {
		r.Optional = r.Optional && a.client.sender != "" // no plan passes without a client
		const earlier = 4                                // messages of earlier steps, for a failure that has none of its own
		if r.Messages = exhibits(a.messages[a.from:], culprit); len(r.Messages) == 0 && r.Outcome == Failed {
			r.Messages = exhibits(a.messages[max(0, a.from-earlier):], nil)
		}
	})
	return r
}

// tidy takes away what the venue put in place for a step. After one that did not pass, it also ends the client's orders and any drill on them.
func (a *attempt) tidy(failed bool) {
	for _, undo := range slices.Backward(a.undo) {
		undo()
	}
	if failed && a.Plan.AwaitsOrders {
		a.clearClient()
	}
}

// session returns the client's name in the venue.
func (r *Run) session() (id venue.CompID) {
	var who identity
	r.locked(func() { who = r.client })
	for _, m := range r.director.Sequencer.Reference().Members {
		if m.Guest.Sender == who.sender && m.Guest.Target == who.target && m.Version == who.version {
			id = m.CompID
		}
	}
	return id
}

func (r *Run) show(format string, args ...any) {
	if r.Show != nil {
		r.Show(printable(fmt.Sprintf(format, args...)))
	}
}
