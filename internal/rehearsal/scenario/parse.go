package scenario

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/floorgate/floorgate/internal/spelling"
	"github.com/floorgate/floorgate/internal/textfile"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/vocabulary"
)

// Parse reads a .scn file. An error names the file and the line.
func Parse(file string, data []byte) ([]*Scenario, error) {
	p := parser{file: file}
	for line := range strings.Lines(textfile.Decode(data)) {
		p.line++
		words, err := Words(line)
		if err == nil && len(words) > 0 {
			err = p.parseLine(words)
		}
		if err != nil {
			return nil, fmt.Errorf("%s:%d: %w", file, p.line, err)
		}
	}
	if len(p.scenarios) == 0 {
		return nil, fmt.Errorf(`%s: there is no scenario; each starts with a line "scenario NAME"`, file)
	}
	for _, s := range p.scenarios {
		if len(s.Steps) == 0 {
			return nil, fmt.Errorf("%s:%d: scenario %s has no steps", file, s.Line, s.Name)
		}
	}
	return p.scenarios, nil
}

type parser struct {
	file      string
	line      int
	scenarios []*Scenario
	current   *Scenario
}

// parseLine goes by the first word, so indentation is only for the reader.
func (p *parser) parseLine(words []string) error {
	first := strings.ToLower(words[0])
	switch {
	case first == "scenario":
		return p.startScenario(words[1:])
	case p.current == nil:
		return errors.New(`a file starts with a line "scenario NAME"`)
	case first == "report" || effectParsers[EffectKind(first)] != nil:
		if len(p.current.Steps) == 0 {
			return fmt.Errorf("%q belongs under the step that causes it", first)
		}
		return p.current.Steps[len(p.current.Steps)-1].expect(p.line, first, words[1:])
	}
	action, err := parseAction(words)
	p.current.Steps = append(p.current.Steps, Step{Line: p.line, Action: action})
	return err
}

var checks = map[string]func([]string) (Action, error){
	"bbo": func(words []string) (Action, error) {
		bid, offer, err := parseLevels(words)
		return BBO{bid, offer}, err
	},
	"clock":      parseClock,
	"drill":      func(words []string) (Action, error) { return parseDrill(words) },
	"rules":      parseRules,
	"phase":      parsePhase,
	"indication": parseIndication,
}

func parseAction(words []string) (Action, error) {
	if parse := checks[strings.ToLower(words[0])]; parse != nil {
		return parse(words[1:])
	}
	session, err := parseSession(words[0])
	if err != nil {
		return nil, err
	}
	return scenarioDesk.ParseAction(session, words[1:])
}

func parseSession(word string) (venue.CompID, error) {
	id := venue.CompID(strings.ToUpper(word))
	if _, ok := RoleOf(id); !ok {
		starts := []string{"CUST1", "FB1", "DMM", "AWAY1", "COPY1", "OPS", "scenario", "report"}
		starts = slices.AppendSeq(starts, maps.Keys(checks))
		for kind := range effectParsers {
			starts = append(starts, string(kind))
		}
		slices.Sort(starts)
		return "", fmt.Errorf("%q is not a session or a keyword; %s", word, spelling.Hint(word, starts))
	}
	return id, nil
}

// ParseAction reads what follows a session's name.
func (d Desk) ParseAction(session venue.CompID, words []string) (Action, error) {
	if len(words) == 0 {
		return nil, fmt.Errorf("%s does nothing; follow it with an order such as: b1 buy 100 @20.05", session)
	}
	// An order may be called anything, a verb included.
	verb, rest := strings.ToLower(words[0]), words[1:]
	if len(rest) > 1 && isBuyOrSell(rest[0]) {
		verb = ""
	}
	switch verb {
	case "cancel", "status":
		if len(rest) != 1 {
			return nil, fmt.Errorf("%s takes one order ID", verb)
		} else if verb == "status" {
			return Status{session, ID(rest[0])}, nil
		}
		return Cancel{session, ID(rest[0])}, nil
	case "replace":
		if len(rest) < 4 {
			return nil, errors.New("a replace is: replace ID NEWID buy|sell QTY [@PRICE] [OPTION...]")
		}
		o, err := d.ParseTerms(rest[2:])
		o.Session, o.ID = session, ID(rest[1])
		return Replace{ID(rest[0]), o}, err
	case "block", "unblock":
		if len(rest) != 1 {
			return nil, fmt.Errorf("%s takes one session", verb)
		}
		target := venue.CompID(rest[0])
		if upper, err := parseSession(rest[0]); d.Reference != nil {
			target = vocabulary.Session(d.Reference, target)
		} else if err == nil {
			target = upper
		}
		return Block{session, target, verb == "block"}, nil
	case "quote":
		bid, offer, err := parseLevels(rest)
		return Quote{session, bid, offer}, err
	case "logon", "logout":
		return Presence{session, verb == "logon"}, NoMore(rest)
	case "halt", "resume":
		return SetPhase{session, verb == "halt"}, NoMore(rest)
	case "fill", "done", "refuse":
		return parseAnswer(session, verb, rest)
	case "fix":
		return parseRaw(session, rest)
	case "buy", "sell", "short":
		return nil, fmt.Errorf("an order needs an ID before %s, as in: %s o1 %s", verb, session, strings.Join(words, " "))
	}
	o, err := d.ParseTerms(rest)
	o.Session, o.ID = session, ID(words[0])
	return o, err
}

// NoMore returns an error if any words are left.
func NoMore(words []string) error {
	if len(words) > 0 {
		return fmt.Errorf("%q is one word too many", words[0])
	}
	return nil
}

func parseRaw(session venue.CompID, words []string) (Action, error) {
	const msgType = 35
	fields, err := ParseTagValues(words)
	if err != nil {
		return nil, err
	}
	if len(fields) == 0 || fields[0].Tag != msgType {
		return nil, errors.New("a fix step starts with 35=MSGTYPE")
	}
	return Raw{session, string(fields[0].Value), fields[1:]}, nil
}

var effectParsers = map[EffectKind]func(e *Effect, words []string) error{
	Trade: parseTrade, Auction: parseAuction, Cancelled: parseReason, Expired: parseReason, Rejected: parseReason,
	Routed: parseRouted, Recalled: parseReason, Unknown: parseUnknown,
}

func (s *Step) expect(line int, first string, words []string) (err error) {
	if len(words) == 0 {
		return fmt.Errorf("%q needs more after it", first)
	}
	if first == "report" {
		r := Report{Line: line}
		if r.Session, err = parseSession(words[0]); err == nil {
			r.Fields, err = ParseTagValues(words[1:])
		}
		s.Reports = append(s.Reports, r)
		return err
	}
	e := Effect{Kind: EffectKind(first), Order: ID(words[0])}
	err = effectParsers[e.Kind](&e, words[1:])
	s.Effects = append(s.Effects, e)
	return err
}

func parseTrade(e *Effect, words []string) error {
	if len(words) == 4 {
		for liquidity, word := range ccsWords {
			if strings.EqualFold(word, words[len(words)-1]) {
				e.CCS, words = liquidity, words[:3]
			}
		}
	}
	if len(words) != 3 {
		return errors.New("a trade is: trade TAKER MAKER QTY @PRICE, then optionally ccs or ccs-partial")
	}
	e.Maker = ID(words[0])
	return parseAuction(e, words[1:])
}

func parseAuction(e *Effect, words []string) error {
	if len(words) != 2 {
		return errors.New("the line must end QTY @PRICE")
	}
	l, err := parseSharesAt(words[0], words[1])
	e.Shares, e.Price = l.Shares, l.Price
	return err
}

func parseReason(e *Effect, words []string) error {
	if len(words) == 0 {
		return nil
	}
	e.Text = words[0]
	return NoMore(words[1:])
}

func parseRouted(e *Effect, words []string) error {
	if len(words) == 1 { // a market order
		return parseUnknown(e, words)
	}
	return parseAuction(e, words)
}

func parseUnknown(e *Effect, words []string) (err error) {
	if len(words) != 1 {
		return errors.New("the line must end with a number of shares")
	}
	e.Shares, err = vocabulary.Shares(words[0])
	return err
}
