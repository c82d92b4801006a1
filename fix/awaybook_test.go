package fix

import (
	"fmt"
	"strings"
	"testing"

	"github.com/floorgate/floorgate/internal/venue"
)

func TestALinkedMarketsQuoteFollowsItsFeed(t *testing.T) {
	const (
		snapshot = "35=W|55=XYZ|268=2|269=0|270=20.00|271=100|269=1|270=20.10|271=200"
		twoBids  = "35=X|268=2|279=0|269=0|278=a|55=XYZ|270=20.00|271=100|279=0|269=0|278=b|270=19.99|271=300"
		offer    = " 200@20.10"
	)
	for name, c := range map[string]struct{ feed, want string }{
		"a snapshot":                          {snapshot, "100@20.00" + offer},
		"a change with no ID is the side's":   {snapshot + " 35=X|268=1|279=1|269=0|55=XYZ|270=19.95|271=500", "500@19.95" + offer},
		"so is a new entry":                   {snapshot + " 35=X|268=1|279=0|269=0|55=XYZ|270=19.95|271=500", "500@19.95" + offer},
		"a change of size alone":              {snapshot + " 35=X|268=1|279=1|269=0|55=XYZ|271=500", "500@20.00" + offer},
		"a deletion with no price":            {snapshot + " 35=X|268=1|279=2|269=0|55=XYZ", "-" + offer},
		"a deletion after its successor":      {snapshot + " 35=X|268=2|279=0|269=0|55=XYZ|270=19.95|271=500|279=2|269=0|270=20.00", "500@19.95" + offer},
		"an entry below the top":              {snapshot + " 35=X|268=1|279=0|269=0|55=XYZ|270=19.95|271=500|290=2", "100@20.00" + offer},
		"a trade":                             {snapshot + " 35=X|268=1|279=0|269=2|55=XYZ|270=20.05|271=500", "100@20.00" + offer},
		"an ID that changes its price":        {twoBids + " 35=X|268=1|279=1|278=a|270=19.90", "300@19.99 -"},
		"a deletion by ID alone":              {twoBids + " 35=X|268=1|279=2|278=a", "300@19.99 -"},
		"two IDs at one price":                {twoBids + " 35=X|268=1|279=1|278=b|270=20.00", "400@20.00 -"},
		"a renamed ID":                        {twoBids + " 35=X|268=1|279=1|278=c|280=a|271=50 35=X|268=1|279=2|278=c", "300@19.99 -"},
		"an ID for a snapshot's entry":        {snapshot + " 35=X|268=1|279=2|269=0|278=z|55=XYZ|270=20.00", "-" + offer},
		"an ID that outlives a snapshot":      {twoBids + " " + snapshot + " 35=X|268=1|279=2|278=a", "-" + offer},
		"a deletion of an unknown ID":         {snapshot + " 35=X|262=XYZ|268=1|279=2|278=z", "100@20.00" + offer},
		"a size for a quote that is not firm": {twoBids + "|276=I 35=X|268=2|279=2|278=a|279=1|278=b|271=400", "- -"},
		"an empty book":                       {snapshot + " 35=X|268=1|279=0|269=J|55=XYZ", "- -"},
		"a halt in a snapshot":                {"35=W|326=2" + snapshot[4:], "- -"},
		"the close of another session":        {snapshot + " 35=h|336=AFTER|340=3", "100@20.00" + offer},
		"a resent quote":                      {snapshot + " 35=W|43=Y|55=XYZ|268=0", "100@20.00" + offer},
		"a halt":                              {snapshot + " 35=f|55=XYZ|326=2", "- -"},
		"a resumption":                        {snapshot + " 35=f|55=XYZ|326=2 35=f|55=XYZ|326=3", "100@20.00" + offer},
		"a close":                             {snapshot + " 35=h|340=3", "- -"},
		"the end of the subscription":         {snapshot + " 35=Y|262=XYZ", "- -"},
	} {
		if got := quoteAfter(c.feed); got != c.want {
			t.Errorf("%s: the quote is %s, want %s", name, got, c.want)
		}
	}
	for _, notFirm := range []string{"276=B", "276=I", "276=L", "276=H", "276=A_I", "276=Z", "1070=0", "537=0", "110=100", "18=G", "326=2"} {
		if got := quoteAfter("35=W|55=XYZ|268=2|269=0|270=20.00|271=100|" + notFirm + "|269=1|270=20.10|271=200|276=A_C"); got != "-"+offer {
			t.Errorf("with %s on the bid, the quote is %s", notFirm, got)
		}
	}
}

// quoteAfter plays messages that are separated by spaces. An underscore stands for a space within one.
func quoteAfter(feed string) (quote string) {
	d := NewAwayDecoder([]venue.Ticker{"XYZ"})
	for message := range strings.FieldsSeq(feed) {
		if q, ok := d.Decode(fields(strings.ReplaceAll(message, "_", " "))).(*venue.AwayQuotes); ok && len(q.Quotes) > 0 {
			bid, offer := q.Quotes[0].Bid, q.Quotes[0].Offer
			quote = strings.ReplaceAll(fmt.Sprintf("%d@%v %d@%v", bid.Shares, bid.Price, offer.Shares, offer.Price), "0@0.00", "-")
		}
	}
	return quote
}
