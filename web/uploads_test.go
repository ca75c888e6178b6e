package web

import (
	"net/http"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/web/internal/browsertest"
)

const flourIn1250 = "rice\nM\xB9ka \xBFytnia\n"

func TestUnknownFieldsAreRefused(t *testing.T) {
	user := startSite(t, Config{}).anybody(t)
	for body, want := range map[string]string{
		`{"grammar": "std/number", "texts": ["1.500"], "locle": "de"}`:   "locle",
		`{"grammar": "std/number", "texts": ["1.500"]} {"locale": "de"}`: "more follows",
		`{"grammar": "std/number", "texts": [`:                           "breaks off",
	} {
		if r := user.api("POST /parse", raw(body)); r.status != http.StatusBadRequest || !strings.Contains(r.body, want) {
			t.Errorf("%s: %d %s", body, r.status, r.body)
		}
	}
}

func TestUploadsAreStoredAsUTF8(t *testing.T) {
	user := startSite(t, Config{}).anybody(t)
	for route, file := range map[string]string{"PUT /lists/flour?filename=a.txt": flourIn1250, "POST /grammars/flour/import?filename=a.esp": "#\n[S] = M\xB9ka"} {
		if r := user.api(route, raw(file)); r.status != http.StatusUnprocessableEntity || !strings.Contains(r.body, "line 2 is not valid UTF-8") {
			t.Errorf("%s: %d %s", route, r.status, r.body)
		}
		user.api(route+"&encoding=windows-1250", raw(file))
	}
	for _, route := range []string{"GET /lists/flour", "GET /grammars/flour"} {
		if r := user.api(route); !strings.Contains(r.body, "Mąka") {
			t.Errorf("%s: %s", route, r.body)
		}
	}
}

func TestChoosingAnEncodingInABrowser(t *testing.T) {
	site := startSite(t, Config{})
	p := browsertest.Start(t).Open(t, site.url)
	choose1250 := func(name, content string) {
		p.Upload("dialog input[type=file]", tempFile(t, name, content))
		p.WaitText("dialog [role=status]", "Choose the encoding")
		p.Audit("encoding of " + name)
		browsertest.Eval[bool](p, `(menu => (menu.value = "windows-1250", menu.dispatchEvent(new Event("change"))))(document.querySelector("[name=encoding]"))`)
		p.WaitText(".file-preview", "Mąka żytnia")
		p.WaitGone("dialog [role=status]")
	}
	p.ClickText("button", "Upload a list")
	choose1250("flour.txt", flourIn1250)
	p.ClickText("dialog footer button", "Upload")
	p.WaitText("main a", "flour")

	p.ClickText("button", "Import a grammar")
	choose1250("bread.esp", "@annotator Flour list flour\n[S] = [Flour] | M\xB9ka \xBFytnia 2 kg")
	p.ClickText("dialog footer button", "Import")
	waitForPath(p, "/g/bread")
	p.WaitText(".cm-content", "Mąka żytnia 2 kg")
	if r := site.anybody(t).api("GET /lists/flour"); r.body != "rice\nMąka żytnia\n" {
		t.Errorf("the list is %q", r.body)
	}
}
