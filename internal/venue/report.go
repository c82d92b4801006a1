package venue

import "github.com/floorgate/floorgate/engine"

// report turns a book's events into messages.
func (v *Venue) report(m *market, events []engine.Event) {
	for i := range events {
		switch e := &events[i]; e.Kind {
		case engine.Traded:
			v.reportTrade(e)
		case engine.Cancelled:
			v.reportCancel(v.open[e.Order], e.Reason)
		case engine.PhaseChanged:
		}
	}
	if due, ok := m.book.Deadline(); ok {
		v.wakeAt(due)
	}
}

func (v *Venue) reportTrade(e *engine.Event) {
	v.tradeIDs++
	f := Fill{TradeID: v.tradeIDs, Shares: e.Shares, Price: e.Price, Liquidity: e.Liquidity, Market: CompID(e.Market)}
	v.reportFill(v.open[e.Order], f)
	if e.Contra != 0 {
		f.Liquidity = e.ContraLiquidity
		v.reportFill(v.open[e.Contra], f)
	}
}

func (v *Venue) reportFill(o *Order, f Fill) {
	o.Cum += f.Shares
	o.Notional.add(f.Price, f.Shares)
	if o.Status = StatusPartlyFilled; o.Cum == o.Terms.Qty {
		v.finish(o, StatusFilled)
	}
	x := v.execute(Filled, o)
	x.Fill = f
	v.send(o.owner, x)
}

func (v *Venue) reportCancel(o *Order, why engine.Reason) {
	x, status := v.execute(Cancelled, o), StatusCancelled
	if x.Text = why.String(); why == engine.Expired {
		status = StatusExpired
	}
	if request := o.cancelling; request != nil {
		x.OrigClOrdID, x.Route, x.Text = request.origClOrdID, request.route, request.text
	}
	v.finish(o, status)
	v.send(o.owner, x)
}

// execute starts a report on o. It is valid until the next.
func (v *Venue) execute(t ExecType, o *Order) *Execution {
	v.execIDs++
	v.execution = Execution{ID: v.execIDs, Type: t, Time: v.now, Order: o, Route: o.Route}
	return &v.execution
}

// send gives a report to its session and to the drop copies that follow it.
func (v *Venue) send(to *member, x *Execution) {
	v.out(&to.Member, x)
	if x.Type == StatusReport {
		return
	}
	for _, copier := range to.copies {
		x.CopyOf, x.Route = to.CompID, ""
		v.out(&copier.Member, x)
	}
}
