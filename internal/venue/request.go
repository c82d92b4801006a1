package venue

import (
	"fmt"
	"time"

	"github.com/floorgate/floorgate/internal/codec"
)

// Request is a command, with who sent it and when.
type Request struct {
	Time    time.Time
	From    CompID // empty for a command that concerns the whole venue
	SeqNum  int    // of the message that brought it, or zero
	Command Command
}

// Command is one of this package's command types, by pointer.
type Command interface {
	kind() commandKind
	code(*codec.Codec)
	apply(v *Venue, from *member)
}

// venueWide marks the commands that need no sender.
type venueWide interface{ venueWide() }

func (*Reference) venueWide()  {}
func (*Tick) venueWide()       {}
func (*TradingDay) venueWide() {}

// A commandKind is stored in the journal, so a number is never reused.
type commandKind uint8

func (*Reference) kind() commandKind         { return 1 }
func (*Tick) kind() commandKind              { return 2 }
func (*Logon) kind() commandKind             { return 3 }
func (*Logout) kind() commandKind            { return 4 }
func (*NewOrder) kind() commandKind          { return 5 }
func (*Cancel) kind() commandKind            { return 6 }
func (*StatusRequest) kind() commandKind     { return 7 }
func (*Quote) kind() commandKind             { return 8 }
func (*MarketDataRequest) kind() commandKind { return 9 }
func (*Unsupported) kind() commandKind       { return 10 }
func (*TradingDay) kind() commandKind        { return 11 }
func (*SetPhase) kind() commandKind          { return 12 }
func (*PhaseRequest) kind() commandKind      { return 13 }
func (*DayRequest) kind() commandKind        { return 14 }
func (*AwayReport) kind() commandKind        { return 15 }
func (*AwayQuotes) kind() commandKind        { return 16 }
func (*Replace) kind() commandKind           { return 17 }
func (*MassCancel) kind() commandKind        { return 18 }
func (*MassStatus) kind() commandKind        { return 19 }
func (*Block) kind() commandKind             { return 20 }
func (*ListRequest) kind() commandKind       { return 21 }
func (*Refused) kind() commandKind           { return 22 }
func (*Intervention) kind() commandKind      { return 23 }
func (*DontKnow) kind() commandKind          { return 24 }

var blankCommands = blanks(
	blank[Reference], blank[Tick], blank[Logon], blank[Logout], blank[NewOrder], blank[Cancel],
	blank[StatusRequest], blank[Quote], blank[MarketDataRequest], blank[Unsupported], blank[TradingDay],
	blank[SetPhase], blank[PhaseRequest], blank[DayRequest], blank[AwayReport], blank[AwayQuotes], blank[Replace],
	blank[MassCancel], blank[MassStatus], blank[Block], blank[ListRequest], blank[Refused], blank[Intervention], blank[DontKnow],
)

func blank[T any, P interface {
	*T
	Command
}]() Command {
	return P(new(T))
}

func blanks(makers ...func() Command) map[commandKind]func() Command {
	byKind := map[commandKind]func() Command{}
	for _, newCommand := range makers {
		byKind[newCommand().kind()] = newCommand
	}
	return byKind
}

// Code writes or reads the request.
func (r *Request) Code(c *codec.Codec) {
	codec.Time(c, &r.Time)
	codec.String(c, &r.From)
	codec.Int(c, &r.SeqNum)
	var kind commandKind
	if !c.Reading() {
		kind = r.Command.kind()
	}
	if codec.Int(c, &kind); c.Reading() {
		newCommand := blankCommands[kind]
		if newCommand == nil {
			c.Fail(codec.ErrDamaged)
			return
		}
		r.Command = newCommand()
	}
	r.Command.code(c)
}

func errUnknownSession(id CompID) error {
	return fmt.Errorf("a request comes from %q, which is not in the reference data", id)
}

// Tick does nothing but tell the time.
type Tick struct{}

func (*Tick) code(*codec.Codec)     {}
func (*Tick) apply(*Venue, *member) {}

// Origin identifies the message that brought a command, for a BusinessReject.
type Origin struct {
	MsgType string
	SeqNum  int
	Route   Route
}

func (o *Origin) code(c *codec.Codec) {
	codec.String(c, &o.MsgType)
	codec.Int(c, &o.SeqNum)
	o.Route.code(c)
}

// Unsupported is an application message of a type that the venue does not take.
type Unsupported struct{ Origin }

func (u *Unsupported) apply(v *Venue, from *member) {
	v.tell(from, &BusinessReject{Origin: u.Origin, Refusal: unsupportedMessage})
}

// Refused is a request that cannot be carried out as it was written, and has no reject of its own.
type Refused BusinessReject

func (r *Refused) code(c *codec.Codec) {
	r.Origin.code(c)
	codec.String(c, &r.RefID)
	r.Refusal.code(c)
}

func (r *Refused) apply(v *Venue, from *member) { v.tell(from, (*BusinessReject)(r)) }

// Route is the header fields that a reply must carry to reach the desk that
// sent the request. The venue only hands it back.
type Route string

func (r *Route) code(c *codec.Codec) { codec.String(c, r) }
