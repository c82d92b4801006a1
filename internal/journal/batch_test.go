package journal

import (
	"bytes"
	"errors"
	"fmt"
	"testing"

	"github.com/floorgate/floorgate/internal/codec"
)

func TestALargeBatchIsCompressedAndNoChangeToItGoesUnseen(t *testing.T) {
	var b, read Batch
	for i := range 200 {
		b.add(Record{Data: fmt.Appendf(nil, "35=8|34=%d|49=FLOORGATE|56=CUST1|55=XYZ", i)})
	}
	data, err := b.AppendBinary(nil)
	check(t, err)
	check(t, read.UnmarshalBinary(data))
	if len(data) > len(b.Records)/2 || read.Last != 200 || !bytes.Equal(read.Records, b.Records) {
		t.Fatalf("%d bytes were stored as %d, and read back as %d", len(b.Records), len(data), len(read.Records))
	}
	for bit := range 8 * len(data) {
		damaged := bytes.Clone(data)
		if damaged[bit/8] ^= 1 << (bit % 8); CheckBatch(damaged) == nil || read.UnmarshalBinary(damaged) == nil {
			t.Fatalf("bit %d was changed, and the batch was taken", bit)
		}
	}
	c := codec.Writer(nil)
	(&envelope{last: 1, packing: snappy, contents: []byte{0xff, 0xff, 0xff, 0xff, 0x07, 0}}).code(&c)
	if err := read.UnmarshalBinary(c.Bytes()); !errors.Is(err, codec.ErrDamaged) || cap(read.room) > 1<<20 {
		t.Errorf("six bytes that claim to hold 2 GiB gave %v, and took %d bytes", err, cap(read.room))
	}
}

func TestASeriesEndsAfterItsKeys(t *testing.T) {
	for key, want := range map[string]string{
		"Z\x00\x01": "[", "Kd1": "L", "Kb\x00\x00\x00\x01\x02page": "Kb\x00\x00\x00\x01\x03", "Kc\x00\xff\xff\xff\xff\xff": "Kc\x01", "\xff": "", "": "",
	} {
		if _, end, _ := endOfSeries([]byte(key)); string(end) != want {
			t.Errorf("the series of %q ends at %q; want %q", key, end, want)
		}
	}
}
