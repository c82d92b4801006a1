package scenario

import (
	"strings"
	"testing"

	"github.com/floorgate/floorgate/internal/venue"
)

func TestAnOrderAsPeopleTypeIt(t *testing.T) {
	listed := &venue.Reference{Listings: []venue.Listing{{Ticker: "XYZ"}, {Ticker: "ABC"}, {Ticker: "PEG"}, {Ticker: "7203"}}}
	const abc = "11=new|38=100|40=2|44=19.05|54=1|55=ABC|"
	for typed, want := range map[string]string{
		"buy 100 ABC @19.05": abc, "ABC buy 100 @19.05": abc, "BUY abc 100 at $19.05": abc, "buy 100 shares ABC @ 19.05 limit": abc, "buy 100@19.05 ABC": abc,
		"buy 1,200 @20 day show=1,000":   "11=new|38=1200|40=2|44=20.00|54=1|55=XYZ|59=0|111=1000|",
		"short 100":                      "11=new|38=100|40=1|54=5|55=XYZ|",
		"short sell 100 mkt":             "11=new|38=100|40=1|54=5|55=XYZ|",
		"s1 sell short 100 moc":          "11=s1|38=100|40=1|54=5|55=XYZ|59=7|",
		"s1 short 100 STP-Oldest":        "11=s1|38=100|40=1|54=5|55=XYZ|7928=O|",
		"ABC buy 100 XYZ":                "11=ABC|38=100|40=1|54=1|55=XYZ|",
		"buy 100 IBM":                    "11=new|38=100|40=1|54=1|55=IBM|",
		"buy 100 7203":                   "11=new|38=100|40=1|54=1|55=7203|",
		"buy 100 symbol=PEG peg":         "11=new|18=R|38=100|40=P|54=1|55=PEG|",
		"buy 100 1=a@b gtd=20090721":     "1=a@b|11=new|38=100|40=1|54=1|55=XYZ|59=6|432=20090721|",
		"replace short s2 sell 100 @20":  "11=s2|38=100|40=2|44=20.00|54=2|55=XYZ|41=short|",
		"buy 100 PEG":                    "!PEG is ambiguous",
		"abc buy 100":                    "!abc is ambiguous",
		"IBM buy 100":                    "!IBM is ambiguous",
		"buy 100 @20,050":                "!ambiguous: write 20.050, or 20050",
		"buy 1.200 @20":                  "!ambiguous",
		"buy 100 @20 discretion=0,03":    "!discretion: \"0,03\" is not a price",
		"buy 100 20.05":                  "!a price needs an @",
		"buy 100 @20 @21":                "!second price",
		"buy 100 ABC XYZ":                "!two symbols",
		"buy 100 @20 IOK":                `!did you mean "`,
		"buy 100 @20 market":             "!a market order has no price",
		"buy 100 loc":                    "!needs @PRICE",
		"buy 100 short":                  "!a buy cannot be short",
		"buy 100 day ioc":                "!cannot both",
		"buy 100 @20 ioc gtd=2009-07-21": "!cannot both",
		"buy ABC @20":                    "!no quantity",
		"buy lots":                       "!not a number of shares",
	} {
		desk := Desk{Reference: listed}
		words, err := desk.IdentifyOrder(strings.Fields(typed), "new", true)
		var action Action
		if err == nil {
			action, err = desk.ParseAction("CUST1", words)
		}
		_, body, _ := (&Trader{Symbol: "XYZ"}).Message(action)
		got := strings.ReplaceAll(string(body), "\x01", "|")
		if problem, isError := strings.CutPrefix(want, "!"); isError && (err == nil || !strings.Contains(err.Error(), problem)) || !isError && (err != nil || got != want) {
			t.Errorf("%s: %s, %v; want %s", typed, got, err, want)
		}
	}
}

func TestAScenarioTakesTheSameWordsInItsOwnSymbol(t *testing.T) {
	scenarios, err := Parse("s", []byte("scenario s fix=FIX.4.4 allocation=price-time mirror=true\ncust1 s1 short 1,200 XYZ @$20.05 day\n"))
	if err != nil {
		t.Fatal(err)
	}
	mirrored, _ := scenarios[0].Mirrored()
	if got := scenarios[0].Steps[0].Action.String() + "; " + mirrored.Steps[0].Action.String(); got != "CUST1 s1 sell 1200 @20.05 short day; CUST1 s1 buy 1200 @20.05 day" {
		t.Error(got)
	}
	if _, err = Parse("s", []byte("scenario s\nCUST1 b1 buy 100 ABC @20\n")); err == nil || !strings.Contains(err.Error(), "nor the symbol XYZ") {
		t.Errorf("an order in another symbol: %v", err)
	}
}
