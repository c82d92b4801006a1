package acceptance

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
)

const escape, enter, arrowUp, arrowRight, deleteKey = "\x1b", "\r", "\u0304", "\u0303", "\u007f"

// openDemo returns a browser at the operator's link to a new demo.
func openDemo(t *testing.T) (*browser, *process) {
	b, p := openBrowser(t), newProcess(t, "")
	p.args = append(p.args, "--console", freeAddress(), "--clock", "2009-07-20T10:00")
	b.do(chromedp.Navigate(strings.TrimSpace(p.start().run("console", 0))))
	b.see("#ladder", "CCS 200 PF")
	b.see("#blotter")
	return b, p
}

func TestConsoleInABrowser(t *testing.T) {
	t.Parallel()
	b, p := openDemo(t)

	// The filing's example, in one click.
	b.do(chromedp.Click(chromedp.CSS("#example")))
	b.see("#story", "900 shares traded", "gave a partial fill of 200 shares at 20.00")
	b.review("example")
	b.press(escape)
	b.see("#summary", "XYZ", "Offer 20.00 × 300", "Last 20.00 −0.05", "Volume 900")
	b.fill("#ticket", "session=CUST1")
	b.press("f")
	b.see("#blotter", "XYZ sell 200 20.00 CCS partial fill")
	b.click("#stock")
	b.see("#ladder", "CCS 200 PF")

	// A pegging d-Quote, from the keyboard. A FIX client's order fills it.
	b.fill("#ticket", "session=FB1")
	const fields = `[...document.querySelectorAll('#ticket input')].filter(e => e.checkVisibility()).map(e => e.name)`
	if got := b.evaluate(fields); got != "qty,price,show,mts,dns" {
		t.Errorf("a limit order has the fields %s", got)
	}
	b.fill("#ticket", "type=Pegging d-Quote", "price=20.08", "discretion=0.03", "show=500")
	b.press("ob\b2,000" + enter) // chromedp types a character even if the page has taken the key
	b.see("#blotter", "XYZ buy 2000 @20.08 peg show=500 discretion=0.03 0 2,000 new")
	b.see("#ladder .best", "hidden 1,500", "peg 2,000", "2,000 700 20.05")
	p.logon("CUST2").order("<b>s1</b> sell 600 @20.07").expect("150=0", "150=2|31=20.07")
	b.see("#blotter", "600 20.07 1,400 partly filled")
	b.see("#tape", "600 20.07")
	b.see("#chart .buy")
	b.review("trade")
	b.click("#blotter [data-key^=Why]")
	b.see("#story", "Met by CUST2 <b>s1</b>", "spent 0.02 of its discretion on 600 shares, at 20.07")
	b.press(escape)

	b.click("#blotter [data-key^=Replace]")
	b.press("1000" + enter)
	b.see("#blotter", "buy 1000 @20.08 peg show=500 discretion=0.03 600 20.07 400")
	b.fill("#ticket", "qty=100", "price=20.085")
	b.click("#send")
	b.see("#ticket output.error", "Price (44)")
	b.click("#blotter [data-key^=Cancel]")
	b.see("#blotter", "600 20.07 0 cancelled")

	b.press(escape + "2")
	b.fill("#commit", "side=sell", "qty=400", "price=20.12")
	b.click("#commit button")
	b.see("#commitments", "sell 20.12 400")
	b.review("schedule")

	b.press("3")
	b.see("#quotes", "No away market is quoting XYZ")
	b.fill("#quote", "bid=20.04", "bid_shares=1,900", "offer=$20.11", "offer_shares=300")
	b.click("#quote button")
	b.see("#quotes", "AWAY1 1,900 20.04 20.11 300")

	b.press("m\babc" + enter)
	b.see("#ladder", "LRP", "49.75")
	b.click("#halt")
	b.see("#phase", "halted")
	client := p.logon("CUST1").order("x buy 100 @20.001").order("y buy 50000 ABC @50.20")
	b.see("#summary", "Indication 50.20", "more to buy")
	b.review("away")
	b.press("4")
	b.click("#roster [data-key^=CUST1] button")
	b.see("#roster", "Price (44)")
	b.click("#messages details:nth-child(2) summary")
	b.see("#messages", "ExecutionReport", "150 ExecType")
	b.fill("#drill", "words=CUST1 hlod")
	b.click("#drill button")
	b.see("#drill output", `"hlod" is not a drill`)
	b.fill("#drill", "words=cust1 hold")
	b.click("#drill button")
	b.see("#roster", "held")
	client.send("Q", "37=1|17=99|127=D|55=XYZ|54=1|38=100|58=not ours")
	b.see("#disputes", "99", "not ours")
	b.review("sessions")

	// A bust shows, and all of it outlasts a crash.
	latest := regexp.MustCompile(`"trade_id":(\d+)`).FindStringSubmatch(p.api("floorgate-demo").call("GET /api/sessions/CUST1/fills", 200))
	p.run("drill bust "+latest[1], 0)
	p.kill()
	b.see("#offline", "not answering")
	b.review("offline")
	p.start()
	b.see("#roster", "CUST1 customer off")
	b.press("1")
	b.fill("#ticket", "session=CUST1")
	b.press("f")
	b.see("#blotter", "sell 200 20.00 CCS partial fill busted", "sell 200 20.05")
	b.review("fills")
	b.press("p")
	b.see("#blotter", "XYZ −700 0 700 20.0286 20.07 −29.00")
	b.review("positions")
	b.press("o/\babc")
	b.see("#blotter tbody", "ABC buy 50000")
	if rows := b.evaluate(`document.querySelectorAll('#blotter tbody tr').length`); rows != "1" {
		t.Errorf("the filter leaves %s rows", rows)
	}
}

func TestTheTicketSendsOnlyWhatWasMeantInABrowser(t *testing.T) {
	t.Parallel()
	b, p := openDemo(t)
	b.fill("#ticket", "session=CUST2")
	a := p.api("floorgate-demo")
	expectOrders := func(want int) {
		t.Helper()
		if got := strings.Count(a.call("GET /api/journal/commands?session=CUST2&format=csv", 200), ",order,"); got != want {
			t.Fatalf("the venue has had %d orders, want %d", got, want)
		}
	}

	b.fill("#ticket", "qty=100", "price=20,050")
	b.click("#send")
	b.see("#ticket output.error", `"20,050" is ambiguous: write 20.050, or 20050`)
	b.fill("#ticket", "qty=100 ioc", "price=19.90")
	b.click("#send")
	b.see("#ticket output.error", `"100 ioc" is not a number of shares`)
	expectOrders(0)

	b.fill("#ticket", "qty=101")
	b.see("#send", "Buy 101 XYZ @19.90")
	b.doubleClick("#send")
	b.see("#blotter", "buy 101 @19.90")
	b.press("b\b102" + enter + enter)
	b.see("#ticket output", "buy 102 @19.90 is new")
	b.press(enter)
	b.click("#send")
	expectOrders(2)

	// After a send, the keys are the screen's.
	b.press("s\b")
	if got := b.evaluate(`[document.activeElement.name, ticket.side.value, ticket.price.value]`); got != "qty,sell,19.90" {
		t.Errorf("after s, the field, the side and the price are %s", got)
	}

	// An answer is lost, and the order is tried again.
	b.evaluate(`(real => window.fetch = async (...args) => { const r = await real(...args); if (args[1].method !== 'POST') return r; window.fetch = real; throw new TypeError('lost') })(fetch)`)
	b.fill("#ticket", "qty=103", "price=20.08")
	b.click("#send")
	b.see("#ticket output.error", "did not answer")
	eventually(func() bool {
		return b.evaluate(`send.click(), document.querySelector('#ticket output').textContent.includes('is new')`) == "true"
	})
	b.see("#ticket output", "sell 103 @20.08 is new")
	if orders := a.call("GET /api/sessions/CUST2/orders", 200); strings.Count(orders, "sell 103") != 1 {
		t.Errorf("the order was not carried out once: %s", orders)
	}

	// A price does not follow to another symbol, and one that is far through the market asks first.
	b.click("#symbols [data-key=ABC]")
	b.fill("#ticket", "qty=104")
	b.see("#send", "Sell 104 ABC")
	if price := b.evaluate(`ticket.price.value`); price != "" {
		t.Errorf("the price %s has followed to ABC", price)
	}
	b.fill("#ticket", "price=20.08")
	b.evaluate(`ticket.price.focus()`)
	b.press(enter)
	b.see("#question", "ABC sell 104 @20.08", "far through the market")
	b.review("question")
	b.press(enter)
	b.see("#ticket output", "Not sent")
	expectOrders(4)
	b.fill("#ticket", "qty=105")
	b.click("#send")
	b.click("#agree")
	b.see("#blotter", "ABC sell 105 @20.08")

	// The later types go through the same ticket, and come back to it for a replace.
	b.fill("#ticket", "type=Stop limit", "qty=106", "price=49.40", "stop=49.50")
	b.see("#send", "Sell 106 ABC @49.40 stop 49.50")
	b.click("#send")
	b.see("#blotter", "sell 106 @49.40 stop=49.50")
	b.click("#blotter [data-key^=Replace]")
	b.fill("#ticket", "stop=49.45")
	b.click("#send")
	b.see("#blotter", "sell 106 @49.40 stop=49.45")
	b.fill("#ticket", "type=Midpoint", "qty=700", "price=", "mts=600")
	b.click("#send")
	b.see("#blotter", "sell 700 midpoint mts=600")

	b.press(escape + "X")
	b.see("#question", "Cancel all of CUST2’s open orders")
	b.click("#agree")
	b.see("#notice", "5 orders cancelled")
}

func TestTradingFromTheLadderAgainstTheCrowdInABrowser(t *testing.T) {
	t.Parallel()
	b, p := openDemo(t)
	p.run("drill clock +4m", 0)
	b.do(chromedp.Navigate("about:blank"), chromedp.Navigate(strings.TrimSpace(p.run("console --session fb1", 0))))
	b.click("#symbols [data-key=LIVE]")
	b.see("#summary", "LIVE")
	b.see("#ladder .best")
	if got := b.evaluate(`[ticket.session.length, /hidden|CCS|reach/.test(ladder.innerText), halt.hidden]`); got != "1,false,true" {
		t.Errorf("a session's token shows: sessions, hidden interest, no halt = %s", got)
	}
	if steps := b.evaluate(`[...new Set([...ladder.querySelectorAll('tr:not(.gap) + tr:not(.gap)')].map(r => r.previousSibling.dataset.key - r.dataset.key))]`); steps != "100" {
		t.Errorf("the ladder's steps are %s", steps)
	}
	// cell finds a cell some ticks above the best bid, and puts it in sight.
	cell := func(ticks int, class string) string {
		row := b.evaluate(`Number([...ladder.querySelectorAll('.best')].at(-1).dataset.key) + %d`, 100*ticks)
		return fmt.Sprintf(`#ladder tr[data-key="%s"] td.%s`, row, class)
	}

	b.do(chromedp.Click(chromedp.CSS(cell(25, "bid.shown"))))
	b.see("#send", "Buy 100 LIVE @")
	b.press("300" + enter)
	b.see("#standing", "FB1 +300 LIVE")
	b.see("#chart .buy")

	mine := cell(-45, "bid.mine")
	b.do(chromedp.Click(chromedp.CSS(mine)))
	b.press(enter)
	b.see(mine, "300")
	b.do(chromedp.Click(chromedp.CSS(mine)))
	b.see("#blotter", "0 0 cancelled")

	// The same from the keyboard.
	b.press("lc" + arrowRight + strings.Repeat(arrowUp, 45))
	b.evaluate(`document.activeElement.dispatchEvent(new KeyboardEvent('keydown', {key: 'Enter', bubbles: true}))`) // press would type it into the ticket too
	b.press("200" + enter)
	b.see("#ladder td.mine.offer", "200")
	b.press("l" + deleteKey)
	b.see("#blotter tr.done", "LIVE sell 200")
	b.press("c")
	b.review("session")

	b.evaluate(`sessionStorage.removeItem('token')`)
	b.do(chromedp.Reload())
	b.fill("#unlock", "token=guess")
	b.click("#unlock button")
	b.see("#unlock output", "not the operator’s token")
	b.review("public")

	// The picture in the README.
	b.fill("#unlock", "token="+strings.TrimSpace(p.run("console", 0)))
	b.click("#unlock button")
	for _, order := range []string{"buy 2000 peg show=500 discretion=0.02", "sell 1500 peg show=300"} {
		p.api("floorgate-demo").call(`POST /api/sessions/FB1/orders {"symbol":"LIVE","terms":"`+order+`"}`, 200)
	}
	p.run("drill clock +40s", 0)
	for _, order := range []string{"buy 800 peg peg_from=90 show=400", "buy 500 @99.90", "sell 700 @100.12"} {
		p.api("floorgate-demo").call(`POST /api/sessions/FB1/orders {"symbol":"LIVE","terms":"`+order+`"}`, 200)
	}
	b.see("#blotter", "sell 700")
	b.fill("#ticket", "type=Pegging d-Quote", "side=buy", "qty=2,000", "price=", "show=500", "discretion=0.02")
	b.press("c")
	b.review("crowd")
}

func TestTheLargestNumbersAndAVenueWithNoSymbolInABrowser(t *testing.T) {
	t.Parallel()
	b, v := openBrowser(t), startVenue(t, withConsole+"[rehearsal]\nlist_on_demand = true\ndrills = true\n[[session]]\ncomp_id = 'CUST1'\n")
	b.do(chromedp.Navigate(v.Console().Reveal()))
	b.see("#symbols", "No symbol is listed yet")
	b.see("#blotter", "CUST1 has no orders")
	a := v.operator(t)
	a.call(`POST /api/sessions/CUST1/orders {"symbol":"BERKSHIRE.HATHAWAY.A","terms":"buy 1 @9999000"}`, 200)
	a.call(`POST /api/drills {"do":"crowd BERKSHIRE.HATHAWAY.A off"}`, 200)
	for _, terms := range []string{"buy 999999999 @9999000", "sell 999999999 @9999000.10", "sell 111111111 @9999000"} {
		a.call(`POST /api/sessions/CUST1/orders {"symbol":"BERKSHIRE.HATHAWAY.A","terms":"`+terms+`"}`, 200)
	}
	b.see("#ladder", "999,999,999")
	b.review("largest")
}
