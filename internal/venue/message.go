package venue

import (
	"time"

	"github.com/floorgate/floorgate/engine"
)

// Message is one of the message types in this file, by pointer.
type Message interface{ message() }

func (*Execution) message()         {}
func (*CancelReject) message()      {}
func (*BusinessReject) message()    {}
func (*Snapshot) message()          {}
func (*MarketDataReject) message()  {}
func (*Increment) message()         {}
func (*SecurityStatus) message()    {}
func (*SessionStatus) message()     {}
func (*MassCancelReport) message()  {}
func (*SecurityList) message()      {}
func (*Block) message()             {}
func (*Mishap) message()            {}
func (*AwayRequest) message()       {}
func (*MarketDataRequest) message() {}

// ExecID numbers execution reports.
type ExecID uint64

// TradeID numbers trades; both sides get the same one.
type TradeID uint64

// ExecType says what an Execution reports.
type ExecType uint8

// The kinds of execution report.
const (
	Accepted ExecType = iota + 1
	Filled
	Cancelled
	Rejected
	StatusReport
	Replaced
	Pended // the request waits; see Pending
	Restated
	TradeBusted
	TradeCorrected
)

// Pending is the kind of request that waits for an order. A later one outranks an earlier.
type Pending uint8

// The kinds.
const (
	PendingNew Pending = iota + 1
	PendingReplace
	PendingCancel
)

// Execution is an execution report. Order is as the event left it.
type Execution struct {
	ID    ExecID
	Type  ExecType
	Time  time.Time
	Order *Order

	ClOrdID     ClOrdID // set when it answers a request that has a ClOrdID of its own
	OrigClOrdID ClOrdID
	Route       Route
	Text        string
	Refusal     Refusal
	CopyOf      CompID  // on a drop copy: whose report it is
	IsEcho      bool    // a deputy gets it as well as its principal
	Pending     Pending // outranks the order's own status
	Waits       Pending // the request that a Pended report answers

	// On a bust or a correction.
	RefID ExecID
	Was   engine.Level

	// On a status report.
	StatusID string
	Series   Series
	PegPrice engine.Price  // where a peg stands now
	Routed   engine.Shares // at other markets
	Unknown  engine.Shares // of those, the ones whose outcome is unknown

	Fill
}

// Series places a status report among the answers to a MassStatus.
type Series struct {
	RequestID string
	Total     int
	Last      bool
}

// Fill is one side of a trade.
type Fill struct {
	TradeID   TradeID
	Shares    engine.Shares
	Price     engine.Price
	Liquidity engine.Liquidity
	Market    CompID // the away market, if the shares were routed
}

// CancelReject refuses a cancel or a replace. Order is nil if there is no such order.
type CancelReject struct {
	ClOrdID, OrigClOrdID ClOrdID
	Route                Route
	Order                *Order
	Time                 time.Time
	Pending              Pending // outranks the order's own status
	OfReplace            bool
	Kind                 engine.Kind // that a replace asked for
	Refusal
}

// BusinessReject refuses a message that has no reject of its own.
type BusinessReject struct {
	Origin
	RefID string
	Refusal
}

// Snapshot is a symbol's displayed interest.
type Snapshot struct {
	RequestID            string
	Route                Route
	Symbol               Ticker
	Phase                engine.Phase
	Bids, Offers, Trades []engine.Level
}

// Increment is what one command changed in a symbol's market data.
type Increment struct {
	RequestID string
	Route     Route
	Symbol    Ticker
	Phase     engine.Phase
	Changes   []engine.Change
	Trades    []engine.Level
	LastTrade TradeID
}

// MarketDataReject refuses a market data request.
type MarketDataReject struct {
	RequestID string
	Route     Route
	Refusal
}

// SecurityStatus gives a symbol's phase or, if Indication is set, what its next auction would do.
type SecurityStatus struct {
	RequestID  string // empty if nobody asked
	Route      Route
	Symbol     Ticker
	Phase      engine.Phase
	Indication *engine.Indication
	Time       time.Time
}

// SessionStatus gives the stage of the trading day.
type SessionStatus struct {
	RequestID string // empty if nobody asked
	Route     Route
	Day       TradingDay
	Stage     Stage
}

// AwayRequestType says what an AwayRequest asks.
type AwayRequestType uint8

// The requests that the venue makes of a linked market.
const (
	SendOrder AwayRequestType = iota
	CancelOrder
	AskStatus
)

// AwayRequest is about an order of the venue's own at a linked market.
type AwayRequest struct {
	Type              AwayRequestType
	ClOrdID, CancelID ClOrdID
	Symbol            Ticker
	Side              byte
	Shares, MaxFloor  engine.Shares
	Price             engine.Price // zero for a market order
	Dark              bool
	Sweep             bool // an IOC ISO, and not a Day order
	Time              time.Time
}

// MassCancelReport answers a MassCancel, ahead of the orders' own reports.
type MassCancelReport struct {
	Request *MassCancel
	Number  uint64 // unique
	Orders  int
	CutOff  int // more, that must stand
	Time    time.Time
	Refusal
}

// SecurityList answers a ListRequest.
type SecurityList struct {
	Request  *ListRequest
	Number   uint64 // unique
	Listings []Listing
}
