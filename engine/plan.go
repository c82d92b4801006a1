package engine

// Plan is the book's own account of how it handled one order. See [Book.Watch].
type Plan struct {
	Occasion Occasion
	Phase    Phase
	Order    OrderID // zero in an auction
	Side     Side    // the order's; in an auction, the side that the Plan allocates to
	Shares   Shares
	Minimum  Shares // it trades at least this many shares, or none

	// Bound is the worst price that the order may trade at, or zero if there is
	// none. In an auction it is the auction's price.
	Bound   Price
	BoundBy Limiter

	Met    []Met // best price first; at the last price, only those that could win shares
	Wheels []Wheel
	Passed []Passed
	CCS    CCSDecision
	Fills  []Fill // they are made only if they reach the Minimum

	// What becomes of the remainder. If none of these is set, it rests.
	Cancel     Reason
	Blind      bool
	ReachesLRP bool
}

// Occasion says why an order was played.
type Occasion uint8

// The occasions.
const (
	Incoming      Occasion = iota + 1 // it arrived, was replaced, came back from a route, or was left by an auction
	Passive                           // it is of a kind that rests on arrival
	NotTrading                        // it came while the symbol was not open
	Striking                          // it was resting, and could trade at its own price
	StrikingReach                     // it was a resting d-Quote, and could trade by discretion
	Auction                           // each side of an auction has a Plan
	Elected                           // it is a stop, and a trade at the Plan's Bound has elected it
)

// Limiter says what set a Plan's Bound.
type Limiter uint8

// The limiters.
const (
	OwnLimit Limiter = iota
	AtLRP
	AtAwayQuote // the order may not route, nor trade through the quote
)

// Tier says which shares are meant. At one price the displayed shares trade
// first, then the next two tiers together, then the away quotes.
type Tier uint8

// The tiers.
const (
	DisplayedTier  Tier = iota
	HiddenTier          // reserve, or all of a dark order
	DiscretionTier      // a d-Quote's shares at its reach
	AwayTier
)

// Met is the shares that one order or away quote offered in one tier.
type Met struct {
	Order        OrderID
	Market       Party
	Price        Price // zero for a market order in an auction
	Tier         Tier
	Offered, Won Shares
	AsSetter     Shares // of Won, the shares that it took before the wheel turned
}

// Wheel is how one tier was dealt on parity.
type Wheel struct {
	Price Price
	Tier  Tier
	Turns []Turn // from the front of the wheel
}

// Turn is one participant's share of a Wheel.
type Turn struct {
	Role         Role
	Broker       Party
	Offered, Won Shares
}

// Passed is an order that was priced to trade, and was passed over.
type Passed struct {
	Order       OrderID
	Why         Exclusion
	Needs, Gets Shares
}

// Exclusion says why an order was passed over.
type Exclusion uint8

// The exclusions.
const (
	BelowMTS         Exclusion = iota + 1 // it Needs more than the share that it Gets
	ContraTooSmall                        // its discretion Needs a larger order than it Gets
	ContraTooLarge                        // or a smaller one
	TrackingTooSmall                      // it Needs to cover the remainder, and Gets as far as its own size
	OwnOrder                              // self-trade prevention
)

// CCSDecision is how the Capital Commitment Schedule came to trade, or not to.
type CCSDecision struct {
	Outcome CCSOutcome
	// Completion is the completion price and the shares needed from CCS there.
	Completion Level
	// Better is the price passed just before it, and the CCS interest there.
	Better Level
	// Traded is what CCS was given. With NoPartialFill it has only the price that was looked at.
	Traded Level
	// Within is the CCS orders within the bound of an order that could meet them.
	Within []OrderID
}

// CCSOutcome is the rule that settled a CCSDecision.
type CCSOutcome uint8

// The outcomes.
const (
	NoCCS              CCSOutcome = iota // none is within the bound
	NotForCCS                            // the order is the DMM's, has met CCS already, or is of a kind that does not meet it
	CCSNotReached                        // the order is not marketable, or the CCS is at or through the national quote on the order's own side
	AtCompletion                         // it supplies what is needed at the completion price, which may be nothing
	AtBetterPrice                        // it has more than that at the better price
	PartialFill                          // nothing completes the order, and interest marked PF is where the sweep ends
	NoPartialFill                        // none marked PF is there
	RemainderNotQuoted                   // nothing completes the order, and its remainder will not be quoted
	YieldsToTracking                     // a Tracking order took the remainder first
)

// Fill is one trade of a Plan.
type Fill struct {
	Maker     OrderID // zero if the shares are routed
	Market    Party
	Price     Price
	Shares    Shares
	Liquidity Liquidity // the maker's
	// How far beyond its own price each side went.
	MakerDiscretion, TakerDiscretion Price
}

// Watch has the book call watcher with each Plan, just before it acts on it.
// The watcher may keep the Plan, and must not use the book. Nil stops it.
func (b *Book) Watch(watcher func(*Plan)) { b.watcher = watcher }
