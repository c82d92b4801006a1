package fix

import (
	"slices"
	"time"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

func (m *message) newOrder() venue.Command {
	n := new(venue.NewOrder)
	m.readOrder(n)
	return n
}

func (m *message) replace() venue.Command {
	r := &venue.Replace{OrigClOrdID: venue.ClOrdID(m.Get(tag.OrigClOrdID)), OrderID: m.orderID()}
	m.readOrder(&r.NewOrder)
	return r
}

func (m *message) readOrder(n *venue.NewOrder) {
	m.readTicket(&n.Ticket)
	n.ForDate = tradingDate(m.Get(tag.TradingSessionID))
	n.Refusal, n.PossResend = m.verdict(), m.char(tag.PossResend) == 'Y'
}

func (m *message) readTicket(t *venue.Ticket) {
	t.ClOrdID, t.Symbol = venue.ClOrdID(m.Get(tag.ClOrdID)), m.symbol()
	t.Account, t.Route = m.String(tag.Account), ReplyRoute(m.Fields)
	t.Spelled.Side = m.char(tag.Side)
	o := &t.Terms
	if o.Side = sideOf(t.Spelled.Side); o.Side == 0 {
		m.refuse("Side", "must be 1 (buy), or 2, 5 or 6 (sell)")
	}
	if o.Qty = m.shares(tag.OrderQty, "Qty"); !m.Has(tag.OrderQty) {
		m.refuse("Qty", "is required")
	}
	m.readTimeInForce(t)
	m.readOrdType(t)
	if m.hasInstructions() {
		if (m.Has(tag.ExpireDate) || m.Has(tag.ExpireTime)) && m.char(tag.TimeInForce) != '6' {
			m.refuse("TimeInForce", "must be 6 (GTD) if ExpireDate (432) or ExpireTime (126) is given")
		}
		m.readExecInst(t)
		m.readPegPriceType(t)
		m.readRoutingInst(t)
		m.readCCSInd(o)
		m.readSelfTrade(o)
		m.readSizes(o)
		m.readDiscretion(o)
		o.PegBound = m.price(TagPegRangeBound, "PegBound")
	}
}

// hasInstructions reports whether the message has a field that a plain order lacks.
func (m *message) hasInstructions() bool {
	for i := range m.Fields {
		switch m.Fields[i].Tag {
		case tag.BeginString, tag.BodyLength, tag.MsgType, tag.SenderCompID, tag.TargetCompID, tag.MsgSeqNum,
			tag.SendingTime, tag.CheckSum, tag.ClOrdID, tag.Symbol, tag.Side, tag.OrderQty, tag.OrdType, tag.Price,
			tag.TimeInForce, tag.HandlInst, tag.TransactTime, tag.Account:
		default:
			return true
		}
	}
	return false
}

func sideOf(side byte) engine.Side {
	switch side {
	case '1':
		return engine.Buy
	case '2', '5', '6':
		return engine.Sell
	}
	return 0
}

func (m *message) readTimeInForce(t *venue.Ticket) {
	spelled := m.char(tag.TimeInForce)
	switch o := &t.Terms; spelled {
	case 0, '0':
	case '1':
		o.TimeInForce = engine.GTC
	case '2':
		o.TimeInForce = engine.AtOpen
	case '3':
		o.TimeInForce = engine.IOC
	case '4':
		o.TimeInForce = engine.FOK
	case '6':
		o.TimeInForce = engine.GTC
		m.readExpiry(t)
	case '7':
		o.TimeInForce = engine.AtClose
	default:
		m.refuse("TimeInForce", "%q is not supported; use 0 (day), 1 (GTC), 2 (at the open), 3 (IOC), 4 (FOK), 6 (GTD) or 7 (at the close)", spelled)
		return
	}
	t.Spelled.TimeInForce = spelled
}

func (m *message) readExpiry(t *venue.Ticket) {
	date, err := time.Parse("20060102", m.String(tag.ExpireDate))
	switch byDate, byTime := m.Has(tag.ExpireDate), m.Has(tag.ExpireTime); {
	case byDate == byTime:
		m.refuse("TimeInForce", "a GTD order needs one of ExpireDate (432) and ExpireTime (126)")
	case byTime:
		if t.ExpireTime, _ = wire.Time(m.Get(tag.ExpireTime)); t.ExpireTime.Unix() <= 0 {
			m.refuse("ExpireTime", "has already passed")
			t.ExpireTime = time.Time{}
		}
	case err != nil || date.Unix() <= 0:
		m.refuse("ExpireDate", "must be a date such as 20090720")
	default:
		t.ExpireDate = venue.DateOf(date)
	}
}

func (m *message) readOrdType(t *venue.Ticket) {
	o, spelled := &t.Terms, m.char(tag.OrdType)
	o.Price = m.price(tag.Price, "Price")
	if spelled == '5' || spelled == 'B' {
		if o.TimeInForce != engine.Day && o.TimeInForce != engine.AtClose {
			m.refuse("TimeInForce", "an on-close order is for the close only")
		}
		o.TimeInForce = engine.AtClose
	}
	m.readStopPx(o, spelled == '3' || spelled == '4')
	switch spelled {
	case '1', '5':
		if o.Price != 0 {
			m.refuse("Price", "a market order has no price; send OrdType 2 for a limit order")
		}
	case '3':
		if o.Price != 0 {
			m.refuse("Price", "a stop order has no limit; send OrdType 4 for a stop limit order")
		}
	case '2', 'B', '4':
		if o.Price <= 0 {
			m.refuse("Price", "a limit order needs a price above zero")
		}
	case 'P':
		o.Kind = engine.Pegged
		if which, _ := wire.Uint(m.Get(tag.PegPriceType)); which == midpointPeg || slices.Contains(m.Get(tag.ExecInst), 'M') {
			o.Kind = engine.Midpoint
		}
	default:
		m.refuse("OrdType", "%q is not supported; use 1 (market), 2 (limit), 3 (stop), 4 (stop limit), P (pegged), 5 (market on close) or B (limit on close)", spelled)
		return
	}
	t.Spelled.OrdType = spelled
}

func (m *message) readStopPx(o *engine.Order, isStop bool) {
	switch given := m.Get(tag.StopPx); {
	case !isStop && !zero(given):
		m.refuse("StopPrice", "applies only to a stop order, with OrdType 3 or 4")
	case isStop:
		if o.StopPrice = m.price(tag.StopPx, "StopPrice"); o.StopPrice <= 0 {
			m.refuse("StopPrice", "a stop order needs a stop price above zero")
		}
	}
}

// setKind makes o a kind of order, unless it is another kind already.
func (m *message) setKind(o *engine.Order, kind engine.Kind, field engine.Field) {
	if o.Kind != engine.Plain && o.Kind != kind {
		m.refuse(field, "pegs, CCS, Liquidity Adding, Tracking, PNP Blind and PNP Light do not combine with each other")
	}
	o.Kind = kind
}

func (m *message) readExecInst(t *venue.Ticket) {
	o := &t.Terms
	for _, inst := range m.Get(tag.ExecInst) {
		switch inst {
		case ' ', ',': // every value is one character, so the separator does not matter
		case 'R':
			m.peg(t, engine.Pegged, "ExecInst")
		case 'M':
			m.peg(t, engine.Midpoint, "ExecInst")
		case '6':
			m.setKind(o, engine.LiquidityAdding, "ExecInst")
		case 'd':
			m.setKind(o, engine.Tracking, "ExecInst")
		case 'f':
			o.ISO = true
		case '1', '5', 'B', 'E', 'F':
			// Not held, held, OK to cross, do not increase, do not reduce: true of every order here.
		case 'G':
			m.refuse("ExecInst", "G (all or none) is not supported; use TimeInForce 4 (FOK), or MinQty")
		case 'L', 'O', 'P', 'W':
			m.refuse("ExecInst", "%c is a peg that is not supported; only R (primary peg) and M (midpoint) are", inst)
		default:
			m.refuse("ExecInst", "%q is not supported; use R, M, 6, d or f", inst)
		}
	}
}

func (m *message) peg(t *venue.Ticket, kind engine.Kind, field engine.Field) {
	if t.Spelled.OrdType != 'P' && t.Spelled.OrdType != '2' {
		m.refuse(field, "a peg needs OrdType P or 2")
	}
	m.setKind(&t.Terms, kind, field)
}

// Values of PegPriceType.
const midpointPeg, primaryPeg = 2, 5

func (m *message) readPegPriceType(t *venue.Ticket) {
	const field = "PegPriceType (1094)"
	switch which, _ := wire.Uint(m.Get(tag.PegPriceType)); {
	case which == primaryPeg:
		m.peg(t, engine.Pegged, field)
	case which == midpointPeg:
		m.peg(t, engine.Midpoint, field)
	case m.Has(tag.PegPriceType):
		m.refuse(field, "%.8q is a peg that is not supported; only 2 (midpoint) and 5 (primary peg) are", m.Get(tag.PegPriceType))
	}
}

func (m *message) readRoutingInst(t *venue.Ticket) {
	switch o, inst := &t.Terms, m.char(TagRoutingInst); inst {
	case 0:
	case 'N':
		o.DoNotShip = true
	case 'B':
		m.setKind(o, engine.PNPBlind, "RoutingInst")
	case 'L':
		m.setKind(o, engine.PNPLight, "RoutingInst")
	case '1':
		t.PrimaryFirst = true
	default:
		m.refuse("RoutingInst", "%q is not supported; use N (Do Not Ship), B (PNP Blind), L (PNP Light) or 1 (Primary Until 9:45)", inst)
	}
}

func (m *message) readCCSInd(o *engine.Order) {
	switch ind := m.char(TagCCSInd); ind {
	case 0:
	case 'C':
		m.setKind(o, engine.CCS, "CCSInd")
	case 'P':
		m.setKind(o, engine.CCSPartial, "CCSInd")
	default:
		m.refuse("CCSInd", "%q is not supported; use C (CCS) or P (CCS marked PF)", ind)
	}
}

func (m *message) readSelfTrade(o *engine.Order) {
	switch how := m.char(TagSelfTradePrevention); how {
	case 0:
	case 'N':
		o.SelfTrade = engine.CancelNewest
	case 'O':
		o.SelfTrade = engine.CancelOldest
	case 'B', 'C': // venues differ on the letter
		o.SelfTrade = engine.CancelBoth
	default:
		m.refuse("SelfTradePrevention", "%q is not supported; use N (cancel newest), O (oldest) or B (both)", how)
	}
}

func (m *message) readSizes(o *engine.Order) {
	const displayQty, displayMethod = "DisplayQty (1138)", "DisplayMethod (1084)"
	shown, isGiven := m.shares(tag.MaxFloor, "MaxFloor"), m.Has(tag.MaxFloor)
	if displayed := m.shares(tag.DisplayQty, displayQty); m.Has(tag.DisplayQty) {
		if isGiven && displayed != shown {
			m.refuse(displayQty, "differs from MaxFloor (111); give one")
		}
		shown, isGiven = displayed, true
	}
	switch method := m.String(tag.DisplayMethod); {
	case method == "4" && shown == 0:
		isGiven = true
	case method != "" && method != "1":
		m.refuse(displayMethod, "must be 1 (initial), or 4 (undisclosed) with no shares to display")
	}
	// A MaxFloor above the largest order says no more than one equal to it.
	o.MaxFloor, o.Dark = min(shown, engine.MaxShares), isGiven && shown == 0
	o.MinQty = m.shares(tag.MinQty, "MinQty")
}

func (m *message) readDiscretion(o *engine.Order) {
	switch o.Discretion = m.price(tag.DiscretionOffset, "Discretion"); {
	case o.Discretion < 0 && o.Side == engine.Buy:
		m.refuse("Discretion", "must be positive on a buy")
	case o.Discretion < 0:
		o.Discretion = -o.Discretion
	}
	switch inst := m.char(tag.DiscretionInst); {
	case inst == 0:
	case inst != '0' && (inst != '2' || o.Kind != engine.Pegged):
		m.refuse("DiscretionInst", "must be 0 (related to the order's price), or 2 on a peg")
	case !m.Has(tag.DiscretionOffset):
		m.refuse("Discretion", "is needed with DiscretionInst (388)")
	}
	o.DiscretionQty = m.shares(TagDiscretionQty, "DiscretionQty")
	if o.DiscretionQty == 0 && o.Discretion != 0 && m.Has(TagDiscretionQty) {
		m.refuse("DiscretionQty", "must be above zero; leave it out to let every share use discretion")
	}
	o.MinContra = m.shares(TagMinContraQty, "MinContra")
	o.MaxContra = m.shares(TagMaxContraQty, "MaxContra")
}
