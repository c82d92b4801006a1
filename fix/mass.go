package fix

import (
	"strconv"
	"strings"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

// selection reads a mass request, whose type is 1 for one symbol or 7 for all.
func (m *message) selection(id, requestType wire.Tag, field engine.Field) venue.Selection {
	s := venue.Selection{Origin: m.origin(), ID: m.String(id), Symbol: m.symbol(), Side: sideOf(m.char(tag.Side)), Account: m.String(tag.Account)}
	s.ForDate = tradingDate(m.Get(tag.TradingSessionID))
	switch strings.TrimLeft(m.String(requestType), "0") {
	case "1":
		if s.Symbol == "" {
			m.refuse("Symbol", "is needed when the request is for one symbol")
		}
	case "7":
		s.Symbol = "" // some engines must send a placeholder
	default:
		m.refuse(field, "must be 1 (one symbol) or 7 (all orders)")
	}
	if s.Side == 0 && m.Has(tag.Side) {
		m.refuse("Side", "must be 1 (buy), or 2, 5 or 6 (sell)")
	}
	s.Refusal = m.verdict()
	return s
}

func (m *message) massCancel() venue.Command {
	return &venue.MassCancel{
		Selection: m.selection(tag.ClOrdID, tag.MassCancelRequestType, "MassCancelRequestType"), RequestType: m.char(tag.MassCancelRequestType),
	}
}

func (m *message) massStatus() venue.Command {
	return &venue.MassStatus{Selection: m.selection(tag.MassStatusReqID, tag.MassStatusReqType, "MassStatusReqType")}
}

func (e *encoder) massCancelReport(r *venue.MassCancelReport) {
	e.start("r", r.Request.Route)
	e.String(tag.ClOrdID, r.Request.ID)
	e.String(tag.OrderID, "M"+strconv.FormatUint(r.Number, 10))
	if e.Version == venue.FIXT11 {
		e.Int(tag.MassActionReportID, int64(r.Number))
	}
	e.Char(tag.MassCancelRequestType, r.Request.RequestType)
	e.String(tag.Symbol, string(r.Request.Symbol))
	e.Time(tag.TransactTime, r.Time)
	if r.Code == 0 {
		e.Char(tag.MassCancelResponse, r.Request.RequestType)
		e.Int(tag.TotalAffectedOrders, int64(r.Orders))
		if r.CutOff > 0 {
			e.String(tag.Text, strconv.Itoa(r.CutOff)+" more must stand, being for the close and past its cut-off")
		}
		return
	}
	reason := byte('0') // not supported
	if r.Field == "Symbol" {
		reason = '1'
	}
	e.Char(tag.MassCancelResponse, '0')
	e.Char(tag.MassCancelRejectReason, reason)
	e.refusalText(r.Refusal, engine.Plain)
}

func (m *message) block() venue.Command {
	return &venue.Block{Origin: m.origin(), Session: venue.CompID(m.Get(TagBlockSession)), Blocked: m.char(TagBlocked) == 'Y'}
}

func (e *encoder) block(b *venue.Block) {
	e.start("UB", b.Route)
	e.String(TagBlockSession, string(b.Session))
	e.flag(TagBlocked, b.Blocked)
}
