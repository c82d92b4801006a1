package venue

import (
	"cmp"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/codec"
)

// Selection picks some of a session's open orders. An absent field picks all.
type Selection struct {
	Origin
	ID      string
	Symbol  Ticker
	Side    engine.Side
	Account string
	ForDate Date // see NewOrder
	Refusal Refusal
}

func (s *Selection) code(c *codec.Codec) {
	s.Origin.code(c)
	codec.String(c, &s.ID)
	codec.String(c, &s.Symbol)
	codec.Int(c, &s.Side)
	if s.Refusal.code(c); c.Has(codec.SecondDay) {
		codec.String(c, &s.Account)
	}
	if c.Has(codec.Checked) {
		codec.Int(c, &s.ForDate)
	}
}

func (s *Selection) pick(v *Venue, from *member) ([]*Order, Refusal) {
	if refusal := cmp.Or(s.Refusal, v.checkDate(s.ForDate)); refusal.Code != 0 {
		return nil, refusal
	}
	if s.Symbol == "" {
		return from.holds(v.listed, s.Side, s.Account), Refusal{}
	}
	if m := v.markets[s.Symbol]; m != nil {
		return from.holds([]*market{m}, s.Side, s.Account), Refusal{}
	}
	return nil, unknownSymbol(s.Symbol)
}

// MassCancel cancels a selection.
type MassCancel struct {
	Selection
	RequestType byte // echoed
}

func (m *MassCancel) code(c *codec.Codec) {
	m.Selection.code(c)
	codec.Int(c, &m.RequestType)
}

func (m *MassCancel) apply(v *Venue, from *member) {
	orders, refusal := m.pick(v, from)
	orders, cutOff := withoutCutOff(orders)
	v.tell(from, &MassCancelReport{Request: m, Number: v.requests, Orders: len(orders), CutOff: cutOff, Time: v.now, Refusal: refusal})
	v.cancelAll(orders, "cancelled by mass cancel "+m.ID)
}

// MassStatus asks how a selection stands.
type MassStatus struct{ Selection }

func (m *MassStatus) apply(v *Venue, from *member) {
	orders, refusal := m.pick(v, from)
	if refusal.Code != 0 {
		v.tell(from, &BusinessReject{Origin: m.Origin, RefID: m.ID, Refusal: refusal})
		return
	}
	if len(orders) == 0 {
		x := v.execute(StatusReport, &Order{Ticket: Ticket{Symbol: m.Symbol}, Status: StatusRejected})
		x.Route, x.Text, x.Series = m.Route, "there are no open orders", Series{RequestID: m.ID, Last: true}
		v.send(from, x)
	}
	for i, o := range orders {
		x := v.statusOf(o)
		x.Series = Series{RequestID: m.ID, Total: len(orders), Last: i == len(orders)-1}
		v.send(from, x)
	}
}
