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
	needBrowser = flag.Bool("browser", false, "run the tests that need Chromium")
	screenshots = flag.String("screenshots", "", "`directory` for a picture of each view of the console")
)

// A browser is a Chromium tab.
type browser struct {
	t   *testing.T
	tab context.Context
}

func openBrowser(t *testing.T) *browser {
	if !*needBrowser {
		t.Skip("it needs -browser, and chromium on the PATH")
	}
	path, err := exec.LookPath("chromium")
	check(t, err)
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.NoSandbox, chromedp.StartTimeout(2*patience))
	limit, giveUp := context.WithTimeout(context.Background(), 5*time.Minute)
	program, quit := chromedp.NewExecAllocator(limit, options...)
	tab, closeTab := chromedp.NewContext(program)
	t.Cleanup(func() { closeTab(); quit(); giveUp() })
	b := &browser{t, tab}
	b.do(chromedp.EmulateViewport(1440, 900))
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
		shown = strings.Join(strings.Fields(b.evaluate(`[...document.querySelectorAll(%q)].filter(e => e.checkVisibility()).map(e => '|' + (e.innerText ?? ''))`, selector)), " ")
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

// doubleClick is two real clicks, as a hand makes them.
func (b *browser) doubleClick(selector string) {
	var x, y float64
	must(fmt.Sscanf(b.evaluate(`(r => (r.x + r.width / 2) + ' ' + (r.y + r.height / 2))(document.querySelector(%q).getBoundingClientRect())`, selector), "%g %g", &x, &y))
	b.do(chromedp.MouseClickXY(x, y), chromedp.MouseClickXY(x, y, chromedp.ClickCount(2)))
}

func (b *browser) shoot(name string) {
	if *screenshots != "" {
		check(b.t, os.WriteFile(filepath.Join(*screenshots, name+".png"), must(chromedp.Run(b.tab, chromedp.FullScreenshot(100))), 0o600))
	}
}

// clipped lists the numbers that are cut off at either side, by the window or by anything that they are in.
const clipped = `(() => {
	const found = [], texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT), range = document.createRange();
	for (let text; text = texts.nextNode();) {
		if (!/\d/.test(text.data) || !text.parentElement.checkVisibility()) continue;
		range.selectNode(text);
		const {left, right, width} = range.getBoundingClientRect();
		for (let e = text.parentElement; e && width; e = e.parentElement) {
			const box = e.getBoundingClientRect();
			if (right > innerWidth + 1 || getComputedStyle(e).overflowX !== 'visible' && (left < box.left - 1 || right > box.left + e.clientLeft + e.clientWidth + 1)) found.push(text.data);
		}
	}
	return [...new Set(found), ...[...document.querySelectorAll('input[inputmode]')].filter(i => i.scrollWidth > i.clientWidth).map(i => i.value)];
})()`

// review checks a view, narrow and wide: no number is clipped, and the wide one just fills its window.
func (b *browser) review(name string) {
	b.t.Helper()
	for _, size := range [][2]int64{{390, 844}, {1440, 900}} {
		b.do(chromedp.EmulateViewport(size[0], size[1]))
		if !eventually(func() bool { return b.evaluate(clipped) == "" }) {
			b.shoot("failure")
			b.t.Fatalf("in %s at %d pixels, these are clipped: %s", name, size[0], b.evaluate(clipped))
		}
		for _, theme := range []string{"dark", "light"} {
			if b.evaluate(`document.documentElement.dataset.theme = %q`, theme); *screenshots != "" {
				time.Sleep(300 * time.Millisecond)
				b.shoot(fmt.Sprintf("%s-%d-%s", name, size[0], theme))
			}
		}
	}
	const fills = `Math.abs(document.querySelector('footer').getBoundingClientRect().bottom - innerHeight) < 2 &&
		[...document.querySelectorAll('#side > *')].findLast(e => e.checkVisibility()).getBoundingClientRect().bottom > innerHeight - 70`
	if !eventually(func() bool { return b.evaluate(fills) == "true" }) {
		b.t.Errorf("%s does not fill its window", name)
	}
}
