package venue

import (
	"cmp"
	"math/bits"
	"time"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/codec"
)

// Controls are a session's risk checks. Each is off while it is zero.
type Controls struct {
	MaxQty      engine.Shares
	MaxNotional int64 // whole dollars
	// The collar is how far through the market a limit may be: an amount, or hundredths of a percent.
	Collar            engine.Price
	CollarBasisPoints int64
	MessagesPerSecond int64
	SelfTrade         engine.SelfTrade // for orders that give no instruction
	// MaxOpenOrders bounds memory, and so is never off: zero means [DefaultMaxOpenOrders].
	MaxOpenOrders int
	// MaxConditional bounds the work of settling a symbol, and zero likewise means its default.
	MaxConditional int
}

// How many orders a session may have open, and how many conditional ones in a symbol.
const (
	DefaultMaxOpenOrders  = 2_000_000
	DefaultMaxConditional = 10_000
)

func (k *Controls) code(c *codec.Codec) {
	codec.Int(c, &k.MaxQty)
	codec.Int(c, &k.Collar)
	codec.Ints(c, &k.MaxNotional, &k.CollarBasisPoints, &k.MessagesPerSecond)
	codec.Enum(c, &k.SelfTrade, engine.CancelBoth)
	if codec.Int(c, &k.MaxOpenOrders); c.Has(codec.Checked) {
		codec.Int(c, &k.MaxConditional)
	}
}

func (v *Venue) checkControls(o *Order) Refusal {
	from, t := o.owner, &o.Terms
	switch {
	case from.blocked:
		return Refuse(NotAuthorised, "", "the operator has blocked session %s", from.CompID)
	case v.throttled:
		return from.overRate()
	case from.MaxQty > 0 && t.Qty > from.MaxQty:
		return Refuse(OverLimit, "Qty", "%d is above this session's max_order_qty, %d", t.Qty, from.MaxQty)
	case v.open[t.ID] == nil && from.openCount >= cmp.Or(from.MaxOpenOrders, DefaultMaxOpenOrders):
		return Refuse(OverLimit, "", "this session has %d open orders, which is its max_open_orders", from.openCount)
	case v.addsConditional(t) && from.conditionalIn(o.market) >= cmp.Or(from.MaxConditional, DefaultMaxConditional):
		return Refuse(OverLimit, "", "this session has %d dark, pegged, discretionary, CCS, Tracking or PNP Blind orders in %s, which is its max_conditional_orders",
			from.conditionalIn(o.market), o.Symbol)
	case from.MaxNotional == 0 && from.Collar == 0 && from.CollarBasisPoints == 0:
		return Refusal{}
	}
	market := MarketFor(t, o.market.book)
	return cmp.Or(from.checkCollar(t, market), from.checkNotional(t, market))
}

func (v *Venue) addsConditional(t *engine.Order) bool {
	if v.rules < BoundedRules || !isConditional(t) {
		return false
	}
	replaced := v.open[t.ID]
	return replaced == nil || !isConditional(&replaced.Terms)
}

// IsPeg reports whether an order's price follows the NBBO.
func IsPeg(t *engine.Order) bool { return t.Kind == engine.Pegged || t.Kind == engine.Midpoint }

// MarketFor returns the price that an order can expect to meet: the other side's or, for a stop that is away from that, its stop price.
func MarketFor(t *engine.Order, book *engine.Book) engine.Price {
	market := book.Market(t.Side.Opposite())
	if t.StopPrice > 0 && (market == 0 || (t.StopPrice > market) == (t.Side == engine.Buy)) {
		return t.StopPrice
	}
	return market
}

// Farthest returns the most aggressive price that an order names: its limit, with a d-Quote's discretion.
func Farthest(t *engine.Order) engine.Price {
	switch {
	case t.Price == 0 || IsPeg(t): // a peg's limit holds its reach too
		return t.Price
	case t.Side == engine.Buy:
		return t.Price + t.Discretion
	default:
		return t.Price - t.Discretion
	}
}

func (k *Controls) checkCollar(t *engine.Order, market engine.Price) Refusal {
	width := cmp.Or(k.Collar, market*engine.Price(k.CollarBasisPoints)/10_000)
	through := Through(t.Side, Farthest(t), market)
	if k.Collar+engine.Price(k.CollarBasisPoints) > 0 && market != 0 && t.Price != 0 && !IsPeg(t) && through > width {
		return Refuse(OverLimit, "Price", "%v is more than this session's price_collar, %v, through the market at %v", Farthest(t), width, market)
	}
	return Refusal{}
}

func (k *Controls) checkNotional(t *engine.Order, market engine.Price) Refusal {
	price := cmp.Or(Farthest(t), market)
	if t.Side == engine.Sell {
		price = max(t.Price, market) // a sell's limit is the least that it may fetch
	}
	high, low := bits.Mul64(uint64(max(price, 0)), uint64(max(t.Qty, 0)))
	switch {
	case k.MaxNotional == 0:
	case price == 0:
		return Refuse(OverLimit, "Price", "is needed: this session has a max_notional, and there is no market price to value the order at")
	case high > 0 || low > uint64(k.MaxNotional)*uint64(engine.Dollar):
		return Refuse(OverLimit, "Qty", "%d shares at %v is above this session's max_notional, %d", t.Qty, price, k.MaxNotional)
	}
	return Refusal{}
}

// exceedsRate counts a message, unless it is one too many. A session may send a
// second's worth at once, and earns them back evenly.
func (m *member) exceedsRate(now time.Time) bool {
	if m.MessagesPerSecond == 0 {
		return false
	}
	if m.paidUntil.Before(now) {
		m.paidUntil = now
	}
	next := m.paidUntil.Add(time.Second / time.Duration(m.MessagesPerSecond))
	if next.Sub(now) > time.Second {
		return true
	}
	m.paidUntil = next
	return false
}

func (m *member) overRate() Refusal {
	return Refuse(OverLimit, "", "throttled: this session's max_messages_per_second is %d", m.MessagesPerSecond)
}

// throttle applies the rate limit to a message, and reports whether it has been
// answered. An order is left to get its own kind of reject, and a cancel is never refused.
func (v *Venue) throttle(r *Request, from *member) (answered bool) {
	v.throttled = r.SeqNum != 0 && from.exceedsRate(v.now)
	if !v.throttled {
		return false
	}
	msgType := map[commandKind]string{
		(*StatusRequest).kind(nil): "H", (*Quote).kind(nil): "S", (*MarketDataRequest).kind(nil): "V", (*MassStatus).kind(nil): "AF",
		(*PhaseRequest).kind(nil): "e", (*DayRequest).kind(nil): "g", (*ListRequest).kind(nil): "x",
	}[r.Command.kind()]
	if msgType != "" {
		v.tell(from, &BusinessReject{Origin: Origin{MsgType: msgType, SeqNum: r.SeqNum}, Refusal: from.overRate()})
	}
	return msgType != ""
}

// Block is the operator's order to cancel a session's orders and take no more, or to take them again.
// It is also the message that confirms that.
type Block struct {
	Origin
	Session CompID
	Blocked bool
}

func (b *Block) code(c *codec.Codec) {
	b.Origin.code(c)
	codec.String(c, &b.Session)
	codec.Flags(c, &b.Blocked)
}

func (b *Block) apply(v *Venue, from *member) {
	refusal := wrongRole(from, "block a session")
	switch target := v.members[b.Session]; {
	case from.Role != Operator:
	case target == nil || !target.Role.trades():
		refusal = Refuse(UnknownOrder, "BlockSession", "%s is not a session that trades", b.Session)
	default:
		if target.blocked = b.Blocked; b.Blocked {
			v.cancelAll(target.holds(v.listed, 0, ""), "the operator has blocked this session")
		}
		v.tell(from, b)
		return
	}
	v.tell(from, &BusinessReject{Origin: b.Origin, RefID: string(b.Session), Refusal: refusal})
}
