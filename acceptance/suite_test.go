package acceptance

import (
	"os"
	"path/filepath"
	"testing"
)

func TestADirectoryIsASuite(t *testing.T) {
	t.Parallel()
	p := newProcess(t, "")
	for _, dir := range []string{"suite/deep", "suite/.git", "empty"} {
		check(t, os.MkdirAll(filepath.Join(p.dir, dir), 0o700))
	}
	const logon = "iCONNECT\nI8=FIX.4.2|35=A|34=1|49=TW|52=<TIME>|56=ISLD|98=0|108=30|\n"
	p.writeFile("suite/a.SCN", "scenario a\nCUST1 o buy 100 @20\ndrill cust1 fill o 40\n  report CUST1 32=40 151=60\n")
	p.writeFile("suite/deep/b.def", logon+"E35=A|108=30|58=<ABSENT>\n")
	p.writeFile("suite/notes.txt", "not a test")
	p.writeFile("suite/.git/c.scn", "nor this")
	p.run("test suite", 0, "2 passed, 0 failed")
	p.run("test empty", 1, "empty holds no .scn or .def file")

	p.writeFile("suite/a.SCN", "scenario a\nCUST1 o buy 100 @20\ndrill CUST1 fill o 40\n  report CUST1 32=40 151=70\n")
	p.writeFile("suite/deep/b.def", logon+"E35=A|108=31\n")
	p.run("test suite", 1, `LeavesQty (151) is "60", and should be "70"`, `b.def:3`, `HeartBtInt (108) is "30", and should be "31"`)
}

func TestADifferenceNamesItsField(t *testing.T) {
	actual := frame("35=W|55=XYZ|268=2|269=0|270=1|269=1|270=2")
	for expected, want := range map[string]string{
		"35=W":                  "",
		"270=1|270=<ANY>|35=W":  "",
		"270=1|270=3":           `MDEntryPx (270) is "2", and should be "3"`,
		"35=W|58=x":             `Text (58) is absent, and should be "x"`,
		"55=<ABSENT>":           `Symbol (55) is "XYZ", and should be absent`,
		"35":                    "the expectation is not a list of TAG=VALUE",
		"8=FIX.4.2|35=W|55=ABC": `Symbol (55) is "XYZ", and should be "ABC"`,
		"8=FIX.4.2|35=W|55=XYZ": `NoMDEntries (268) is "2", and should be absent`,
		"8=FIX.4.2|35=W|268=2":  `Symbol (55) is "XYZ", and should be absent`,
		"8=FIX.4.2|55=XYZ|35=W": "MsgType (35) comes before Symbol (55), and should come after it",
		"8=FIX.4.2|58=x|35=W":   `Text (58) is absent, and should be "x"`,
		"8=FIX.4.2|9=0|35=W|55=XYZ|268=2|269=0|270=1|269=1|270=2|10=0": "",
	} {
		if got := difference(string(soh(expected)), actual); got != want {
			t.Errorf("%s: %q, want %q", expected, got, want)
		}
	}
}
