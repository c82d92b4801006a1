package venue

import (
	"cmp"
	"time"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/codec"
)

// Verb says what an Act does.
type Verb uint8

// The verbs.
const (
	FillOrder Verb = iota + 1
	CancelOrderUnasked
	RestateOrder
	EndOrderForTheDay
	BustTrade
	CorrectTrade
	RejectNext
	HoldRequests
	ReleaseRequests
	ResetVenue

	// Only in a Script.
	Pause
	SkipMessages
	GarbleMessage
)

// An Act is something that the venue does unasked. Each field but Verb is optional to some verb.
type Act struct {
	Verb    Verb
	Shares  engine.Shares // or, of SkipMessages, how many
	Percent int           // of the order's quantity, in place of Shares
	Price   engine.Price
	Better  bool // in place of Price: a tick in the order's favour
	Text    string
	For     time.Duration
}

func (a *Act) code(c *codec.Codec) {
	codec.Enum(c, &a.Verb, GarbleMessage)
	codec.Int(c, &a.Shares)
	codec.Int(c, &a.Percent)
	codec.Int(c, &a.Price)
	codec.Flags(c, &a.Better)
	codec.String(c, &a.Text)
	codec.Int(c, &a.For)
}

// Intervention is the operator's or a drill's order to act on a session, on one of its orders, or on a trade.
type Intervention struct {
	Act
	Session CompID
	Order   ClOrdID
	Trade   TradeID
}

func (i *Intervention) code(c *codec.Codec) {
	i.Act.code(c)
	codec.String(c, &i.Session)
	codec.String(c, &i.Order)
	codec.Int(c, &i.Trade)
}

func (i *Intervention) apply(v *Venue, from *member) {
	refusal := wrongRole(from, "intervene")
	if from.Role == Operator {
		refusal = i.try(v)
	}
	if refusal.Code != 0 {
		v.tell(from, &BusinessReject{Refusal: refusal})
	}
}

func (i *Intervention) try(v *Venue) Refusal {
	target := v.members[i.Session]
	switch {
	case i.Verb == 0 || i.Verb > ResetVenue:
		return Refuse(BreaksRule, "", "only a test symbol's script can do that")
	case i.Shares < 0 || i.Price < 0 || i.Percent < 0 || i.Percent > 100:
		return Refuse(BreaksRule, "", "a quantity or a price must be above zero, and a percentage at most 100")
	case i.Verb == ResetVenue:
		return v.reset()
	case i.Session == "" && (i.Verb == BustTrade || i.Verb == CorrectTrade):
		return v.amend(i.Trade, &i.Act, 0)
	case target == nil || !target.Role.trades():
		return Refuse(BreaksRule, "", "%s is not a session that trades", cmp.Or(i.Session, `""`))
	case i.Verb == RejectNext:
		target.rejectNext = i.reason()
	case i.Verb == HoldRequests:
		target.holding = true
	case i.Verb == ReleaseRequests && !target.holding:
		return Refuse(BreaksRule, "", "release: %s is not being held", i.Session)
	case i.Verb == ReleaseRequests:
		v.releaseSession(target)
	default:
		if o := v.find(target, i.Order); o != nil {
			return v.actOn(o, &i.Act)
		} else if v.findHeld(target, i.Order, 0) != nil {
			return Refuse(AlreadyPending, "", "%s is still pending; release it first", i.Order)
		}
		return Refuse(UnknownOrder, "", "%s is not an order of %s's today", i.Order, i.Session)
	}
	return Refusal{}
}

func (v *Venue) actOn(o *Order, a *Act) Refusal {
	switch routed, _ := o.away(); {
	case a.Verb == BustTrade || a.Verb == CorrectTrade:
		return v.amendLatest(o, a)
	case !o.IsOpen():
		return Refuse(TooLate, "", "%s is %v", o.ClOrdID, o.Status)
	case o.cancelling != nil:
		return Refuse(AlreadyPending, "", "%s is being cancelled", o.ClOrdID)
	case a.Verb == CancelOrderUnasked:
		v.cancel(o, &cancellation{route: o.Route, text: cmp.Or(a.Text, "cancelled by the venue")})
	case a.Verb == EndOrderForTheDay:
		v.cancel(o, &cancellation{route: o.Route, text: "done for day", forTheDay: true})
	case routed > 0:
		return Refuse(AlreadyPending, "", "%s has %d shares at another market", o.ClOrdID, routed)
	case a.Verb == FillOrder:
		return v.fillByHouse(o, a)
	case a.Verb == RestateOrder:
		return v.restate(o, a.sharesOf(o, 0))
	}
	return Refusal{}
}

// reason is the text of a reject.
func (a *Act) reason() string { return cmp.Or(a.Text, "rejected by the venue") }

func (a *Act) sharesOf(o *Order, absent engine.Shares) engine.Shares {
	if a.Percent > 0 {
		return max(1, o.Terms.Qty*engine.Shares(a.Percent)/100)
	}
	return cmp.Or(a.Shares, absent)
}

// House is the other side of a fill that a drill makes.
const House CompID = "HOUSE"

// HousePrice is that of an order with no limit, in a symbol that has no market.
const HousePrice = 100 * engine.Dollar

func (v *Venue) fillByHouse(o *Order, a *Act) Refusal {
	book, limit, shares := v.bookOf(o.market), o.Terms.Price, a.sharesOf(o, o.Leaves())
	standing, _ := book.Standing(o.Terms.ID)
	price := cmp.Or(a.Price, limit, standing.Price, book.Market(o.Terms.Side.Opposite()), HousePrice)
	if a.Better {
		price = v.tickBetter(o, price)
	}
	switch {
	case shares > o.Leaves():
		return Refuse(BreaksRule, "", "%d is more than the %d shares that %s has left", shares, o.Leaves(), o.ClOrdID)
	case limit != 0 && price != limit && (price > limit) == (o.Terms.Side == engine.Buy):
		return Refuse(BreaksRule, "", "@%v is worse than the limit of %s, %v", price, o.ClOrdID, limit)
	}
	o.filledOffBook += shares
	events, err := o.replaceOnBook(book, o.Terms) // to the book it is a cut, and no sale
	v.fail(err)
	v.reportTrade(&engine.Event{Order: o.Terms.ID, Market: engine.Party(House), Price: price, Shares: shares, Liquidity: engine.Added})
	v.report(o.market, events)
	return Refusal{}
}

// tickBetter returns the next valid price in an order's favour, if there is one.
func (v *Venue) tickBetter(o *Order, price engine.Price) engine.Price {
	m := v.markets[o.Symbol]
	if m == nil { // a finished order can outlast its listing
		return price
	}
	better := price + m.book.Symbol().TickAt(price)
	if o.Terms.Side == engine.Buy {
		better = price - m.book.Symbol().TickAt(price-1)
	}
	if better <= 0 || m.book.Check(engine.Order{ID: 1, Side: engine.Buy, Qty: 1, Price: better}) != nil {
		return price
	}
	return better
}

func (v *Venue) restate(o *Order, qty engine.Shares) Refusal {
	if gone := o.Terms.Qty - o.Leaves(); qty <= gone || qty >= o.Terms.Qty {
		return Refuse(BreaksRule, "", "%d is not a cut that leaves %s open: it must be above %d and below %d", qty, o.ClOrdID, gone, o.Terms.Qty)
	}
	o.Terms.Qty = qty
	events, err := o.replaceOnBook(v.bookOf(o.market), o.Terms)
	v.fail(err)
	v.send(o.owner, v.execute(Restated, o))
	v.report(o.market, events)
	return Refusal{}
}

// UnaskedCancel returns the operator's command that cancels o, and tells its session why.
func (o *Order) UnaskedCancel(why string) *Intervention {
	return &Intervention{Act: Act{Verb: CancelOrderUnasked, Text: why}, Session: o.Session(), Order: o.ClOrdID}
}
