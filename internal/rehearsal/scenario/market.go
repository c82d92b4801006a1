package scenario

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/calendar"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/vocabulary"
)

// FirstDate is the Monday on which every scenario starts.
const FirstDate venue.Date = 20090720

// DefaultStart is 10:00.
const DefaultStart calendar.TimeOfDay = 10 * 3600

// Start returns the venue time at which the scenario begins.
func (s *Scenario) Start() time.Time { return s.StartAt.On(FirstDate, calendar.NewYork()) }

// Wait moves the venue's clock forward.
type Wait struct{ For time.Duration }

// WaitUntil moves the venue's clock forward to a time in New York, on Date if it is set.
type WaitUntil struct {
	Date venue.Date
	Time calendar.TimeOfDay
}

// From returns how long it is from now until then.
func (a WaitUntil) From(now time.Time) (time.Duration, error) {
	zone := calendar.NewYork()
	if a.Date != 0 {
		if d := a.Time.On(a.Date, zone).Sub(now); d >= 0 && d <= vocabulary.LongestDuration {
			return d, nil
		}
		return 0, fmt.Errorf("the clock only goes forward, by at most %v, and it is %v", vocabulary.LongestDuration, now.In(zone).Format(time.DateTime))
	}
	today := venue.DateOf(now.In(zone))
	if d := a.Time.On(today, zone).Sub(now); d >= 0 {
		return d, nil
	}
	return a.Time.On(today.Add(1), zone).Sub(now), nil
}

// SetPhase halts the symbol, or resumes it.
type SetPhase struct {
	Session venue.CompID
	Halt    bool
}

// Phase checks the symbol's phase.
type Phase struct{ engine.Phase }

// Indication checks what the coming auction would do.
type Indication engine.Indication

// Answer is a linked market's word on the oldest order that the venue has open there.
type Answer struct {
	Session venue.CompID
	Verb    string       // fill, done or refuse
	Fill    engine.Level // of a fill
}

func (Wait) actor() venue.CompID       { return "" }
func (WaitUntil) actor() venue.CompID  { return "" }
func (a SetPhase) actor() venue.CompID { return a.Session }
func (Phase) actor() venue.CompID      { return "" }
func (Indication) actor() venue.CompID { return "" }
func (a Answer) actor() venue.CompID   { return a.Session }

func (a Wait) String() string  { return "clock +" + a.For.String() }
func (a Phase) String() string { return "phase " + a.Phase.String() }

func (a WaitUntil) String() string {
	at := a.Date.Midnight().Add(time.Duration(a.Time) * time.Second)
	if a.Date == 0 {
		return "clock " + at.Format(time.TimeOnly)
	}
	return "clock " + at.Format(time.DateTime)
}

func (a SetPhase) String() string {
	if a.Halt {
		return string(a.Session) + " halt"
	}
	return string(a.Session) + " resume"
}

func (a Indication) String() string {
	text := "indication " + level(engine.Level{Price: a.Price, Shares: a.Paired})
	if a.Imbalance != 0 {
		text += fmt.Sprintf(" %+d", a.Imbalance)
	}
	return text
}

func (a Answer) String() string {
	if a.Verb == "fill" {
		return fmt.Sprintf("%s fill %d @%v", a.Session, a.Fill.Shares, a.Fill.Price)
	}
	return fmt.Sprintf("%s %s", a.Session, a.Verb)
}

func parseClock(words []string) (Action, error) {
	if len(words) == 1 && strings.HasPrefix(words[0], "+") {
		d, err := parseDuration(words[0])
		return Wait{d}, err
	}
	var a WaitUntil
	if len(words) == 2 {
		if date, err := time.Parse(time.DateOnly, words[0]); err == nil {
			a.Date, words = venue.DateOf(date), words[1:]
		}
	}
	if at, err := vocabulary.TimeOfDay(strings.Join(words, " ")); err == nil {
		a.Time = at
		return a, nil
	}
	return nil, errors.New("clock takes +10s, 09:45, or 2009-07-21 09:30")
}

func parsePhase(words []string) (Action, error) {
	i, err := vocabulary.Choice(strings.Join(words, " "), "open", "slow", "halted", "closed")
	return Phase{engine.Phase(i)}, err
}

func parseIndication(words []string) (Action, error) {
	words = append(words, "0")
	imbalance, err := strconv.Atoi(words[min(1, len(words)-1)])
	if err != nil || len(words) < 2 || len(words) > 3 {
		return nil, errors.New("an indication is QTY@PRICE or -, then any imbalance: +N of buys or -N of sells")
	}
	l, err := parseLevel(words[0])
	return Indication{Price: l.Price, Paired: l.Shares, Imbalance: engine.Shares(imbalance)}, err
}

func parseAnswer(session venue.CompID, verb string, words []string) (Action, error) {
	if verb != "fill" {
		return Answer{Session: session, Verb: verb}, NoMore(words)
	}
	if len(words) != 2 {
		return nil, errors.New("a fill is: fill QTY @PRICE")
	}
	l, err := parseSharesAt(words[0], words[1])
	return Answer{session, verb, l}, err
}
