package config

import (
	"strings"

	"github.com/shopspring/decimal"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/vocabulary"
)

func (c *checker) readControls(t *sessionTable) venue.Controls {
	k := venue.Controls{
		MaxQty:            engine.Shares(c.count("max_order_qty", t.MaxOrderQty, int64(engine.MaxShares))),
		MaxNotional:       c.count("max_notional", value{strings.TrimPrefix(t.MaxNotional.text, "$"), t.MaxNotional.set}, 1e14),
		MessagesPerSecond: c.count("max_messages_per_second", t.MaxMessagesPerSecond, 1e7),
		MaxOpenOrders:     int(c.count("max_open_orders", t.MaxOpenOrders, 1e9)),
		MaxConditional:    int(c.count("max_conditional_orders", t.MaxConditionalOrders, 1e9)),
		SelfTrade: engine.SelfTrade(c.choice("self_trade_prevention", t.SelfTradePrevention,
			[]string{"none", "cancel_newest", "cancel_oldest", "cancel_both"})),
	}
	percent, isPercent := strings.CutSuffix(t.PriceCollar.text, "%")
	if !isPercent {
		k.Collar = c.price("price_collar", t.PriceCollar)
		return k
	}
	d, ok := vocabulary.Number(strings.TrimSpace(percent))
	if d = d.Shift(2); !ok || d.IsZero() || !d.IsInteger() || d.GreaterThan(decimal.NewFromInt(10_000)) {
		c.fail("price_collar", `%q is not a percentage from "0.01%%" to "100%%"`, t.PriceCollar.text)
		return k
	}
	k.CollarBasisPoints = d.IntPart()
	return k
}
