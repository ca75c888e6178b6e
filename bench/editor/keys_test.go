package editor

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/performance"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/espalier-ide/espalier/bench/internal/texts"
)

var (
	keys = flag.Int("keys", 100, "the key presses to time in the browser")
	data = flag.String("data", "../../../shared/data", "the `folder` of public data")
)

const keyPause = 200 * time.Millisecond

// stopwatch times, from the moment of each key press, the first frame that is
// painted after all rows in view hold the new result.
const stopwatch = `{
	const afterPaint = (then) => requestAnimationFrame(() => { const c = new MessageChannel(); c.port1.onmessage = then; c.port2.postMessage(0); });
	const grid = document.querySelector(".grid");
	const when = (pressed, element, name) => new Promise((done) => {
		const old = element.dataset[name];
		const observer = new MutationObserver(() => {
			if (element.dataset[name] === old) return;
			observer.disconnect();
			afterPaint(() => done(performance.now() - pressed));
		});
		observer.observe(element, {attributes: true});
	});
	addEventListener("keydown", ({timeStamp}) => {
		window.painted = when(timeStamp, grid, "revision");
	}, true);
	true
}`

type page struct {
	b   *testing.B
	ctx context.Context
}

func eval[T any](p page, script string) T {
	p.b.Helper()
	v, err := chromedp.Run(p.ctx, chromedp.Evaluate[T](script, chromedp.EvalAwaitPromise))
	check(p.b, err)
	return v
}

func (p page) wait(condition string) {
	eval[bool](p, "new Promise(done => { const poll = () => ("+condition+") ? done(true) : setTimeout(poll, 50); poll(); })")
}

// open shows a grammar's corpus, with the cursor after the first occurrence of a text.
func open(b *testing.B, url, after string) page {
	path, err := exec.LookPath("chromium")
	if err != nil {
		path, err = exec.LookPath("chromium-headless-shell")
	}
	if err != nil {
		b.Skip("Chromium is not installed")
	}
	ctx, stopAllocator := chromedp.NewExecAllocator(b.Context(), append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true), chromedp.Flag("no-proxy-server", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"))...)
	ctx, stopBrowser := chromedp.NewContext(ctx)
	ctx, stop := context.WithTimeout(ctx, 5*time.Minute)
	b.Cleanup(func() { stop(); stopBrowser(); stopAllocator() })
	p := page{b, ctx}
	check(b, chromedp.Do(ctx, chromedp.EmulateViewport(1280, 720), chromedp.Navigate(url)))
	p.wait(`document.querySelector("#saving[data-state=saved]")`)
	eval[bool](p, `document.querySelector("#tab-corpus").click(), true`)
	p.wait(`document.querySelector(".summary").dataset.revision && document.querySelector(".grid-row.match")`)
	eval[bool](p, fmt.Sprintf(`((view, text) => {
		view.dispatch({selection: {anchor: view.state.doc.toString().indexOf(text) + text.length}, scrollIntoView: true});
		return view.focus(), true;
	})(document.querySelector("#code .cm-content").cmTile.root.view, %q)`, after))
	eval[bool](p, stopwatch)
	time.Sleep(2 * time.Second) // for the page to come to rest
	return p
}

// press types a letter or deletes it again, in turn, and returns the stopwatch's time.
func (p page) press(n int) time.Duration {
	began := time.Now()
	check(p.b, chromedp.Do(p.ctx, chromedp.KeyEvent([]string{"s", kb.Backspace}[n%2])))
	took := time.Duration(eval[float64](p, "painted") * float64(time.Millisecond))
	time.Sleep(keyPause - time.Since(began))
	return took
}

// cpu returns the processor time that the page's main thread has used.
func (p page) cpu() (seconds float64) {
	result, err := chromedp.Call(p.ctx, performance.GetMetrics, cdp.Empty{})
	check(p.b, err)
	for _, metric := range result.Metrics {
		if metric.Name == "ThreadTime" {
			seconds = metric.Value
		}
	}
	return seconds
}

// timeKeys also reports processor times, which a busy machine changes less.
func (p page) timeKeys(s *server) {
	_, err := chromedp.Call(p.ctx, performance.Enable, performance.EnableParams{})
	check(p.b, err)
	var times []time.Duration
	inPage, inServer := p.cpu(), s.cpu()
	for n := range *keys &^ 1 {
		times = append(times, p.press(n))
	}
	reportTimes(p.b, "key-to-paint", times)
	p.b.ReportMetric((p.cpu()-inPage)*1000/float64(len(times)), "page-cpu-ms/key")
	p.b.ReportMetric((s.cpu()-inServer)*1000/float64(len(times)), "server-cpu-ms/key")
}

// BenchmarkKeys types into a literal of a 200-rule grammar, with a million rows loaded.
func BenchmarkKeys(b *testing.B) {
	rows := shopRows(*manyRows)
	besideRelease(b, func(b *testing.B, s *server) {
		s.call("PUT /api/v1/grammars/shop", object{"source": shopGrammar(200)})
		s.call("POST /api/v1/grammars/shop/versions", object{}) // so that rows are also compared with a baseline
		s.setCorpus("shop", rows)
		p := open(b, s.url+"/g/shop", "[Unit] = kg")
		p.timeKeys(s)
	})
}

// serveCommandTalk starts a server that has CommandTalk as the grammar "talk", and returns that one's text.
func serveCommandTalk(b *testing.B) (s *server, source string) {
	grammar, err := os.ReadFile(filepath.Join(*data, "nltk", "commandtalk.cfg"))
	if err != nil {
		b.Skipf("the public data is absent: %v", err)
	}
	s = serve(b)
	s.call("POST /api/v1/grammars/talk/import?filename=commandtalk.cfg", string(grammar))
	return s, s.source("talk")
}

// BenchmarkCommandTalk types into a literal of CommandTalk, with its test sentences loaded.
func BenchmarkCommandTalk(b *testing.B) {
	s, source := serveCommandTalk(b)
	var rows []string
	texts.JSONL(*data, "commandtalk.jsonl", func(text string) { rows = append(rows, text) })
	s.setCorpus("talk", rows)
	const literal = "= platoon"
	if !strings.Contains(source, literal) {
		b.Fatalf("CommandTalk has no %q", literal)
	}
	open(b, s.url+"/g/talk", literal).timeKeys(s)
}
