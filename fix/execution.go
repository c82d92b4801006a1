package fix

import (
	"cmp"
	"fmt"

	"github.com/quickfixgo/tag"
	"github.com/shopspring/decimal"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/venue"
)

var ordStatuses = [...]byte{
	venue.StatusNew: '0', venue.StatusPartlyFilled: '1', venue.StatusFilled: '2',
	venue.StatusCancelled: '4', venue.StatusExpired: 'C', venue.StatusRejected: '8', venue.StatusDoneForDay: '3',
}

var pendingStatuses = [...]byte{venue.PendingNew: 'A', venue.PendingReplace: 'E', venue.PendingCancel: '6'}

func ordStatus(o *venue.Order, p venue.Pending) byte {
	if p != 0 && (o.IsOpen() || o.Status == venue.StatusFilled) {
		return pendingStatuses[p]
	}
	return ordStatuses[o.Status]
}

var liquidityIndicators = [...]byte{
	engine.Added: 'A', engine.Removed: 'R', engine.ByDiscretion: 'D', engine.ByTracking: 'T',
	engine.InAuction: 'O', engine.ByRouting: 'X', engine.CCSCompletion: 'C', engine.CCSPartialFill: 'P',
}

// What a report says for a required field that the request left out.
const (
	noSymbol        = "[N/A]"
	undisclosedSide = '7'
)

func (e *encoder) execution(x *venue.Execution) {
	o := x.Order
	e.start("8", x.Route)
	e.String(tag.OnBehalfOfCompID, string(x.CopyOf))
	e.orderID(o)
	e.String(tag.ClOrdID, string(cmp.Or(x.ClOrdID, o.ClOrdID)))
	e.String(tag.OrigClOrdID, string(x.OrigClOrdID))
	e.Int(tag.ExecID, int64(x.ID))
	if x.RefID != 0 {
		e.Int(tag.ExecRefID, int64(x.RefID))
	}
	if e.execType(x); x.Type == venue.Restated {
		const partialDecline = 5
		e.Int(tag.ExecRestatementReason, partialDecline)
	}
	if x.Refusal.Code != 0 {
		e.Int(tag.OrdRejReason, ordRejReason(x.Refusal.Code))
	}
	e.ticket(&o.Ticket, x)
	if x.Type == venue.TradeBusted && e.VenueTags {
		e.Int(TagTradeID, int64(x.TradeID))
	}
	if x.Type == venue.Filled || x.Type == venue.TradeCorrected {
		e.fill(&x.Fill)
	} else if e.is42() { // without them, a FIX 4.2 client may take the fall in LeavesQty for a fill
		e.Int(tag.LastShares, 0)
		e.Int(tag.LastPx, 0)
	}
	if !e.is42() {
		e.String(tag.OrdStatusReqID, x.StatusID)
	}
	if x.Series.RequestID != "" && (e.VenueTags || !e.is42()) {
		e.String(tag.MassStatusReqID, x.Series.RequestID)
		e.Int(tag.TotNumReports, int64(x.Series.Total))
		e.flag(tag.LastRptRequested, x.Series.Last)
	}
	if x.Routed > 0 && e.VenueTags {
		e.Int(TagRoutedQty, int64(x.Routed))
		e.Int(TagUnknownQty, int64(x.Unknown))
	}
	e.Int(tag.LeavesQty, int64(o.Leaves()))
	e.Int(tag.CumQty, int64(o.Cum))
	e.avgPx(o)
	e.Time(tag.TransactTime, x.Time)
	switch {
	case x.Refusal.Code != 0:
		e.refusalText(x.Refusal, o.Terms.Kind)
	case x.Type == venue.TradeBusted:
		e.String(tag.Text, fmt.Sprintf("the trade of %d @%v is busted", x.Was.Shares, x.Was.Price))
	case x.Type == venue.TradeCorrected:
		e.String(tag.Text, fmt.Sprintf("the trade of %d @%v is corrected", x.Was.Shares, x.Was.Price))
	case x.Liquidity == engine.CCSCompletion:
		e.String(tag.Text, "CCS completion")
	case x.Liquidity == engine.CCSPartialFill:
		e.String(tag.Text, "CCS partial fill")
	default:
		e.String(tag.Text, x.Text)
	}
}

func (e *encoder) orderID(o *venue.Order) {
	if o == nil || o.Terms.ID == 0 {
		e.String(tag.OrderID, "NONE")
	} else {
		e.Int(tag.OrderID, int64(o.Terms.ID))
	}
}

// execType writes ExecTransType, ExecType and OrdStatus. In FIX 4.2 ExecType
// mostly repeats OrdStatus; later versions have values for trades and for status.
func (e *encoder) execType(x *venue.Execution) {
	status := ordStatus(x.Order, x.Pending)
	execType, transType := status, byte('0')
	switch x.Type {
	case venue.Accepted:
		execType = '0'
	case venue.Rejected:
		execType = '8'
	case venue.Pended:
		execType = pendingStatuses[x.Waits]
	case venue.Restated:
		execType = 'D'
	case venue.Replaced:
		if execType = '5'; e.is42() && status == '0' {
			status = '5'
		}
	case venue.StatusReport:
		if transType = '3'; !e.is42() {
			execType = 'I'
		}
	case venue.Filled, venue.TradeBusted, venue.TradeCorrected:
		execType, transType = e.tradeType(x)
	}
	if e.is42() {
		e.Char(tag.ExecTransType, transType)
	}
	e.Char(tag.ExecType, execType)
	e.Char(tag.OrdStatus, status)
}

func (e *encoder) tradeType(x *venue.Execution) (execType, transType byte) {
	execType, transType = 'F', '0'
	switch x.Type {
	case venue.TradeBusted:
		execType, transType = 'H', '1'
	case venue.TradeCorrected:
		execType, transType = 'G', '2'
	}
	switch {
	case !e.is42():
		return execType, transType
	case x.Order.Status == venue.StatusFilled:
		return '2', transType
	}
	return '1', transType
}

func (e *encoder) ticket(t *venue.Ticket, x *venue.Execution) {
	// A drop copy may have a dictionary of ours from before stops, and has no say in what others send.
	pegPrice, hidesStop := x.PegPrice, x.CopyOf != "" && e.VenueTags
	e.String(tag.Account, t.Account)
	e.String(tag.Symbol, cmp.Or(string(t.Symbol), noSymbol))
	e.Char(tag.Side, cmp.Or(t.Spelled.Side, undisclosedSide))
	e.Int(tag.OrderQty, int64(t.Terms.Qty))
	switch ordType := t.Spelled.OrdType; {
	case (ordType == '5' || ordType == 'B') && !e.VenueTags && !e.is42(): // the on-close types went after it
	case (ordType == '3' || ordType == '4') && hidesStop:
	default:
		e.Char(tag.OrdType, ordType)
	}
	if price := cmp.Or(pegPrice, t.Terms.Price); price != 0 {
		e.price(tag.Price, price)
	}
	if t.Terms.StopPrice != 0 && !hidesStop {
		e.price(tag.StopPx, t.Terms.StopPrice)
	}
	if pegPrice != 0 && (e.VenueTags || !e.is42()) {
		e.price(tag.PeggedPrice, pegPrice)
	}
	if t.Spelled.TimeInForce != '7' || e.VenueTags || !e.is42() { // "at the close" came after FIX 4.2
		e.Char(tag.TimeInForce, t.Spelled.TimeInForce)
	}
	if t.ExpireDate != 0 {
		e.Int(tag.ExpireDate, int64(t.ExpireDate))
	} else if !t.ExpireTime.IsZero() {
		e.Time(tag.ExpireTime, t.ExpireTime)
	}
}

func (e *encoder) fill(f *venue.Fill) {
	e.Int(tag.LastShares, int64(f.Shares))
	e.price(tag.LastPx, f.Price)
	e.String(tag.LastMkt, string(f.Market))
	if e.VenueTags {
		e.Char(TagLiquidityIndicator, liquidityIndicators[f.Liquidity])
		e.Int(TagTradeID, int64(f.TradeID))
	}
}

// avgPx writes the average price, rounded to eight decimals if it is not exact.
func (e *encoder) avgPx(o *venue.Order) {
	const decimals = 8
	switch n, cum := o.Notional, uint64(o.Cum); {
	case cum == 0:
		e.Int(tag.AvgPx, 0)
	case n.High == 0 && n.Low%cum == 0:
		e.price(tag.AvgPx, engine.Price(n.Low/cum))
	default:
		e.String(tag.AvgPx, n.Dollars().DivRound(decimal.NewFromUint64(cum), decimals).String())
	}
}
