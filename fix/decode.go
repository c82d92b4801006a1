package fix

import (
	"bytes"
	"cmp"
	"fmt"
	"strings"

	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/dictionary"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

// Decoder reads one session's application messages.
type Decoder struct {
	dictionary *dictionary.Dictionary
	message    message
}

// NewDecoder returns a Decoder for a FIX version.
func NewDecoder(version venue.Version) *Decoder { return &Decoder{dictionary: dictionary.For(version)} }

var decoders = map[string]func(*message) venue.Command{
	"D":  (*message).newOrder,
	"F":  (*message).cancel,
	"G":  (*message).replace,
	"H":  (*message).statusRequest,
	"S":  (*message).quote,
	"V":  (*message).marketDataRequest,
	"e":  (*message).phaseRequest,
	"f":  (*message).setPhase,
	"g":  (*message).dayRequest,
	"q":  (*message).massCancel,
	"AF": (*message).massStatus,
	"x":  (*message).listRequest,
	"c":  (*message).listRequest,
	"UB": (*message).block,
}

// Decode returns the command that a message asks for. A message that is not
// well-formed FIX gets a session-level reject instead. One that is well formed
// but cannot be honoured becomes a command that carries its own refusal, so
// that the answer takes its turn among the session's reports.
func (d *Decoder) Decode(fields wire.Fields) (venue.Command, quickfix.MessageRejectError) {
	m := &d.message
	*m = message{Fields: fields}
	msgType := m.String(tag.MsgType)
	if msgType == "8" {
		return m.awayReport(), nil // an operator may settle a routed order
	}
	if msgType == "Q" { // like any refusal it is not answered, however it is written
		short := func(t wire.Tag) string { return fmt.Sprintf("%.200s", m.Get(t)) }
		return &venue.DontKnow{OrderID: short(tag.OrderID), ExecID: short(tag.ExecID), Reason: short(tag.DKReason), Text: short(tag.Text)}, nil
	}
	decode := decoders[msgType]
	if decode == nil || !d.dictionary.Has(msgType) {
		if reject := d.dictionary.CheckMsgType(msgType); reject != nil {
			return nil, reject
		}
		return &venue.Unsupported{Origin: m.origin()}, nil
	}
	if reject := d.dictionary.Check(msgType, fields); reject != nil {
		return nil, reject
	}
	if missing := m.missingName(msgType); missing != 0 {
		return nil, quickfix.RequiredTagMissing(missing)
	}
	refusal, reject := m.screen(msgType)
	if reject != nil {
		return nil, reject
	}
	m.screened = refusal
	command := decode(m)
	if m.screened.Code != 0 {
		id := cmp.Or(m.String(tag.SecurityStatusReqID), m.String(tag.TradSesReqID), m.String(tag.SecurityReqID), m.String(tag.ClOrdID))
		return &venue.Refused{Origin: m.origin(), RefID: id, Refusal: refusal}, nil
	}
	return command, nil
}

// missingName returns the tag that a request must have, since it has no OrderID to name its order by; or zero.
func (m *message) missingName(msgType string) (t wire.Tag) {
	switch msgType {
	case "F", "G":
		t = tag.OrigClOrdID
	case "H":
		t = tag.ClOrdID
	}
	if t == 0 || m.Has(t) || m.Has(tag.OrderID) {
		return 0
	}
	return t
}

// A message is being decoded. It has passed the dictionary's check, and keeps
// the first reason found to refuse it.
type message struct {
	wire.Fields
	refusal  venue.Refusal
	screened venue.Refusal // from the tables of standard fields, until a command takes it
}

// verdict returns the refusal for the command to carry. One that carries none is refused with a BusinessMessageReject.
func (m *message) verdict() venue.Refusal {
	refusal := cmp.Or(m.refusal, m.screened)
	m.screened = venue.Refusal{}
	return refusal
}

// orderID reads an optional OrderID. One that the venue never gave is as good as none.
func (m *message) orderID() engine.OrderID {
	id, _ := wire.Uint(m.Get(tag.OrderID))
	return engine.OrderID(id)
}

func (m *message) refuse(field engine.Field, format string, args ...any) {
	if m.refusal.Code == 0 {
		m.refusal = venue.Refuse(venue.BreaksRule, field, format, args...)
	}
}

func (m *message) char(t wire.Tag) byte {
	if v := m.Get(t); len(v) > 0 {
		return v[0]
	}
	return 0
}

// price reads an optional price or offset.
func (m *message) price(t wire.Tag, field engine.Field) engine.Price {
	text := m.Get(t)
	if text == nil {
		return 0
	}
	p, err := engine.ParsePrice(string(bytes.Trim(text, " ")))
	if err != nil {
		m.refuse(field, "%s %v", text, err)
	}
	return p
}

// shares reads an optional quantity. FIX lets it have decimals, if they are zeros.
func (m *message) shares(t wire.Tag, field engine.Field) engine.Shares {
	text := m.Get(t)
	if text == nil {
		return 0
	}
	whole, fraction, _ := bytes.Cut(bytes.Trim(text, " "), []byte("."))
	n, ok := wire.Uint(whole)
	switch {
	case len(bytes.Trim(fraction, "0")) > 0:
		m.refuse(field, "%s is not a whole number of shares", text)
	case bytes.HasPrefix(whole, []byte("-")):
		m.refuse(field, "%s is negative", text)
	case !ok && len(whole) > 0:
		m.refuse(field, "%s is above the largest quantity, %d", text, engine.MaxShares)
	default:
		return engine.Shares(n)
	}
	return 0
}

// isSet reports whether a number is present and not zero.
func (m *message) isSet(t wire.Tag) bool { return !zero(m.Get(t)) }

// symbol joins on any suffix, so that an order for BRK A cannot trade BRK.
func (m *message) symbol() venue.Ticker {
	if suffix := strings.TrimSpace(m.String(tag.SymbolSfx)); suffix != "" {
		return venue.Ticker(strings.TrimSpace(m.String(tag.Symbol)) + "." + suffix[:min(len(suffix), 64)])
	}
	return venue.Ticker(strings.TrimSpace(m.String(tag.Symbol)))
}

func (m *message) origin() venue.Origin {
	seqNum, _ := wire.Uint(m.Get(tag.MsgSeqNum))
	return venue.Origin{MsgType: m.String(tag.MsgType), SeqNum: seqNum, Route: ReplyRoute(m.Fields)}
}

// ReplyRoute returns the header fields that address a reply to whoever sent a message.
func ReplyRoute(fields wire.Fields) venue.Route {
	var route wire.Body
	for i := range fields {
		if reply := reversed(fields[i].Tag); reply != 0 && !fields[:i].Has(fields[i].Tag) { // an unsupported message is not checked for repeats
			route.String(reply, string(fields[i].Value))
		}
	}
	return venue.Route(route)
}

func reversed(t wire.Tag) wire.Tag {
	for _, pair := range [...][2]wire.Tag{
		{tag.SenderSubID, tag.TargetSubID}, {tag.SenderLocationID, tag.TargetLocationID},
		{tag.OnBehalfOfCompID, tag.DeliverToCompID}, {tag.OnBehalfOfSubID, tag.DeliverToSubID},
		{tag.OnBehalfOfLocationID, tag.DeliverToLocationID},
	} {
		switch t {
		case pair[0]:
			return pair[1]
		case pair[1]:
			return pair[0]
		}
	}
	return 0
}

func (m *message) cancel() venue.Command {
	return &venue.Cancel{
		ClOrdID: venue.ClOrdID(m.Get(tag.ClOrdID)), OrigClOrdID: venue.ClOrdID(m.Get(tag.OrigClOrdID)), OrderID: m.orderID(),
		Symbol: m.symbol(), Side: sideOf(m.char(tag.Side)), Route: ReplyRoute(m.Fields), PossResend: m.char(tag.PossResend) == 'Y',
	}
}

func (m *message) statusRequest() venue.Command {
	return &venue.StatusRequest{
		ClOrdID: venue.ClOrdID(m.Get(tag.ClOrdID)), Symbol: m.symbol(), Side: m.char(tag.Side), Route: ReplyRoute(m.Fields),
		ID: m.String(tag.OrdStatusReqID), OrderID: m.orderID(),
	}
}

func (m *message) quote() venue.Command {
	q := &venue.Quote{
		Origin: m.origin(), ID: m.String(tag.QuoteID), Symbol: m.symbol(),
		Bid: m.quoted(tag.BidPx, tag.BidSize, "Bid"), Offer: m.quoted(tag.OfferPx, tag.OfferSize, "Offer"),
	}
	q.Refusal = m.verdict()
	return q
}

func (m *message) quoted(price, size wire.Tag, side engine.Field) engine.Level {
	l := engine.Level{Price: m.price(price, side+".Price"), Shares: m.shares(size, side+".Shares")}
	if l.Price != 0 && !m.Has(size) {
		m.refuse(side+".Shares", "is needed with a price")
	}
	return l
}
