package venue

import (
	"errors"
	"fmt"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/codec"
)

// RefusalCode is the class of a refusal, from which each FIX reject takes its reason code.
type RefusalCode uint8

// The classes of refusal.
const (
	BreaksRule RefusalCode = iota + 1
	UnknownSymbol
	UnknownOrder
	DuplicateID
	TooLate
	NotAuthorised
	UnsupportedMessage
	MarketClosed
	AlreadyPending
	OverLimit
)

// Refusal says why a command was refused. The zero value is no refusal.
type Refusal struct {
	Code  RefusalCode
	Field engine.Field // the engine's name for it, or FIX's; may be empty
	Rule  string
}

// Refuse returns a refusal.
func Refuse(code RefusalCode, field engine.Field, format string, args ...any) Refusal {
	return Refusal{code, field, fmt.Sprintf(format, args...)}
}

func (r *Refusal) code(c *codec.Codec) {
	if codec.Int(c, &r.Code); r.Code != 0 {
		codec.String(c, &r.Field)
		codec.String(c, &r.Rule)
	}
}

// RefusalOf returns the refusal that an error of the engine amounts to.
func RefusalOf(err error) Refusal {
	if rejection, ok := errors.AsType[*engine.Rejection](err); ok {
		return Refusal{BreaksRule, rejection.Field, rejection.Rule}
	}
	return Refusal{Code: BreaksRule, Rule: err.Error()}
}

func unknownSymbol(t Ticker) Refusal {
	return Refuse(UnknownSymbol, "Symbol", "%s is not listed here", t)
}

func wrongRole(m *member, what string) Refusal {
	return Refuse(NotAuthorised, "MsgType", "%s has the role %v, which may not %s", m.CompID, m.Role, what)
}

func notTheDMM(m *member, t Ticker) Refusal {
	return Refuse(NotAuthorised, "Symbol", "%s is not the DMM for %s", m.CompID, t)
}

var unsupportedMessage = Refusal{Code: UnsupportedMessage, Rule: "Unsupported Message Type"}
