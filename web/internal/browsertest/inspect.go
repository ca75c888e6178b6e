package browsertest

import (
	"context"
	"os"
	"path/filepath"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
)

// setDark makes the system's colour scheme dark or light.
func (p *Page) setDark(dark bool) {
	p.t.Helper()
	scheme := &emulation.MediaFeature{Name: "prefers-color-scheme", Value: "light"}
	if dark {
		scheme.Value = "dark"
	}
	p.Do(chromedp.Func(func(ctx context.Context, _ *chromedp.Target) error {
		_, err := chromedp.Call(ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: []*emulation.MediaFeature{scheme}})
		return err
	}))
	p.Wait(`matchMedia("(prefers-color-scheme: ` + scheme.Value + `)").matches`)
	Eval[bool](p, "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(() => done(true))))")
}

// Screenshot writes name.png to the folder ESPALIER_SCREENSHOTS, if that is set.
func (p *Page) Screenshot(name string) {
	p.t.Helper()
	folder := os.Getenv("ESPALIER_SCREENSHOTS")
	if folder == "" {
		return
	}
	if err := os.MkdirAll(folder, 0o755); err != nil {
		p.t.Fatal(err)
	}
	if err := os.WriteFile(filepath.Join(folder, name+".png"), run(p, chromedp.CaptureScreenshot()), 0o644); err != nil {
		p.t.Fatal(err)
	}
}

// Audit fails the test for each serious or critical finding of axe, in light and
// in dark, and takes the screenshots name-light and name-dark. axe comes from
// "npm ci" in static/; without it the audit is left out, or fails if CI=true.
func (p *Page) Audit(name string) {
	p.t.Helper()
	axe, err := readAxe()
	switch {
	case err != nil && os.Getenv("CI") == "true":
		p.t.Fatalf("axe is not installed: %v", err)
	case err != nil:
		p.t.Log(`skipping the accessibility audit: run "npm ci" in static/`)
		return
	case !Eval[bool](p, `"axe" in window`):
		Eval[bool](p, string(axe)+";true")
	}
	for _, scheme := range []string{"dark", "light"} {
		p.setDark(scheme == "dark")
		p.Screenshot(name + "-" + scheme)
		for _, finding := range Eval[[]string](p, seriousFindings) {
			p.t.Errorf("axe, %s in %s: %s", name, scheme, finding)
		}
	}
}

// readAxe looks for axe from the test's folder upwards.
func readAxe() (script []byte, err error) {
	path := "static/node_modules/axe-core/axe.min.js"
	for range 5 {
		if script, err = os.ReadFile(path); err == nil {
			break
		}
		path = filepath.Join("..", path)
	}
	return script, err
}

const seriousFindings = `axe.run({resultTypes: ["violations"]}).then(r => r.violations
	.filter(v => v.impact === "serious" || v.impact === "critical")
	.flatMap(v => v.nodes.slice(0, 3).map(n => v.id + " at " + n.target + ": " + n.failureSummary)))`
