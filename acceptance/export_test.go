package acceptance

import (
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/floorgate/floorgate/internal/gateway"
	"github.com/floorgate/floorgate/internal/history"
	"github.com/floorgate/floorgate/internal/rehearsal/scenario"
)

func export(t testing.TB, g *gateway.Gateway, e history.Export) (string, error) {
	var text strings.Builder
	err := e.Write(t.Context(), must(g.Sequencer().History()), &text)
	return text.String(), err
}

// trades lists what traded, whatever the orders are called.
func trades(scenarios ...*scenario.Scenario) (all []string) {
	for _, s := range scenarios {
		for _, step := range s.Steps {
			for _, e := range scenario.Sum(step.Effects) {
				if e.Kind == scenario.Trade || e.Kind == scenario.Auction {
					all = append(all, fmt.Sprint(e.Kind, e.Shares, e.Price, e.CCS))
				}
			}
		}
	}
	slices.Sort(all)
	return all
}

func TestEachScenarioExportedFromItsJournalPassesWithTheSameTrades(t *testing.T) {
	t.Parallel()
	var jobs []func() Result
	for _, s := range must(BuiltIn()) {
		jobs = append(jobs, func() Result {
			var text string
			err := playAlone(s, io.Discard, func(g *gateway.Gateway) (err error) {
				text, err = export(t, g, history.Export{What: "scenario", Symbol: "XYZ"})
				return err
			})
			if errors.Is(err, history.ErrNotFound) && len(trades(s)) == 0 { // every order in it is rejected
				return Result{}
			}
			var exported []*scenario.Scenario
			if err == nil {
				exported, err = scenario.Parse("exported.scn", []byte(text))
			}
			for _, again := range exported {
				err = errors.Join(err, playAlone(again, io.Discard, nil))
			}
			if want, got := trades(s), trades(exported...); !slices.Equal(got, want) {
				err = errors.Join(err, fmt.Errorf("the trades were %q, and are exported as %q", want, got))
			}
			return Result{Name: s.Name, Transcript: text, Err: err}
		})
	}
	for result := range inOrder(jobs, venuesAtOnce) {
		if result.Err != nil {
			t.Errorf("%s: %v\n%s", result.Name, result.Err, result.Transcript)
		}
	}
}

func TestListingsCrossCheckpointsAndKeepClientsTextInert(t *testing.T) {
	t.Parallel()
	v := startVenue(t, configure("", "CUST1", "FB1"))
	const formula = "=HYPERLINK(\"x\",\x1b[2J)"
	v.logon("CUST1").order(formula + " buy 300 @20.05").expect("150=0")
	v.stop() // takes a checkpoint
	check(t, v.start())
	v.logon("FB1").order("s1 sell 100 @20.00").order("s2 sell 100 @20.001").expect("150=0", "150=2", "150=8")

	rows := must(csv.NewReader(strings.NewReader(must(export(t, v.Gateway, history.Export{What: "trades", Format: "csv"})))).ReadAll())
	want := []string{"1", "2009-07-20T14:00:00.000000Z", "XYZ", "100", "20.05", "CUST1", `'=HYPERLINK("x",\x1b[2J)`, "1", "resting", "FB1", "s1", "2", "incoming"}
	if len(rows) != 2 || !slices.Equal(rows[1], want) {
		t.Errorf("the trades are %q", rows)
	}
	if table := must(export(t, v.Gateway, history.Export{What: "commands"})); strings.Contains(table, "\x1b") || !strings.Contains(table, "HYPERLINK") {
		t.Errorf("the table is %q", table)
	}
	var got []string
	for line := range strings.Lines(must(export(t, v.Gateway, history.Export{What: "commands", Format: "jsonl", Session: "FB1", Symbol: "XYZ"}))) {
		var c struct {
			OrderID         int `json:"order_id"`
			Detail, Refused string
		}
		check(t, json.Unmarshal([]byte(line), &c))
		got = append(got, fmt.Sprint(c.OrderID, " ", c.Detail, " ", strings.HasPrefix(c.Refused, "Price (44)")))
	}
	if !slices.Equal(got, []string{"2 sell 100 @20.00 false", "0 sell 100 @20.0010 true"}) {
		t.Errorf("FB1's commands are %q", got)
	}
	for _, e := range []history.Export{{What: "trades", Date: "2009-07-21"}, {What: "commands", Session: "FB9"}, {What: "trades", Symbol: "ABC"}} {
		if text, err := export(t, v.Gateway, e); text != "" || !errors.Is(err, history.ErrNotFound) {
			t.Errorf("%+v gave %q, %v", e, text, err)
		}
	}
}

func TestHistoryCommandsOnARunningVenueAndAStoppedOne(t *testing.T) {
	t.Parallel()
	p := startProcess(t, "")
	p.run("send --addr "+p.address+" CUST1 s1 sell 1200 @20.00", 0)
	p.run("send --addr "+p.address+" --symbol ABC FB1 s2 sell 9000 @49.00", 0)
	p.run("console", 0, "http://127.0.0.1:", "/#token=")
	link := strings.TrimSpace(p.run("console", 0))
	orderID := regexp.MustCompile(`OrderID (\d+)`).FindStringSubmatch(p.run("explain CUST1 s1", 0))[1] // the crowd's orders have IDs too
	p.run("explain --console "+link+" "+orderID, 0, "CUST1 s1 in XYZ")
	p.run("explain --console "+link+"x 31", 1, "needs the operator's token")
	p.run("backup running.backup", 0)
	for range 2 {
		p.run("explain CUST1 s1", 0, "gave a partial fill of 200 shares at 20.00", "Rests with 300 shares at 20.00")
		p.run("explain --json FB1 s2", 0, `"terms":"sell 9000 @49.00"`, "reached the LRP")
		p.run("explain CUST1 s9", 1, "the journal has no record of CUST1's order s9")
		p.run("explain s1", 1, "by its session and ClOrdID")
		p.run("journal trades --symbol XYZ --format csv", 0, "DMM,XYZ-c00,14,CCS partial fill,CUST1,s1")
		p.run("journal trade", 1, `"trades"`)
		p.run("journal scenario", 1, "name the symbol")
		p.run("journal scenario --symbol NONE", 1, "no record of an order in NONE")
		p.writeFile("incident.scn", p.run("journal scenario --data floorgate-demo --symbol ABC", 0, "FB1 s2 sell 9000 @49.00", " is CROWD."))
		p.kill()
	}
	p.run("test incident.scn", 0)
	p.run("restore --data restored running.backup", 0)
	p.run("explain --data restored CUST1 s1", 0, "900 shares traded")
}
