package fix

import (
	"cmp"
	"strings"

	"github.com/quickfixgo/tag"
	"github.com/shopspring/decimal"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/venue"
)

func (e *encoder) awayRequest(r *venue.AwayRequest) {
	e.start([...]string{venue.SendOrder: "D", venue.CancelOrder: "F", venue.AskStatus: "H"}[r.Type], "")
	e.String(tag.ClOrdID, string(cmp.Or(r.CancelID, r.ClOrdID)))
	e.String(tag.Symbol, string(r.Symbol))
	e.Char(tag.Side, r.Side)
	if r.Type == venue.AskStatus {
		return
	}
	e.Int(tag.OrderQty, int64(r.Shares))
	e.Time(tag.TransactTime, r.Time)
	if r.Type == venue.CancelOrder {
		e.String(tag.OrigClOrdID, string(r.ClOrdID))
		return
	}
	e.Char(tag.HandlInst, '1')
	if r.Price == 0 {
		e.Char(tag.OrdType, '1')
	} else {
		e.Char(tag.OrdType, '2')
		e.price(tag.Price, r.Price)
	}
	if r.Sweep {
		e.Char(tag.TimeInForce, '3')
	}
	if r.Sweep && (e.VenueTags || e.Version == venue.FIXT11) { // the value came with FIX 5.0
		e.Char(tag.ExecInst, 'f')
	}
	if r.MaxFloor > 0 || r.Dark {
		e.Int(tag.MaxFloor, int64(r.MaxFloor))
	}
}

func (e *encoder) awayQuoteRequest(r *venue.MarketDataRequest) {
	e.start("V", "")
	e.String(tag.MDReqID, r.ID)
	if r.Wish == venue.OneSnapshot {
		e.Char(tag.SubscriptionRequestType, '0')
	} else {
		e.Char(tag.SubscriptionRequestType, '1')
		e.Int(tag.MDUpdateType, map[venue.Wish]int64{venue.Increments: 1}[r.Wish])
	}
	e.Int(tag.MarketDepth, int64(r.Depth))
	e.Int(tag.NoMDEntryTypes, 2)
	e.Char(tag.MDEntryType, bidEntry)
	e.Char(tag.MDEntryType, offerEntry)
	e.Int(tag.NoRelatedSym, 1)
	e.String(tag.Symbol, string(r.Symbols[0]))
}

// awayReport reads an ExecutionReport or an OrderCancelReject about an order of
// the venue's own. It is lenient: nothing is gained by refusing another market's word.
func (m *message) awayReport() venue.Command {
	r := &venue.AwayReport{
		Origin: m.origin(), ClOrdID: venue.ClOrdID(m.Get(tag.ClOrdID)), Text: m.String(tag.Text),
		Cum: m.shares(tag.CumQty, ""), Last: m.shares(tag.LastShares, ""),
	}
	if last, ok := plainDecimal(m.Get(tag.LastPx)); ok {
		r.LastPrice, _ = engine.ParsePrice(last.Round(4).String())
	}
	if average, ok := plainDecimal(m.Get(tag.AvgPx)); ok {
		r.AvgPrice = average.String()
	}
	isStatus := m.Is(tag.ExecTransType, "3") || m.Is(tag.ExecType, "I")
	switch status := m.char(tag.OrdStatus); {
	case m.Is(tag.MsgType, "9"):
		r.Outcome = venue.CancelFailed
	case m.Is(tag.ExecTransType, "1") || m.Is(tag.ExecTransType, "2") || m.Is(tag.ExecType, "G") || m.Is(tag.ExecType, "H"):
		r.Outcome = venue.Busted
	case status == '8' && m.Is(tag.OrdRejReason, "6"):
		// It has the order already, and this says nothing of what became of it.
	case status == '8' && isStatus:
		r.Outcome = venue.NeverHeardOf
	case strings.IndexByte("2348C", status) >= 0 && (status != '2' || r.Cum > 0):
		r.Outcome = venue.Done
	}
	return r
}

// plainDecimal checks a number's length and form first, since decimal would spend for ever on 1e999999999.
func plainDecimal(text []byte) (decimal.Decimal, bool) {
	if len(text) > 40 || strings.Trim(string(text), "0123456789.") != "" || strings.ContainsAny(string(text), "eE") {
		return decimal.Zero, false
	}
	d, err := decimal.NewFromString(string(text))
	return d, err == nil
}
