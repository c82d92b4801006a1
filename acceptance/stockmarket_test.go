package acceptance

import (
	"fmt"
	"net"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/quickfix/config"
	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/internal/rehearsal/fixclient"
	"github.com/floorgate/floorgate/internal/venue"
	"github.com/floorgate/floorgate/internal/wire"
)

// startStockMarket starts a QuickFIX/Go acceptor that validates with a stock dictionary. The test answers for it.
func startStockMarket(t *testing.T, version venue.Version) (market *initiator, address string) {
	address = freeAddress()
	host, port, _ := net.SplitHostPort(address)
	all, s := quickfix.NewSettings(), quickfix.NewSessionSettings()
	all.GlobalSettings().Set(config.SocketAcceptHost, host)
	all.GlobalSettings().Set(config.SocketAcceptPort, port)
	s.Set(config.BeginString, string(version))
	s.Set(config.SenderCompID, "AWAY1")
	s.Set(config.TargetCompID, fmt.Sprint("LINK", initiators.Add(1)))
	if version == venue.FIXT11 {
		s.Set(config.DefaultApplVerID, "FIX.5.0SP2")
		s.Set(config.TransportDataDictionary, stockDictionary("FIXT11.xml"))
		s.Set(config.AppDataDictionary, stockDictionary("FIX50SP2.xml"))
	} else {
		s.Set(config.DataDictionary, stockDictionary(strings.ReplaceAll(string(version), ".", "")+".xml"))
	}
	market = &initiator{t: t, id: must(all.AddSession(s))}
	acceptor := must(quickfix.NewAcceptor(market, lockedStores{}, all, yieldingLog{}))
	check(t, acceptor.Start())
	t.Cleanup(acceptor.Stop)
	return market, address
}

// nth waits for a message of a type, counted from 1.
func (in *initiator) nth(n int, msgType string) wire.Fields {
	in.t.Helper()
	var found []wire.Fields
	eventually(func() bool {
		found = slices.DeleteFunc(slices.Clone(in.messages()), func(m wire.Fields) bool { return !m.Is(tag.MsgType, msgType) })
		return len(found) >= n || len(in.problemsSoFar()) > 0
	})
	if problems := in.problemsSoFar(); len(found) < n || len(problems) > 0 {
		in.t.Fatalf("%d of 35=%s came, want %d; session-level problems: %v", len(found), msgType, n, problems)
	}
	return found[n-1]
}

func (in *initiator) bid(price string) {
	m := quickfix.NewMessage()
	entries := quickfix.NewRepeatingGroup(tag.NoMDEntries, quickfix.GroupTemplate{
		quickfix.GroupElement(tag.MDEntryType), quickfix.GroupElement(tag.MDEntryPx), quickfix.GroupElement(tag.MDEntrySize),
	})
	entries.Add().SetString(tag.MDEntryType, "0").SetString(tag.MDEntryPx, price).SetInt(tag.MDEntrySize, 300)
	m.Body.SetString(tag.Symbol, "XYZ").SetGroup(entries)
	in.sendMessage("W", m)
}

// awaitBestBid needs a floor broker, whose peg shows the best bid that the venue knows of.
func (c *client) awaitBestBid(price string) {
	c.t.Helper()
	c.order("probe" + price + " buy 100000 peg mts=100000").expect("150=0")
	if !eventually(func() bool { return c.send("H", "11=probe"+price).expect("20=3").Is(tag.PeggedPrice, price) }) {
		c.t.Fatalf("the away bid at %s never arrived", price)
	}
}

func TestALinkTradesWithAMarketThatValidatesWithTheStockDictionary(t *testing.T) {
	t.Parallel()
	for _, version := range venue.Versions {
		t.Run(string(version), func(t *testing.T) {
			t.Parallel()
			market, address := startStockMarket(t, version)
			v := startVenue(t, configure("[[symbol]]\nname = 'XYZ'\nprimary_market = 'AWAY1'", "CUST1\nunsolicited_status = false", "FB1\nunsolicited_status = false",
				fmt.Sprintf("AWAY1\nconnect = '%s'\nsender_comp_id = '%s'\nbegin_string = '%s'\nvenue_tags = false\npassword = 'x'", address, market.id.TargetCompID, version)))
			v.clock.Advance(23*time.Hour + 35*time.Minute) // 09:35
			c, broker := v.logon("CUST1"), v.logon("FB1")
			market.nth(1, "V")
			market.bid("20.06")
			broker.awaitBestBid("20.06")
			c.order("floor buy 1000 @20.00").order("s1 sell 300 @20.00").expect("150=0", "150=0")
			routed := market.nth(1, "D")
			if !routed.Is(tag.TimeInForce, "3") || routed.Is(tag.ExecInst, "f") != (version == venue.FIXT11) {
				t.Errorf("it routed %s", routed.Printable())
			}
			market.send("8", "11="+routed.String(tag.ClOrdID)+"|39=2|14=300|32=300|31=20.06|6=20.06")
			c.expect("11=s1|39=2|31=20.06|30=AWAY1")
			market.nth(2, "V")

			t.Log("a reject that names the order in 379 alone")
			market.bid("20.07")
			broker.awaitBestBid("20.07")
			c.order("s2 sell 100 @20.07").expect("150=0")
			market.send("j", "372=D|380=0|379="+market.nth(2, "D").String(tag.ClOrdID))
			if !eventually(func() bool { return c.book() == "bids [1000@20.00] offers [100@20.07]" }) {
				t.Fatalf("the shares did not come back: %s", c.book())
			}

			t.Log("an order that rests there, a question about it, and its cancel")
			c.order("p1 sell 500 @21 primary show=100").expect("150=0")
			market.nth(3, "D")
			v.clock.Advance(10 * time.Minute)
			market.nth(1, "F")
			v.clock.Advance(time.Minute)
			market.nth(1, "H")
		})
	}
}

// A bareMarket is a linked market that the test speaks for, byte by byte.
type bareMarket struct {
	*testVenue
	listener net.Listener
}

func startBareMarket(t *testing.T, keys string) bareMarket {
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	t.Cleanup(func() { _ = listener.Close() })
	return bareMarket{startVenue(t, configure("", fmt.Sprintf("AWAY1\nconnect = '%s'\n%s", listener.Addr(), keys))), listener}
}

func (m bareMarket) accept(nextOut int) *client {
	c := &client{fixclient.Over(must(m.listener.Accept()), fixclient.Options{Sender: "AWAY1", NextOut: nextOut, Timeout: patience}), m.t}
	m.t.Cleanup(func() { _ = c.Close() })
	return c
}

func TestALinkComesBackAfterAnOutageThoughItsMarketIsSlowToAnswer(t *testing.T) {
	t.Parallel()
	m := startBareMarket(t, "")
	for began := time.Now(); time.Since(began) < 11*time.Second; {
		c := m.accept(1)
		c.expect("35=A")
		check(t, c.Close())
	}
	c := m.accept(1)
	c.expect("35=A")
	time.Sleep(1500 * time.Millisecond)
	c.send("A", "98=0|108=10").expect("35=V")
}

func TestALinkFollowsAMarketThatStartsAgainEachDay(t *testing.T) {
	t.Parallel()
	m := startBareMarket(t, "")
	c := m.accept(1)
	c.expect("35=A|34=1")
	c.send("A", "98=0|108=10").expect("35=V|34=2")
	c.logout()

	c = m.accept(1)
	c.expect("35=A|34=4")
	c.send("A", "98=0|108=10").expect("35=5|58=MsgSeqNum too low")
	m.clock.Advance(24 * time.Hour)

	c = m.accept(1)
	c.expect("35=A|34=5")
	if more := c.send("A", "98=0|108=10").send("2", "7=1|16=0").expectDisconnect(); more != "" {
		t.Errorf("yesterday's messages were sent again: %s", more)
	}
	c = m.accept(3)
	c.expect("35=A|34=1")
	c.send("A", "98=0|108=10").expect("35=2|7=1|16=0")
}

func TestAMarketThatSendsOnlyIncrementsIsAskedForThem(t *testing.T) {
	t.Parallel()
	c := startBareMarket(t, "").accept(1)
	c.expect("35=A")
	c.send("A", "98=0|108=10").expect("35=V|262=XYZ|265=0")
	c.send("Y", "262=XYZ|281=6").expect("35=V|265=1")
	c.send("W", "55=XYZ|268=1|269=0|270=20|271=100").send("X", "262=XYZ|268=1|279=2|278=unknown").expect("35=V|263=0")
}
