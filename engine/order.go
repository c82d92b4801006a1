package engine

// OrderID names an order. The caller chooses it; it must be above zero and
// differ from that of every open order on the book.
type OrderID uint64

// Party names whoever sent an order or a quote.
type Party string

// Side is Buy or Sell.
type Side uint8

// The two sides.
const (
	Buy Side = iota + 1
	Sell
)

// Opposite returns the side that s trades with.
func (s Side) Opposite() Side { return Buy + Sell - s }

// Role decides which instructions an order may carry and whom it shares with on parity.
type Role uint8

// The roles.
const (
	Customer    Role = iota // all customers together are one participant, the Book
	FloorBroker             // each is a participant
	DMM                     // the designated market maker
)

// TimeInForce says when an order may trade.
type TimeInForce uint8

// The times in force.
const (
	Day     TimeInForce = iota
	GTC                 // outlives the close; the caller ends a good-till-date order with Expire
	IOC                 // immediate or cancel
	FOK                 // fill or kill
	AtOpen              // the opening auction only
	AtClose             // the closing auction only
)

// Kind is an order's type. The kinds do not combine with each other.
type Kind uint8

// The kinds of order.
const (
	Plain           Kind = iota // a limit or market order, an e-Quote or a d-Quote
	Pegged                      // follows its own side of the NBBO
	CCS                         // part of the DMM's Capital Commitment Schedule
	CCSPartial                  // CCS interest marked PF, which also gives partial fills
	LiquidityAdding             // rejected unless it can rest without trading
	Tracking                    // undisplayed; takes an order that is about to route
	PNPBlind                    // rests dark while it locks or crosses an away quote
	PNPLight                    // trades only with displayed shares
	Midpoint                    // a dark peg to the middle of the NBBO
)

// Order is an instruction to trade. An optional field is absent when it is zero.
type Order struct {
	ID    OrderID
	Owner Party // required of a floor broker, and for self-trade prevention
	Qty   Shares
	Price Price // the limit; absent on a market order and on a peg with no limit

	// MaxFloor makes a reserve order, which shows this many shares at a time.
	MaxFloor Shares
	// MinQty is the least that an IOC may trade. On an order that rests it is
	// a floor broker's minimum trade size (MTS), and makes the order dark.
	MinQty Shares

	// Discretion makes a d-Quote: how far beyond its price it may trade.
	Discretion    Price
	DiscretionQty Shares // how many shares may use discretion; absent: all
	MinContra     Shares // the smallest contra size that triggers discretion
	MaxContra     Shares // the largest

	// PegBound is the far end of a peg's range: a buy's lowest price, a sell's highest.
	PegBound Price
	// StopPrice makes a stop order, which is held until a trade reaches this price.
	StopPrice Price

	Side        Side
	Role        Role
	Kind        Kind
	TimeInForce TimeInForce
	SelfTrade   SelfTrade
	Dark        bool // shows nothing
	DoNotShip   bool // never routes
	ISO         bool // an intermarket sweep order: an IOC that ignores away quotes
}

func (o *Order) isMarket() bool { return o.Price == 0 && !o.isPeg() }
func (o *Order) isPeg() bool    { return o.Kind == Pegged || o.Kind == Midpoint }
func (o *Order) isCCS() bool    { return o.Kind == CCS || o.Kind == CCSPartial }
func (o *Order) isDQuote() bool { return o.Discretion > 0 }
func (o *Order) hasMTS() bool   { return o.MinQty > 0 && !o.isImmediate() }
func (o *Order) isDark() bool   { return o.Dark || o.hasMTS() || o.Kind == Midpoint }

const plainMeans = "a market or limit order that shows all its shares, with no discretion and no minimum"

// notPlainBy names a field that keeps o from being what plainMeans says, if any does.
func (o *Order) notPlainBy() Field {
	switch {
	case o.Kind != Plain:
		return "Kind"
	case o.Discretion != 0:
		return "Discretion"
	case o.MinQty != 0:
		return "MinQty"
	case o.Dark || o.MaxFloor != 0 && o.MaxFloor < o.Qty:
		return "MaxFloor"
	}
	return ""
}

func (o *Order) isArca() bool {
	return o.Kind == LiquidityAdding || o.Kind == Tracking || o.Kind == PNPBlind || o.Kind == PNPLight
}

func (o *Order) isImmediate() bool {
	return o.ISO || o.TimeInForce == IOC || o.TimeInForce == FOK
}

func (o *Order) isForAuction() bool { return o.TimeInForce == AtOpen || o.TimeInForce == AtClose }

// isPassive reports whether the order rests on arrival without a sweep.
func (o *Order) isPassive() bool {
	return o.isCCS() || o.Kind == Tracking || o.isPeg() || o.hasMTS()
}

func (o *Order) routes() bool {
	return o.Kind == Plain && !o.DoNotShip && !o.ISO && o.TimeInForce != FOK && o.MinQty == 0
}
