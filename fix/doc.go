// Package fix translates FIX messages into the venue's commands, and the
// venue's messages into FIX. One translation serves every FIX version; the few
// differences are marked where they arise. docs/fix.md has the tag tables.
//
// Go clients may use the tag constants. Everything else deals in the
// gateway's internal types and is of no use outside it.
package fix

import "github.com/quickfixgo/quickfix"

// The venue's own tags.
const (
	TagSelfTradePrevention quickfix.Tag = 7928
	TagRoutingInst         quickfix.Tag = 9303
	TagLiquidityIndicator  quickfix.Tag = 9730
	TagDiscretionQty       quickfix.Tag = 21001
	TagMinContraQty        quickfix.Tag = 21002
	TagMaxContraQty        quickfix.Tag = 21003
	TagPegRangeBound       quickfix.Tag = 21004
	TagCCSInd              quickfix.Tag = 21005
	TagTradeID             quickfix.Tag = 21010
	TagRoutedQty           quickfix.Tag = 21011
	TagUnknownQty          quickfix.Tag = 21012
	TagBlockSession        quickfix.Tag = 21020
	TagBlocked             quickfix.Tag = 21021
	TagTick                quickfix.Tag = 21030
	TagAllocation          quickfix.Tag = 21031
	TagLRP                 quickfix.Tag = 21032
	TagReferencePrice      quickfix.Tag = 21033
)
