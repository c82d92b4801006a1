package fix

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/dictionary"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

type (
	tags  []wire.Tag
	names map[wire.Tag]string
)

// A restriction refuses some fields, unless their value asks for what the venue does anyway.
type restriction struct {
	msgTypes string
	fields   names
	unless   func(value []byte) bool
	rule     string
}

func never([]byte) bool      { return false }
func zero(value []byte) bool { return len(bytes.Trim(value, "0.- ")) == 0 }

// oneOf allows some words in any case, or numbers however they are padded.
func oneOf(allowed ...string) func([]byte) bool {
	return func(value []byte) bool {
		text := strings.TrimSpace(string(value))
		if p, err := engine.ParsePrice(text); err == nil && p%engine.Dollar == 0 {
			text = fmt.Sprint(int64(p / engine.Dollar))
		}
		return slices.Contains(allowed, strings.ToUpper(text))
	}
}

func startsWith(prefixes ...string) func([]byte) bool {
	return func(value []byte) bool {
		return slices.ContainsFunc(prefixes, func(prefix string) bool { return bytes.HasPrefix(value, []byte(prefix)) })
	}
}

// standardTags is above every tag of FIX 5.0 SP2.
const standardTags = 1600

// A screen is the rulings for one MsgType, by tag.
type screen [standardTags]struct {
	isRuledOn bool
	refusal   *restriction
}

var screens = func() map[string]*screen {
	all := map[string]*screen{}
	for msgType := range decoders {
		all[msgType] = new(screen)
	}
	rule := func(msgTypes string, refusal *restriction, on ...wire.Tag) {
		for msgType := range strings.FieldsSeq(msgTypes) {
			for _, t := range on {
				all[msgType][t].isRuledOn, all[msgType][t].refusal = true, refusal
			}
		}
	}
	for msgTypes, list := range honoured {
		rule(msgTypes, nil, list...)
	}
	for _, list := range harmless {
		rule(list.msgTypes, nil, list.tags...)
	}
	for i, r := range refused {
		for t := range r.fields {
			rule(r.msgTypes, &refused[i], t)
		}
	}
	return all
}()

// screen finds the first standard field that must be refused, which it returns,
// or that is repeated outside a group, which earns a Reject.
func (m *message) screen(msgType string) (first venue.Refusal, _ quickfix.MessageRejectError) {
	var seen [standardTags / 64]uint64
	rulings, listsSecurities := screens[msgType], msgType == "V" || msgType == "c"
	for _, f := range m.Fields {
		if f.Tag >= standardTags || !rulings[f.Tag].isRuledOn {
			continue
		}
		word, bit := &seen[f.Tag/64], uint64(1)<<(f.Tag%64)
		if *word&bit != 0 && !listsSecurities && f.Tag != tag.TradingSessionID && f.Tag != tag.TradingSessionSubID {
			return first, dictionary.Repeated(f.Tag)
		}
		*word |= bit
		switch r := rulings[f.Tag].refusal; {
		case first.Code != 0 || len(f.Value) == 0:
		case f.Tag == tag.SettlDate && m.Is(tag.SettlType, "0"): // the client's own reckoning of regular way
		case r != nil && !r.unless(f.Value):
			first = venue.Refuse(venue.BreaksRule, engine.Field(fmt.Sprintf("%s (%d)", r.fields[f.Tag], f.Tag)), "%s", r.rule)
		case f.Tag == tag.TradingSessionID && !isTheDay(f.Value) && tradingDate(f.Value) == 0:
			first = venue.Refuse(venue.BreaksRule, "TradingSessionID", "%.16q is not a session here; there is one, called 1, DAY or by its date", f.Value)
		case f.Tag == tag.SecurityID && m.Is(tag.SecurityIDSource, "8") && !listsSecurities && m.namesAnother(f.Value):
			first = venue.Refuse(venue.BreaksRule, "SecurityID (48)", "%.16q is not the Symbol (55), and SecurityIDSource (22) says that it is one", f.Value)
		}
	}
	return first, nil
}

var isTheDay = oneOf("1", "DAY", "REGULAR", "CORE")

// tradingDate reads a date, or returns zero.
func tradingDate(value []byte) venue.Date {
	if len(value) != len("20060102") {
		return 0
	}
	if date, err := time.Parse("20060102", string(value)); err == nil && date.Unix() > 0 {
		return venue.DateOf(date)
	}
	return 0
}

func (m *message) namesAnother(symbol []byte) bool {
	return m.Has(tag.Symbol) && !m.Is(tag.Symbol, string(symbol)) && m.symbol() != venue.Ticker(symbol)
}
