package fix

import (
	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

// SecurityTradingStatus values. FIX has none for a slow market, so it borrows "trading range indication".
const (
	tradingHalt  = 2
	resume       = 3
	slowMarket   = 6
	readyToTrade = 17
	notAvailable = 18
)

var tradingStatuses = [...]int64{engine.Open: readyToTrade, engine.Slow: slowMarket, engine.Halted: tradingHalt, engine.Closed: notAvailable}

func (m *message) setPhase() venue.Command {
	status, _ := wire.Uint(m.Get(tag.SecurityTradingStatus))
	if status != tradingHalt && status != resume && status != readyToTrade {
		m.refuse("SecurityTradingStatus", "must be 2 (halt) or 3 (resume)")
	}
	return &venue.SetPhase{Origin: m.origin(), Symbol: m.symbol(), Halt: status == tradingHalt, Refusal: m.verdict()}
}

func (m *message) phaseRequest() venue.Command {
	return &venue.PhaseRequest{Origin: m.origin(), ID: m.String(tag.SecurityStatusReqID), Symbol: m.symbol(), Following: m.following()}
}

func (m *message) dayRequest() venue.Command {
	return &venue.DayRequest{ID: m.String(tag.TradSesReqID), Route: ReplyRoute(m.Fields), Following: m.following()}
}

func (m *message) following() venue.Following {
	return map[byte]venue.Following{'1': venue.Follow, '2': venue.Unfollow}[m.char(tag.SubscriptionRequestType)]
}

func (e *encoder) requestID(t wire.Tag, id string) {
	if e.String(t, id); id == "" {
		e.Char(tag.UnsolicitedIndicator, 'Y')
	}
}

func (e *encoder) securityStatus(s *venue.SecurityStatus) {
	e.start("f", s.Route)
	e.requestID(tag.SecurityStatusReqID, s.RequestID)
	e.String(tag.Symbol, string(s.Symbol))
	if s.Indication == nil {
		e.Int(tag.SecurityTradingStatus, tradingStatuses[s.Phase])
	} else {
		e.indication(s.Indication, s.Phase == engine.Open)
	}
	e.Time(tag.TransactTime, s.Time)
}

func (e *encoder) indication(in *engine.Indication, forClose bool) {
	buy, sell, none := int64(7), int64(8), int64(12)
	if forClose {
		buy, sell, none = 9, 10, 13
	}
	status := none
	if in.Imbalance > 0 {
		status = buy
	} else if in.Imbalance < 0 {
		status = sell
	}
	e.Int(tag.SecurityTradingStatus, status)
	e.Int(tag.BuyVolume, int64(in.Paired+max(0, in.Imbalance)))
	e.Int(tag.SellVolume, int64(in.Paired+max(0, -in.Imbalance)))
	if in.Price != 0 {
		e.price(tag.LastPx, in.Price)
	}
}

var tradSesStatuses = [...]int64{venue.Waiting: 3, venue.PreOpen: 4, venue.Trading: 2, venue.PreClose: 5, venue.Ended: 3}

func (e *encoder) sessionStatus(s *venue.SessionStatus) {
	e.start("h", s.Route)
	e.requestID(tag.TradSesReqID, s.RequestID)
	if e.Version == venue.FIXT11 {
		e.String(tag.TradingSessionID, "1") // FIX 5.0 made it an enumeration, in which this is "day"
	} else {
		e.Int(tag.TradingSessionID, int64(s.Day.Date))
	}
	e.Int(tag.TradSesStatus, tradSesStatuses[s.Stage])
	e.Time(tag.TradSesStartTime, s.Day.Begin)
	e.Time(tag.TradSesOpenTime, s.Day.Open)
	e.Time(tag.TradSesCloseTime, s.Day.Close)
}
