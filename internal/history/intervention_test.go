package history_test

import (
	"encoding/csv"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/floorgate/floorgate/config"
	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/clock"
	"github.com/floorgate/floorgate/internal/history"
	"github.com/floorgate/floorgate/internal/journal"
	"github.com/floorgate/floorgate/internal/sequencer"
	"github.com/floorgate/floorgate/internal/venue"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// A day is a venue whose journal is to be read. Each command has a chapter of its own.
type day struct {
	*sequencer.Sequencer
	t *testing.T
}

func newDay(t *testing.T) day {
	t.Parallel()
	s := must(config.Parse("test", []byte("symbol = [{name = 'XYZ'}]\nsession = [{comp_id = 'CUST1'}, {comp_id = 'CUST2'}]")))
	store := must(journal.Open("data", journal.Options{FS: vfs.NewMem()}))
	d := day{must(sequencer.Start(must(sequencer.Recover(store)), sequencer.Options{
		Reference: &s.Reference, Schedule: s.Schedule, Clock: clock.NewManual(time.Date(2009, time.July, 20, 14, 0, 0, 0, time.UTC)), KeepDays: 10, Stepped: true,
	})), t}
	t.Cleanup(func() {
		d.Abandon()
		_ = store.Close()
	})
	return d
}

// do returns the command's refusal.
func (d day) do(from venue.CompID, c venue.Command) (refusal string) {
	must(0, d.DecideAndHear(func(*venue.Venue) []sequencer.Entry { return []sequencer.Entry{{From: from, Command: c}} },
		func(_ *venue.Member, m venue.Message) { refusal += history.Refusal(m) }))
	must(0, d.Checkpoint())
	return refusal
}

func (d day) order(from venue.CompID, id venue.ClOrdID, side engine.Side, qty engine.Shares) {
	d.do(from, &venue.NewOrder{Ticket: venue.Ticket{ClOrdID: id, Symbol: "XYZ", Terms: engine.Order{Side: side, Qty: qty, Price: 20 * engine.Dollar}}})
}

func (d day) drill(session venue.CompID, verb venue.Verb, order venue.ClOrdID, shares engine.Shares) string {
	return d.do(venue.Console, &venue.Intervention{Act: venue.Act{Verb: verb, Shares: shares}, Session: session, Order: order})
}

// eventfulDay puts CUST1's o1 through every intervention. It ends with 60 shares bought at 19.99, and 100 at 20.00.
func eventfulDay(t *testing.T) day {
	d := newDay(t)
	d.order("CUST2", "s1", engine.Sell, 200)
	d.drill("CUST1", venue.HoldRequests, "", 0)
	d.order("CUST1", "o1", engine.Buy, 1000)
	d.drill("CUST1", venue.ReleaseRequests, "", 0)
	d.drill("CUST1", venue.FillOrder, "o1", 100)
	d.order("CUST2", "s2", engine.Sell, 100)
	d.do(venue.Console, &venue.Intervention{Act: venue.Act{Verb: venue.CorrectTrade, Shares: 60, Price: 1999 * engine.Cent}, Trade: 2})
	d.drill("CUST1", venue.RestateOrder, "o1", 900)
	d.drill("CUST1", venue.HoldRequests, "", 0)
	d.do("CUST1", &venue.Cancel{ClOrdID: "c1", OrigClOrdID: "o1"})
	d.drill("CUST1", venue.EndOrderForTheDay, "o1", 0)
	d.drill("CUST1", venue.ReleaseRequests, "", 0)
	d.do("CUST2", &venue.DontKnow{OrderID: "1", ExecID: "5", Reason: "D", Text: "not ours"})
	d.drill("CUST2", venue.BustTrade, "s1", 0)
	return d
}

func (d day) export(e history.Export) string {
	var b strings.Builder
	must(0, e.Write(d.t.Context(), must(d.History()), &b))
	return b.String()
}

// rows returns some columns of a listing, joined by commas.
func (d day) rows(e history.Export, columns ...string) (rows []string) {
	e.Format = "csv"
	all := must(csv.NewReader(strings.NewReader(d.export(e))).ReadAll())
	for _, row := range all[1:] {
		var cells []string
		for _, name := range columns {
			cells = append(cells, row[slices.Index(all[0], name)])
		}
		rows = append(rows, strings.Join(cells, ","))
	}
	return rows
}

func (d day) explain(session venue.CompID, id venue.ClOrdID) (order history.Order, titles []string) {
	e := must(history.Explain(d.t.Context(), must(d.History()), history.Name{Session: session, ClOrdID: id}))
	for _, step := range e.Steps {
		titles = append(titles, step.Title)
	}
	return e.Order, titles
}

func (d day) expect(got []string, want ...string) {
	if d.t.Helper(); !slices.Equal(got, want) {
		d.t.Errorf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

func TestAnExplanationTellsOfEveryIntervention(t *testing.T) {
	d := eventfulDay(t)
	o, titles := d.explain("CUST1", "o1")
	d.expect(titles,
		"Pending new: the venue holds request o1",
		"Accepted as o1: buy 1000 @20.00",
		"Swept the offers with 1000 shares",
		"Rests with 800 shares at 20.00, 800 displayed",
		"Filled by the house",
		"Rests with 700 shares at 20.00, 700 displayed",
		"Met by CUST2 s2, which came to sell 100 shares",
		"Rests with 600 shares at 20.00, 600 displayed",
		"Trade 2, of 100 @20.00, was corrected to 60 @19.99",
		"The venue cut it to 900 shares",
		"Rests with 500 shares at 20.00, 500 displayed",
		"Pending cancel: the venue holds request c1",
		"Its last 500 shares were done for day",
		"A request to change it was refused",
		"Trade 1, of 200 @20.00, was busted",
	)
	if o.Status != "done for day" || o.Filled != 160 || o.Left != 0 {
		t.Errorf("it ends as %+v", o)
	}
}

func TestAPendingOrderIsExplainedUntilAResetRejectsIt(t *testing.T) {
	d := newDay(t)
	d.drill("CUST1", venue.HoldRequests, "", 0)
	d.order("CUST1", "o1", engine.Buy, 100)
	pending, _ := d.explain("CUST1", "o1")
	d.drill("", venue.ResetVenue, "", 0)
	rejected, titles := d.explain("CUST1", "o1")
	d.expect(append(titles, pending.Status, rejected.Status), "Pending new: the venue holds request o1", "Rejected", "pending new", "rejected")
}

func TestTheTradesSumToThePosition(t *testing.T) {
	d := eventfulDay(t)
	d.expect(d.rows(history.Export{What: "trades"}, "trade_id", "shares", "price", "buyer", "seller"),
		"1,200,20.00,CUST1,CUST2",
		"2,100,20.00,CUST1,HOUSE",
		"3,100,20.00,CUST1,CUST2",
		"2,-100,20.00,CUST1,HOUSE",
		"2,60,19.99,CUST1,HOUSE",
		"1,-200,20.00,CUST1,CUST2",
	)
	d.expect(d.rows(history.Export{What: "trades", Session: "CUST2"}, "shares"), "200", "100", "-200")
}

func TestInterventionsAreListedWithTheSessionThatTheyActOn(t *testing.T) {
	d := eventfulDay(t)
	const refusal = "s1 has no fill today that still stands"
	d.expect([]string{d.drill("CUST2", venue.BustTrade, "s1", 0)}, refusal)
	columns := []string{"session", "command", "symbol", "order_id", "detail", "refused"}
	d.expect(d.rows(history.Export{What: "commands", Session: "CUST2"}, columns...),
		"CUST2,order,XYZ,1,sell 200 @20.00,",
		"CUST2,order,XYZ,3,sell 100 @20.00,",
		"CUST2,don't know,,,ExecID 5 of OrderID 1, DKReason D: not ours,",
		"the console,intervene,XYZ,1,CUST2 bust s1,",
		"the console,intervene,,,CUST2 bust s1,"+refusal,
	)
	d.expect(d.rows(history.Export{What: "commands", Session: venue.Console, Symbol: "XYZ"}, "detail"),
		"CUST1 fill o1 100", "correct 2 60 @19.99", "CUST1 restate o1 900", "CUST1 done o1", "CUST2 bust s1")
}

func TestAScenarioHasTheDrillsAndEndsAtAReset(t *testing.T) {
	d := eventfulDay(t)
	d.order("CUST1", "o2", engine.Buy, 100)
	d.drill("", venue.ResetVenue, "", 0)
	d.order("CUST2", "s1", engine.Sell, 300)
	must(0, d.Configure(d.Reference().With([]venue.Listing{{Ticker: "ABC"}}, nil)))
	d.drill("CUST2", venue.FillOrder, "s1", 100)
	d.drill("CUST2", venue.FillOrder, "s1", 100)
	d.do(venue.Console, &venue.Intervention{Act: venue.Act{Verb: venue.BustTrade}, Trade: 4})
	d.drill("CUST2", venue.CorrectTrade, "s1", 50)
	d.drill("CUST2", venue.BustTrade, "s1", 0)
	d.drill("CUST2", venue.CancelOrderUnasked, "s1", 0)
	d.expect([]string{d.export(history.Export{What: "scenario", Symbol: "XYZ"})}, `scenario XYZ-2009-07-20 start=10:00:00
CUST2 s1 sell 200 @20.00
CUST1 o1 buy 1000 @20.00
  trade o1 s1 200 @20.00
drill CUST1 fill o1 100 @20.00
  trade o1 HOUSE 100 @20.00
CUST2 s2 sell 100 @20.00
  trade s2 o1 100 @20.00
drill correct 2 60 @19.99
drill CUST1 restate o1 900
drill CUST1 done o1
drill bust 1
CUST1 o2 buy 100 @20.00
bbo 100@20.00 -

scenario XYZ-2009-07-20-2 start=10:00:00
CUST2 s1 sell 300 @20.00
drill CUST2 fill s1 100 @20.00
  trade s1 HOUSE 100 @20.00
drill CUST2 fill s1 100 @20.00
  trade s1 HOUSE 100 @20.00
drill bust 1
drill CUST2 correct s1 50 @20.00
drill CUST2 bust s1
drill CUST2 cancel s1
  cancelled s1
bbo - -

`)
}
