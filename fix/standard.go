package fix

// What becomes of each field that a version of FIX defines for a request that
// the venue takes. It is honoured, refused by name, or harmless. To ignore
// anything else would trade in a way that the client did not ask for.
//
// A repeating group's fields go with its count. standard_test.go holds these
// tables to the stock dictionaries.

import (
	"github.com/quickfixgo/tag"
)

// The MsgTypes that a ruling applies to.
const (
	inOrders   = "D G"
	inPriced   = "D G S"
	inNaming   = "F H" // a ClOrdID or an OrderID says which order, whatever else describes it
	inMass     = "q AF"
	inSymbolic = "D G S V e f q AF x c"
	inAll      = "D G F H S V e f g q AF x c"
)

// honoured are the fields that the decoders read.
var honoured = map[string]tags{
	inAll:             {tag.Symbol, tag.SymbolSfx},
	"D G F H q":       {tag.ClOrdID},
	"D G F H q AF":    {tag.Side},
	"D G q AF":        {tag.Account},
	"F G":             {tag.OrigClOrdID},
	"F G H":           {tag.OrderID},
	"H":               {tag.OrdStatusReqID},
	inSymbolic + " g": {tag.TradingSessionID},
	inOrders: {
		tag.OrderQty, tag.OrdType, tag.Price, tag.StopPx, tag.TimeInForce, tag.ExpireDate, tag.ExpireTime, tag.ExecInst, tag.MinQty,
		tag.MaxFloor, tag.DisplayQty, tag.DisplayMethod, tag.DiscretionInst, tag.DiscretionOffset, tag.PegPriceType,
	},
	"S":     {tag.QuoteID, tag.BidPx, tag.OfferPx, tag.BidSize, tag.OfferSize},
	"V":     {tag.MDReqID, tag.MarketDepth, tag.MDUpdateType, tag.AggregatedBook, tag.NoMDEntryTypes, tag.NoRelatedSym},
	"V e g": {tag.SubscriptionRequestType},
	"e":     {tag.SecurityStatusReqID},
	"f":     {tag.SecurityTradingStatus},
	"g":     {tag.TradSesReqID},
	"q":     {tag.MassCancelRequestType},
	"AF":    {tag.MassStatusReqID, tag.MassStatusReqType},
	"x c":   {tag.SecurityReqID, tag.SecurityListRequestType, tag.SecurityRequestType},
}

// refused are the instructions that the venue cannot carry out.
var refused = []restriction{
	{inOrders, names{
		tag.TriggerType: "TriggerType", tag.TriggerAction: "TriggerAction", tag.TriggerPrice: "TriggerPrice", tag.TriggerSymbol: "TriggerSymbol",
		tag.TriggerSecurityID: "TriggerSecurityID", tag.TriggerSecurityIDSource: "TriggerSecurityIDSource", tag.TriggerSecurityDesc: "TriggerSecurityDesc",
		tag.TriggerPriceType: "TriggerPriceType", tag.TriggerPriceTypeScope: "TriggerPriceTypeScope", tag.TriggerPriceDirection: "TriggerPriceDirection",
		tag.TriggerNewPrice: "TriggerNewPrice", tag.TriggerOrderType: "TriggerOrderType", tag.TriggerNewQty: "TriggerNewQty",
		tag.TriggerTradingSessionID: "TriggerTradingSessionID", tag.TriggerTradingSessionSubID: "TriggerTradingSessionSubID",
	}, zero, "triggers are not supported"},
	{inOrders, names{tag.EffectiveTime: "EffectiveTime"}, never, "an order takes effect when it arrives"},
	{inOrders, names{
		tag.TargetStrategy: "TargetStrategy", tag.TargetStrategyParameters: "TargetStrategyParameters",
		tag.ParticipationRate: "ParticipationRate", tag.NoStrategyParameters: "NoStrategyParameters",
	}, zero, "the venue runs no strategies"},
	{inOrders, names{tag.RefOrderID: "RefOrderID"}, never, "an order cannot choose which order it meets"},
	{inOrders, names{tag.MatchIncrement: "MatchIncrement"}, oneOf("0", "1"), "a fill may be of any size; see MinQty (110)"},
	{inOrders, names{tag.MaxPriceLevels: "MaxPriceLevels"}, zero, "is not supported; use a limit price"},
	{inOrders, names{tag.PriceProtectionScope: "PriceProtectionScope"}, oneOf("2"), "must be 2 (national); for an ISO use ExecInst f"},
	{inSymbolic + " g", names{tag.TradingSessionSubID: "TradingSessionSubID"}, oneOf("3"), "must be 3 (continuous); for an auction use TimeInForce (59)"},

	{inOrders, names{tag.MaxShow: "MaxShow"}, never, "is not supported; use MaxFloor (111)"},
	{inOrders, names{tag.DisplayWhen: "DisplayWhen"}, oneOf("2"), "must be 2: a reserve refills when its displayed shares have run out"},
	{inOrders, names{
		tag.SecondaryDisplayQty: "SecondaryDisplayQty", tag.DisplayLowQty: "DisplayLowQty", tag.DisplayHighQty: "DisplayHighQty",
		tag.DisplayMinIncr: "DisplayMinIncr", tag.RefreshQty: "RefreshQty",
	}, zero, "a reserve always refills to its DisplayQty (1138) or MaxFloor (111)"},

	{inOrders, names{tag.PegDifference: "PegDifference"}, zero, "a peg stands at the NBBO itself, with no offset"},
	{inOrders, names{tag.PegMoveType: "PegMoveType", tag.DiscretionMoveType: "DiscretionMoveType"}, zero, "must be 0 (floating)"},
	{inOrders, names{tag.PegLimitType: "PegLimitType", tag.DiscretionLimitType: "DiscretionLimitType"}, zero, "must be 0 (or better)"},
	{inOrders, names{tag.PegScope: "PegScope", tag.DiscretionScope: "DiscretionScope"}, oneOf("2"), "must be 2 (national)"},
	{inOrders, names{tag.PegSymbol: "PegSymbol", tag.PegSecurityID: "PegSecurityID", tag.PegSecurityDesc: "PegSecurityDesc"}, never, "a peg follows its own symbol"},
	{inOrders, names{tag.DiscretionOffsetType: "DiscretionOffsetType"}, zero, "must be 0; give the discretion in dollars, as in 389=0.02"},

	{inPriced, names{tag.CashOrderQty: "CashOrderQty", tag.OrderPercent: "OrderPercent"}, zero, "is not supported; give the quantity in shares"},
	{inOrders, names{tag.QtyType: "QtyType"}, zero, "must be 0; quantities are in shares"},
	{inPriced, names{tag.PriceType: "PriceType"}, oneOf("2"), "must be 2; prices are per share"},
	{inSymbolic, names{tag.Currency: "Currency", tag.SettlCurrency: "SettlCurrency"}, oneOf("USD"), "prices are in USD"},
	{inOrders, names{tag.ForexReq: "ForexReq"}, oneOf("N"), "the venue does no foreign exchange"},
	{inPriced, names{
		tag.OrderQty2: "OrderQty2", tag.Price2: "Price2", tag.SettlDate2: "SettlDate2", tag.BidSpotRate: "BidSpotRate", tag.OfferSpotRate: "OfferSpotRate",
		tag.BidForwardPoints: "BidForwardPoints", tag.OfferForwardPoints: "OfferForwardPoints", tag.BidForwardPoints2: "BidForwardPoints2",
		tag.OfferForwardPoints2: "OfferForwardPoints2", tag.BidSwapPoints: "BidSwapPoints", tag.OfferSwapPoints: "OfferSwapPoints",
	}, zero, "the venue does no foreign exchange"},
	{inPriced + " V", names{tag.SettlType: "SettlType", tag.SettlDate: "SettlDate"}, zero, "every trade settles regular way"},

	{inSymbolic, names{tag.SecurityType: "SecurityType"}, oneOf("CS", "PS", "ETF", "NONE"), "is not traded here; the venue lists equities"},
	{inSymbolic, names{tag.Product: "Product"}, oneOf("5"), "is not traded here; the venue lists equities"},
	{inSymbolic, names{tag.CFICode: "CFICode"}, startsWith("E", "CE"), "is not traded here; the venue lists equities"},
	{inSymbolic, names{tag.ContractMultiplier: "ContractMultiplier", tag.Factor: "Factor"}, oneOf("0", "1"), "must be 1; the venue lists equities"},
	{inSymbolic, names{tag.PriceQuoteMethod: "PriceQuoteMethod"}, oneOf("STD"), "prices are per share"},
	{inSymbolic, names{tag.PutOrCall: "PutOrCall", tag.ExerciseStyle: "ExerciseStyle"}, never, "describes an option, and the venue lists equities"},
	{inSymbolic, names{
		tag.MaturityMonthYear: "MaturityMonthYear", tag.MaturityDay: "MaturityDay", tag.MaturityDate: "MaturityDate", tag.MaturityTime: "MaturityTime",
		tag.StrikePrice: "StrikePrice", tag.OptAttribute: "OptAttribute", tag.CouponRate: "CouponRate", tag.ContractSettlMonth: "ContractSettlMonth",
		tag.CapPrice: "CapPrice", tag.FloorPrice: "FloorPrice", tag.OptPayoutAmount: "OptPayoutAmount", tag.NoComplexEvents: "NoComplexEvents",
		tag.RepurchaseTerm: "RepurchaseTerm", tag.RepurchaseRate: "RepurchaseRate", tag.NoLegs: "NoLegs", tag.NoUnderlyings: "NoUnderlyings",
		tag.UnderlyingSymbol: "UnderlyingSymbol", tag.UnderlyingSecurityID: "UnderlyingSecurityID", tag.NoStipulations: "NoStipulations",
		tag.Spread: "Spread", tag.BenchmarkPrice: "BenchmarkPrice", tag.BenchmarkCurveName: "BenchmarkCurveName", tag.BenchmarkSecurityID: "BenchmarkSecurityID",
		tag.Yield: "Yield", tag.AgreementID: "AgreementID", tag.TerminationType: "TerminationType", tag.StartDate: "StartDate", tag.EndDate: "EndDate",
		tag.MarginRatio: "MarginRatio",
	}, zero, "describes a derivative, a bond or a financing, and the venue lists equities"},
	{"c", names{tag.NoRelatedSym: "NoRelatedSym"}, zero, "the venue makes no securities with legs"},

	{"S V", names{tag.QuoteType: "QuoteType", tag.MDQuoteType: "MDQuoteType"}, oneOf("1"), "must be 1 (tradeable)"},
	{"S", names{tag.QuoteCondition: "QuoteCondition"}, isFirm, "only a firm quote is protected; withdraw one that is not"},
	{"S", names{tag.ValidUntilTime: "ValidUntilTime"}, never, "a quote stands until the next, or until its session ends"},
	{"S", names{tag.MinQty: "MinQty", tag.MinBidSize: "MinBidSize", tag.MinOfferSize: "MinOfferSize"}, oneOf("0", "1"), "any part of a quote may be taken"},
	{"S", names{tag.OrderQty: "OrderQty"}, zero, "give BidSize (134) and OfferSize (135)"},
	{"S", names{tag.OrdType: "OrdType"}, oneOf("2"), "must be 2 (limit)"},
	{"S", names{tag.NoQuoteQualifiers: "NoQuoteQualifiers"}, zero, "a quote is firm, with no qualifiers"},
	{"S", names{tag.PrivateQuote: "PrivateQuote"}, oneOf("N"), "a quote is for everyone"},
	{"S", names{tag.QuoteResponseLevel: "QuoteResponseLevel"}, oneOf("0", "1"), "a quote is answered only if it is refused"},

	{"V", names{tag.Scope: "Scope"}, oneOf("1"), "must be 1 (local): market data is this venue's book"},
	{"V", names{tag.MDEntrySize: "MDEntrySize"}, zero, "market data is not filtered by size"},
	{inMass, names{tag.NoTargetPartyIDs: "NoTargetPartyIDs"}, zero, "a mass request is for the session's own orders"},
	{inMass, names{tag.MarketID: "MarketID", tag.MarketSegmentID: "MarketSegmentID"}, never, "the venue has no segments; select by Symbol (55)"},
}
