package acceptance

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
)

var (
	needBrowser = flag.Bool("browser", false, "fail, and do not skip, if Chromium is not installed")
	screenshots = flag.String("screenshots", "", "`directory` for a picture of each view of the console")
)

// A browser is a Chromium tab.
type browser struct {
	t   *testing.T
	tab context.Context
}

func openBrowser(t *testing.T) *browser {
	path, err := exec.LookPath("chromium")
	if err != nil && !*needBrowser {
		t.Skip("the console's browser test needs chromium on the PATH")
	}
	check(t, err)
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.NoSandbox, chromedp.StartTimeout(2*patience))
	limit, giveUp := context.WithTimeout(context.Background(), 5*time.Minute)
	program, quit := chromedp.NewExecAllocator(limit, options...)
	tab, closeTab := chromedp.NewContext(program)
	t.Cleanup(func() { closeTab(); quit(); giveUp() })
	b := &browser{t, tab}
	b.do(chromedp.EmulateViewport(1440, 680))
	return b
}

func (b *browser) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	check(b.t, chromedp.Do(b.tab, steps...))
}

func (b *browser) evaluate(format string, args ...any) string {
	b.t.Helper()
	result, err := chromedp.Run(b.tab, chromedp.Evaluate[string]("String("+fmt.Sprintf(format, args...)+")"))
	check(b.t, err)
	return result
}

// see waits until an element is visible and shows each text, with its white space made single spaces.
func (b *browser) see(selector string, texts ...string) {
	b.t.Helper()
	var shown string
	if !eventually(func() bool {
		shown = strings.Join(strings.Fields(b.evaluate(`[...document.querySelectorAll(%q)].filter(e => e.checkVisibility()).map(e => '|' + e.innerText)`, selector)), " ")
		return shown != "" && !slices.ContainsFunc(texts, func(text string) bool { return !strings.Contains(shown, text) })
	}) {
		b.shoot("failure")
		b.t.Fatalf("%s shows %q, and not all of %q", selector, shown, texts)
	}
}

func (b *browser) click(selector string) {
	b.t.Helper()
	b.see(selector)
	b.evaluate(`document.querySelector(%q).click()`, selector)
}

// fill sets a form's fields, each given as name=value.
func (b *browser) fill(form string, fields ...string) {
	b.t.Helper()
	for _, f := range fields {
		name, value, _ := strings.Cut(f, "=")
		selector := fmt.Sprintf("%s [name=%s]", form, name)
		b.see(selector)
		b.evaluate(`Object.assign(document.querySelector(%q), {value: %q}).dispatchEvent(new Event('change', {bubbles: true}))`, selector, value)
	}
}

func (b *browser) press(keys string) { b.do(chromedp.KeyEvent(keys)) }

func (b *browser) shoot(name string) {
	if *screenshots != "" {
		check(b.t, os.WriteFile(filepath.Join(*screenshots, name+".png"), must(chromedp.Run(b.tab, chromedp.CaptureScreenshot())), 0o600))
	}
}

func TestConsoleInABrowser(t *testing.T) {
	t.Parallel()
	b, p := openBrowser(t), newProcess(t, "")
	p.args = append(p.args, "--console", freeAddress())
	link := strings.TrimSpace(p.start().run("console", 0))
	public, _, _ := strings.Cut(link, "#")
	const escape, enter = "\x1b", "\r"

	b.do(chromedp.Navigate(public))
	b.see("#ladder", "20.05")
	b.see("#tape", "No trades yet")
	b.fill("#unlock", "token=guess")
	b.click("#unlock button")
	b.see("#unlock output", "not the operator’s token")
	b.shoot("public")

	// The filing's example, in one click.
	b.do(chromedp.Navigate("about:blank"), chromedp.Navigate(link))
	b.see("#ladder", "PF200")
	b.do(chromedp.Click(chromedp.CSS("#example")))
	b.see("#story", "900 shares traded", "gave a partial fill of 200 shares at 20.00")
	b.shoot("example")
	b.press(escape)
	b.click("#stock")
	b.see("#ladder", "PF200")

	// A pegging d-Quote, from the keyboard. A FIX client's order fills it.
	const fields = `[...document.querySelectorAll('#ticket input')].filter(e => e.checkVisibility()).map(e => e.name)`
	if got := b.evaluate(fields); got != "qty,price,show,mts,dns" {
		t.Errorf("a limit order has the fields %s", got)
	}
	b.fill("#ticket", "type=Pegging d-Quote", "price=20.08", "discretion=0.03", "show=500")
	b.press("b\b2,000" + enter) // chromedp types a character even if the page has taken the key
	b.see("#blotter", "buy 2000 @20.08 peg show=500 discretion=0.03 20.05 0 2,000 new")
	p.logon("CUST2").order("<b>s1</b> sell 600 @20.07").expect("150=0", "150=2|31=20.07")
	b.see("#blotter", "20.05 600 1,400 partly filled")
	b.see("#tape", "600 20.07")
	b.shoot("trade")
	b.click("#blotter [data-key^=Why]")
	b.see("#story", "Met by CUST2 <b>s1</b>", "spent 0.02 of its discretion on 600 shares, at 20.07")
	b.shoot("explanation")
	b.press(escape)

	b.click("#blotter [data-key^=Replace]")
	b.press("1000" + enter)
	b.see("#blotter", "buy 1000 @20.08 peg show=500 discretion=0.03 20.05 600 400")
	b.fill("#ticket", "price=20.085")
	b.click("#send")
	b.see("#ticket output.error", "Price (44)")
	b.click("#blotter [data-key^=Cancel]")
	b.see("#blotter", "600 0 cancelled")

	b.press(escape + "2")
	b.fill("#commit", "side=sell", "qty=400", "price=20.12")
	b.click("#commit button")
	b.see("#commitments", "Sell 20.12 400")
	b.shoot("schedule")

	b.click("#theme")
	b.press("3")
	b.see("#quotes", "No away market is quoting XYZ")
	b.fill("#quote", "bid=20.04", "bid_shares=900", "offer=20.11", "offer_shares=300")
	b.click("#quote button")
	b.see("#quotes", "AWAY1 900 20.04 20.11 300")
	b.shoot("away")

	b.evaluate(`Object.assign(document.querySelector('#symbol'), {value: 'ABC'}).dispatchEvent(new Event('change'))`)
	b.see("#ladder", "LRP", "49.75")
	b.click("#halt")
	b.see("#phase", "halted")
	client := p.logon("CUST1").order("x buy 100 @20.001")
	b.press("4")
	b.click("#roster [data-key^=CUST1]")
	b.see("#roster", "Price (44)")
	b.see("#messages summary:first-child", "ExecutionReportx")
	b.click("#messages summary")
	b.see("#messages", "ExecutionReport", "150 ExecType 8 REJECTED")
	b.fill("#drill", "words=CUST1 hlod")
	b.click("#drill button")
	b.see("#drill output", `"hlod" is not a drill`)
	b.fill("#drill", "words=CUST1 hold")
	b.click("#drill button")
	b.see("#roster", "held")
	client.send("Q", "37=1|17=99|127=D|55=XYZ|54=1|38=100|58=not ours")
	b.see("#disputes", "99", "not ours")
	b.shoot("sessions")

	p.kill()
	b.see("#offline", "not answering")
	b.shoot("offline")
	p.start()
	if !eventually(func() bool { return b.evaluate(`document.querySelector('#offline').hidden`) == "true" }) {
		t.Error("the console did not reconnect")
	}
	b.see("#roster", "CUST1 customer off")
}
