package certify

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/dictionary"
	"github.com/floorgate/floorgate/internal/rehearsal/scenario"
	"github.com/floorgate/floorgate/internal/spelling"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/vocabulary"
	"github.com/floorgate/floorgate/internal/wire"
)

// A pattern is a kind of message, and some of its fields, as a scenario's report line has them.
type pattern struct {
	text   string
	fields wire.Fields
}

func (p pattern) matches(m *message) bool {
	return m.fields != nil && scenario.Report{Fields: p.fields}.Matches(m.fields)
}

// parsePattern reads a message's name, or 35=TYPE, and then any TAG=VALUE.
func parsePattern(words []string) (p pattern, err error) {
	if len(words) == 0 {
		return p, errors.New("the line needs a message, such as Logout or 35=5")
	}
	p.text = strings.Join(words, " ")
	if !strings.Contains(words[0], "=") {
		names := dictionary.For(venue.FIX44).MessageNames()
		i := slices.IndexFunc(names, func(n dictionary.MessageName) bool { return strings.EqualFold(n.Name, words[0]) })
		if i < 0 {
			var known []string
			for _, n := range names {
				known = append(known, n.Name)
			}
			return p, fmt.Errorf("%q is not a message; %s", words[0], spelling.Hint(words[0], known))
		}
		words = append([]string{"35=" + names[i].MsgType}, words[1:]...)
	}
	p.fields, err = scenario.ParseTagValues(words)
	return p, err
}

// terms are what a plan asks of an order. What is absent may be anything, apart from the options that change how an order trades.
type terms struct {
	side            engine.Side
	shares, atLeast engine.Shares
	price           engine.Price
	limit, market   bool
	options         []scenario.Option // one with no value may have any
	fields          wire.Fields
}

func parseOrderTerms(words []string) (t terms, err error) {
	for _, word := range words {
		name, value, _ := strings.Cut(strings.ToLower(word), "=")
		_, isNumber := vocabulary.Number(name)
		switch {
		case word == "":
			err = errors.New("a word is empty")
		case isNumber && value == "":
			t.shares, err = vocabulary.Shares(word)
		case isNumber:
			var field wire.Fields
			field, err = scenario.ParseTagValues([]string{word})
			t.fields = append(t.fields, field...)
		case word[0] == '@':
			t.price, err = vocabulary.Price(word[1:])
		case name == "at_least":
			t.atLeast, err = vocabulary.Shares(value)
		case value == "" && (name == "buy" || name == "sell"):
			t.side = map[string]engine.Side{"buy": engine.Buy, "sell": engine.Sell}[name]
		case value == "" && (name == "limit" || name == "market"):
			t.limit, t.market = name == "limit", name == "market"
		case slices.Contains(scenario.OptionNames(), name):
			if t.options = append(t.options, scenario.Option{Name: name, Value: value}); value != "" {
				_, err = scenario.Desk{}.ParseTerms([]string{"buy", "1", word})
			}
		default:
			err = fmt.Errorf("%q is not a term of an order; %s", word, spelling.Hint(name, append(scenario.OptionNames(), "buy", "sell", "limit", "market", "at_least")))
		}
		if err != nil {
			return t, err
		}
	}
	return t, nil
}

// harmless are the options that an order may have unasked.
var harmless = []string{"short", "gtc", "gtd", "59", "126", "stp_newest", "stp_oldest", "stp_both", "dns", "show"}

// mismatch says how an order differs from the terms, or returns "".
func (t *terms) mismatch(o scenario.Order, m wire.Fields) string {
	var needs []string
	need := func(lacks bool, format string, args ...any) {
		if lacks {
			needs = append(needs, fmt.Sprintf(format, args...))
		}
	}
	need(t.side != 0 && o.Side != t.side, "be a %v", t.side)
	need(t.shares != 0 && o.Qty != t.shares, "be for %d shares", t.shares)
	need(o.Qty < t.atLeast, "be for at least %d shares", t.atLeast)
	need(t.price != 0 && o.Price != t.price, "be at %v", t.price)
	need(t.limit && o.Price == 0, "have a limit (44)")
	need(t.market && !m.Is(tag.OrdType, "1"), "be a market order (40=1)")
	for _, want := range t.options {
		has := slices.ContainsFunc(o.Options, func(got scenario.Option) bool { return got.Name == want.Name && isSameValue(want.Value, got.Value) })
		need(!has, "have %s (%s)", strings.TrimSuffix(want.Name+"="+want.Value, "="), scenario.OptionInFIX(want.Name))
	}
	for _, got := range o.Options {
		isAskedFor := slices.ContainsFunc(t.options, func(want scenario.Option) bool { return want.Name == got.Name })
		need(!isAskedFor && !slices.Contains(harmless, got.Name) && !t.fields.Has(scenario.OptionTag(got.Name)), "not have %s (%s)", got.Name, scenario.OptionInFIX(got.Name))
	}
	for _, want := range t.fields {
		need(!scenario.Report{Fields: wire.Fields{want}}.Matches(m), "have %d=%s", want.Tag, want.Value)
	}
	return strings.Join(needs, ", and ")
}

func isSameValue(want, got string) bool {
	a, errA := engine.ParsePrice(want)
	b, errB := engine.ParsePrice(got)
	return want == "" || want == got || errA == nil && errB == nil && a == b
}
