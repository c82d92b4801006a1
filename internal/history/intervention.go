package history

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/floorgate/floorgate/fix"
	"github.com/floorgate/floorgate/internal/venue"
)

var verbs = map[venue.Verb]string{
	venue.FillOrder: "fill", venue.CancelOrderUnasked: "cancel", venue.RestateOrder: "restate", venue.EndOrderForTheDay: "done",
	venue.BustTrade: "bust", venue.CorrectTrade: "correct", venue.RejectNext: "reject", venue.HoldRequests: "hold",
	venue.ReleaseRequests: "release", venue.ResetVenue: "reset",
}

// drillWords spells an intervention as a drill.
func drillWords(i *venue.Intervention) string {
	words := []string{string(i.Session), verbs[i.Verb], string(i.Order), number(i.Trade), number(i.Shares)}
	if i.Percent != 0 {
		words = append(words, fmt.Sprint(i.Percent, "%"))
	}
	if i.Price != 0 {
		words = append(words, "@"+i.Price.String())
	}
	if i.Text != "" {
		words = append(words, strconv.Quote(i.Text))
	}
	return strings.Join(slices.DeleteFunc(words, func(w string) bool { return w == "" }), " ")
}

// intervened tells of a report that no book caused. Its step has no title if the report is not one.
func intervened(x *venue.Execution) Step {
	step, o := Step{Time: x.Time}, x.Order
	stands := fmt.Sprintf("The order now has %d shares traded and %d left.", o.Cum, o.Leaves())
	if x.Shares < x.Was.Shares {
		stands += " Shares taken from a trade do not return to the book."
	}
	switch {
	case x.Type == venue.Pended:
		request := map[venue.Pending]string{venue.PendingNew: "new", venue.PendingReplace: "replace", venue.PendingCancel: "cancel"}[x.Waits]
		step.Title = fmt.Sprintf("Pending %s: the venue holds request %s", request, cmp.Or(x.ClOrdID, o.ClOrdID))
	case x.Type == venue.Rejected && o.Status == venue.StatusRejected:
		step.Title, step.Lines = "Rejected", []string{fix.Explain(x.Refusal, o.Terms.Kind)}
	case x.Type == venue.Restated:
		step.Title = fmt.Sprintf("The venue cut it to %d shares", o.Terms.Qty)
	case x.Type == venue.Filled && x.Market == venue.House:
		step.Title, step.Fills = "Filled by the house", []Fill{{x.Price, x.Shares, string(venue.House), "drill"}}
		step.Lines = []string{"It traded with no order on the book, so this is not a last sale."}
	case x.Type == venue.TradeBusted:
		step.Title, step.Lines = fmt.Sprintf("Trade %d, of %d @%v, was busted", x.TradeID, x.Was.Shares, x.Was.Price), []string{stands}
	case x.Type == venue.TradeCorrected:
		step.Title = fmt.Sprintf("Trade %d, of %d @%v, was corrected to %d @%v", x.TradeID, x.Was.Shares, x.Was.Price, x.Shares, x.Price)
		step.Lines = []string{stands}
	}
	return step
}
