package wire

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"
	"time"
)

func soh(text string) []byte { return []byte(strings.ReplaceAll(text, "|", "\x01")) }

func TestAppendFrame(t *testing.T) {
	// The bytes before the trailer sum to 929, which is 161 modulo 256.
	if got := Printable(AppendFrame(nil, "FIX.4.2", soh("35=0|"))); got != "8=FIX.4.2|9=5|35=0|10=161|" {
		t.Errorf("got %s", got)
	}
}

func TestReaderSkipsWhatIsGarbled(t *testing.T) {
	good := func(id string) string { return string(AppendFrame(nil, "FIX.4.2", soh("35=1|112="+id+"|"))) }
	long := strings.Repeat("x", 20_000)
	stream := good("a") + "noise 8=FI" + good("b") + strings.Replace(good("x"), "112=x", "112=y", 1) +
		strings.Replace(good("x"), "9=11", "9=40", 1) + good("c") + string(soh("8=FIX.4.2|9=|")) + good(long) + good("d")
	for _, source := range []io.Reader{strings.NewReader(stream), iotest.OneByteReader(strings.NewReader(stream))} {
		var ids []string
		for r := NewReader(source, 64<<10); ; {
			frame, err := r.Next()
			if _, garbled := errors.AsType[*GarbledError](err); garbled {
				continue
			} else if err != nil {
				break
			}
			fields, _ := Split(nil, frame)
			ids = append(ids, fields.String(112))
		}
		if !slices.Equal(ids, []string{"a", "b", "c", long, "d"}) {
			t.Errorf("read %.3q", ids)
		}
	}
}

func TestReaderRefusesALongFrameAtOnce(t *testing.T) {
	if _, err := NewReader(bytes.NewReader(soh("8=FIX.4.2|9=1001|")), 1000).Next(); !errors.Is(err, ErrTooLong) {
		t.Errorf("got %v", err)
	}
}

func TestSplitHonoursDataLengths(t *testing.T) {
	for text, want := range map[string][]string{
		"95=5|96=a|b=c|58=x|": {"5", "a\x01b=c", "x"},
		"212=9999|213=a|58=|": {"9999", "a", ""},
	} {
		fields, ok := Split(nil, soh(text))
		if !ok || !slices.EqualFunc(fields, want, func(f Field, v string) bool { return string(f.Value) == v }) {
			t.Errorf("%s: got %s, %t", text, fields.Printable(), ok)
		}
	}
	for _, text := range []string{"=a|", "x=a|", "58|", "58=a", "12345678901=a|", "-"} {
		if _, ok := Split(nil, soh(text)); ok {
			t.Errorf("%s was split", text)
		}
	}
}

func TestTime(t *testing.T) {
	second := time.Date(2009, time.July, 20, 13, 30, 5, 0, time.UTC)
	for fraction, nanos := range map[string]time.Duration{"": 0, ".1": 1e8, ".123": 123e6, ".1234567": 123456700, ".123456789999": 123456789} {
		if got, ok := Time([]byte("20090720-13:30:05" + fraction)); !ok || !got.Equal(second.Add(nanos)) {
			t.Errorf("%q: got %v, %t", fraction, got, ok)
		}
	}
	for _, text := range []string{"20090720", "20090231-13:30:05", "20090720-24:00:00", "20090720-13:30:05.", "20090720-13:30:05Z"} {
		if got, ok := Time([]byte(text)); ok {
			t.Errorf("%s was read as %v", text, got)
		}
	}
	var b Body
	if b.Time(52, second.Add(7*time.Millisecond)); Printable(b) != "52=20090720-13:30:05.007|" {
		t.Errorf("wrote %s", Printable(b))
	}
}

func TestChecksumAndNumbersAgreeWithThePlainWay(t *testing.T) {
	var text []byte
	var want byte
	for i := range 3000 {
		if got := Checksum(text); got != want {
			t.Fatalf("the sum of %d bytes is %d; want %d", i, got, want)
		}
		next := byte(255 - i*i%7)
		text, want = append(text, next), want+next
		if got, n := appendInt(nil, int64(i-1000)), strconv.Itoa(i-1000); string(got) != n {
			t.Fatalf("%s is written as %s", n, got)
		}
	}
}
