package certify

import (
	"cmp"
	"embed"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/floorgate/floorgate/internal/rehearsal/scenario"
	"github.com/floorgate/floorgate/internal/spelling"
	"github.com/floorgate/floorgate/internal/textfile"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/vocabulary"
)

// Plan is what a client is taken through.
type Plan struct {
	Name string
	Role venue.Role // of the client, whatever it is called
	Text string     // as it was written

	OnCloseCutoff, DQuoteCutoff time.Duration // before the close; zero for none

	// AwaitsOrders is true if a step asks for one. The client's requests then wait their turn.
	AwaitsOrders bool

	steps []*step
}

type step struct {
	name, instruction string
	optional          bool
	mayBeOff          bool // it does not first wait for the client to be logged on
	rule, cure        string
	lines             []line
	line              int // in the file
}

// A line is something that a step does or waits for. Its error is why the step fails.
type line func(*attempt) error

//go:embed plans
var builtIn embed.FS

// PlanNames are those of the built-in plans.
var PlanNames = []string{"session", "orders", "floor"}

// Load returns a built-in plan, or the one in a file.
func Load(name string) (*Plan, error) {
	if data, err := builtIn.ReadFile("plans/" + strings.ToLower(name) + ".plan"); err == nil {
		return Parse(name, data)
	}
	data, err := os.ReadFile(name)
	if errors.Is(err, os.ErrNotExist) {
		return nil, fmt.Errorf("%q is neither a file nor a built-in plan; %s", name, spelling.Hint(name, PlanNames))
	} else if err != nil {
		return nil, err
	}
	return Parse(name, data)
}

type parser struct {
	plan    *Plan
	step    *step
	line    int
	orders  map[orderName]bool // that have been sent by this point
	request *request           // the latest, while the lines that follow may add to it
}

// Parse reads a plan. An error names the file and the line.
func Parse(file string, data []byte) (*Plan, error) {
	p, text := parser{orders: map[orderName]bool{}}, textfile.Decode(data)
	for line := range strings.Lines(text) {
		p.line++
		words, err := scenario.Words(line)
		if err == nil && len(words) > 0 {
			err = p.parseLine(strings.ToLower(words[0]), words[1:])
		}
		if err != nil {
			return nil, fmt.Errorf("%s:%d: %w", file, p.line, err)
		}
	}
	if p.step == nil {
		return nil, fmt.Errorf(`%s: there is no step; "gateway certify --print-plan" prints a plan to start from`, file)
	}
	if i := slices.IndexFunc(p.plan.steps, func(s *step) bool { return len(s.lines) == 0 }); i >= 0 {
		return nil, fmt.Errorf("%s:%d: step %s does nothing", file, p.plan.steps[i].line, p.plan.steps[i].name)
	}
	p.plan.Text = text
	return p.plan, nil
}

// lineParsers are by a line's first word.
var lineParsers = map[string]func(*parser, []string) (line, error){
	"logon": parseLogon, "logout": parseLogout, "send": parseSend, "expect": parseExpect, "never": parseNever, "report": parseReport,
	"drill": parseDrill, "outage": parseOutage, "clock": parseClock, "lrp": parseLRP, "resume": parseResume, "withdraw": parseWithdraw,
	"cust": houseParser(venue.CrowdCustomers), "dmm": houseParser(venue.CrowdDMM), "fb": houseParser(venue.CrowdBroker1), "away": houseParser(venue.CrowdAway),
	"ask": parseAsk,
}

func (p *parser) parseLine(first string, rest []string) error {
	switch {
	case first == "plan" && p.plan == nil:
		return p.startPlan(rest)
	case p.plan == nil || first == "plan":
		return errors.New(`a file has one line "plan NAME", at its start`)
	case first == "step":
		return p.startStep(rest)
	case p.step == nil:
		return fmt.Errorf(`%q belongs under a line: step NAME "INSTRUCTION"`, first)
	case (first == "rule" || first == "cure") && len(rest) == 1:
		text := map[string]*string{"rule": &p.step.rule, "cure": &p.step.cure}[first]
		*text = strings.TrimSpace(*text + " " + rest[0])
		return nil
	case first == "rule" || first == "cure":
		return fmt.Errorf("%s takes one text, in quotation marks", first)
	case first == "rejected" || first == "before":
		return p.addToRequest(first, rest)
	}
	p.request = nil
	l, err := p.parse(first, rest)
	p.step.lines = append(p.step.lines, l)
	return err
}

func (p *parser) parse(first string, rest []string) (line, error) {
	if parse := lineParsers[first]; parse != nil {
		return parse(p, rest)
	}
	starts := slices.AppendSeq([]string{"step", "rule", "cure", "rejected", "before"}, maps.Keys(lineParsers))
	slices.Sort(starts)
	return nil, fmt.Errorf("%q does not start a line of a plan; %s", first, spelling.Hint(first, starts))
}

func (p *parser) addToRequest(first string, rest []string) error {
	switch {
	case p.request == nil:
		return fmt.Errorf("%q belongs straight after the send of an order, a cancel or a replace", first)
	case first == "rejected":
		p.request.isRejected = true
		return scenario.NoMore(rest)
	case len(rest) == 0 || !slices.Contains([]string{"cust", "dmm", "fb", "away", "lrp", "drill"}, strings.ToLower(rest[0])):
		return errors.New("before takes what the venue does, as in: before CUST meets o1 100%")
	}
	l, err := p.parse(strings.ToLower(rest[0]), rest[1:])
	p.request.before = append(p.request.before, l)
	return err
}

func (p *parser) startPlan(words []string) error {
	if len(words) == 0 || strings.Contains(words[0], "=") {
		return errors.New("a plan needs a name")
	}
	p.plan = &Plan{Name: words[0]}
	for _, word := range words[1:] {
		name, value, isPair := strings.Cut(word, "=")
		if !isPair {
			name, value = "role", word
		}
		var err error
		switch vocabulary.Fold(name) {
		case "role":
			role, badRole := vocabulary.Choice(value, venue.RoleNames[:venue.DMM+1]...)
			if p.plan.Role = venue.Role(role); badRole != nil {
				err = fmt.Errorf("%q is not role=customer, role=floor_broker or role=dmm", word)
			}
		case "on_close_cutoff":
			p.plan.OnCloseCutoff, err = vocabulary.Duration(value, time.Second, time.Hour)
		case "d_quote_cutoff":
			p.plan.DQuoteCutoff, err = vocabulary.Duration(value, time.Second, time.Hour)
		default:
			err = fmt.Errorf("%q is not a setting of a plan; %s", name, spelling.Hint(name, []string{"role", "on_close_cutoff", "d_quote_cutoff"}))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (p *parser) startStep(words []string) error {
	optional := len(words) > 1 && strings.EqualFold(words[1], "optional")
	if optional {
		words = slices.Delete(words, 1, 2)
	}
	switch {
	case len(words) != 2:
		return errors.New(`a step is: step NAME [optional] "INSTRUCTION"`)
	case slices.ContainsFunc(p.plan.steps, func(s *step) bool { return s.name == words[0] }):
		return fmt.Errorf("there is already a step %s", words[0])
	}
	p.step, p.request = &step{name: words[0], instruction: words[1], optional: optional, line: p.line}, nil
	p.plan.steps = append(p.plan.steps, p.step)
	return nil
}

// cutWithin takes a closing "within 5s" off a line. The time is zero if there is none.
func cutWithin(words []string) (rest []string, within time.Duration, err error) {
	at := slices.IndexFunc(words, func(word string) bool { return strings.EqualFold(word, "within") })
	if at < 0 {
		return words, 0, nil
	}
	within, err = parseTime(words[at+1:])
	return words[:at], within, err
}

func parseTime(words []string) (time.Duration, error) {
	d, err := vocabulary.Duration(cmp.Or(words...), time.Millisecond, time.Hour)
	if err != nil {
		return 0, err
	}
	return d, scenario.NoMore(words[1:])
}

// An orderName is what a plan calls one of the client's orders.
type orderName string

func (p *parser) knownOrder(words []string) (orderName, error) {
	switch name := orderName(cmp.Or(words...)); {
	case name == "":
		return "", errors.New("the line needs the name of an order")
	case !p.orders[name]:
		return "", fmt.Errorf("%q is not an order that the client has been asked to send", name)
	default:
		return name, nil
	}
}
