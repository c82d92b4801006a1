package fix

import (
	"cmp"
	"fmt"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/dictionary"
	"github.com/floorgate/floorgate/internal/venue"
)

// fixNames gives the FIX field behind each of the engine's fields that is named differently.
var fixNames = map[engine.Field]string{
	"Qty": "OrderQty", "Discretion": "DiscretionOffset", "MinContra": "MinContraQty", "MaxContra": "MaxContraQty",
	"StopPrice": "StopPx", "PegBound": "PegRangeBound", "ISO": "ExecInst", "DoNotShip": "RoutingInst",
	"Bid.Price": "BidPx", "Bid.Shares": "BidSize", "Offer.Price": "OfferPx", "Offer.Shares": "OfferSize",
}

// kindFields gives the FIX field that makes an order each kind.
var kindFields = map[engine.Kind]string{
	engine.Plain: "OrdType", engine.Pegged: "ExecInst", engine.Midpoint: "ExecInst", engine.CCS: "CCSInd", engine.CCSPartial: "CCSInd",
	engine.LiquidityAdding: "ExecInst", engine.Tracking: "ExecInst", engine.PNPBlind: "RoutingInst", engine.PNPLight: "RoutingInst",
}

// Explain words a refusal for a FIX user, as "Price (44): the rule". kind is the refused order's.
func Explain(r venue.Refusal, kind engine.Kind) string {
	name := string(r.Field)
	switch fixName := fixNames[r.Field]; {
	case name == "":
		return r.Rule
	case name == "Kind" && kind == engine.Pegged:
		name = "OrdType (40) P or ExecInst (18) R"
	case name == "Kind":
		name = kindFields[kind]
	case fixName != "":
		name = fixName
	}
	if t, ok := dictionary.For(venue.FIX42).Tag(name); ok {
		return fmt.Sprintf("%s (%d): %s", name, t, r.Rule)
	}
	return name + ": " + r.Rule
}

func (e *encoder) refusalText(r venue.Refusal, kind engine.Kind) {
	e.String(tag.Text, Explain(r, kind))
}

func ordRejReason(code venue.RefusalCode) int64 {
	switch code {
	case venue.UnknownSymbol:
		return 1
	case venue.MarketClosed:
		return 2
	case venue.OverLimit:
		return 3
	case venue.UnknownOrder:
		return 5
	case venue.DuplicateID:
		return 6
	default:
		return 0 // exchange option
	}
}

func (e *encoder) cancelReject(r *venue.CancelReject) {
	status, reason := ordStatuses[venue.StatusRejected], int64(2) // exchange option
	if r.Order != nil {
		status = ordStatus(r.Order, r.Pending)
	}
	switch {
	case r.Code == venue.TooLate:
		reason = 0
	case r.Code == venue.UnknownOrder:
		reason = 1
	case r.Code == venue.AlreadyPending:
		reason = 3
	case r.Code == venue.DuplicateID && !e.is42():
		reason = 6
	}
	e.start("9", r.Route)
	e.orderID(r.Order)
	e.String(tag.ClOrdID, string(r.ClOrdID))
	e.String(tag.OrigClOrdID, cmp.Or(string(r.OrigClOrdID), "NONE"))
	e.Char(tag.OrdStatus, status)
	if r.Order != nil {
		e.String(tag.Account, r.Order.Account)
	}
	e.Time(tag.TransactTime, r.Time)
	if r.OfReplace {
		e.Char(tag.CxlRejResponseTo, '2')
	} else {
		e.Char(tag.CxlRejResponseTo, '1')
	}
	e.Int(tag.CxlRejReason, reason)
	e.refusalText(r.Refusal, r.Kind)
}

func (e *encoder) businessReject(r *venue.BusinessReject) {
	var reason int64 // other
	switch {
	case r.Code == venue.UnknownSymbol:
		reason = 2
	case r.Code == venue.UnsupportedMessage:
		reason = 3
	case r.Code == venue.NotAuthorised && !e.is42():
		reason = 6
	}
	e.start("j", r.Route)
	e.Int(tag.RefSeqNum, int64(r.SeqNum))
	e.refusalText(r.Refusal, engine.Plain)
	e.String(tag.RefMsgType, r.MsgType)
	e.String(tag.BusinessRejectRefID, r.RefID)
	e.Int(tag.BusinessRejectReason, reason)
}
