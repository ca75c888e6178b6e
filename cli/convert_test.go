package cli

import (
	"os"
	"strings"
	"testing"
)

func TestConvert(t *testing.T) {
	const source = "@import ./unit.esp\r\n[S]=[Integer][Unit] => Integer # grams\r\n"
	inFolder(t, map[string]string{"g.esp": source, "unit.esp": "[Unit] = g"})
	xml, bundle := espalier(t, "", "convert", "g.esp", "--to", "xml"), espalier(t, "", "convert", "g.esp", "--to", "xml", "--bundle")
	nltk := espalier(t, "", "convert", "g.esp", "--to", "nltk")
	if nltk.status != exitOK || !strings.Contains(nltk.out, "\nS -> Integer Unit\n") || !strings.Contains(nltk.err, "g.esp:2:24: warning: NLTK's notation cannot hold the values") {
		t.Errorf("to NLTK: %+v", nltk)
	}

	inFolder(t, map[string]string{"g.xml": xml.out, "packed.xml": bundle.out, "new.xml": `<grammar version="99"/>`})
	if got := espalier(t, "", "convert", "g.xml", "--to", "esp"); got != (outcome{out: source}) {
		t.Errorf("back from XML: %+v", got)
	}
	if got := espalier(t, "", "run", "packed.xml", "--text", "12 g"); !strings.Contains(got.out, `"value":12`) {
		t.Errorf("the bundle, in another folder: %+v", got)
	}
	for args, want := range map[string]outcome{
		"g.xml --bundle":          {err: "unit.esp", status: exitGrammar},
		"g.xml --bundle --to esp": {err: "a bundle is XML", status: exitUsage},
		"g.xml":                   {err: "--to esp", status: exitUsage},
		"new.xml --to esp":        {err: "format version 99", status: exitUsage},
	} {
		if got := espalier(t, "", strings.Fields("convert "+args)...); got.status != want.status || got.out != "" || !strings.Contains(got.err, want.err) {
			t.Errorf("%s: %+v", args, got)
		}
	}
}

func TestFmt(t *testing.T) {
	const messy, tidy, broken = "[S]=a\n|b # c", "[S] = a\n    | b  # c\n", "[S]=(a"
	inFolder(t, map[string]string{"messy.esp": messy, "tidy.esp": tidy, "broken.esp": broken, "toy.cfg": "S -> 'a'"})
	if got := espalier(t, messy, "fmt"); got != (outcome{out: tidy}) {
		t.Errorf("standard input: %+v", got)
	}
	if got := espalier(t, "", "fmt", "--check", "tidy.esp", "messy.esp"); got != (outcome{out: "messy.esp\n", status: exitGrammar}) {
		t.Errorf("--check: %+v", got)
	}
	if got := espalier(t, "", "fmt", "-w", "toy.cfg"); got.status != exitUsage {
		t.Errorf("another notation: %+v", got)
	}
	if got := espalier(t, "", "fmt", "-w", "broken.esp", "messy.esp"); got.status != exitGrammar || got.out != "" || !strings.HasPrefix(got.err, "broken.esp:1:5: error") {
		t.Errorf("-w: %+v", got)
	}
	for name, want := range map[string]string{"messy.esp": tidy, "broken.esp": broken} {
		if got, err := os.ReadFile(name); err != nil || string(got) != want {
			t.Errorf("%s holds %q: %v", name, got, err)
		}
	}
}
