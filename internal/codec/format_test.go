package codec

import (
	"errors"
	"strings"
	"testing"
)

// A lot gained its Note in the second format.
type lot struct {
	Shares int
	Note   string
}

func (l *lot) code(c *Codec) {
	LateLabel(c)
	if Int(c, &l.Shares); c.Has(Labelled) {
		String(c, &l.Note)
	}
}

func read(data []byte) (l lot, err error) {
	c := Reader(data)
	l.code(&c)
	return l, c.Finish()
}

func TestOldBytesReadAfterAFieldIsAdded(t *testing.T) {
	old, current := Writer(nil), Writer(nil)
	Int(&old, new(100))
	(&lot{200, "new"}).code(&current)
	for want, c := range map[lot]Codec{{Shares: 100}: old, {200, "new"}: current} {
		if got, err := read(c.Bytes()); got != want || err != nil {
			t.Errorf("read %+v, %v; want %+v", got, err, want)
		}
	}
}

func TestALaterFormatIsRefusedByName(t *testing.T) {
	c := Writer(nil)
	Int(&c, new(-Current-1))
	if _, err := read(c.Bytes()); err == nil || errors.Is(err, ErrDamaged) || !strings.Contains(err.Error(), "or a newer one") {
		t.Errorf("got %v", err)
	}
}
