package acceptance

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/engine"
	"github.com/floorgate/floorgate/internal/history"
	"github.com/floorgate/floorgate/internal/rehearsal/recording"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

func priceIn(m wire.Fields, t wire.Tag) engine.Price { return must(engine.ParsePrice(m.String(t))) }

func TestTheFilingsExampleWorksAgainAndOnTheNextDay(t *testing.T) {
	t.Parallel()
	demo := newProcess(t, "")
	demo.args = append(demo.args, "--clock", "2009-07-20T23:58")
	demo.start()
	for _, id := range []venue.CompID{"FB2", "DMM", "COPY", "PUBLIC"} {
		c := demo.logon(id)
		if i := slices.IndexFunc(c.drain(), func(m wire.Fields) bool { return m.Is(tag.MsgType, "8") }); i >= 0 {
			t.Errorf("%s's first Logon brought a report", id)
		}
		_ = c.Close()
	}
	send, fills := "send --addr "+demo.address+" CUST1 ", "900     300  CCS partial fill"
	demo.run(send+"low buy 100 @19.00", 0)
	demo.run(send+"s1 sell 1200 @20.00", 0, fills)
	demo.run(send+"s1 sell 1200 @20.00", 1, "duplicate")
	demo.run(send+"sell 1200 @20.00", 0, "s1         cancelled", "being stocked again", fills)
	demo.run(send+"status low", 0, "new")
	demo.run("drill clock +5m", 0)
	demo.run(send+"book", 0, "XYZ bids [200@20.05 100@20.04 100@20.03 100@20.02 100@20.01 100@20.00] offers [200@20.10]")
	demo.run(send+"s1 sell 1200 @20.00", 0, fills)
	operator := demo.api("floorgate-demo")
	operator.call(`POST /api/sessions/CUST1/orders {"symbol":"XYZ","terms":"sell 1200 @20.00"}`, 200, `"filled":900`)

	demo.run(send+"mine buy 100 @19.00", 0)
	operator.call("POST /api/markets/XYZ/stock", 200)
	operator.call("POST /api/markets/LIVE/stock", 422, "living crowd")
	if out := demo.run(send+"book --raw", 0, "|11=mine|"); strings.Contains(out, "|41=") {
		t.Errorf("a restock used a ClOrdID of its own:\n%s", out)
	}
	demo.run(send+"big buy 500 --symbol LIVE", 0, "500       0")
	demo.run("explain CUST1 big", 0, "CROWD")
	demo.run("drill shock LIVE -3%", 0)
	operator.call("GET /api/markets/LIVE", 200, `"phase":"slow"`)
}

func TestTheCrowdCarriesOnAfterAFailover(t *testing.T) {
	t.Parallel()
	c := newTrio(t, configure("[[symbol]]\nname = 'LIVE'\ncrowd = 'volatile'\nreference_price = '50.00'", "CUST1"), "").start()
	for round := range 2 {
		leader := c.nodes[c.awaitWhole()]
		trader := leader.logon("CUST1")
		trader.send("V", "262=q|263=1|264=0|265=1|267=2|269=0|269=1|146=1|55=LIVE").trade("LIVE", fmt.Sprint("o", round, " buy 100"))
		for updates, isFilled := 0, false; updates < 10 || !isFilled; {
			m := must(trader.Receive())
			if isFilled = isFilled || m.Is(tag.OrdStatus, "2"); m.Is(tag.MsgType, "X") {
				updates++
			}
		}
		leader.kill()
		leader.start()
	}
	c.awaitWhole() // a node whose books differed from the leader's would have stopped
}

func TestOldCrowdHistoryGoesAndAClientsMessagesStay(t *testing.T) {
	t.Parallel()
	v := startVenue(t, configure("[journal]\ncrowd_bytes = 200000\n"+rehearsing+"[[symbol]]\nname = 'LIVE'\ncrowd = 'normal'", "CUST1"))
	c := v.logon("CUST1")
	c.order("early buy 1 @1").expect("34=2|150=0")
	var stored int
	if !eventually(func() bool {
		v.drill("clock +5m") // checkpoints are saved in the background
		h := must(v.Sequencer().History())
		starts := must(h.Store.Starts())
		stored = int(h.Through - starts[0])
		return h.Through > 40_000 && stored < 10_000
	}) {
		t.Fatalf("the journal holds %d records", stored)
	}
	var err error
	if !eventually(func() bool { // more may go while it is being read
		_, err = history.Explain(t.Context(), must(v.Sequencer().History()), history.Name{Session: "CUST1", ClOrdID: "early"})
		return errors.Is(err, history.ErrNotFound) && strings.Contains(err.Error(), "has been pruned")
	}) {
		t.Errorf("explaining an order from before the history: %v", err)
	}
	v.restart()
	c = c.resume(v.Address())
	c.send("2", "7=2|16=2").expect("34=2|43=Y|11=early")
}

func TestARecordingPlaysAtItsPaceAndAClientTradesWithIt(t *testing.T) {
	t.Parallel()
	v := startVenue(t, configure("[console]\nlisten = '127.0.0.1:0'\n"+rehearsing, "CUST1"))
	link, c := v.Console(), v.logon("CUST1")
	replay := func(speed, file string) {
		t.Helper()
		must(link.StartReplay(t.Context(), "XYZ", []byte(file), speed))
	}
	v.drill("crowd XYZ normal")
	replay("10", "9:30:00,20.00,20.05,100,200\n9:30:10,20.10,20.15,300,400\n9:30:20,19.90,19.95,500,600\n9:31,,,,")
	c.expectBook("bids [100@20.00] offers [200@20.05]")
	v.clock.Advance(999 * time.Millisecond)
	c.expectBook("bids [100@20.00] offers [200@20.05]")
	v.clock.Advance(time.Millisecond)
	c.expectBook("bids [300@20.10] offers [400@20.15]")
	c.order("b buy 100 @20.00").expect("150=0")
	v.clock.Advance(time.Second)
	c.expect("11=b|32=100|31=20.00")
	if p := must(link.StopReplay(t.Context(), "XYZ")); p.Played != 3 || p.Events != 4 || p.At != "09:30:20" {
		t.Errorf("it had come to %+v", p)
	}
	v.clock.Advance(time.Minute)
	c.expectBook("bids [500@19.90] offers [500@19.95]")

	// The client is ahead of order 12, so it gets that execution, and the order goes all the same.
	replay("1", "1,1,11,300,200000,1\n2,1,12,100,200100,1\n3,4,12,100,200100,1\n4,2,11,50,200000,1\n5,5,0,10,200050,1\n6,3,99,1,200000,1\n7,1,13,10,201000,-1\n8,3,13,10,201000,-1")
	c.order("ahead buy 100 @20.01").expect("150=0")
	v.clock.Advance(time.Minute)
	c.expect("11=ahead|32=100")
	c.expectBook("bids [250@20.00] offers []")
}

func TestReplayFromTheCommandLine(t *testing.T) {
	t.Parallel()
	demo := startProcess(t, "")
	demo.writeFile("day.csv", "\ufeffTime;Bid;Ask;Bid Size;Ask Size\r\n9:30:00;20,00;20,05;100;200\r\n9:30:20;20,01;20,06;1.200;300\r\n")
	demo.run("replay day.csv --speed 100", 0, "100%", "Played 2 of 2 rows into REPLAY, up to 09:30:20")
	demo.kill()
	demo.start().run("send --addr "+demo.address+" CUST1 book --symbol REPLAY", 0, "bids [1200@20.01] offers [300@20.06]")
	demo.run("replay day.csv --symbol ZFILL", 1, "test symbol")
	demo.run("replay day.csv --speed 0", 1, `--speed: "0" is not a speed`)
	demo.writeFile("bad.csv", "9:30,20,20.05,1,1\n9:31,20,2O.05,1,1\n")
	demo.run("replay bad.csv", 1, `bad.csv: line 2: the offer, "2O.05"`)

	live := startProcess(t, configure("[console]\nlisten = '127.0.0.1:0'", "CUST1"))
	live.writeFile("day.csv", "9:30,20,20.05")
	live.run("replay day.csv --data data", 1, "drills are off")
}

func FuzzRecording(f *testing.F) {
	f.Add([]byte("time;bid;offer\n9:30;20,05;20,10"))
	f.Add([]byte("34200.1,1,11,100,200000,1"))
	f.Fuzz(func(t *testing.T, file []byte) {
		events, _ := recording.Read(file)
		for _, e := range events {
			if e.Line < 1 || e.Kind == recording.Quote && (e.Price < 0 || e.Shares < 0) {
				t.Errorf("it read %+v", e)
			}
		}
	})
}
