package dictionary

import (
	"bytes"
	"fmt"
	"maps"
	"math/bits"
	"regexp"
	"slices"

	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/quickfix/datadictionary"
	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

// MaxValue is the longest value that a field the venue reads may have, in bytes. Text may be longer.
const MaxValue = 1024

// SessionRejectReason values that QuickFIX/Go has no constructor for.
const (
	valueIsIncorrect   = 5
	repeatedTag        = 13
	tagOutOfOrder      = 14
	groupOutOfOrder    = 15
	wrongGroupCount    = 16
	unsupportedApplVer = 18
)

type fieldRule struct {
	wellFormed func([]byte) bool
	values     map[string]datadictionary.Enum // nil: any
	bit        uint64                         // zero for a field of a repeating group
	inHeader   bool
	lax        bool       // it may be empty, or in any form
	members    []wire.Tag // of the group that this field counts
}

type messageRules struct {
	common   [1024]*fieldRule
	rare     map[wire.Tag]*fieldRule
	required uint64
	byBit    []wire.Tag
}

// answeredByName lists the fields whose unsupported values are legal FIX, and
// so earn a reject that says why and not a session-level one.
var answeredByName = []wire.Tag{
	tag.OrdType, tag.TimeInForce, tag.ExecInst, tag.DiscretionInst, tag.MDEntryType, tag.SessionRejectReason,
	tag.SecurityTradingStatus, tag.MassStatusReqType, tag.DisplayMethod, tag.PegPriceType,
}

// standardOrdTypes are those that some version of FIX defines.
const standardOrdTypes = "123456789ABCDEFGHIJKLMPQ"

func compile(header, message *datadictionary.MessageDef) *messageRules {
	m := &messageRules{rare: map[wire.Tag]*fieldRule{}}
	for _, def := range []*datadictionary.MessageDef{header, message} {
		for _, t := range slices.Sorted(maps.Keys(def.Fields)) {
			f := def.Fields[t]
			rule := m.add(f)
			rule.bit, rule.inHeader = 1<<len(m.byBit), def == header
			if m.byBit = append(m.byBit, wire.Tag(t)); f.Required() {
				m.required |= rule.bit
			}
			for _, member := range f.Fields {
				m.add(member)
				rule.members = append(rule.members, wire.Tag(member.Tag()))
			}
		}
	}
	for count, members := range commonGroups {
		m.common[count] = &fieldRule{wellFormed: formOf("NUMINGROUP"), members: members}
	}
	if len(m.byBit) > 64 {
		panic(message.Name + " has more fields than the check has bits")
	}
	return m
}

func (m *messageRules) add(f *datadictionary.FieldDef) *fieldRule {
	t, rule := wire.Tag(f.Tag()), &fieldRule{wellFormed: formOf(f.Type)}
	// An empty Account or SymbolSfx is the same as none, the venue reads nothing from the next two, and only a stop needs a StopPx.
	rule.lax = t == tag.Account || t == tag.SymbolSfx || t == tag.Text || t == tag.TransactTime || t == tag.StopPx
	if len(f.Enums) > 0 && int(t) < quickfix.UserDefinedTagMin && !slices.Contains(answeredByName, t) {
		rule.values = f.Enums
	}
	if int(t) < len(m.common) {
		m.common[t] = rule
	} else {
		m.rare[t] = rule
	}
	return rule
}

func (m *messageRules) rule(t wire.Tag) *fieldRule {
	if int(t) < len(m.common) {
		return m.common[t]
	}
	return m.rare[t]
}

func formOf(fixType string) func([]byte) bool {
	switch fixType {
	case "INT", "SEQNUM", "LENGTH", "NUMINGROUP":
		return func(v []byte) bool { _, ok := wire.Uint(bytes.TrimPrefix(v, []byte("-"))); return ok }
	case "QTY", "PRICE", "PRICEOFFSET", "FLOAT":
		return isDecimal
	case "CHAR":
		return func(v []byte) bool { return len(v) == 1 && v[0] >= ' ' }
	case "BOOLEAN":
		return func(v []byte) bool { return string(v) == "Y" || string(v) == "N" }
	case "UTCTIMESTAMP":
		return func(v []byte) bool { _, ok := wire.Time(v); return ok }
	default:
		return func([]byte) bool { return true }
	}
}

func isDecimal(v []byte) bool {
	digits, points := 0, 0
	for _, c := range bytes.TrimPrefix(bytes.Trim(v, " "), []byte("-")) {
		switch {
		case c >= '0' && c <= '9':
			digits++
		case c == '.':
			points++
		default:
			return false
		}
	}
	return digits > 0 && points <= 1
}

// The MsgTypes that each version of FIX defines, user-defined ones and those of extension packs included.
var standardMsgTypes = map[venue.Version]*regexp.Regexp{
	venue.FIX42:  regexp.MustCompile(`^([0-9A-HJ-NP-TV-Za-m]|U\w*)$`),
	venue.FIX44:  regexp.MustCompile(`^([0-9A-HJ-NP-TV-Za-z]|A[A-Z]|B[A-H]|U\w*)$`),
	venue.FIXT11: regexp.MustCompile(`^([0-9A-HJ-NP-TV-Za-z]|[A-D][A-Z]|E[A-D]|U\w*)$`),
}

// CheckMsgType rejects a MsgType that FIX does not define.
func (d *Dictionary) CheckMsgType(msgType string) quickfix.MessageRejectError {
	if d.messages[msgType] == nil && !standardMsgTypes[d.version].MatchString(msgType) {
		return quickfix.InvalidMessageType()
	}
	return nil
}

// Check returns the session-level reject that a message of a type in the
// dictionary has earned, or nil. Tags that the dictionary does not give the
// message are ignored, so foreign fields and groups do no harm.
func (d *Dictionary) Check(msgType string, fields wire.Fields) quickfix.MessageRejectError {
	m := d.messages[msgType]
	var seen uint64
	var inBody bool
	for i := range fields {
		f := &fields[i]
		if f.Tag <= 0 {
			return quickfix.InvalidTagNumber(f.Tag)
		}
		rule := m.rule(f.Tag)
		switch {
		case f.Tag == tag.ApplVerID && d.version == venue.FIXT11 && (len(f.Value) != 1 || f.Value[0] < '7' || f.Value[0] > '9'):
			return reject(f.Tag, unsupportedApplVer, "Invalid/Unsupported Application Version")
		case rule == nil:
			continue
		case rule.inHeader && inBody && m.required&rule.bit != 0:
			return reject(f.Tag, tagOutOfOrder, "Tag specified out of required order")
		case seen&rule.bit != 0:
			return Repeated(f.Tag)
		}
		err := rule.check(f)
		if err == nil && rule.members != nil {
			err = checkGroup(fields, i, rule.members)
		}
		if err != nil {
			return err
		}
		seen, inBody = seen|rule.bit, inBody || !rule.inHeader
	}
	if missing := m.required &^ seen; missing != 0 {
		return quickfix.RequiredTagMissing(m.byBit[bits.TrailingZeros64(missing)])
	}
	return nil
}

func (r *fieldRule) check(f *wire.Field) quickfix.MessageRejectError {
	switch {
	case len(f.Value) > MaxValue && f.Tag != tag.Text:
		return reject(f.Tag, valueIsIncorrect, fmt.Sprintf("Value is longer than %d bytes", MaxValue))
	case r.lax:
		return nil
	case len(f.Value) == 0:
		return quickfix.TagSpecifiedWithoutAValue(f.Tag)
	case !r.wellFormed(f.Value):
		return quickfix.IncorrectDataFormatForValue(f.Tag)
	case r.values != nil && !r.allows(f.Value):
		return quickfix.ValueIsIncorrect(f.Tag)
	case f.Tag == tag.OrdType && !bytes.ContainsAny(f.Value, standardOrdTypes):
		return quickfix.ValueIsIncorrect(f.Tag)
	}
	return nil
}

func (r *fieldRule) allows(value []byte) bool {
	for len(value) > 1 && value[0] == '0' {
		value = value[1:]
	}
	_, ok := r.values[string(value)]
	return ok
}

// Repeated returns the Reject for a tag that appears twice outside a repeating group.
func Repeated(t wire.Tag) quickfix.MessageRejectError {
	return reject(t, repeatedTag, "Tag appears more than once")
}

func reject(t wire.Tag, reason int, text string) quickfix.MessageRejectError {
	return quickfix.NewMessageRejectError(text, reason, &t)
}
