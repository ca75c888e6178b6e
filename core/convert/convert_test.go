package convert_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/convert"
)

func ExampleToXML() {
	document, err := convert.ToXML(core.Text("unit.esp", "[Unit] = kg | lb\n"), core.Options{})
	if err != nil {
		panic(err)
	}
	fmt.Print(string(document))
	// Output:
	// <?xml version="1.0" encoding="UTF-8"?>
	// <grammar version="2">
	//   <rule name="Unit">
	//     <choice>
	//       <literal>kg</literal>
	//       <literal>lb</literal>
	//     </choice>
	//   </rule>
	// </grammar>
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestRoundTrip(t *testing.T) {
	for _, source := range []string{"", "\uFEFF[S]=a \r\n", "[S] = (\n@mod x", "[S] = a # \x00\x01\n"} {
		document := must(convert.ToXML(core.Text("g.esp", source), core.Options{}))
		if got := string(must(convert.ToESP(core.Text("g.xml", string(document)), core.Options{}))); got != source {
			t.Errorf("%q came back as %q", source, got)
		}
	}
}

func writeFiles(t *testing.T, files map[string]string) string {
	t.Helper()
	dir := t.TempDir()
	for name, content := range files {
		path := filepath.Join(dir, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(content), 0o644)); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func TestBundleRunsAnywhere(t *testing.T) {
	onDisk := core.Options{Resolver: core.Files{}}
	inner := writeFiles(t, map[string]string{"city.esp": "@annotator Place list ./list.txt\n[City] = [Place]", "list.txt": "\xFF\xFEK\x00\xf6\x00l\x00n\x00"})
	dir := writeFiles(t, map[string]string{
		"main.esp": "@import ./a/part.esp\n@import ./b/part.esp\n@import ./city.xml\n@import ./old.cfg\n@import std/weight\n" +
			"@annotator Colour grammar ./colour.esp\n@entities ./things.csv\n[S] = [A] [B] [City] [Old] [Weight] [Colour] [album]",
		"a/part.esp": "@import ../base.esp\n[A] = a [Base]",
		"b/part.esp": "@import ../base.esp\n[B] = b [Base]\n[Base] += y",
		"base.esp":   "[Base] = x",
		"old.cfg":    "Old -> 'old' | Missing",
		"colour.esp": "@annotator C list ./list.txt\n[Colour] = [C]",
		"list.txt":   "red\n",
		"things.csv": "name,url,type\nRam,http://example.org/Ram,album\n",
		"city.xml":   string(must(convert.Bundle(t.Context(), must(core.File(filepath.Join(inner, "city.esp"))), onDisk))),
	})
	bundle := string(must(convert.Bundle(t.Context(), must(core.File(filepath.Join(dir, "main.esp"))), onDisk)))
	if strings.Contains(bundle, filepath.Base(filepath.Dir(dir))) {
		t.Errorf("the bundle names its folder:\n%s", bundle)
	}
	packed := core.Text("packed.xml", bundle)
	again := string(must(convert.Bundle(t.Context(), packed, core.Options{})))
	if again != bundle || string(must(convert.ToXML(packed, core.Options{}))) != bundle {
		t.Errorf("a bundle changed when written again:\n%s", again)
	}
	result := must(core.Compile(t.Context(), packed, core.Options{})).Parse(t.Context(), "a y b x Köln old 2 kg red Ram", core.ParseOptions{Count: true})
	if len(result.Matches) != 1 || result.Matches[0].Count != "1" {
		t.Errorf("got %+v", result)
	}
}

func TestNLTKParsesTheSameInEveryNotation(t *testing.T) {
	cfg := core.Text("g.pcfg", "S -> S S [0.5] | 'A' [0.25] | Word [0.25]\n")
	esp := core.Text("g.esp", string(must(convert.ToESP(cfg, core.Options{}))))
	xml := core.Text("g.xml", string(must(convert.ToXML(cfg, core.Options{}))))
	for _, grammar := range []core.Resource{cfg, esp, xml} {
		g := must(core.Compile(t.Context(), grammar, core.Options{}))
		result := g.Parse(t.Context(), "A A A", core.ParseOptions{Count: true})
		if len(result.Matches) != 1 || result.Matches[0].Count != "2" || result.Matches[0].Confidence != 1.0/256 {
			t.Errorf("%s: got %+v", grammar.Name, result)
		}
		if g.Parse(t.Context(), "a", core.ParseOptions{}).Status != core.StatusNoMatch {
			t.Errorf("%s matches another letter case, or reads Word as the annotator", grammar.Name)
		}
	}
}

func TestToNLTKKeepsTheLanguage(t *testing.T) {
	esp := core.Text("g.esp", "@tokenizer space\n@case sensitive\n[S] = (a | b [S] c)+ \"a b\"? c*")
	text, lost, err := convert.ToNLTK(esp, core.Options{})
	if err != nil || len(lost) != 1 || lost[0].Line != 3 {
		t.Fatal(lost, err)
	}
	before, after := must(core.Compile(t.Context(), esp, core.Options{})), must(core.Compile(t.Context(), core.Text("g.cfg", string(text)), core.Options{}))
	for texts := []string{""}; len(texts[0]) <= 10; texts = texts[1:] {
		row := texts[0]
		if want, got := before.Parse(t.Context(), row, core.ParseOptions{}), after.Parse(t.Context(), row, core.ParseOptions{}); got.Status != want.Status {
			t.Errorf("%q: %s, want %s", row, got.Status, want.Status)
		}
		texts = append(texts, row+"a ", row+"b ", row+"c ")
	}
}

func TestErrors(t *testing.T) {
	var faults *core.CompileError
	if _, err := convert.Format(core.Text("g.esp", "[S] = a\n[T] = ("), core.Options{}); !errors.As(err, &faults) || faults.Diagnostics[0].Line != 2 {
		t.Errorf("a broken grammar: %v", err)
	}
	if _, err := convert.ToESP(core.Text("g.cfg", "S 'a'"), core.Options{}); !errors.As(err, &faults) {
		t.Errorf("a broken NLTK grammar: %v", err)
	}
	if _, err := convert.Bundle(t.Context(), core.Text("g.esp", "@import gone"), core.Options{}); !errors.As(err, &faults) {
		t.Errorf("a missing import: %v", err)
	}
	for limit, refused := range map[int]bool{7: false, 6: true} {
		if _, err := convert.ToXML(core.Text("g.esp", "[S] = a"), core.Options{MaxGrammarBytes: limit}); (err != nil) != refused {
			t.Errorf("7 bytes under a limit of %d: %v", limit, err)
		}
	}
}
