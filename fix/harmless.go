package fix

import "github.com/quickfixgo/tag"

// harmless are the standard fields that change nothing about how a request is carried out here. See standard.go.
var harmless = []struct {
	msgTypes string
	tags
}{
	// The client's own records, and what compliance asks of it.
	{inAll, tags{
		tag.Text, tag.EncodedTextLen, tag.EncodedText, tag.TransactTime, tag.SecondaryClOrdID, tag.ClOrdLinkID, tag.ListID, tag.OrigOrdModTime,
		tag.ClientID, tag.ExecBroker, tag.NoPartyIDs, tag.Account, tag.AcctIDSource, tag.AccountType, tag.TradeOriginationDate, tag.TradeDate,
		tag.ComplianceID, tag.SolicitedFlag, tag.Rule80A, tag.OrderCapacity, tag.OrderRestrictions, tag.CustOrderCapacity, tag.CustomerOrFirm,
		tag.LocateReqd, tag.PositionEffect, tag.CoveredOrUncovered, tag.ManualOrderIndicator, tag.CustDirectedOrder, tag.ReceivedDeptID,
		tag.CustOrderHandlingInst, tag.OrderHandlingInstSource, tag.NoTrdRegTimestamps, tag.MoneyLaunderingStatus, tag.PrevClosePx, tag.IOIID,
	}},
	// What happens after a trade. The venue does no clearing.
	{inPriced, tags{
		tag.NoAllocs, tag.AllocID, tag.PreallocMethod, tag.DayBookingInst, tag.GTBookingInst, tag.BookingUnit, tag.BookingType, tag.ProcessCode,
		tag.ClearingFirm, tag.ClearingAccount, tag.ClearingFeeIndicator, tag.CashMargin, tag.Commission, tag.CommType, tag.CommCurrency,
		tag.FundRenewWaiv, tag.CancellationRights, tag.RegistID, tag.Designation,
	}},
	// There is one market, where every order is automatic and anonymous.
	{inAll, tags{
		tag.HandlInst, tag.ExDestination, tag.ExDestinationIDSource, tag.SecurityExchange, tag.MarketID, tag.MarketSegmentID,
		tag.PreTradeAnonymity, tag.TradSesMethod, tag.TradSesMode, tag.NoTradingSessions,
	}},
	// More about the security that Symbol names.
	{inAll, tags{
		tag.SecurityID, tag.SecurityIDSource, tag.NoSecurityAltID, tag.Issuer, tag.EncodedIssuerLen, tag.EncodedIssuer, tag.SecurityDesc,
		tag.EncodedSecurityDescLen, tag.EncodedSecurityDesc, tag.SecuritySubType, tag.SecurityGroup, tag.ProductComplex, tag.SecurityStatus,
		tag.SecurityXMLLen, tag.SecurityXML, tag.SecurityXMLSchema, tag.IssueDate, tag.CreditRating, tag.InstrRegistry, tag.CountryOfIssue,
		tag.StateOrProvinceOfIssue, tag.LocaleOfIssue, tag.NoEvents, tag.NoInstrumentParties, tag.NoInstrAttrib, tag.MinPriceIncrement,
		tag.MinPriceIncrementAmount, tag.PositionLimit, tag.NTPositionLimit, tag.UnitOfMeasure, tag.UnitOfMeasureQty, tag.PriceUnitOfMeasure,
		tag.PriceUnitOfMeasureQty, tag.TimeUnit, tag.ListMethod, tag.DeliveryForm, tag.PctAtRisk, tag.ExpirationCycle,
	}},
	// These only qualify a field that is refused, and mean nothing without it.
	{inAll, tags{
		tag.RoundingDirection, tag.RoundingModulus, tag.RefOrderIDSource, tag.PegOffsetType, tag.PegRoundDirection, tag.PegSecurityIDSource,
		tag.DiscretionRoundDirection, tag.StrikeCurrency, tag.StrikeMultiplier, tag.StrikeValue, tag.StrikePriceDeterminationMethod,
		tag.StrikePriceBoundaryMethod, tag.StrikePriceBoundaryPrecision, tag.UnderlyingPriceDeterminationMethod, tag.OptPayoutType,
		tag.SettleOnOpenFlag, tag.InstrmtAssignmentMethod, tag.SettlMethod, tag.ValuationMethod, tag.FlexibleIndicator,
		tag.FlexProductEligibilityIndicator, tag.ContractMultiplierUnit, tag.FlowScheduleType, tag.CouponPaymentDate, tag.RedemptionDate,
		tag.DatedDate, tag.InterestAccrualDate, tag.RepoCollateralSecurityType, tag.Pool, tag.CPProgram, tag.CPRegType, tag.RestructuringType,
		tag.Seniority, tag.NotionalPercentageOutstanding, tag.OriginalNotionalPercentageOutstanding, tag.AttachmentPoint, tag.DetachmentPoint,
		tag.BenchmarkCurveCurrency, tag.BenchmarkCurvePoint, tag.BenchmarkPriceType, tag.BenchmarkSecurityIDSource, tag.YieldType,
		tag.YieldCalcDate, tag.YieldRedemptionDate, tag.YieldRedemptionPrice, tag.YieldRedemptionPriceType, tag.AgreementDesc,
		tag.AgreementDate, tag.AgreementCurrency, tag.DeliveryType, tag.SettlCurrBidFxRate, tag.SettlCurrOfferFxRate, tag.SettlCurrFxRateCalc,
		tag.NoRateSources,
	}},
	// They describe the order that is named, and select nothing. A cancel is always of all that is left.
	{inNaming, tags{
		tag.OrderQty, tag.CashOrderQty, tag.OrderPercent, tag.SecurityType, tag.Product, tag.CFICode, tag.ContractMultiplier, tag.Factor,
		tag.PriceQuoteMethod, tag.PutOrCall, tag.ExerciseStyle, tag.MaturityMonthYear, tag.MaturityDay, tag.MaturityDate, tag.MaturityTime,
		tag.StrikePrice, tag.OptAttribute, tag.CouponRate, tag.ContractSettlMonth, tag.CapPrice, tag.FloorPrice, tag.OptPayoutAmount,
		tag.NoComplexEvents, tag.RepurchaseTerm, tag.RepurchaseRate, tag.NoUnderlyings, tag.AgreementID, tag.TerminationType, tag.StartDate,
		tag.EndDate, tag.MarginRatio,
	}},
	// It goes with OrdType D, which is refused.
	{inOrders, tags{tag.QuoteID}},
	// A quote's references, and figures beside its own prices.
	{"S", tags{
		tag.QuoteReqID, tag.QuoteRespID, tag.QuoteMsgID, tag.Side, tag.MktBidPx, tag.MktOfferPx, tag.MidPx, tag.BidYield, tag.MidYield, tag.OfferYield,
	}},
	// They ask for nothing that the venue's market data has, or allow it a freedom that it does not use.
	{"V", tags{tag.OpenCloseSettlFlag, tag.MDImplicitDelete, tag.ApplQueueAction, tag.ApplQueueMax, tag.MDStreamID}},
	// News that comes with a halt or a resumption.
	{"f", tags{
		tag.SecurityStatusReqID, tag.UnsolicitedIndicator, tag.FinancialStatus, tag.CorporateAction, tag.HaltReasonChar, tag.InViewOfCommon,
		tag.DueToRelated, tag.BuyVolume, tag.SellVolume, tag.HighPx, tag.LowPx, tag.LastPx, tag.FirstPx, tag.Adjustment, tag.SecurityTradingEvent,
		tag.MDBookType, tag.MarketDepth, tag.ApplID, tag.ApplSeqNum, tag.ApplLastSeqNum, tag.ApplResendFlag,
	}},
	// There is one list of symbols, and it is sent when it is asked for.
	{"x c", tags{tag.SubscriptionRequestType, tag.SecurityListID, tag.SecurityListType, tag.SecurityListTypeSource}},
	{"c", tags{tag.Side}},
}
