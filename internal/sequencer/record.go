package sequencer

import (
	"github.com/floorgate/floorgate/internal/codec"
	"github.com/floorgate/floorgate/internal/venue"
)

// A recordKind is stored in the journal, so a number is never reused.
type recordKind uint8

const (
	// started: the records that follow are under the rules whose version is number.
	started recordKind = iota + 1
	// requested: a command, with the MsgSeqNum that brought it, if one did. One
	// record holds both, so a crash cannot keep the command and ask for it again.
	requested
	// expecting: the session's next incoming MsgSeqNum is number.
	expecting
	// sent: the session's MsgSeqNum number is used, and its outbox is delivered
	// through ordinal. Either may be zero. frame is kept if it can be resent.
	sent
	// reset: both of the session's sequence numbers are 1 again.
	reset
	// visited: the session has logged on.
	visited
	// digested: the ledger, coded in the format that number names, has this digest.
	digested
)

// A record is one change of state, as the journal holds it.
type record struct {
	kind    recordKind
	session venue.CompID
	number  int
	ordinal Ordinal
	frame   []byte
	visit   Visit
	digest  []byte
	request venue.Request
}

func (r *record) code(c *codec.Codec) {
	codec.LateLabel(c)
	codec.Int(c, &r.kind)
	codec.Int(c, &r.number)
	switch r.kind {
	case started:
	case requested:
		r.request.Code(c)
	case expecting, reset:
		codec.String(c, &r.session)
	case digested:
		codec.Blob(c, &r.digest)
	case visited:
		codec.String(c, &r.session)
		r.visit.code(c)
	case sent:
		codec.String(c, &r.session)
		codec.Int(c, &r.ordinal)
		codec.Blob(c, &r.frame)
	default:
		c.Fail(codec.ErrDamaged)
	}
}

func (r *record) read(data []byte) error {
	*r = record{}
	c := codec.Reader(data)
	r.code(&c)
	return c.Finish()
}
