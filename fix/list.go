package fix

import (
	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

func (m *message) listRequest() venue.Command {
	r := &venue.ListRequest{Origin: m.origin(), ID: m.String(tag.SecurityReqID), Symbol: m.symbol()}
	if m.Is(tag.SecurityListRequestType, "4") || m.Is(tag.SecurityRequestType, "3") { // all securities
		r.Symbol = ""
	}
	return r
}

// securityList answers in the form in which it was asked: FIX 4.2 has only SecurityDefinition.
func (e *encoder) securityList(l *venue.SecurityList) {
	asDefinition := l.Request.MsgType == "c"
	e.start(map[bool]string{true: "d", false: "y"}[asDefinition], l.Request.Route)
	e.String(tag.SecurityReqID, l.Request.ID)
	e.Int(tag.SecurityResponseID, int64(l.Number))
	switch {
	case asDefinition:
		e.Int(tag.SecurityResponseType, 4)
	case len(l.Listings) == 0:
		e.Int(tag.SecurityRequestResult, 2)
	default:
		e.Int(tag.SecurityRequestResult, 0)
	}
	e.Int(tag.TotNoRelatedSym, int64(len(l.Listings)))
	e.Int(tag.NoRelatedSym, int64(len(l.Listings)))
	for i := range l.Listings {
		if asDefinition {
			e.String(tag.UnderlyingSymbol, string(l.Listings[i].Ticker))
		} else {
			e.listing(&l.Listings[i])
		}
	}
}

func (e *encoder) listing(l *venue.Listing) {
	e.String(tag.Symbol, string(l.Ticker))
	e.Int(tag.RoundLot, int64(l.RoundLot))
	if !e.VenueTags {
		return
	}
	optional := func(t wire.Tag, p engine.Price) {
		if p != 0 {
			e.price(t, p)
		}
	}
	optional(TagTick, l.Tick)
	e.Char(TagAllocation, [...]byte{engine.Parity: 'P', engine.PriceTime: 'T'}[l.Allocation])
	optional(TagLRP, l.LRP)
	optional(TagReferencePrice, l.ReferencePrice)
}
