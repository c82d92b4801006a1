package venue

import (
	"time"

	"github.com/floorgate/floorgate/engine"
)

// Message is one of the message types in this file, by pointer.
type Message interface{ message() }

func (*Execution) message()        {}
func (*CancelReject) message()     {}
func (*BusinessReject) message()   {}
func (*Snapshot) message()         {}
func (*MarketDataReject) message() {}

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
	PegPrice    engine.Price // on a status report: where a peg stands now
	CopyOf      CompID       // on a drop copy: whose report it is

	Fill
}

// Fill is one side of a trade.
type Fill struct {
	TradeID   TradeID
	Shares    engine.Shares
	Price     engine.Price
	Liquidity engine.Liquidity
	Market    CompID // the away market, if the shares were routed
}

// CancelReject refuses a cancel. Order is nil if there is no such order.
type CancelReject struct {
	ClOrdID, OrigClOrdID ClOrdID
	Route                Route
	Order                *Order
	Time                 time.Time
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
	RequestID    string
	Route        Route
	Symbol       Ticker
	Bids, Offers []engine.Level
}

// MarketDataReject refuses a market data request.
type MarketDataReject struct {
	RequestID string
	Route     Route
	Refusal
}
