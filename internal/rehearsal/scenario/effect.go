package scenario

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

// EffectKind is the first word of an indented line.
type EffectKind string

// The kinds of effect.
const (
	Trade     EffectKind = "trade"
	Auction   EffectKind = "auction"
	Cancelled EffectKind = "cancelled"
	Expired   EffectKind = "expired"
	Rejected  EffectKind = "rejected"
	Routed    EffectKind = "routed"   // Order is the linked market
	Recalled  EffectKind = "recalled" // likewise
	Unknown   EffectKind = "unknown"
)

// Effect is something that a step causes.
type Effect struct {
	Kind   EffectKind
	Order  ID // the taker, in a trade
	Maker  ID // an order, or an away market
	Shares engine.Shares
	Price  engine.Price
	CCS    engine.Liquidity // CCSCompletion, CCSPartialFill or zero
	// Text is the reason for a cancel or a reject. An expected one need only be part of the actual one.
	Text string
}

var ccsWords = map[engine.Liquidity]string{engine.CCSCompletion: "ccs", engine.CCSPartialFill: "ccs-partial"}

func (e Effect) String() string {
	switch {
	case e.Kind == Trade:
		return strings.TrimSpace(fmt.Sprintf("trade %s %s %d @%v %s", e.Order, e.Maker, e.Shares, e.Price, ccsWords[e.CCS]))
	case e.Price != 0:
		return fmt.Sprintf("%s %s %d @%v", e.Kind, e.Order, e.Shares, e.Price)
	case e.Shares != 0:
		return fmt.Sprintf("%s %s %d", e.Kind, e.Order, e.Shares)
	case e.Text != "":
		return fmt.Sprintf("%s %s %s", e.Kind, e.Order, strconv.Quote(e.Text))
	}
	return fmt.Sprintf("%s %s", e.Kind, e.Order)
}

// TradeEffect returns the effect of a trade in which the maker had this liquidity.
func TradeEffect(taker, maker ID, shares engine.Shares, price engine.Price, liquidity engine.Liquidity) Effect {
	e := Effect{Kind: Trade, Order: taker, Maker: maker, Shares: shares, Price: price}
	if ccsWords[liquidity] != "" {
		e.CCS = liquidity
	}
	return e
}

// Sum adds up the trades of one pair at one price.
func Sum(effects []Effect) (summed []Effect) {
	at := map[Effect]int{}
	for _, e := range effects {
		key := e
		key.Shares = 0
		if i, ok := at[key]; ok && e.Shares > 0 {
			summed[i].Shares += e.Shares
		} else {
			at[key], summed = len(summed), append(summed, e)
		}
	}
	return summed
}

// Compare returns the expected effects that did not happen, and the actual ones that were not expected.
func Compare(expected, actual []Effect) (missing, surplus []Effect) {
	surplus = Sum(actual)
	for _, want := range Sum(expected) {
		i := slices.IndexFunc(surplus, func(got Effect) bool {
			reasonFits := strings.Contains(got.Text, want.Text)
			got.Text = want.Text
			return reasonFits && got == want
		})
		if i < 0 {
			missing = append(missing, want)
		} else {
			surplus = slices.Delete(surplus, i, i+1)
		}
	}
	return missing, surplus
}

// Report is a FIX message that a session must get from a step. A session's
// reports must come in the order listed, though others may come between.
type Report struct {
	Line    int
	Session venue.CompID
	Fields  wire.Fields // a value of "-" means that the tag is absent
}

func (r Report) String() string { return fmt.Sprintf("report %s%s", r.Session, tagValues(r.Fields)) }

// Matches reports whether a message has the report's fields.
func (r Report) Matches(m wire.Fields) bool {
	const lastPx, lastShares, text = 31, 32, 58
	return !slices.ContainsFunc(r.Fields, func(want wire.Field) bool {
		switch {
		case want.Tag == text && m.Has(text):
			return !strings.Contains(m.String(text), string(want.Value))
		case (want.Tag == lastPx || want.Tag == lastShares) && string(want.Value) == "-" && m.Is(want.Tag, "0"):
			return false // zero is how FIX 4.2 says that there is no fill
		}
		return string(want.Value) != cmp.Or(m.String(want.Tag), "-")
	})
}

func quoted(value string) string {
	if value == "" || strings.ContainsAny(value, " #\"") {
		return strconv.Quote(value)
	}
	return value
}
