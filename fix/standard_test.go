package fix

import (
	"fmt"
	"maps"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/quickfixgo/quickfix/datadictionary"
	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/internal/dictionary"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

// stock holds the dictionaries that come with QuickFIX/Go, by file name.
var stock = sync.OnceValue(func() map[string]*datadictionary.DataDictionary {
	dir, err := exec.Command("go", "list", "-m", "-f", "{{.Dir}}", "github.com/quickfixgo/quickfix").Output()
	all := map[string]*datadictionary.DataDictionary{}
	for _, name := range []string{"FIX42", "FIX44", "FIX50", "FIX50SP1", "FIX50SP2", "FIXT11"} {
		if err == nil {
			all[name], err = datadictionary.Parse(filepath.Join(strings.TrimSpace(string(dir)), "spec", name+".xml"))
		}
	}
	if err != nil {
		panic(err)
	}
	return all
})

var stockVersions = map[string]venue.Version{
	"FIX42": venue.FIX42, "FIX44": venue.FIX44, "FIX50": venue.FIXT11, "FIX50SP1": venue.FIXT11, "FIX50SP2": venue.FIXT11,
}

func fields(text string) wire.Fields {
	m, _ := wire.Split(nil, []byte(strings.ReplaceAll(text+"|", "|", "\x01")))
	return m
}

const header = "|8=FIX|9=0|49=C|56=V|34=2|52=20090720-14:00:00|"

// plainRequests has a request of each type, which is accepted.
var plainRequests = map[string]string{
	"D": "11=a|55=XYZ|54=1|38=500|40=2|44=20", "G": "11=a|41=b|55=XYZ|54=1|38=500|40=2|44=20", "F": "11=a|41=b", "H": "11=a",
	"S": "117=q|55=XYZ|132=20|134=100", "V": "262=m|263=1|146=1|55=XYZ", "e": "324=s|55=XYZ", "f": "55=XYZ|326=2", "g": "335=d",
	"q": "11=a|530=1|55=XYZ", "AF": "584=a|585=1|55=XYZ", "x": "320=l|55=XYZ", "c": "320=l|55=XYZ",
}

// outcome decodes a plain request with a field set, and describes all that comes of it.
func outcome(version venue.Version, msgType string, t wire.Tag, value string) (description string, rejected bool) {
	m := fields("35=" + msgType + header + plainRequests[msgType])
	if i := slices.IndexFunc(m, func(f wire.Field) bool { return f.Tag == t }); i >= 0 {
		m[i].Value = []byte(value)
	} else if t != 0 {
		m = append(m, wire.Field{Tag: t, Value: []byte(value)})
	}
	command, reject := NewDecoder(version).Decode(m)
	return fmt.Sprintf("%+v %v", command, reject), reject != nil
}

// samples returns some values that a field may have.
func samples(f *datadictionary.FieldDef) []string {
	switch {
	case len(f.Enums) > 0:
		return slices.Sorted(maps.Keys(f.Enums))
	case f.Type == "UTCTIMESTAMP":
		return []string{"20090721-14:00:00"}
	case f.Type == "LOCALMKTDATE":
		return []string{"20090721"}
	case f.Type == "BOOLEAN":
		return []string{"Y", "N"}
	}
	return []string{"3", "200"}
}

// eachStockField visits the fields of each request. Those of a group go with its count, except
// for the securities of a market data request and trading sessions, which are read. Those that
// describe an underlying security go with its symbol.
func eachStockField(visit func(file, msgType string, f *datadictionary.FieldDef)) {
	for file, version := range stockVersions {
		for msgType := range plainRequests {
			def := stock()[file].Messages[msgType]
			if def == nil || !dictionary.For(version).Has(msgType) {
				continue
			}
			for pending := slices.Collect(maps.Values(def.Fields)); len(pending) > 0; pending = pending[1:] {
				f := pending[0]
				if t := wire.Tag(f.Tag()); t == tag.NoTradingSessions || t == tag.NoRelatedSym && msgType == "V" {
					pending = append(pending, f.Fields...)
				}
				if c := stock()[file].ComponentTypes["UnderlyingInstrument"]; c == nil || screens[msgType][f.Tag()].isRuledOn ||
					!slices.ContainsFunc(c.Fields(), func(u *datadictionary.FieldDef) bool { return u.Tag() == f.Tag() }) {
					visit(file, msgType, f)
				}
			}
		}
	}
}

func isHonoured(msgType string, t wire.Tag) bool {
	for msgTypes, list := range honoured {
		if slices.Contains(strings.Fields(msgTypes), msgType) && slices.Contains(list, t) {
			return true
		}
	}
	return false
}

func TestEveryStandardFieldIsHonouredRefusedOrHarmless(t *testing.T) {
	if got := len(plainRequests) + 1; got != len(decoders) { // the other is the venue's own
		t.Fatalf("%d requests are tried, and the venue takes %d", got, len(decoders))
	}
	eachStockField(func(file, msgType string, f *datadictionary.FieldDef) {
		field, version := wire.Tag(f.Tag()), stockVersions[file]
		plain, rejected := outcome(version, msgType, 0, "")
		if rejected {
			t.Fatalf("%s 35=%s: %s", file, msgType, plain)
		}
		changes, refuses := false, false
		for _, value := range samples(f) {
			got, rejected := outcome(version, msgType, field, value)
			changes = changes || got != plain && (!rejected || f.IsGroup() && isHonoured(msgType, field))
			refuses = refuses || strings.Contains(got, fmt.Sprintf(" (%d)", field))
		}
		var wrong string
		switch ruling := screens[msgType][field]; {
		case !ruling.isRuledOn:
			wrong = "is not honoured, refused or harmless"
		case ruling.refusal != nil && !refuses:
			wrong = "is listed as refused, and is never refused by name"
		case ruling.refusal == nil && changes != isHonoured(msgType, field):
			wrong = map[bool]string{true: "is listed as harmless, and changes the request", false: "is listed as honoured, and changes nothing"}[changes]
		}
		if wrong != "" {
			t.Errorf("%s 35=%s: %s (%d) %s", file, msgType, f.Name(), field, wrong)
		}
	})
}

func TestARefusalCallsAFieldByAStandardName(t *testing.T) {
	for _, r := range refused {
		for field, name := range r.fields {
			var known []string
			for _, d := range stock() {
				if f := d.FieldTypeByTag[int(field)]; f != nil {
					known = append(known, f.Name())
				}
			}
			if !slices.Contains(known, name) {
				t.Errorf("tag %d is called %s, and in the standard %v", field, name, known)
			}
		}
	}
}

func TestEveryStandardHeaderFieldIsHonouredRefusedOrHarmless(t *testing.T) {
	ofTheSession := tags{
		tag.BeginString, tag.BodyLength, tag.MsgType, tag.SenderCompID, tag.TargetCompID, tag.MsgSeqNum, tag.SendingTime, tag.PossDupFlag,
		tag.OrigSendingTime, tag.PossResend, tag.ApplVerID, tag.SecureDataLen, tag.SecureData, tag.CheckSum,
	}
	harmless := tags{
		tag.XmlDataLen, tag.XmlData, tag.MessageEncoding, tag.LastMsgSeqNumProcessed, tag.OnBehalfOfSendingTime, tag.NoHops,
		tag.ApplExtID, tag.CstmApplVerID, tag.SignatureLength, tag.Signature,
	}
	for file, d := range stock() {
		for _, part := range []*datadictionary.MessageDef{d.Header, d.Trailer} {
			for _, f := range part.Fields {
				if field := wire.Tag(f.Tag()); reversed(field) == 0 && !slices.Contains(ofTheSession, field) && !slices.Contains(harmless, field) {
					t.Errorf("%s: %s (%d) is not honoured, refused or harmless", file, f.Name(), field)
				}
			}
		}
	}
}

func TestAStandardMessageThatTheVenueDoesNotTakeIsUnsupportedAndNotInvalid(t *testing.T) {
	for file, version := range stockVersions {
		for msgType := range stock()[file].Messages {
			if decoders[msgType] != nil || slices.Contains(strings.Fields("0 1 2 3 4 5 8 A Q"), msgType) {
				continue
			}
			command, reject := NewDecoder(version).Decode(fields("35=" + msgType + header + "58=x"))
			if _, unsupported := command.(*venue.Unsupported); !unsupported {
				t.Errorf("%s 35=%s: got %+v, %v", file, msgType, command, reject)
			}
		}
	}
}
