package web

import (
	"context"
	"encoding/json"
	"regexp"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/web/internal/browsertest"
	"github.com/espalier-ide/espalier/web/internal/gallery"
)

const kilos = "# Kilograms.\n@mode search\n[Kilos] = [Decimal] kg => Decimal\n"

func TestParseGuessesNoLocale(t *testing.T) {
	c := startSite(t, Config{}).anybody(t)
	c.save("kilos", kilos)
	parse := func(locale string) reply {
		return c.api("POST /parse", object{"grammar": "kilos@draft", "locale": locale, "texts": []string{"2,5 kg", "1,250 kg", "9007199254740993 kg"}}).is(200)
	}
	parse("").has("results.0.status", "match", "results.1.status", "error").says("1250 or 1.25", `"value":9007199254740993`)
	parse("de").has("results.1.matches.0.value", 1.25)
	parse("en").has("results.1.matches.0.value", 1250)
}

func TestANewGrammarStatesTheBrowsersLocale(t *testing.T) {
	c := startSite(t, Config{}).anybody(t)
	c.publish("plain", kilos)
	c.publish("british", "@locale en-GB\n"+kilos)
	for _, want := range []struct {
		header  string
		request object
		locale  string
	}{
		{"de-CH,de;q=0.9,en;q=0.8", object{}, "de-CH"},
		{"en-US@posix", object{}, "en-US"},
		{"*", object{}, ""},
		{"", object{}, ""},
		{"fr", object{"from": "std/money"}, "fr"},
		{"fr", object{"from": "std/money", "extend": true}, "fr"},
		{"fr", object{"from": "plain@1", "extend": true}, "fr"},
		{"", object{"from": "plain@1", "extend": true}, ""},
		{"fr", object{"from": "british@1", "extend": true}, "en-GB"},
		{"fr", object{"from": "plain"}, ""},
		{"fr", object{"example": gallery.First}, "en"}, // its samples are English
	} {
		name := c.with("Accept-Language", want.header).api("POST /grammars", want.request).is(201).at("name")
		source := c.api("GET /grammars/" + name).at("source")
		lines := regexp.MustCompile(`(?m)^@locale.*`).FindAllString(source, -1)
		if got := strings.TrimPrefix(strings.Join(lines, "\n"), "@locale "); got != want.locale {
			t.Errorf("%+v states %q", want, got)
		}
		c.run(name+"@draft", "2 kg").is(200)
	}
}

func TestNothingBuiltInOpensOnAnError(t *testing.T) {
	c := startSite(t, Config{}).anybody(t)
	starts := []object{{}}
	for _, example := range gallery.Examples() {
		starts = append(starts, object{"example": example.Name})
	}
	for _, standard := range core.Standards() {
		starts = append(starts, object{"from": standard})
	}
	for _, language := range []string{"", "en-US", "de", "ja"} {
		for _, start := range starts {
			name := c.with("Accept-Language", language).api("POST /grammars", start).is(201).at("name")
			c.api("POST /grammars/"+name+"/check").is(200).has("failures.#", 0)
			var draft struct{ Samples []string }
			if err := json.Unmarshal([]byte(c.api("GET /grammars/"+name).body), &draft); err != nil {
				t.Fatal(err)
			}
			c.api("POST /parse", object{"grammar": name + "@draft", "texts": draft.Samples}).is(200).says(`"match"`).omits(`"status":"error"`, `"status":"limit"`)
		}
	}
}

func speak(p *browsertest.Page, language string) {
	agent := browsertest.Eval[string](p, "navigator.userAgent")
	p.Do(chromedp.Func(func(ctx context.Context, _ *chromedp.Target) error {
		_, err := chromedp.Call(ctx, emulation.SetUserAgentOverride, emulation.SetUserAgentOverrideParams{UserAgent: agent, AcceptLanguage: language})
		return err
	}))
}

func TestLocaleInABrowser(t *testing.T) {
	site := startSite(t, Config{})
	c := site.anybody(t)
	if err := site.seed(t.Context()); err != nil {
		t.Fatal(err)
	}
	p := browsertest.Start(t).Open(t, site.url)
	speak(p, "de-AT")
	p.WaitText(".welcome mark", "2.2 lbs")
	p.Fill(".welcome input", "9,007,199,254,740,993 g")
	p.WaitText(".welcome code", "value: 9007199254740993")

	p.ClickText("button", "New grammar")
	p.Fill("dialog input", "fresh")
	p.Type("\r")
	waitForPath(p, "/g/fresh")
	p.WaitText(".cm-content", "@locale de-AT")
	p.WaitText(".grid-row .value", "apple")

	for name, fix := range map[string]func(){
		"in-the-tree": func() { p.ClickText(".view-tree button", "Add @locale de-AT") },
		"in-problems": func() {
			p.ClickText("[role=tab]", "Problems")
			p.WaitText("#problems", "1250 or 1.25")
			p.Audit("two-readings")
			p.ClickText("#problems button", "Add @locale de-AT")
		},
		"by-key": func() {
			p.Click(".cm-content")
			p.Press(".", chromedp.ModifierCtrl)
			p.ClickText("[role=menuitem], [role=option]", "Add @locale de-AT")
		},
	} {
		c.save(name, kilos, "1,250 kg", "9007199254740993 kg")
		p.Go(site.url + "/g/" + name)
		p.WaitText(".grid-row .note", "can be 1250 or 1.25")
		p.WaitText(".grid-row .value", "9007199254740993")
		fix()
		p.WaitText(".grid-row .value", "1.25")
		if text := p.Text(".cm-content"); strings.Count(text, "@locale de-AT") != 1 {
			t.Errorf("%s: the grammar is %q", name, text)
		}
	}
}
