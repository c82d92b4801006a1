package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/floorgate/floorgate/internal/spelling"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/vocabulary"
)

// Drill has the venue misbehave, or play the other side. docs/rehearsal.md lists the words.
// The Intervention has a Verb only if the drill is one of the venue's own acts.
type Drill struct {
	venue.Intervention
	Verb    DrillVerb
	Count   int           // of messages, for ask_resend
	Jitter  time.Duration // for delay
	In, Out int           // for numbers; zero if not given
	Clock   Action        // a Wait or a WaitUntil

	Symbol      venue.Ticker // for crowd and shock
	Mood        venue.Mood
	BasisPoints int

	words []string
}

// DrillVerb is the word that says what a drill does.
type DrillVerb string

// The verbs that are not the venue's own acts.
const (
	DrillRepeat      DrillVerb = "repeat"
	DrillDelay       DrillVerb = "delay"
	DrillMute        DrillVerb = "mute"
	DrillDrop        DrillVerb = "drop"
	DrillLogout      DrillVerb = "logout"
	DrillAskResend   DrillVerb = "ask_resend"
	DrillNumbers     DrillVerb = "numbers"
	DrillTestRequest DrillVerb = "test_request"
	DrillStatus      DrillVerb = "status"
	DrillClock       DrillVerb = "clock"
	DrillCrowd       DrillVerb = "crowd"
	DrillShock       DrillVerb = "shock"
)

func (Drill) actor() venue.CompID { return "" }
func (d Drill) String() string    { return "drill " + d.Words() }

// Words returns the drill as ParseDrill reads it.
func (d Drill) Words() string { return Join(d.words) }

// WithSuffix returns the drill for a run whose ClOrdIDs all end in a suffix.
func (d Drill) WithSuffix(suffix string) Drill {
	if d.Order != "" {
		d.Order += venue.ClOrdID(suffix)
		d.words = slices.Concat(d.words[:2], []string{string(d.Order)}, d.words[3:])
	}
	return d
}

// Join is the reverse of Words.
func Join(words []string) string {
	all := make([]string, len(words))
	for i, word := range words {
		all[i] = quoted(word)
	}
	return strings.Join(all, " ")
}

// Bounds on drills.
const (
	longestDelay = time.Minute
	longestMute  = 10 * time.Minute
	mostMessages = 1_000_000
	highestSeq   = 1<<31 - 2
	longestText  = 200
)

// A drillForm is how one verb is written.
type drillForm struct {
	usage   string // what follows the verb, and any ORDER
	act     venue.Verb
	ofOrder bool
	read    func(d *Drill, words []string) error
}

func readNothing(_ *Drill, words []string) error { return NoMore(words) }

var sessionDrills = map[DrillVerb]drillForm{
	"skip":           {"N", venue.SkipMessages, false, readSkip},
	"garble":         {"", venue.GarbleMessage, false, readNothing},
	DrillRepeat:      {"", 0, false, readNothing},
	DrillDelay:       {"250ms [+100ms]", 0, false, readDelay},
	DrillMute:        {"40s", 0, false, readMute},
	DrillDrop:        {"", 0, false, readNothing},
	DrillLogout:      {`["TEXT"]`, 0, false, readText},
	DrillAskResend:   {"N", 0, false, readAskResend},
	DrillTestRequest: {`["ID"]`, 0, false, readText},
	DrillStatus:      {"", 0, false, readNothing},
	DrillNumbers:     {"[in=N] [out=N]", 0, false, readNumbers},
	"reject":         {`["TEXT"]`, venue.RejectNext, false, readReject},
	"hold":           {"", venue.HoldRequests, false, readNothing},
	"release":        {"", venue.ReleaseRequests, false, readNothing},
	"fill":           {"[QTY] [@PRICE]", venue.FillOrder, true, readAmount},
	"cancel":         {`["TEXT"]`, venue.CancelOrderUnasked, true, readText},
	"restate":        {"QTY", venue.RestateOrder, true, readRestatement},
	"done":           {"", venue.EndOrderForTheDay, true, readNothing},
	"bust":           {"", venue.BustTrade, true, readNothing},
	"correct":        {"[QTY] [@PRICE]", venue.CorrectTrade, true, readCorrection},
}

var symbolDrills = map[DrillVerb]drillForm{
	DrillCrowd: {usage: strings.Join(venue.MoodNames, "|"), read: readMood},
	DrillShock: {usage: "-3%", read: readShock},
}

func hint(word string, forms map[DrillVerb]drillForm, others ...string) string {
	for verb := range maps.Keys(forms) {
		others = append(others, string(verb))
	}
	slices.Sort(others)
	return spelling.Hint(word, others)
}

// ParseDrill reads a drill. An error quotes the word at fault.
func ParseDrill(text string) (Drill, error) {
	words, err := Words(text)
	if err != nil {
		return Drill{}, err
	}
	return parseDrill(words)
}

func parseDrill(words []string) (d Drill, err error) {
	if len(words) == 0 {
		return d, errors.New("a drill needs words, such as: CUST1 fill o1 100")
	}
	d.words, d.Verb = words, DrillVerb(strings.ToLower(words[0]))
	if len(words) > 1 { // a session may be called anything, a verb included
		if form, ok := sessionDrills[DrillVerb(strings.ToLower(words[1]))]; ok {
			d.Session, d.Verb = venue.CompID(words[0]), DrillVerb(strings.ToLower(words[1]))
			err = d.readSessionDrill(form, words[2:])
			return d, err
		}
	}
	switch rest := words[1:]; {
	case d.Verb == "reset":
		d.Act.Verb, err = venue.ResetVenue, NoMore(rest)
	case d.Verb == DrillClock:
		if d.Clock, err = parseClock(rest); err != nil {
			err = fmt.Errorf("%q: %w", strings.Join(rest, " "), err)
		}
	case d.Verb == "bust" || d.Verb == "correct":
		err = d.readTradeDrill(sessionDrills[d.Verb], rest)
	case symbolDrills[d.Verb].read != nil:
		err = d.readSymbolDrill(symbolDrills[d.Verb], rest)
	case sessionDrills[d.Verb].read != nil:
		err = fmt.Errorf("%q needs a session before it, as in: CUST1 %s", words[0], Join(words))
	case len(rest) == 0:
		err = fmt.Errorf("%q is not a drill; write reset, clock, crowd, shock, bust, correct, or a session and what to do to it", words[0])
	default:
		err = fmt.Errorf("%q is not a drill; %s", words[1], hint(words[1], sessionDrills))
	}
	return d, err
}

func (d *Drill) readSessionDrill(form drillForm, words []string) error {
	start := "SESSION " + string(d.Verb)
	if form.ofOrder {
		if start += " ORDER"; len(words) == 0 {
			return form.explain(start, fmt.Errorf("%q needs an order's ClOrdID", d.Verb))
		}
		d.Order, words = venue.ClOrdID(words[0]), words[1:]
	}
	d.Act.Verb = form.act
	return form.explain(start, form.read(d, words))
}

func (d *Drill) readSymbolDrill(form drillForm, words []string) error {
	err := fmt.Errorf("%q needs a symbol, and a word after it", d.Verb)
	if len(words) > 1 {
		d.Symbol, err = venue.Ticker(words[0]), cmp.Or(form.read(d, words[1:2]), NoMore(words[2:]))
	}
	return form.explain(string(d.Verb)+" SYMBOL", err)
}

func (d *Drill) readTradeDrill(form drillForm, words []string) error {
	id, err := oneCount(d, words[:min(1, len(words))], "a TradeID", 1<<53)
	if d.Trade, d.Act.Verb = venue.TradeID(id), form.act; err == nil {
		err = form.read(d, words[1:])
	}
	if err == nil && d.Better {
		err = errors.New(`"better" needs an order to be better for`)
	}
	return form.explain(string(d.Verb)+" TRADEID", err)
}

func (f drillForm) explain(start string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%w; the form is: %s", err, strings.TrimSpace(start+" "+f.usage))
}

func oneCount(d *Drill, words []string, what string, most int) (int, error) {
	if len(words) == 0 {
		return 0, fmt.Errorf("%q needs %s", d.Verb, what)
	}
	n, err := vocabulary.Count(words[0], what, 1, int64(most))
	return int(n), cmp.Or(err, NoMore(words[1:]))
}
