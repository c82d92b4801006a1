package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/fix"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

// Order enters an order. It may break any rule: that is for the venue to say.
type Order struct {
	Session venue.CompID
	ID      ID
	Symbol  venue.Ticker // if its terms name one
	Side    engine.Side
	Qty     engine.Shares
	Price   engine.Price // zero for a market order, or a peg with no limit
	Options []Option
}

// Option is a word such as ioc, or a pair such as show=100.
type Option struct{ Name, Value string }

type valueKind uint8

const (
	noValue valueKind = iota
	sharesValue
	dateValue
	offsetValue
	priceValue // unlike an offset, it moves when a scenario is mirrored
)

// An optionRule says what an option is in FIX: a tag, with a fixed value or the option's own.
type optionRule struct {
	tag   wire.Tag
	fixed string
	takes valueKind
}

var optionRules = map[string]optionRule{
	"short":          {tag: tag.Side, fixed: "5"},
	"day":            {tag: tag.TimeInForce, fixed: "0"},
	"ioc":            {tag: tag.TimeInForce, fixed: "3"},
	"fok":            {tag: tag.TimeInForce, fixed: "4"},
	"gtc":            {tag: tag.TimeInForce, fixed: "1"},
	"gtd":            {tag: tag.ExpireDate, takes: dateValue},
	"open":           {tag: tag.TimeInForce, fixed: "2"},
	"close":          {tag: tag.TimeInForce, fixed: "7"},
	"primary":        {tag: fix.TagRoutingInst, fixed: "1"},
	"iso":            {tag: tag.ExecInst, fixed: "f"},
	"alo":            {tag: tag.ExecInst, fixed: "6"},
	"tracking":       {tag: tag.ExecInst, fixed: "d"},
	"peg":            {tag: tag.ExecInst, fixed: "R"},
	"midpoint":       {tag: tag.ExecInst, fixed: "M"},
	"stop":           {tag: tag.StopPx, takes: priceValue},
	"dns":            {tag: fix.TagRoutingInst, fixed: "N"},
	"blind":          {tag: fix.TagRoutingInst, fixed: "B"},
	"light":          {tag: fix.TagRoutingInst, fixed: "L"},
	"ccs":            {tag: fix.TagCCSInd, fixed: "C"},
	"pf":             {tag: fix.TagCCSInd, fixed: "P"},
	"stp_newest":     {tag: fix.TagSelfTradePrevention, fixed: "N"},
	"stp_oldest":     {tag: fix.TagSelfTradePrevention, fixed: "O"},
	"stp_both":       {tag: fix.TagSelfTradePrevention, fixed: "B"},
	"show":           {tag: tag.MaxFloor, takes: sharesValue},
	"mts":            {tag: tag.MinQty, takes: sharesValue},
	"discretion":     {tag: tag.DiscretionOffset, takes: offsetValue},
	"discretion_qty": {tag: fix.TagDiscretionQty, takes: sharesValue},
	"min_contra":     {tag: fix.TagMinContraQty, takes: sharesValue},
	"max_contra":     {tag: fix.TagMaxContraQty, takes: sharesValue},
	"peg_from":       {tag: fix.TagPegRangeBound, takes: priceValue},
}

// OptionNames returns the options that an order may have.
func OptionNames() []string { return slices.Sorted(maps.Keys(optionRules)) }

// OptionTag returns the tag that an option is sent in.
func OptionTag(name string) wire.Tag { return optionRules[name].tag }

// OptionInFIX says how an option is sent: "59=3", or "tag 111".
func OptionInFIX(name string) string {
	if rule := optionRules[name]; rule.fixed != "" {
		return fmt.Sprintf("%d=%s", rule.tag, rule.fixed)
	}
	return fmt.Sprint("tag ", OptionTag(name))
}

func (o Order) actor() venue.CompID { return o.Session }

func (o Order) String() string { return fmt.Sprintf("%s %s %s", o.Session, o.ID, o.terms()) }

func (o Order) terms() string {
	text := fmt.Sprintf("%v %d", o.Side, o.Qty)
	if o.Price != 0 {
		text += " @" + o.Price.String()
	}
	for _, option := range o.Options {
		if text += " " + option.Name; option.Value != "" {
			text += "=" + quoted(option.Value)
		}
	}
	return text
}

// Has reports whether the order has an option.
func (o Order) Has(name string) bool {
	return slices.ContainsFunc(o.Options, func(option Option) bool { return option.Name == name })
}

func isTag(name string) bool {
	n, ok := wire.Uint([]byte(name))
	return ok && n > 0 && n < 1e9
}

// Fields returns the body of a NewOrderSingle for the order.
func (o Order) Fields(clOrdID string, symbol venue.Ticker) wire.Body {
	values := map[wire.Tag]string{
		tag.ClOrdID: clOrdID, tag.Symbol: string(cmp.Or(o.Symbol, symbol)), tag.Side: strconv.Itoa(int(o.Side)),
		tag.OrderQty: strconv.FormatInt(int64(o.Qty), 10), tag.OrdType: "1",
	}
	if o.Price != 0 {
		values[tag.OrdType], values[tag.Price] = "2", o.Price.String()
	}
	switch {
	case o.Has("stop") && o.Price != 0:
		values[tag.OrdType] = "4"
	case o.Has("stop"):
		values[tag.OrdType] = "3"
	case o.Has("peg") || o.Has("midpoint"):
		values[tag.OrdType] = "P"
	}
	for _, option := range o.Options {
		switch rule, known := optionRules[option.Name]; {
		case !known:
			t, _ := strconv.Atoi(option.Name)
			values[wire.Tag(t)] = option.Value
		case rule.takes == dateValue:
			values[tag.TimeInForce], values[rule.tag] = "6", strings.ReplaceAll(option.Value, "-", "")
		case rule.tag == tag.ExecInst:
			values[rule.tag] = strings.TrimSpace(values[rule.tag] + " " + rule.fixed)
		case option.Name != "ccs" || !o.Has("pf"):
			values[rule.tag] = rule.fixed + option.Value
		}
	}
	var header, body wire.Body
	for _, t := range slices.Sorted(maps.Keys(values)) {
		if t.IsHeader() {
			header.String(t, values[t])
		} else {
			body.String(t, values[t])
		}
	}
	return append(header, body...)
}

// Decode turns the body of a message into a command, with the checks that a session's message gets.
func Decode(msgType string, body wire.Body) (venue.Command, error) {
	const header = "8=FIX.4.4\x019=0\x0134=0\x0149=-\x0152=20090720-13:30:00\x0156=-\x0135="
	fields, ok := wire.Split(nil, append([]byte(header+msgType+"\x01"), body...))
	if !ok {
		return nil, errors.New("a value holds a control character")
	}
	command, reject := fix.NewDecoder(venue.FIX44).Decode(fields)
	if reject != nil && reject.RefTagID() != nil {
		return nil, fmt.Errorf("tag %d: %w", *reject.RefTagID(), reject)
	} else if reject != nil {
		return nil, reject
	}
	return command, nil
}
