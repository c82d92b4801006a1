package wire

import (
	"strings"
	"testing"
)

func TestPastedMessagesAreFoundInAnyLog(t *testing.T) {
	const message = "8=FIX.4.2|9=5|35=0|10=161|"
	for line, want := range map[string]string{
		message:                                    message,
		"20090720-13:30:00.123 : " + message:       message,
		"8=FIX.4.2^A9=5^A35=0^A10=161^A\r\n":       message,
		"8=FIX.4.2|9=5|35=0|10=161":                message,
		`{"fix":"8=FIX.4.2|9=5|35=0|10=161"}`:      message,
		`8=FIX.4.2\u00019=5\u000135=0\u000110=161`: message,
		message + message:                          message + " " + message,
		"35=D|58=two words":                        "35=D|58=two words|",
		"8=FIX.4.2\x0158=a|b\x0110=000\x01":        "8=FIX.4.2|58=a/b|10=000|",
		"fix 35=D 11=a":                            "",
		"b1 buy 100 @20 58=8=FIX.4.2|":             "",
	} {
		var got []string
		for _, frame := range Pasted(line) {
			got = append(got, Printable([]byte(strings.ReplaceAll(string(frame), "|", "/"))))
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%q has %q, want %q", line, got, want)
		}
	}
}
