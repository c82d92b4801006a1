package engine

// Cutoffs says which of the close's cut-offs have passed.
type Cutoffs struct {
	// OnClose: a market or limit order on close is taken only against the imbalance, and none can be changed.
	OnClose bool
	// DQuotes: a d-Quote for the close can be neither entered nor changed.
	DQuotes bool
}

// SetCutoffs tells the book which cut-offs have passed, and causes no event.
// The book notes the imbalance as OnClose passes. Close ends both.
func (b *Book) SetCutoffs(c Cutoffs) {
	b.begin()
	switch {
	case !c.OnClose:
		b.closingImbalance = 0
	case !b.cutoffs.OnClose:
		b.closingImbalance = b.imbalanceOfTheClose()
	}
	b.cutoffs = c
}

// imbalanceOfTheClose is its indication's or, if nothing would pair, that of the market orders on close.
func (b *Book) imbalanceOfTheClose() Shares {
	in := b.indicate(closingCall)
	for l := b.held.head; l != nil && in.Paired == 0; l = l.next {
		if o := l.order; o.TimeInForce == AtClose && o.isMarket() {
			in.Imbalance += Shares(o.Side.rank(1)) * o.open
		}
	}
	return in.Imbalance
}

const dQuotesAreCutOff = "the cut-off for d-Quotes has passed, so one for the close cannot be entered, replaced or cancelled"

func (b *Book) checkCutoffs(o *Order) error {
	const passed = "the cut-off for orders on close has passed"
	switch {
	case o.TimeInForce != AtClose:
	case o.isDQuote() && b.cutoffs.DQuotes:
		return reject("TimeInForce", dQuotesAreCutOff)
	case o.isDQuote() || !b.cutoffs.OnClose:
	case b.closingImbalance == 0:
		return reject("TimeInForce", "%s, and there was no imbalance to offset", passed)
	case (b.closingImbalance > 0) == (o.Side == Buy):
		return reject("Side", "%s, and only a %v can offset the imbalance, which was %d shares to %v", passed, o.Side.Opposite(), abs(b.closingImbalance), o.Side)
	}
	return nil
}

// CheckChange returns a [*Rejection] if a cut-off keeps an order's owner from cancelling
// or replacing it. Cancel and Replace do not ask, since the operator still may.
func (b *Book) CheckChange(id OrderID) error {
	if b.cutoffs == (Cutoffs{}) {
		return nil
	}
	switch o := b.orders.get(id); {
	case o == nil || o.TimeInForce != AtClose:
	case o.isDQuote() && b.cutoffs.DQuotes:
		return reject("TimeInForce", dQuotesAreCutOff)
	case !o.isDQuote() && b.cutoffs.OnClose:
		return reject("TimeInForce", "the cut-off for orders on close has passed, so only the operator can cancel one, and none can be replaced")
	}
	return nil
}
