package acceptance

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/internal/dictionary"
	"github.com/floorgate/floorgate/internal/rehearsal/scenario"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

// difference names the first field in which a frame is not as a .def script expects, or returns "".
//
// An expectation that starts with BeginString is a whole message, compared field by field in order.
// Any other lists only the fields that matter. BodyLength and CheckSum, which the reader has
// verified, are left out, and a timestamp may be any time.
func difference(expected string, frame []byte) string {
	want, readable := comparedFields([]byte(expected))
	got, _ := comparedFields(frame)
	if !readable || len(want) == 0 {
		return "the expectation is not a list of TAG=VALUE"
	}
	if want[0].Tag != tag.BeginString {
		return partialDifference(want, got)
	}
	for i, w := range want {
		switch {
		case i < len(got) && fits(w, got[i]):
		case i < len(got) && got[i].Tag == w.Tag:
			return differs(w, got[i].Value)
		case i < len(got) && !want[i:].Has(got[i].Tag):
			return differs(wire.Field{Tag: got[i].Tag}, got[i].Value)
		case i < len(got) && got[i:].Has(w.Tag):
			return fmt.Sprintf("%s comes before %s, and should come after it", nameOf(got[i].Tag), nameOf(w.Tag))
		default:
			return differs(w, nil)
		}
	}
	if len(got) > len(want) {
		return differs(wire.Field{Tag: got[len(want)].Tag}, got[len(want)].Value)
	}
	return ""
}

// partialDifference matches the nth listing of a tag with the nth in the message, as a repeating group needs.
func partialDifference(want, got wire.Fields) string {
	for _, w := range want {
		i := slices.IndexFunc(got, func(f wire.Field) bool { return f.Tag == w.Tag })
		switch isAbsent := string(w.Value) == "<ABSENT>"; {
		case isAbsent && i < 0:
		case isAbsent:
			return differs(wire.Field{Tag: w.Tag}, got[i].Value)
		case i < 0:
			return differs(w, nil)
		case !fits(w, got[i]):
			return differs(w, got[i].Value)
		default:
			got = slices.Delete(got, i, i+1)
		}
	}
	return ""
}

func comparedFields(message []byte) (wire.Fields, bool) {
	fields, ok := wire.Split(nil, append(slices.Clip(bytes.TrimSuffix(message, []byte{wire.SOH})), wire.SOH))
	return slices.DeleteFunc(fields, func(f wire.Field) bool { return f.Tag == tag.BodyLength || f.Tag == tag.CheckSum }), ok
}

func fits(want, got wire.Field) bool {
	_, isTime := wire.Time(got.Value)
	isTime = isTime && slices.Contains([]wire.Tag{tag.SendingTime, tag.OrigSendingTime, tag.TransactTime, tag.OrigTime}, got.Tag)
	return want.Tag == got.Tag && (isTime || string(want.Value) == "<ANY>" || bytes.Equal(want.Value, got.Value))
}

func nameOf(t wire.Tag) string {
	return strings.TrimSpace(fmt.Sprintf("%s (%d)", dictionary.For(venue.FIX44).FieldName(t), t))
}

// differs words a difference. A nil value is an absent field.
func differs(want wire.Field, got []byte) string {
	word := func(value []byte) string {
		if value == nil {
			return "absent"
		}
		return fmt.Sprintf("%q", value)
	}
	return fmt.Sprintf("%s is %s, and should be %s", nameOf(want.Tag), word(got), word(want.Value))
}

// reportDifference names the fields in which the nearest of some messages is not as a report line expects.
func reportDifference(want scenario.Report, messages []wire.Fields) (nearest []string) {
	for _, m := range messages {
		var all []string
		for _, w := range want.Fields {
			if one := (scenario.Report{Fields: wire.Fields{w}}); !one.Matches(m) {
				if string(w.Value) == "-" {
					w.Value = nil
				}
				all = append(all, differs(w, m.Get(w.Tag)))
			}
		}
		if len(all) == 0 {
			return []string{"a message matches, but an earlier report line has taken it or one after it"}
		} else if nearest == nil || len(all) < len(nearest) {
			nearest = all
		}
	}
	return nearest
}
