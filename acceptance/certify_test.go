package acceptance

import (
	"encoding/xml"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/quickfixgo/tag"

	"github.com/floorgate/floorgate/internal/rehearsal/fixclient"
)

// startCertifying returns the process, and its console's link.
func startCertifying(t *testing.T, plan string, args ...string) (*process, string) {
	p := newProcess(t, "")
	p.writeFile("mine.plan", plan)
	p.args = append([]string{"certify", "--listen", p.address, "--console", "127.0.0.1:0"}, args...)
	p.launch()
	p.log.await(t, "[1/")
	return p, regexp.MustCompile(`http://\S+`).FindString(p.log.String())
}

func TestAStockInitiatorIsCertified(t *testing.T) {
	t.Parallel()
	p, _ := startCertifying(t, "", "--junit", "report.xml", "--html", "report.html")
	in := startInitiator(t, initiatorOptions{sender: "ANYONE", addresses: []string{p.address}, dictionary: stockDictionary("FIX42.xml"), heartBtInt: "60"}).awaitLogon()
	in.send("D", "11=any|55=IBM|54=1|38=100|40=2|44=99.50|21=1|60=20090720-14:00:00")
	p.log.await(t, "awaiting a Heartbeat")
	in.send("0", "") // early, so that the test need not wait for one
	if code := p.wait(); code != 0 || !regexp.MustCompile(`(?s)\nchecksum +warning.*PASSED the session plan, ANYONE to FLOORGATE in FIX.4.2: 22 passed, 1 warning`).MatchString(p.log.String()) {
		t.Errorf("exit status %d:\n%s", code, p.log)
	}
	var junit struct {
		Suite struct {
			Tests    int `xml:"tests,attr"`
			Failures int `xml:"failures,attr"`
			Skipped  int `xml:"skipped,attr"`
		} `xml:"testsuite"`
	}
	check(t, xml.Unmarshal(must(os.ReadFile(filepath.Join(p.dir, "report.xml"))), &junit))
	if s := junit.Suite; s.Tests != 23 || s.Failures != 0 || s.Skipped != 1 {
		t.Errorf("the JUnit report has %+v", s)
	}
	if page := string(must(os.ReadFile(filepath.Join(p.dir, "report.html")))); !strings.Contains(page, "Passed</span> the session plan") {
		t.Errorf("the page is:\n%s", page)
	}
}

func TestCertifyWithNoClientOrABadPlan(t *testing.T) {
	t.Parallel()
	p := newProcess(t, "")
	certify := "certify --listen 127.0.0.1:0 --console off "
	p.run(certify+"--timeout 100ms --junit report.xml", 1, "no client logged on within 100ms", "FAILED the session plan, with no client")
	if report := string(must(os.ReadFile(filepath.Join(p.dir, "report.xml")))); !strings.Contains(report, `<failure message="no client logged on`) {
		t.Errorf("the JUnit report is:\n%s", report)
	}
	p.run(certify+"--html nowhere/report.html", 1, "--html", "no such file")
	p.writeFile("mine.plan", strings.ReplaceAll(p.run("certify --plan floor --print-plan", 0), "\n", "\r\n")+"sned order o\r\n")
	p.run(certify+"--plan mine.plan", 1, "mine.plan:", `did you mean "send"?`)
}

func TestCertificationInABrowser(t *testing.T) {
	t.Parallel()
	b := openBrowser(t)
	p, link := startCertifying(t, `plan mine
step sell "Sell something."
  send order o sell
  drill CLIENT fill o 25%
  ask position o
step more "Never mind."
  send order o
`, "--plan", "mine.plan", "--attended", "--html", "report.html")
	b.do(chromedp.Navigate(link))
	b.see("#certification", "Step 1 of 2, sell: Sell something.", "Awaiting a Logon")
	c := logon(t, fixclient.Options{Address: p.address, Sender: "<b>ME</b>"})
	const stock = "|55=IBM|40=2|44=20|21=1|60=20090720-14:00:00"
	c.send("D", "11=<img src=x>|54=1|38=400"+stock)
	b.see("#certification", "<b>ME</b> to FLOORGATE", "should be a sell", "11=<img src=x>")
	b.shoot("certification")
	b.click("#retry")
	b.see("#awaited", "Awaiting an order: sell")
	c.send("D", "11=again|54=2|38=800"+stock)
	for m := must(c.Receive()); ; m = must(c.Receive()) {
		if m.Is(tag.MsgType, "1") {
			c.send("0", "112="+m.String(tag.TestReqID))
			break
		}
	}
	b.see("#awaited", "position in IBM")
	b.fill("#answer", "answer=lots")
	b.click("#answer button")
	b.see("#answer output", "not a number of shares")
	b.fill("#answer", "answer=-100")
	b.click("#answer button")
	b.see("#certification", "Step 2 of 2", "sell: passed", "sell: position: passed", "Awaiting an order")
	b.click("#skip")
	if code := p.wait(); code != 1 {
		t.Errorf("with a step skipped, the exit status is %d:\n%s", code, p.log)
	}
	b.do(chromedp.Navigate("file://" + filepath.Join(p.dir, "report.html")))
	b.see("body", "Failed the mine plan", "<b>ME</b> to FLOORGATE", "skipped")
}
