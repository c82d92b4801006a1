package certify

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/rehearsal/scenario"
	"github.com/floorgate/floorgate/internal/venue"
)

// Subject is what a question is about.
type Subject string

// The subjects. All but the last are answered in shares.
const (
	Position Subject = "position"
	Filled   Subject = "filled"
	Open     Subject = "open"
	YesOrNo  Subject = "yes_or_no"
)

var sharesTyped = regexp.MustCompile(`^[+-]?(\d{1,15}|\d{1,3}(,\d{3}){1,4})(\.0+)?$`)

// read returns an answer in the form in which it is compared.
func (s Subject) read(text string) (string, error) {
	switch text = strings.ToLower(strings.TrimSpace(text)); {
	case s == YesOrNo && slices.Contains([]string{"y", "yes", "n", "no"}, text):
		return map[byte]string{'y': "yes", 'n': "no"}[text[0]], nil
	case s == YesOrNo:
		return "", fmt.Errorf("%q is not yes or no", text)
	case !sharesTyped.MatchString(text):
		return "", fmt.Errorf("%q is not a number of shares, such as 300 or -300", text)
	}
	whole, _, _ := strings.Cut(strings.ReplaceAll(text, ",", ""), ".")
	n, err := strconv.ParseInt(whole, 10, 64)
	return fmt.Sprint(n), err
}

type question struct {
	step        *step
	about       Subject
	order       orderName
	text, right string // of a YesOrNo
}

func parseAsk(p *parser, words []string) (_ line, err error) {
	q := question{step: p.step, about: Subject(strings.ToLower(cmp.Or(words...)))}
	switch {
	case len(words) < 2:
		err = errors.New(`the form is: ask position|filled|open ORDER, or: ask "QUESTION" yes|no`)
	case q.about == Position || q.about == Filled || q.about == Open:
		q.order, err = p.knownOrder(words[1:])
	default:
		q.about, q.text = YesOrNo, words[0]
		q.right, err = YesOrNo.read(words[1])
	}
	return q.ask, cmp.Or(err, scenario.NoMore(words[min(2, len(words)):]))
}

// ask has a result of its own, so that the step can pass while its question goes unchecked.
func (q question) ask(a *attempt) error {
	what, right, err := q.pose(a)
	if err != nil {
		return err
	}
	r := Result{Name: fmt.Sprintf("%s: %s", q.step.name, q.about), Instruction: strings.TrimPrefix(what.Text, "an answer: "), Optional: q.step.optional, IsQuestion: true}
	if q.about == YesOrNo {
		r.Name = fmt.Sprintf("%s: question %d", q.step.name, len(a.answers)+1)
	}
	r.Outcome, r.Problem = NotChecked, "nobody answered"
	var isWatched bool
	if a.locked(func() { isWatched = time.Since(a.polledAt) < engineTime }); a.fault == nil && (a.Attended || isWatched) {
		if err = a.letCatchUp(func() bool { return false }); err == nil {
			var next *message // a program that goes on to its next request, or leaves, will not answer
			hasGoneOn := a.watch(a.nextRequest, &next, (*message).isRequest)
			err = a.await(what, a.Timeout, func() bool { return hasGoneOn() || !a.Attended && a.latest.hasLoggedOut })
		}
	}
	switch given, isAnswered := errors.AsType[answer](err); {
	case isAnswered && string(given) == right:
		r.Outcome, r.Problem = Passed, ""
	case isAnswered:
		r.Outcome, r.Problem, r.Rule, r.Cure = Failed, fmt.Sprintf("the answer was %s, and should be %s", given, right), q.step.rule, q.step.cure
		a.locked(func() { r.Messages = exhibits(a.messages[a.from:], nil) })
	case err != nil && !errors.Is(err, errTimedOut) && !errors.Is(err, errSkipped):
		return err
	}
	a.answers = append(a.answers, r)
	a.show("  %s: %s", r.Name, r.summary())
	return nil
}

// pose returns the question as it is asked, and its answer.
func (q question) pose(a *attempt) (what Awaited, right string, err error) {
	what = Awaited{Kind: ForAnswer, About: q.about, Text: "an answer: " + q.text}
	if q.about == YesOrNo {
		return what, q.right, nil
	}
	o, err := a.standing(q.order)
	if err != nil {
		return what, "", err
	}
	what.ClOrdID, what.Symbol = a.orders[q.order].ClOrdID, a.orders[q.order].Symbol
	shares := o.Cum
	switch q.about {
	case Filled:
		what.Text += fmt.Sprintf("How many shares of %s does the client show as filled?", what.ClOrdID)
	case Open:
		what.Text, shares = what.Text+fmt.Sprintf("How many shares of %s does the client show as open?", what.ClOrdID), o.Leaves()
	default:
		what.Text += fmt.Sprintf("What is the client's position in %s since it logged on? A short one is negative.", what.Symbol)
		shares, err = a.position(what.Symbol)
	}
	return what, fmt.Sprint(shares), err
}

func (a *attempt) position(symbol venue.Ticker) (shares engine.Shares, err error) {
	session := a.session()
	err = a.director.Sequencer.View(func(v *venue.Venue) {
		for _, p := range v.Positions(session) {
			if p.Symbol == symbol {
				shares = p.Bought.Shares - p.Sold.Shares
			}
		}
	})
	return shares, err
}
