package fix

import (
	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

// Encode appends a message as FIX fields: MsgType, any routing fields of the
// header, then the body. The session adds the rest of the header and the trailer.
func Encode(dst []byte, m venue.Message, dialect venue.Dialect) []byte {
	e := encoder{dst, dialect}
	switch m := m.(type) {
	case *venue.Execution:
		e.execution(m)
	case *venue.CancelReject:
		e.cancelReject(m)
	case *venue.BusinessReject:
		e.businessReject(m)
	case *venue.Update:
		return Encode(dst, m.Message(), dialect)
	case *venue.Snapshot:
		e.snapshot(m)
	case *venue.Increment:
		e.increment(m)
	case *venue.SecurityStatus:
		e.securityStatus(m)
	case *venue.SessionStatus:
		e.sessionStatus(m)
	case *venue.AwayRequest:
		e.awayRequest(m)
	case *venue.MarketDataRequest:
		e.awayQuoteRequest(m)
	case *venue.MassCancelReport:
		e.massCancelReport(m)
	case *venue.SecurityList:
		e.securityList(m)
	case *venue.Mishap:
		e.Body = m.Append(e.Body)
	case *venue.Block:
		e.block(m)
	case *venue.MarketDataReject:
		e.marketDataReject(m)
	}
	return e.Body
}

type encoder struct {
	wire.Body
	venue.Dialect
}

func (e *encoder) is42() bool { return e.Version == venue.FIX42 }

func (e *encoder) start(msgType string, route venue.Route) {
	e.String(tag.MsgType, msgType)
	e.Body = append(e.Body, route...)
}

func (e *encoder) price(t wire.Tag, p engine.Price) {
	var text [24]byte
	e.Bytes(t, p.Append(text[:0]))
}

func (e *encoder) flag(t wire.Tag, value bool) {
	if value {
		e.Char(t, 'Y')
	} else {
		e.Char(t, 'N')
	}
}
