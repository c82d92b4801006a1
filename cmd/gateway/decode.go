package main

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/quickfixgo/tag"
	"github.com/spf13/cobra"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/floorgate/floorgate/internal/dictionary"
	"github.com/floorgate/floorgate/internal/history"
	"github.com/floorgate/floorgate/internal/textfile"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

func newDecode() *cobra.Command {
	return &cobra.Command{
		Use:   "decode [MESSAGE | FILE...]",
		Short: "Print FIX messages with their fields named",
		Long: `Print each FIX message in the arguments, in some files or on standard input. Fields may be
separated by SOH, | or ^A, and whatever else a log has around a message is passed over.`,
		Example: "  gateway decode '8=FIX.4.2|9=5|35=0|10=161|'\n  tail -f client.log | gateway decode",
		RunE:    func(c *cobra.Command, args []string) error { return decode(c.OutOrStdout(), c.InOrStdin(), args) },
	}
}

func decode(out io.Writer, in io.Reader, args []string) error {
	if line := strings.Join(args, " "); len(wire.Pasted(line)) > 0 {
		in = strings.NewReader(line)
	} else if len(args) > 0 {
		var text strings.Builder
		for _, name := range args {
			data, err := os.ReadFile(name)
			if err != nil {
				return fmt.Errorf("%q is not a FIX message, nor a file that can be read; put a message in quotes", name)
			}
			text.WriteString(textfile.Decode(data) + "\n")
		}
		in = strings.NewReader(text.String())
	} else if in == os.Stdin && isTerminal(os.Stdin) {
		fmt.Fprintln(os.Stderr, "Paste FIX messages, then Ctrl-D.")
	}
	lines, found := bufio.NewScanner(transform.NewReader(in, unicode.BOMOverride(transform.Nop))), false
	for lines.Buffer(nil, 64<<20); lines.Scan(); {
		for _, frame := range wire.Pasted(lines.Text()) {
			found = true
			if _, err := io.WriteString(out, named(frame)); err != nil {
				return err
			}
		}
	}
	if !found && lines.Err() == nil {
		return errors.New("there is no FIX message here: one starts with 8=FIX or 35=, and has SOH, | or ^A between its fields")
	}
	return lines.Err()
}

// named lays a frame out a field to a line, and says what is wrong with its framing.
func named(frame []byte) string {
	fields, isWhole := wire.Split(nil, frame)
	names := dictionary.For(venue.Version(fields.Get(tag.BeginString)))
	var b strings.Builder
	b.WriteString(history.Printable(names.MessageName(fields.String(tag.MsgType))) + "\n")
	for _, f := range names.Name(fields) {
		for _, version := range venue.Versions { // a client may borrow a later version's field
			if f.Name == strconv.Itoa(int(f.Tag)) {
				f = dictionary.For(version).Name(wire.Fields{{Tag: f.Tag, Value: []byte(f.Value)}})[0]
			}
		}
		if f.Name == strconv.Itoa(int(f.Tag)) {
			f.Name = ""
		}
		line := fmt.Sprintf("%6d %-24s %s  %s", f.Tag, f.Name, history.Printable(f.Value), cmp.Or(framingFault(frame, f), f.Meaning))
		b.WriteString(strings.TrimRight(line, " ") + "\n")
	}
	if !isWhole {
		fmt.Fprintf(&b, "       the rest is not TAG=VALUE: %s\n", history.Printable(wire.Printable(frame[min(len(frame), len(fields.AppendTo(nil))):])))
	}
	return b.String() + "\n"
}

func framingFault(frame []byte, f dictionary.NamedField) string {
	end := bytes.LastIndex(frame, []byte("\x0110=")) + 1
	parts := bytes.SplitAfterN(frame[:end], []byte{wire.SOH}, 3)
	if len(parts) < 3 || !slices.Contains([]wire.Tag{tag.BodyLength, tag.CheckSum}, f.Tag) {
		return ""
	}
	want := len(parts[2])
	if f.Tag == tag.CheckSum {
		want = int(wire.Checksum(frame[:end]))
	}
	if got, ok := wire.Uint([]byte(f.Value)); !ok || got != want {
		return fmt.Sprintf("wrong: it should be %d", want)
	}
	return ""
}
