package cli

import (
	"os"
	"path/filepath"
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

func TestAGrammarsEncodingIsNeverGuessed(t *testing.T) {
	const polish = "[S]=M\xB9ka \xBFytnia\n"
	inFolder(t, map[string]string{
		"g.esp": "# Flour\n" + polish, "word.cfg": "S -> 'a#\xB9'", "comment.cfg": "# Fran\xE7ois\nS -> '#' 'ą' # \xE7\n",
		"g.xml": `<?xml version="1.0" encoding="windows-1250"?><grammar version="1">` + "\n<comment>\xB9</comment></grammar>",
	})
	for args, line := range map[string]string{"fmt -w g.esp": "2", "check g.esp": "2", "check word.cfg": "1", "check g.xml": "2"} {
		got := espalier(t, "", strings.Fields(args)...)
		if got.status != exitUsage || !strings.Contains(got.err, "line "+line+" is not valid UTF-8") || !strings.Contains(got.err, "--encoding") {
			t.Errorf("%s: %+v", args, got)
		}
	}
	for args, want := range map[string]string{
		"convert g.esp --to esp --encoding windows-1250": "[S]=Mąka żytnia",
		"convert g.xml --to esp --encoding windows-1250": "# ą",
		"convert comment.cfg --to esp":                   `"#" ą`,
	} {
		if got := espalier(t, "", strings.Fields(args)...); !strings.Contains(got.out, want) {
			t.Errorf("%s: %+v", args, got)
		}
	}
}

func TestOtherNotationsAreNamed(t *testing.T) {
	inFolder(t, map[string]string{"a.fcfg": "S -> NP[NUM=?n] VP[NUM=?n]", "a.g4": "grammar A;\ns : 'a' ;", "ours.bnf": "[S] = a"})
	for file, want := range map[string]string{"a.fcfg": "feature grammar", "a.g4": "ANTLR"} {
		if got := espalier(t, "", "convert", file, "--to", "esp"); got.status != exitUsage || !strings.Contains(got.err, want) {
			t.Errorf("%s: %+v", file, got)
		}
	}
	if got := espalier(t, "", "check", "ours.bnf"); got.status != exitOK {
		t.Errorf(".esp text under another name: %+v", got)
	}
}

func TestAnNLTKProductionCountsOnce(t *testing.T) {
	inFolder(t, map[string]string{"g.cfg": "S -> 'a' | 'a' | a\na -> 'b'\nS -> 'a' | 'c'"})
	if err := os.WriteFile("g.esp", []byte(espalier(t, "", "convert", "g.cfg", "--to", "esp").out), 0o644); err != nil {
		t.Fatal(err)
	}
	for _, file := range []string{"g.cfg", "g.esp"} {
		if got := espalier(t, "a\nb\nc\n", "run", file, "--count"); strings.Count(got.out, `"count":"1"`) != 3 {
			t.Errorf("%s: %+v", file, got)
		}
	}
}

// These bundles hold lists in the encodings in which they were uploaded.
func TestReleasedBundlesRunAndUnpack(t *testing.T) {
	released, err := filepath.Abs("../testdata/released")
	if err != nil {
		t.Fatal(err)
	}
	inFolder(t, nil)
	for name, c := range map[string]struct {
		text   string
		values []string
	}{
		"groceries-bundle": {"crème fraîche 2 kg", []string{`{"food":"crème fraîche","amount":2,"unit":"kilogram"}`}},
		"places-bundle":    {"東京 Život Rhône Åland Für Elise", []string{`"Tokyo"`, `"zivot"`, `"Rhône"`, `"Åland"`, `example.org/elise`}},
	} {
		bundle := filepath.Join(released, name+".xml")
		if got := espalier(t, "", "convert", bundle, "--to", "esp"); got.status != exitUsage || got.out != "" || !strings.Contains(got.err, "--folder") {
			t.Errorf("%s as one text: %+v", name, got)
		}
		for _, want := range []int{exitOK, exitUsage} { // the second time, the files exist
			if got := espalier(t, "", "convert", bundle, "--folder", name); got.status != want {
				t.Errorf("unpacking %s: %+v", name, got)
			}
		}
		for _, grammar := range []string{bundle, filepath.Join(name, name+".esp")} {
			got := espalier(t, "", "run", grammar, "--text", c.text)
			for _, value := range c.values {
				if !strings.Contains(got.out, value) {
					t.Errorf("%s lacks %s: %+v", grammar, value, got)
				}
			}
		}
	}
}

func TestUnpackingStaysInItsFolder(t *testing.T) {
	inFolder(t, map[string]string{"g.xml": `<grammar version="1"><annotator name="L" kind="list" source="l"/>
		<bundle><link source="l" list="true" to="../up.txt"/><data name="../up.txt">a</data></bundle></grammar>`})
	if got := espalier(t, "", "convert", "g.xml", "--folder", "out"); got.out != "out/g.esp\nout/up.txt\n" {
		t.Errorf("got %+v", got)
	}
}

func TestPatternsAreGrammars(t *testing.T) {
	inFolder(t, map[string]string{
		"id.abnf": "part = 1*DIGIT\nID = part \"-\" part\n", "rules.txt": "a = <prose>\n", "tag.regex": "<(?P<tag>.*?)>\n",
		"both.esp": "@annotator Tag grammar ./tag.regex\n@annotator Part grammar ./id.abnf\n[S] = [Tag] is [Part]",
	})
	bundle := espalier(t, "", "convert", "both.esp", "--bundle")
	if err := os.WriteFile("packed.xml", []byte(bundle.out), 0o600); err != nil {
		t.Fatal(err)
	}
	for args, want := range map[string]outcome{
		"convert id.abnf --to esp --root id":                      {out: "@root ID\n"},
		"convert - --from regex --to esp --root Digits":           {out: "[Digits] = `\\d`*\n", err: "standard input:1:1: warning: the expression can match empty text"},
		"convert - --from regex --to xml --mode full":             {out: `<mode value="full"/>`},
		"convert - --to esp":                                      {err: "--from", status: exitUsage},
		"convert rules.txt --from abnf --to esp":                  {err: "rules.txt:1:5: error: the prose <prose>", status: exitGrammar},
		"convert both.esp --to esp --root S":                      {err: "write @root", status: exitUsage},
		"convert both.esp --to abnf":                              {err: "--to must be one of", status: exitUsage},
		"run id.abnf -q --root id --select part --text 1-23":      {out: `{"part":["1","23"]}`},
		"run tag.regex -q --select tag --text <a><b>":             {out: `{"tag":["a","b"]}`},
		"run tag.regex -q --select tag --mode full --text <a><b>": {out: `{"tag":"a><b"}`},
		"run packed.xml -q --select status --text <a>is7":         {out: `"match"`},
		"fmt id.abnf":                 {err: "only .esp text", status: exitUsage},
		"suggest tag.regex rules.txt": {err: "is a regular expression", status: exitUsage},
	} {
		got := espalier(t, `\d*`, strings.Fields(args)...)
		if got.status != want.status || !strings.Contains(got.out, want.out) || !strings.Contains(got.err, want.err) || want.out == "" && got.out != "" {
			t.Errorf("%s: %+v", args, got)
		}
	}
}
