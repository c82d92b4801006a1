package venue

import (
	"time"

	"github.com/floorgate/floorgate/engine"
)

// report turns the events of a book's last command into messages.
func (v *Venue) report(m *market, events []engine.Event) {
	newPhase := false
	for i := range events {
		switch e := &events[i]; e.Kind {
		case engine.Traded:
			if v.reportTrade(e); e.Contra != 0 {
				v.print(e)
			}
		case engine.Cancelled:
			status := StatusCancelled
			if e.Reason == engine.Expired {
				status = StatusExpired
			}
			v.reportCancel(v.open[e.Order], status, e.Reason.String())
		case engine.Routed:
			v.launch(&flight{order: v.open[e.Order], to: v.members[CompID(e.Market)], shares: e.Shares, price: e.Price})
		case engine.PhaseChanged:
			newPhase, m.indication, m.indicateAt = true, engine.Indication{}, time.Time{}
			v.broadcast(m.ticker, &SecurityStatus{Symbol: m.ticker, Phase: e.Phase, Time: v.now})
		}
	}
	v.publish(m, newPhase)
	m.changed = true
	v.watch(m)
}

func (v *Venue) reportTrade(e *engine.Event) {
	v.tradeIDs++
	f := Fill{TradeID: v.tradeIDs, Shares: e.Shares, Price: e.Price, Liquidity: e.Liquidity, Market: CompID(e.Market)}
	t := trade{Level: engine.Level{Price: f.Price, Shares: f.Shares}, market: f.Market}
	taker, contra := v.open[e.Order], v.open[e.Contra]
	isKept := !taker.owner.Unseen || contra != nil && !contra.owner.Unseen // no client can ask about a trade within the crowd
	if t.sides[0] = v.reportFill(taker, f, isKept); contra != nil {
		f.Liquidity = e.ContraLiquidity
		t.sides[1] = v.reportFill(contra, f, isKept)
	}
	if isKept {
		v.fileTrade(f.TradeID, &t)
	}
}

func (v *Venue) reportFill(o *Order, f Fill, isKept bool) tradeSide {
	side := tradeSide{owner: o.owner.CompID, order: o.Terms.ID, liquidity: f.Liquidity, previous: o.lastTrade}
	if o.Cum += f.Shares; isKept {
		o.lastTrade = f.TradeID
	}
	o.Notional.add(f.Price, f.Shares)
	v.bookFill(o, f)
	if o.Status = StatusPartlyFilled; o.Leaves() == 0 {
		v.finish(o, o.statusWithNoneLeft())
	}
	x := v.execute(Filled, o)
	x.Fill, side.exec = f, x.ID
	if v.send(o.owner, x); !o.IsOpen() {
		v.answerLateCancel(o)
	}
	return side
}

func (v *Venue) reportCancel(o *Order, status Status, why string) {
	x := v.execute(Cancelled, o)
	x.Text = why
	if request := o.cancelling; request != nil && status == StatusCancelled {
		if o.cancelling, x.Route, x.Text = nil, request.route, request.text; request.forTheDay {
			status = StatusDoneForDay
		}
		if request.clOrdID != "" {
			x.OrigClOrdID = o.ClOrdID
			v.rename(o, request.clOrdID)
		}
	}
	v.finish(o, status)
	v.send(o.owner, x)
	v.answerLateCancel(o)
}

// execute starts a report on o. It is valid until the next.
func (v *Venue) execute(t ExecType, o *Order) *Execution {
	v.execIDs++
	v.execution = Execution{ID: v.execIDs, Type: t, Time: v.now, Order: o, Route: o.Route}
	if o.owner != nil && len(o.owner.held) > 0 && t != Cancelled && t != Rejected {
		v.execution.Pending = o.owner.pendingFor(o.Terms.ID)
	}
	return &v.execution
}

// send gives a report to its session and to the drop copies that follow it.
func (v *Venue) send(to *member, x *Execution) {
	v.tell(to, x)
	if x.Type == StatusReport {
		return
	}
	for _, copier := range to.copies {
		x.CopyOf, x.Route = to.CompID, ""
		v.tell(copier, x)
	}
}
