package dictionary

import (
	"slices"

	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/internal/wire"
)

// commonGroups are the standard's fields, in order, of the groups that clients often send.
var commonGroups = map[wire.Tag][]wire.Tag{
	tag.NoPartyIDs:      {tag.PartyID, tag.PartyIDSource, tag.PartyRole, tag.NoPartySubIDs},
	tag.NoAllocs:        {tag.AllocAccount, tag.AllocAcctIDSource, tag.AllocSettlCurrency, tag.IndividualAllocID, tag.NoNestedPartyIDs, tag.AllocQty},
	tag.NoSecurityAltID: {tag.SecurityAltID, tag.SecurityAltIDSource},
}

// checkGroup checks the count and the order of the group that fields[at] counts. Each entry starts with members[0].
func checkGroup(fields wire.Fields, at int, members []wire.Tag) quickfix.MessageRejectError {
	countTag := fields[at].Tag
	count, _ := wire.Uint(fields[at].Value)
	last := len(members)
	for i := at + 1; i < len(fields) && fields[i].Tag != countTag; i++ {
		switch place := slices.Index(members, fields[i].Tag); {
		case place < 0:
		case place == 0:
			count, last = count-1, 0
		case place <= last:
			return reject(fields[i].Tag, groupOutOfOrder, "Repeating group fields out of order")
		default:
			last = place
		}
	}
	switch {
	case count == 0:
		return nil
	case fields[:at].Has(members[0]):
		return reject(members[0], groupOutOfOrder, "Repeating group fields out of order")
	}
	return reject(countTag, wrongGroupCount, "Incorrect NumInGroup count for repeating group")
}
