package engine

// EventKind says which of an Event's fields are set.
type EventKind uint8

// The kinds of event.
const (
	// Traded: Order took Shares at Price from Contra, or from Market if they
	// were routed. In an auction Order is the buyer.
	Traded EventKind = iota + 1
	// Cancelled: Order's last Shares left the book, for Reason.
	Cancelled
	// PhaseChanged: the symbol is now in Phase.
	PhaseChanged
	// Routed: Shares of Order are in flight to Market, at Price. They cannot
	// trade here, and the order cannot end, until RouteFilled or RouteReturned
	// has accounted for them all.
	Routed
)

// Event is one consequence of a command.
type Event struct {
	Order  OrderID
	Contra OrderID
	Market Party
	Price  Price
	Shares Shares

	Kind            EventKind
	Liquidity       Liquidity // Order's
	ContraLiquidity Liquidity
	Reason          Reason
	Phase           Phase
}

// Liquidity says how one side came to trade.
type Liquidity uint8

// The ways to trade.
const (
	Added          Liquidity = iota + 1 // it was resting
	Removed                             // it was the incoming order
	ByDiscretion                        // a d-Quote, resting or not, used its reach
	ByTracking                          // it was a resting Tracking order
	InAuction                           // both sides
	ByRouting                           // an away market filled it
	CCSCompletion                       // both sides: CCS helped to complete the order
	CCSPartialFill                      // both sides: CCS marked PF filled part of it
)

// Reason says why an order was cancelled.
type Reason uint8

// The reasons to cancel.
const (
	Requested          Reason = iota + 1 // by Cancel
	NotImmediate                         // the remainder of an IOC
	MinimumNotMet                        // an FOK, or an IOC's MinQty
	NoLiquidity                          // the remainder of a market order
	LocksAwayQuote                       // it may not route, and cannot rest
	HiddenInterest                       // a PNP Light met undisplayed shares
	TrackingFilled                       // the rest of a Tracking order that traded
	NotAutomatic                         // an IOC came while nothing could trade
	AuctionOver                          // the remainder of an on-open or on-close order
	Expired                              // its time in force ran out
	SelfTradePrevented                   // it would have traded with its owner's other order
)

const lastReason = Reason(len(reasonTexts) - 1)

var reasonTexts = [...]string{
	Requested:          "cancelled on request",
	NotImmediate:       "immediate or cancel: nothing more could trade at once",
	MinimumNotMet:      "fill or kill, or minimum quantity: too few shares could trade at once",
	NoLiquidity:        "market order: nothing is left to trade with",
	LocksAwayQuote:     "the order may not route (Do Not Ship), and its remainder would lock or cross an away quote",
	HiddenInterest:     "PNP Light: the next shares in line are not displayed",
	TrackingFilled:     "Tracking order: what is left after a fill is cancelled",
	NotAutomatic:       "immediate order: the symbol is slow, halted or not yet open",
	AuctionOver:        "the auction that the order was entered for is over",
	Expired:            "expired",
	SelfTradePrevented: "self-trade prevention",
}

// Phase is a symbol's trading state. In every phase but Open, orders and
// cancels are taken and nothing trades until an auction.
type Phase uint8

// The phases.
const (
	Open   Phase = iota // trading is automatic
	Slow                // an LRP was reached
	Halted              // by Halt
	Closed              // between Close and Open
)
