package acceptance

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// These scripts expect the server to echo application messages, which no venue does.
var needEcho = []string{
	"14e_IncorrectEnumValue", "15_HeaderAndBodyFieldsOrderedDifferently", "19a_PossResendMessageThatHAsAlreadyBeenSent",
	"19b_PossResendMessageThatHasNotBeenSent", "20_SimultaneousResendRequest", "21_RepeatingGroupSpecifierWithValueOfZero",
	"2d_GarbledMessage", "2f_PossDupOrigSendingTimeTooHigh", "2g_PossDupNoOrigSendingTime", "2m_BodyLengthValueNotCorrect",
	"3b_InvalidChecksum", "3c_GarbledMessage", "8_AdminAndApplicationMessages", "8_OnlyApplicationMessages",
}

// These expect foreign tags to be rejected. testdata/foreign-tags.def has what the venue does.
var moreLenient = []string{"14a_BadField", "14c_TagNotDefinedForMsgType"}

// These are played with one line changed, where the venue follows the standard and not QuickFIX.
var amended = map[string]*strings.Replacer{
	// A known client is told why its Logon is refused.
	"1d_InvalidLogonBadSendingTime": strings.NewReplacer("eDISCONNECT", "E8=<ANY>\x0135=5\x0134=1\x0149=ISLD\x0152=<ANY>\x0156=TW\x0158=<ANY>\x01\neDISCONNECT"),
	// Its last Logout is above a gap, which would get a ResendRequest.
	"RejectResentMessage": strings.NewReplacer("\x0134=11\x01", "\x0134=5\x01"),
}

func TestQuickFIXServerDefinitions(t *testing.T) {
	t.Parallel()
	lenient := must(os.ReadFile("testdata/foreign-tags.def"))
	for version, want := range map[string]int{"4.2": 58, "4.4": 59} {
		t.Run(version, func(t *testing.T) {
			t.Parallel()
			files := must(filepath.Glob(filepath.Join(libraryDirectory(), "_test/definitions/server/fix"+strings.ReplaceAll(version, ".", ""), "*.def")))
			if len(files) != want {
				t.Fatalf("found %d definitions, want %d", len(files), want)
			}
			definitions := []*Definition{must(ParseDefinition("foreign-tags", []byte(strings.ReplaceAll(string(lenient), "FIX.4.2", "FIX."+version))))}
			for _, file := range files {
				if name := strings.TrimSuffix(filepath.Base(file), ".def"); !slices.Contains(needEcho, name) && !slices.Contains(moreLenient, name) {
					script := cmp.Or(amended[name], strings.NewReplacer()).Replace(string(must(os.ReadFile(file))))
					definitions = append(definitions, must(ParseDefinition(name, []byte(script))))
				}
			}
			for r := range RunDefinitions(definitions, "") {
				t.Run(r.File, func(t *testing.T) { check(t, r.Err) })
			}
		})
	}
}

func TestDefinitionsAgainstTheBinary(t *testing.T) {
	t.Parallel()
	p := startProcess(t, "[fix]\ncomp_id = 'ISLD'\n[[symbol]]\nname = 'INTC'\n[[session]]\ncomp_id = 'TW'\nreset_on_logon = true")
	script := string(must(os.ReadFile("testdata/foreign-tags.def")))
	p.writeFile("right.def", script)
	p.writeFile("wrong.def", strings.Replace(script, "371=-1", "371=-2", 1))
	p.run("test --addr "+p.address+" right.def wrong.def", 1, "ok    right.def", "wrong.def:12:", "371=-2", "371=-1", "1 passed, 1 failed")
}
