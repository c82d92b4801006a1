package wire

import (
	"regexp"
	"strings"
)

// A log shows SOH as itself or as one of these, and may put anything before a message.
var (
	pastedStart = regexp.MustCompile(`(?:^|[^0-9=])(8=FIXT?\.\d\.\d(\x01|\||\^A|<SOH>|\\x01|\\001|\\u0001|␁)|35=\w{1,2}(\x01|\||\^A|<SOH>|\\x01|\\001|\\u0001|␁))`)
	pastedEnd   = regexp.MustCompile("\x0110=\\d{1,3}(\x01|$|\\D)")
)

// Pasted returns the frames in a line of text, with SOH after each field. One may lack its header and trailer, and start at MsgType.
func Pasted(line string) (frames [][]byte) {
	for line = strings.TrimRight(line, " \t\r\n"); ; {
		at := pastedStart.FindStringSubmatchIndex(line)
		if at == nil {
			return frames
		}
		separator := line[max(at[4], at[6]):max(at[5], at[7])]
		frame := strings.ReplaceAll(line[at[2]:], separator, "\x01")
		if line = ""; pastedEnd.MatchString(frame) {
			end := pastedEnd.FindStringSubmatchIndex(frame)[2]
			frame, line = frame[:end], frame[end:]
		}
		frames = append(frames, []byte(strings.TrimSuffix(frame, "\x01")+"\x01"))
	}
}
