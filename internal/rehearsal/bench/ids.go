package bench

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"math/rand/v2"
	"strconv"
	"time"

	"github.com/floorgate/floorgate/internal/wire"
)

// IDs gives each of a session's requests a ClOrdID that no other run has used.
type IDs interface {
	// Add writes the ClOrdID of request i under a tag.
	Add(b *wire.Body, t wire.Tag, i int)
	// request is the inverse of Add.
	request(id []byte) (i int, ours bool)
}

// risingIDs is a prefix, after which they count upward.
type risingIDs string

func newRisingIDs() risingIDs { return risingIDs(strconv.FormatInt(time.Now().UnixMilli(), 36) + "-") }

func (ids risingIDs) Add(b *wire.Body, t wire.Tag, i int) {
	var id [48]byte
	b.Bytes(t, strconv.AppendInt(append(id[:0], ids...), int64(i), 10))
}

func (ids risingIDs) request(id []byte) (int, bool) {
	number, ours := bytes.CutPrefix(id, []byte(ids))
	i, ok := wire.Uint(number)
	return i, ours && ok
}

// randomIDs are version 4 UUIDs in no order. The last eight digits are the request's number under a
// mask that the first eight give, so that the load generator needs no table to find it again.
type randomIDs struct{ seed uint64 }

const uuidLength = 36

func newRandomIDs() randomIDs { return randomIDs{rand.Uint64()} }

func (ids randomIDs) mask(head uint32) uint32 {
	return uint32(rand.NewPCG(uint64(head), ids.seed).Uint64())
}

func (ids randomIDs) uuid(i int) (text [uuidLength]byte) {
	var id [16]byte
	random := rand.NewPCG(ids.seed, uint64(i))
	binary.BigEndian.PutUint64(id[:], random.Uint64())
	binary.BigEndian.PutUint64(id[8:], random.Uint64()<<32|uint64(uint32(i)^ids.mask(binary.BigEndian.Uint32(id[:]))))
	id[6], id[8] = id[6]&0x0f|0x40, id[8]&0x3f|0x80
	out := text[:0]
	for _, group := range [...][]byte{id[:4], id[4:6], id[6:8], id[8:10]} {
		out = append(hex.AppendEncode(out, group), '-')
	}
	hex.AppendEncode(out, id[10:])
	return text
}

func (ids randomIDs) Add(b *wire.Body, t wire.Tag, i int) {
	id := ids.uuid(i)
	b.Bytes(t, id[:])
}

func (ids randomIDs) request(id []byte) (int, bool) {
	if len(id) != uuidLength {
		return 0, false
	}
	var head, tail [4]byte
	_, _ = hex.Decode(head[:], id[:8]) // what is not ours fails the comparison below
	_, _ = hex.Decode(tail[:], id[len(id)-8:])
	i := int(binary.BigEndian.Uint32(tail[:]) ^ ids.mask(binary.BigEndian.Uint32(head[:])))
	return i, ids.uuid(i) == [uuidLength]byte(id)
}
